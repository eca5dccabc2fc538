//! Blocks that the projection drops, in a model of any format.

use super::edits::*;
use crate::workspace::{Workspace, in_project};

const DROPPED: &str = "so the projection goes back to its base value";

#[test]
fn a_native_regime_that_ends_with_the_history_is_warned_of() {
    let warnings = |block: &str| {
        let options = format!("--set regime.fixed=0 --set regime.periods.2015={{{block}}} --set projection.years=8");
        Workspace::new().json("check", &in_project("examples/simulated"), &options)["warnings"].to_string()
    };
    assert!(warnings("fixed=-0.7,last_year=2024").contains("a block of regime ends in 2024"));
    for harmless in ["fixed=-0.7", "fixed=-0.7,last_year=2020", "fixed=0,last_year=2024"] {
        assert!(!warnings(harmless).contains(DROPPED), "{harmless}");
    }
}

#[test]
fn a_block_that_ends_within_the_projection_is_warned_of() {
    let workspace = edited(&[
        (CONTROL, "0 0 0 0 0 0 0 # M", "0 0 0 0 0 1 2"),
        (CONTROL, "# female fraction", "\n0.1 0.8 0.4 0 0 0 -1\n0.1 0.8 0.5 0 0 0 -1"),
    ]);
    assert!(!warnings(&workspace, "").contains(DROPPED));
    workspace.replace("ss3/control.ss", "2019 -2", "2019 2025");
    workspace.replace("ss3/forecast.ss", "3 # forecast years", "6");
    assert!(warnings(&workspace, "").contains("a block of natural_mortality ends in 2025"));
    assert!(!warnings(&workspace, "--set natural_mortality.periods.2019.last_year=2028").contains(DROPPED));
}

#[test]
fn a_block_of_selectivity_counts_only_if_the_projection_takes_no_mean() {
    let workspace = edited(&[
        (CONTROL, "2019 -2", "2019 -1"),
        (CONTROL, "0 0 0 0 0 0 0 # age at 50%", "0 0 0 0 0 1 2"),
        (CONTROL, "# step 3", "\n0.5 5 2 0 0 0 2\n0.5 5 3 0 0 0 2"),
    ]);
    assert!(!warnings(&workspace, "").contains(DROPPED));
    workspace.replace("ss3/forecast.ss", "0 # forecast selectivity", "1");
    assert!(warnings(&workspace, "").contains("a block of selectivity.Trawl.age_50 ends in 2022"));
}
