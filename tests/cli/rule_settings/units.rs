//! A rule's masses are tonnes, whatever the model's unit.

use super::{assert_warns, has_warning};
use crate::workspace::{Workspace, assert_close, in_project, number, read_csv};

const LIMITS: [&str; 7] = ["biomass", "ofl", "abc", "harvest_guideline", "acl", "act", "allowed_catch"];

/// Fits the simulated stock, with its masses in another unit, to a run of that name.
fn fit_in(workspace: &Workspace, unit: &str, per_tonne: f64) {
    workspace.copy(in_project("examples/simulated"), "model");
    let ages: Vec<String> = (0..=12).map(|age| age.to_string()).collect();
    for (table, masses) in [("catches", vec!["catch".into()]), ("indices", vec!["value".into()]), ("weights", ages)] {
        let file = format!("model/{table}.csv");
        let mut text = workspace.read(&file).lines().next().unwrap().to_owned();
        let columns: Vec<String> = text.split(',').map(String::from).collect();
        for row in read_csv(workspace.path(&file)) {
            let cell = |column: &String| match masses.contains(column) {
                true => (row[column].parse::<f64>().unwrap() * per_tonne).to_string(),
                false => row[column].clone(),
            };
            text += &format!("\n{}", columns.iter().map(cell).collect::<Vec<_>>().join(","));
        }
        workspace.write(&file, &text);
    }
    workspace.json("fit", "model", &format!("--no-report --out {unit} --set units.mass={unit}"));
}

#[test]
fn a_stock_gets_the_same_advice_in_tonnes_kilograms_and_pounds() {
    let workspace = Workspace::new();
    let units = [("t", 1.0), ("kg", 1000.0), ("lb", 2_204.622_621_8)];
    for &(unit, per_tonne) in units.iter() {
        fit_in(&workspace, unit, per_tonne);
    }
    for rule in
        ["sardine --emsy 0.2", "sardine-1998 --sst 17.5", "mackerel", "anchovy --emsy 1 --set management.abc_share=1"]
    {
        let in_tonnes = workspace.json("advise", "t", &format!("--rule {rule}"));
        assert!(!has_warning(&in_tonnes, "tonnes"));
        for (unit, per_tonne) in &units[1..] {
            let advice = workspace.json("advise", unit, &format!("--rule {rule}"));
            for key in LIMITS.iter().filter(|key| !in_tonnes[key].is_null()) {
                assert_close(number(&advice[key]) / per_tonne, number(&in_tonnes[key]), 0.5);
            }
            assert_close(number(&advice["probability_overfished"]), number(&in_tonnes["probability_overfished"]), 1e-3);
            assert_warns(&advice, &format!("converted to the model's \"{unit}\""));
        }
    }
    let given = workspace.json("advise", "kg", "--rule mackerel --set management.set_aside=500");
    assert_close(number(&given["allowed_catch"]) - number(&given["act"]), 500.0, 1e-6);
}

#[test]
fn units_are_known_by_their_usual_names_and_others_are_refused() {
    let workspace = Workspace::new();
    let write = |units: &str, management: &str| {
        let base = in_project("examples/simulated");
        workspace.write("model.toml", &format!("base = '{base}'\nunits = {{ {units} }}\n[management]\n{management}"));
    };
    // The set-aside is 1,000 t, and is all that lies between the allowed catch and the target.
    for (unit, set_aside) in [("MT", 1000.0), ("kt", 1.0), ("Thousands of metric tons", 1.0), ("1000 lbs", 2204.62)] {
        write(&format!("mass = '{unit}'"), "rule = 'mackerel'\ncutoff = 0");
        let advice = &workspace.json("fit", "model.toml", "--no-report")["advice"];
        assert_close(number(&advice["allowed_catch"]) - number(&advice["act"]), set_aside, 0.01);
    }
    for unit in ["tons", "Mt", "baskets"] {
        write(&format!("mass = '{unit}'"), "rule = 'mackerel'");
        workspace.refuses(
            "check",
            "model.toml",
            "",
            &["line 2", "units.mass", "cutoff, set_aside, overfished_biomass"],
        );
    }
    for management in
        ["rule = 'groundfish'", "rule = 'mackerel'\ncutoff = 1\nset_aside = 1\noverfished_depletion = 0.1"]
    {
        write("mass = 'baskets'", management);
        assert!(!has_warning(&workspace.json("check", "model.toml", ""), "tonnes"));
    }
    write("numbers = 'millions'", "rule = 'mackerel'");
    assert_warns(&workspace.json("check", "model.toml", ""), "takes the model's masses to be tonnes");
}
