//! The same fish in one row, and in two.

use serde_json::Value;

use super::{assert_alike, diagnose, example};
use crate::workspace::{Workspace, assert_close, number, read_csv};

/// Writes `split`, in which the fish of each composition lie in two rows of unlike size and unlike proportions. The
/// trawl's second row is of another month, which is the same season's catch.
fn split_compositions(workspace: &Workspace) {
    workspace.copy(workspace.path("model"), "split");
    let mut table = String::from("year,month,fleet,sample,sample_size,0,1,2,3,4,5,6,7,8,9,10,11,12\n");
    for row in read_csv(workspace.path("model/compositions.csv")) {
        let counts: Vec<u32> = (0..=12).map(|age| row[&age.to_string()].parse().unwrap()).collect();
        let third: Vec<u32> = counts.iter().map(|count| count / 3).collect();
        let rest: Vec<u32> = counts.iter().map(|count| count - count / 3).collect();
        let other_month = if row["fleet"] == "trawl" { 10 } else { 7 };
        for (sample, month, part) in [(1, 7, third), (2, other_month, rest)] {
            let size: u32 = part.iter().sum();
            let cells: Vec<String> = part.iter().map(u32::to_string).collect();
            table += &format!("{},{month},{},{sample},{size},{}\n", row["year"], row["fleet"], cells.join(","));
        }
    }
    workspace.write("split/compositions.csv", &table);
}

#[test]
fn runs_tests_hindcasts_and_weights_are_the_same_with_each_composition_split() {
    let workspace = example();
    split_compositions(&workspace);
    for (step, options) in [("residuals", ""), ("hindcast", "--peels 2")] {
        let diagnosed = |model: &str| diagnose(&workspace, step, &format!("{model} {options}"));
        let whole = diagnosed("model");
        let split = diagnosed("split");
        assert_alike(&split["sources"], &whole["sources"]);
    }
    let reweighted = |model: &str| diagnose(&workspace, "reweight", &format!("{model} --rounds 1 --out {model}-run"));
    let whole = reweighted("model");
    let split = reweighted("split");
    for method in 0..3 {
        assert_alike(&split["reweight"][method]["rounds"], &whole["reweight"][method]["rounds"]);
    }
    let again = workspace.json("fit", "split-run/diagnostics/dirichlet.toml", "--no-report");
    assert_alike(&again["objective"], &whole["reweight"][2]["trial"]["fit"]["objective"]);
}

#[test]
fn cross_validation_leaves_out_a_split_composition_whole() {
    let workspace = example();
    split_compositions(&workspace);
    let checked = |model: &str| {
        workspace.run("sample", model, &format!("--chains 2 --draws 200 --out {model}-run --no-report"));
        let ran = workspace.run("diagnose", "checks", &format!("{model}-run --no-report --json"));
        serde_json::from_str::<Value>(&ran.stdout).unwrap()
    };
    let whole = checked("model");
    let split = checked("split");
    assert_eq!((&whole["loo"]["observations"], &split["loo"]["observations"]), (&75.into(), &75.into()));
    assert_close(number(&split["loo"]["elpd_loo"]), number(&whole["loo"]["elpd_loo"]), 5.0);
    assert_close(number(&split["predictive"][1]["p_value"]), number(&whole["predictive"][1]["p_value"]), 0.15);
}
