//! Whatever can be fitted can be simulated, sampled, projected and reported.

use super::files::{ESTIMATED, POPE, model};
use crate::workspace::{assert_close, number, read_csv};

#[test]
fn the_model_is_fitted_sampled_and_reported() {
    for fishing in ["", POPE] {
        let workspace = model(&format!("{fishing}{ESTIMATED}")).0;
        let fit = workspace.json("fit", "model.toml", "--out mode");
        assert!(number(&fit["max_gradient"]) < 1e-3);

        let ran = workspace.run("sample", "model.toml", "--chains 2 --warmup 150 --draws 150 --no-report --out run");
        assert!(matches!(ran.code, 0 | 3), "{}", ran.stderr);
        let summary = workspace.summary("run");
        let ofl_at_the_mode = number(&fit["advice"]["ofl"]);
        assert!(summary.get("ofl", "2003", "q2.5") < ofl_at_the_mode);
        assert!(ofl_at_the_mode < summary.get("ofl", "2003", "q97.5"));

        let ran = workspace.run("report", "run", "");
        assert!(matches!(ran.code, 0 | 3), "{}", ran.stderr);
        assert!(workspace.read("run/report.html").contains("discards"));
    }
}

#[test]
fn simulated_discards_keep_their_seasons_and_agree_with_their_truth() {
    let workspace = model(ESTIMATED).0;
    workspace.json("simulate", "model.toml", "--errors none --out exact");
    let seasons: Vec<_> =
        read_csv(workspace.path("exact/discards.csv")).iter().map(|row| row["season"].clone()).collect();
    assert_eq!(seasons, ["", "2"]);
    let at_the_truth = workspace.json("evaluate", "exact", "--par exact/truth.json");
    assert_close(number(&at_the_truth["components"]["discards"]), 0.0, 1e-6);
    assert_close(number(&at_the_truth["components"]["catch"]), 0.0, 1e-6);

    workspace.json("simulate", "model.toml", "--seed 1 --out noisy");
    assert_ne!(workspace.read("noisy/discards.csv"), workspace.read("exact/discards.csv"));
    assert!(number(&workspace.json("fit", "noisy", "--no-report")["max_gradient"]) < 1e-3);
}
