//! Emigration, availability, and the 1998 sardine models that use them.

use crate::model::tiny::{Tiny, WEIGHTS};
use crate::workspace::{Workspace, assert_close, in_project, number, read_csv};

const FISHED: &str = "f_mean.net = { median = 0.3, sd = 1, deviations = { years = [2001, 2003], fixed = true } }\n";

#[test]
fn emigrants_die_once() {
    // Only age 2 has any weight. Of 1,000 fish, exp(-0.2) (1 - exp(-0.2)) are alive and outside a year later.
    let weights = WEIGHTS.replace("2001,1,1,1,1", "2001,0,0,1,0") + "emigration,2001,0,0.2,0,0\n";
    let found = Tiny::new("", &[("weights", &weights)]).evaluate();
    assert_close(found.value("outside_biomass.1", 2002), 148.411, 5e-4);
    found.has("inside_biomass.1", 2002, 1000.0 * (-0.4_f64).exp());
}

#[test]
fn emigration_loses_no_fish() {
    let weights = format!("{WEIGHTS}emigration,2001,0,0.1,0.5,0.9\navailability,2001,1,0.9,0.6,0.3\n");
    let tables = [("weights", &*weights), ("catches", "year,fleet,catch\n2001,net,300\n2002,net,500\n2003,net,0\n")];
    let found = Tiny::new("natural_mortality = 1e-10\noutside_recruitment = 0.2", &tables).evaluate();
    // Each year 1,000 recruits settle inside, and 250 outside.
    for (year, total) in [(2001, 4250.0), (2002, 4250.0 - 300.0 + 1250.0), (2003, 4250.0 - 800.0 + 2500.0)] {
        found.has("total_biomass.1", year, total);
    }
    assert!(found.value("outside_biomass.1", 2003) > 3000.0);
}

#[test]
fn only_available_fish_are_caught_and_seen_and_all_spawn() {
    let weights = format!("{WEIGHTS}availability,2001,1,0.5,0.5,0.5\n");
    let catch = 2000.0 * 0.6 * -(-0.5_f64).exp_m1();
    let catches = format!("year,fleet,catch\n2001,net,{catch}\n");
    let index = "year,month,fleet,value,log_se\n2001,1,survey,2000,1\n";
    let tables = [("weights", &*weights), ("catches", &catches), ("indices", index)];
    let found = Tiny::new(&format!("{FISHED}catchability.survey = 1"), &tables).evaluate();
    found.assert_component("catch", 0.0);
    found.assert_component("index", 0.0);
    found.has("spawning_biomass", 2001, 3000.0);
    found.has("spawning_biomass", 2002, 2000.0 * ((-0.5_f64).exp() + (-0.2_f64).exp()));
}

#[test]
fn with_no_emigration_and_full_availability_the_model_is_the_one_area_model() {
    let workspace = Workspace::new();
    workspace.copy(in_project("examples/sardine-1998"), "model");
    let plain = workspace.json("fit", "model", "--no-report");
    let rows = "emigration,,0,0,0,0,0,0,0,0,0\navailability,,1,1,1,1,1,1,1,1,1\n";
    workspace.write("model/weights.csv", &(workspace.read("model/weights.csv") + rows));
    let found = workspace.json("fit", "model", "--no-report --out run");
    assert_close(number(&found["objective"]), number(&plain["objective"]), 1e-8);
    let pairs = |key: &str| {
        plain.pointer(key).unwrap().as_object().unwrap().iter().zip(found.pointer(key).unwrap().as_object().unwrap())
    };
    for ((_, one), (_, other)) in pairs("/series/spawning_biomass").chain(pairs("/derived")) {
        assert_close(number(other), number(one), 1e-6 * number(one));
    }
    assert_eq!(workspace.summary("run").get("outside_biomass.1", "1998", "q50"), 0.0);
}

#[test]
fn an_availability_outside_0_to_1_is_a_located_error() {
    for share in ["1.2", "-0.1"] {
        let weights = format!("{WEIGHTS}availability,2001,1,1,{share},1\n");
        Tiny::new("", &[("weights", &weights)]).refuses(&["weights.csv, line 4, column \"2\"", "from 0 to 1"]);
    }
}

#[test]
fn the_sardine_variants_converge_and_a_bootstrap_stands_beside_the_posterior() {
    let workspace = Workspace::new();
    let variant = |name: &str| in_project(&format!("examples/sardine-1998/variants/{name}.toml"));
    for name in ["cansar-tam", "sam"] {
        assert_eq!(workspace.json("sample", &variant(name), &format!("--out {name}"))["converged"], true);
        assert!(workspace.read(&format!("{name}/report.html")).contains("Biomass inside and outside"));
        let biomass = |area: &str, year| workspace.summary(name).get(&format!("{area}_biomass.2"), year, "mean");
        assert_eq!(biomass("outside", "1983"), 0.0);
        assert!(biomass("outside", "1998") > 0.2 * biomass("total", "1998"));
    }
    let found =
        workspace.json("bootstrap", &variant("cansar-tam"), "--replicates 20 --posterior cansar-tam --out both");
    let median = workspace.summary("cansar-tam").get("inside_biomass.2", "1998", "q50");
    assert_close(number(&found["posterior_intervals"]["inside_biomass.2[1998]"][1]), median, 1e-6 * median);
    assert!(read_csv(workspace.path("both/beside-the-posterior.csv")).iter().any(|row| row["Quantity"] == "ofl"));
    let other = workspace.run("bootstrap", &variant("semesters"), "--replicates 2 --posterior cansar-tam");
    assert!(other.stderr.contains("the run is of another model"), "{}", other.stderr);
}

#[test]
fn a_covariate_cannot_take_the_share_outside_past_1() {
    let link = "outside_recruitment = { fixed = 0, covariate = { name = 'x', slope = 0.6 } }";
    Tiny::new(link, &[("covariates", "name,year,value\nx,2001,0\nx,2002,1\nx,2003,2\n")])
        .refuses(&["model.toml, line 3", "outside_recruitment in 2003"]);
}

#[test]
fn a_bridge_moves_covariates_and_movement_with_the_settings() {
    let variant = |name: &str| in_project(&format!("examples/sardine-1998/variants/{name}.toml"));
    for (old, has_other_weights) in [("semesters", false), ("sam", true)] {
        let ran = Workspace::new().run("bridge", &variant(old), &format!("{} --out steps", variant("cansar-tam")));
        assert_eq!((ran.code, ran.stdout.contains("weights at age")), (0, has_other_weights), "{}", ran.stderr);
    }
}

#[test]
fn a_biomass_target_above_the_unfished_stock_is_flagged() {
    let model = in_project("examples/sardine-1998/variants/cansar-tam.toml");
    for (biology, is_flagged) in [("first_year", true), ("reference", false)] {
        let ran =
            Workspace::new().run("fit", &model, &format!("--set reference_points.curve_biology='{biology}' --out fit"));
        assert_eq!(ran.stderr.contains("no fishing rate reaches the biomass target"), is_flagged, "{}", ran.stderr);
    }
}
