//! What `advise` makes of a stored run: tables of buffers, decision tables, and the scenarios that it keeps.

use serde_json::Value;

use crate::workspace::{Workspace, assert_close, case, in_project, number, read_csv, read_json};

fn sampled() -> Workspace {
    let workspace = Workspace::new();
    workspace.json("sample", &in_project("examples/simulated"), "--out run");
    workspace
}

fn row<'a>(advice: &'a Value, stream: &str, year: i32) -> &'a Value {
    advice["decision_table"]
        .as_array()
        .unwrap()
        .iter()
        .find(|row| row["stream"] == stream && row["year"] == year)
        .unwrap()
}

#[test]
fn each_scenario_is_kept_under_its_name_and_the_draws_are_untouched() {
    let workspace = sampled();
    let stored = || {
        ["posterior.nc", "summary.csv", "run.json", "model/model.toml"]
            .map(|name| std::fs::read(workspace.path("run").join(name)).unwrap())
    };
    let before = stored();
    let first = workspace.json("advise", "run", "");
    let named = workspace.json("advise", "run", "--pstar 0.3 --name cautious");
    workspace.json("advise", "run", "--pstar 0.4");
    assert_eq!(read_json(workspace.path("run/advice/forecast-1/advice.json"))["abc"], first["abc"]);
    let index = read_csv(workspace.path("run/advice/scenarios.csv"));
    assert_eq!(
        index.iter().map(|row| (&*row["scenario"], &*row["pstar"])).collect::<Vec<_>>(),
        [("cautious", "0.3"), ("forecast-1", "0.45"), ("forecast-2", "0.4")]
    );
    let table = read_csv(workspace.path("run/advice/cautious/specification.csv"));
    assert_eq!(table[0]["abc"].parse::<f64>().unwrap(), number(&named["abc"]));
    workspace.refuses("advise", "run", "--name cautious", &["--force"]);
    workspace.refuses("advise", "run", "--name ../model --force", &["--name"]);
    assert_eq!(workspace.json("advise", "run", "--name cautious --force")["pstar"], 0.45);
    assert!(before == stored());
}

#[test]
fn the_abc_table_gives_the_share_of_draws_that_each_abc_would_overfish() {
    let workspace = sampled();
    let advice = workspace.json("advise", "run", "--years 3 --name a");
    let ofls: Vec<f64> =
        read_csv(workspace.path("run/advice/a/draws.csv")).iter().map(|row| row["ofl"].parse().unwrap()).collect();
    let table = advice["abc_table"].as_array().unwrap();
    assert_eq!(table.len(), 3 * 3 * 5);
    for cell in table.iter().filter(|cell| cell["year"] == 2025) {
        let below = ofls.iter().filter(|&&ofl| ofl < number(&cell["abc"])).count();
        assert_eq!(number(&cell["probability_overfishing"]), below as f64 / ofls.len() as f64);
    }
    let alone = workspace.json("advise", "run", "--category 2 --pstar 0.35");
    let cell = table.iter().find(|cell| cell["category"] == 2 && cell["pstar"] == 0.35).unwrap();
    assert_eq!(cell["abc"], alone["abc"]);
    assert_close(
        number(&advice["years"][2]["sigma"]),
        0.5 * (1.0 + 3.0 * 0.52 * number(&advice["natural_mortality"])),
        1e-12,
    );
}

#[test]
fn a_decision_table_takes_each_stream_from_every_draw() {
    let workspace = sampled();
    let streams = "--stream 0 --stream =plan:5000/9000 --stream rule --stream rule*1.2 --stream intensity=80% --stream stable --stream 1e6";
    let advice = workspace.json("advise", "run", &format!("--rule hake --name a {streams}"));
    let catch = |stream: &str, year| number(&row(&advice, stream, year)["catch"]);
    assert_eq!([2025, 2026, 2027].map(|year| catch("=plan", year)), [5000.0, 9000.0, 9000.0]);
    assert_eq!(catch("rule", 2026), number(&advice["years"][1]["allowed_catch"]));
    assert_close(catch("rule*1.2", 2025), 1.2 * number(&advice["allowed_catch"]), 1e-9);
    assert_close(catch("stable", 2025) / catch("stable", 2026), 1.0, 1e-6);
    assert_close(number(&row(&advice, "intensity=80%", 2026)["fishing_intensity"][1]), 0.8, 1e-3);
    assert_close(number(&row(&advice, "rule", 2025)["risks"]["intensity_above_100"]), 0.5, 0.01);
    let last =
        ["0", "=plan", "rule", "rule*1.2", "1e6"].map(|stream| -number(&row(&advice, stream, 2028)["depletion"][1]));
    assert!(last.is_sorted(), "{last:?}");
    let start = row(&advice, "0", 2025);
    assert_close(number(&start["depletion"][1]), workspace.summary("run").get("depletion", "2025", "q50"), 1e-9);
    assert!(start["spawning_biomass_by_state"].as_array().unwrap().iter().map(number).is_sorted());
    assert_eq!(
        (&start["risks"]["short_of_catch"], &row(&advice, "1e6", 2025)["risks"]["short_of_catch"]),
        (&0.0.into(), &1.0.into())
    );
    assert!(advice["warnings"].to_string().contains("cannot yield the 2025 catch"), "{}", advice["warnings"]);
    for name in ["decision_table", "states_of_nature", "risk_table"] {
        assert!(
            workspace.read(&format!("run/advice/a/{name}.csv")).contains("'=plan"),
            "a spreadsheet would run the name"
        );
    }
}

#[test]
fn a_stream_of_catches_agrees_with_the_same_catches_fixed_in_the_projection() {
    let workspace = sampled();
    workspace.write("fixed.csv", "year,fleet,catch\n2025,trawl,5000\n2026,trawl,9000\n");
    let same = "--set projection={years=3,recruitment='curve'}";
    let fixed = workspace.json("advise", "run", &format!("{same} --set tables.projected_catches=fixed.csv"));
    let stream = workspace.json("advise", "run", &format!("{same} --years 2 --stream a:5000/9000"));
    let is_it = |row: &&Value| row["quantity"] == "depletion" && row["year"] == 2027;
    let expected = &fixed["estimates"].as_array().unwrap().iter().find(is_it).unwrap()["value"];
    assert_close(number(&row(&stream, "a", 2027)["depletion"][1]), number(expected), 1e-6);
    assert_eq!(fixed["year"], 2027);
}

#[test]
fn under_density_dependence_a_stream_meets_the_conditions_of_its_own_catches() {
    let workspace = Workspace::new();
    let link = "--set natural_mortality.density={measure='summary_biomass',effect='multiply',slope=0.3}";
    workspace.json("fit", &in_project("examples/simulated"), &format!("--out run {link}"));
    workspace.write("fixed.csv", "year,fleet,catch\n2025,trawl,500\n2026,trawl,9000\n2027,trawl,100\n");
    let same = "--set projection={years=4,recruitment='curve'}";
    let fixed = workspace.json("advise", "run", &format!("{same} --set tables.projected_catches=fixed.csv"));
    let stream = workspace.json("advise", "run", &format!("{same} --years 3 --stream a:500/9000/100"));
    let is_it = |row: &&Value| row["quantity"] == "depletion" && row["year"] == 2028;
    let expected = &fixed["estimates"].as_array().unwrap().iter().find(is_it).unwrap()["value"];
    assert_close(number(&row(&stream, "a", 2028)["depletion"][1]), number(expected), 1e-6);
}

#[test]
fn a_catch_target_comes_from_an_sd_or_from_past_years() {
    let workspace = sampled();
    let advice = workspace.json("advise", "run", "--catch-sd 0.2 --overage-risk 0.1");
    assert_close(number(&advice["catch_target"]["act"]) / number(&advice["abc"]), 0.77390, 1e-5);
    let advice = workspace.json("advise", "run", "--rule mackerel --catch-sd 0.1 --states-by ofl[2025]");
    let rules_target = &workspace.json("advise", "run", "--rule mackerel")["act"];
    assert_eq!(&advice["catch_target"]["act"], rules_target, "no target passes the rule's own");
    let closed = workspace.json("advise", "run", "--rule sardine --emsy 0.2 --catch-sd 0.2 --overage-risk 0.1");
    assert_eq!(closed["harvest_guideline"], 0.0);
    assert_close(number(&closed["catch_target"]["act"]) / number(&closed["acl"]), 0.77390, 1e-5);
    workspace.write("past.csv", "Year;Target;Catch\n2021;100;100\n2022;100;110,5171\n2023;100;122,1403\n");
    let alone =
        workspace.json("buffer", "", "--sigma 0.5 --pstar 0.5 --ofl 1000 --past-catches past.csv --overage-risk 0.1");
    assert_close(number(&alone["catch_target"]["act"]), 727.80, 0.01);
    workspace.write("past.csv", "target,catch\n100,90\n0,5\n100,95\n");
    workspace.refuses("buffer", "", "--pstar 0.4 --past-catches past.csv", &["past.csv, line 3", "target"]);
    let table = workspace.json("buffer", "", "--category 2 --pstar 0.45 --groundfish --years 10");
    assert_eq!(table["table"].as_array().unwrap().iter().rfind(|cell| cell["pstar"] == 0.45).unwrap()["buffer"], 0.803);
}

#[test]
fn a_scenario_that_cannot_be_worked_out_says_what_to_supply() {
    let workspace = sampled();
    for (options, words) in [
        ("--pstar 0", &["--pstar", "above 0 and at most 0.5"][..]),
        ("--pstar 0.51", &["--pstar", "above 0 and at most 0.5"]),
        ("--sigma -0.1", &["--sigma", "0 or more"]),
        ("--rule sardine", &["--emsy", "--sst"]),
        ("--rule sardine-1998", &["--sst"]),
        ("--rule sardine --sst 59", &["CalCOFI", "Celsius"]),
        ("--rule sardine-1998 --sst 3", &["Scripps", "Celsius"]),
        ("--rule ramp", &["management.upper"]),
        ("--rule groundfish --set management.lower=0.5", &["lower", "upper"]),
        ("--set natural_mortality.fixed=0.2", &["natural_mortality"]),
        ("--stream lots", &["rule*1.2"]),
        ("--stream -5", &["--stream"]),
        ("--stream 1/2/3 --years 2", &["--years"]),
        ("--states-by luck", &["luck", "summary.csv"]),
        ("--year 2020", &["--year"]),
        ("--year -2147483648", &["--year"]),
        ("--stream f*1.2", &["rule*1.2"]),
        ("--rule groundfish --set management.assessment_year=2052", &["assessment_year", "2025"]),
    ] {
        workspace.refuses("advise", "run", options, words);
    }
    assert!(!workspace.path("run/advice").exists());
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn the_sardine_assessment_gives_the_specification_of_2024() {
    let workspace = Workspace::new();
    workspace.json("fit", &case("sardine-2024/model"), "--out run");
    let advice = workspace.json("advise", "run", "--rule sardine --emsy 0.163 --category 2 --pstar 0.40");
    for (key, published, tolerance) in
        [("biomass", 58_614.0, 2.0), ("ofl", 8_312.0, 0.5), ("abc", 6_005.0, 1.5), ("harvest_guideline", 0.0, 0.0)]
    {
        assert_close(number(&advice[key]), published, tolerance);
    }
}
