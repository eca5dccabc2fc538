//! Fits from starts that lead the phases astray.

use super::example;
use crate::workspace::{Workspace, assert_close, case, number};

#[test]
fn a_fit_leaves_a_degenerate_curve_or_a_plateau() {
    let workspace = Workspace::new();
    let fit = |start: &str| {
        let curve = "--set selectivity.trawl.width={bounds=[0,12],value=2} --set selectivity.trawl.age_50={bounds=[0,12],value=3}";
        number(&workspace.json("fit", &example(), &format!("{curve} {start} --no-report"))["objective"])
    };
    let best = fit("");
    for start in [
        "--set selectivity.trawl.width.value=1e-6 --set selectivity.trawl.age_50.value=0.5",
        "--set selectivity.trawl.width.value=0.02 --set selectivity.trawl.age_50.value=11.5",
        "--set steepness.value=0.2001 --set ln_r0.value=25",
    ] {
        assert_close(fit(start), best, 1e-6);
    }
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn yellowtail_with_steepness_free_reaches_its_plateau_and_withholds_depletion() {
    let workspace = Workspace::new();
    let free = "--set steepness={value=0.7,bounds=[0.20001,1],phase=3} --no-report";
    let fit = workspace.json("fit", &case("../asap/gb-yellowtail/GBYT.dat"), free);
    assert_close(number(&fit["objective"]), 5099.804, 0.001);
    let held = &fit["held_by_bounds"][0];
    assert!(held["parameter"] == "ln_r0" && held["withheld"]["depletion[2018]"]["median"] == true, "{held}");
    let ramped =
        workspace.run("fit", &case("../asap/gb-yellowtail/GBYT.dat"), &format!("{free} --rule groundfish --out run"));
    assert!(ramped.code == 3 && ramped.stdout.contains("ln_r0"), "{}", ramped.stdout);
    let advised = workspace.run("advise", "run", "--years 2 --stream abc").stdout;
    assert!(advised.contains("overfished is withheld") && !advised.contains("NaN"), "{advised}");
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn summer_flounder_is_sampled_across_its_years_without_discards() {
    let model = case("../asap/inputs-only/ex5_summerflounder.dat");
    let ran = Workspace::new().run("sample", &model, "--draws 100 --no-report --json");
    let result: serde_json::Value = serde_json::from_str(&ran.stdout).unwrap();
    assert!(result["at_max_depth"] == 0 && number(&result["max_rhat"]) < 1.2, "{result}");
    assert!(ran.stderr.lines().count() < 10, "{}", ran.stderr);
}
