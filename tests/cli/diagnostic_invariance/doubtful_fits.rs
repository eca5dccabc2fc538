//! Wide bounds, bounds that hold a fit, and a base that has not converged.

use super::{diagnose, example};
use crate::workspace::{assert_close, number, read_csv, read_json};

#[test]
fn distant_bounds_give_the_jitters_of_no_bounds_and_are_named() {
    let workspace = example();
    let jitter = |bounds: &str| {
        diagnose(&workspace, "jitter", &format!("model --runs 4 --set ln_r0={{prior='none',value=12,bounds={bounds}}}"))
    };
    for found in ["[-1,200]", "[-1e4,1e4]"].map(jitter) {
        assert_eq!(found["distant_bounds"], serde_json::json!(["ln_r0"]));
        for objective in found["objectives"].as_array().unwrap() {
            assert_close(number(objective), number(&found["base"]["objective"]), 1e-6);
        }
    }
    assert_eq!(jitter("[8,16]")["distant_bounds"], serde_json::json!([]));
}

#[test]
fn a_fit_whose_size_comes_from_a_bound_is_flagged() {
    let workspace = example();
    let capped = "ln_r0={value=10.8,bounds=[5,10.9]}";
    let found = diagnose(&workspace, "sensitivity", &format!("model --case capped:{capped}"));
    assert!(found["failed"].to_string().contains("capped\\\" has ln_r0 at a bound"), "{}", found["failed"]);
    let found = diagnose(&workspace, "retro", &format!("model --peels 1 --set {capped}"));
    assert!(found["failed"].to_string().contains("up to 2023 has ln_r0 at a bound"), "{}", found["failed"]);
}

#[test]
fn the_advice_of_a_base_that_has_not_converged_is_marked_wherever_it_stands() {
    let workspace = example();
    workspace.write("model/indices.csv", &(workspace.read("model/indices.csv") + "2024,7,new,30000,0.2\n"));
    // One value is fitted exactly, so the objective falls without end as its standard error goes to 0.
    let new = "--set fleets.new.type=survey --set selectivity.new={form='mirror',fleet='survey'} \
        --set catchability.new.floating=true --set index.new.extra_sd={value=0,bounds=[-0.2,1]}";
    assert_eq!(workspace.run("diagnose", "aspm", &format!("model {new} --out run")).code, 3);
    assert_eq!(read_json(workspace.path("run/diagnostics/aspm.json"))["trials"][0]["fit"]["converged"], false);
    assert_eq!(read_csv(workspace.path("run/diagnostics/production-model.csv"))[0]["Outcome"], "NOT CONVERGED");
    assert!(workspace.read("run/report.html").contains("base (not converged)"));
    assert!(workspace.run("diagnose", "retro", "run --peels 1 --no-report").stdout.contains("has NOT converged"));
}
