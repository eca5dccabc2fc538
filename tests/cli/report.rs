//! The HTML report, its figures' numbers, and the comparison of runs.

use std::fs;
use std::path::{Path, PathBuf};

use crate::workspace::{Workspace, assert_close, case, in_project, number, read_csv};

/// As the model file has them.
const ODD_NAMES: [&str; 3] = ["<script>", "=1+1", "Año"];

/// A sampled run with every diagnostic and a scenario, whose fleets have [`ODD_NAMES`].
pub fn oddly_named() -> Workspace {
    let workspace = Workspace::new();
    workspace.copy(in_project("examples/simulated"), "model");
    for table in ["catches", "indices", "compositions"].map(|name| format!("model/{name}.csv")) {
        workspace.write(&table, &workspace.read(&table).replace("trawl", ODD_NAMES[0]).replace("survey", ODD_NAMES[1]));
    }
    workspace.write(
        "model/indices.csv",
        &(workspace.read("model/indices.csv") + "2010,7,Año,20000,0.3\n2023,7,Año,30000,0.3\n"),
    );
    let text = workspace.read("model/model.toml").replace("trawl", "\"<script>\"").replace(".survey]", ".\"=1+1\"]");
    let text =
        text.replace("\nsurvey =", "\n\"=1+1\" =").replace("\"simulated\"", "\"</title><script>alert(1)</script>\"");
    let more = "[fleets.\"Año\"]\ntype = 'survey'\n[selectivity.\"Año\"]\nform = 'mirror'\nfleet = '=1+1'\n[catchability.\"Año\"]\nfloating = true\n";
    workspace.write("model/model.toml", &format!("{text}\n{more}[units]\nmass = '<b>kt'\n"));
    workspace.json("sample", "model", "--out run");
    workspace.json("advise", "run", "");
    workspace.json(
        "diagnose",
        "all",
        "model --out run --runs 2 --peels 2 --over catchability.=1+1 --case @x:sigma_r=0.6",
    );
    workspace
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

#[test]
fn odd_names_stay_text_in_the_page_and_in_every_csv() {
    let workspace = oddly_named();
    workspace.json("report", "run", "--figures run/figures");
    let page = workspace.read("run/report.html");
    assert_eq!((page.matches("<script").count(), page.matches("<b>kt").count()), (1, 0), "only the page's own script");
    assert!(["&lt;script&gt;", "=1+1", "Año"].iter().all(|name| page.contains(name)));
    let mut guarded = 0;
    for path in
        files(&workspace.path("run")).iter().filter(|path| path.extension().is_some_and(|extension| extension == "csv"))
    {
        let rows = csv::ReaderBuilder::new().has_headers(false).from_path(path).unwrap().into_records();
        for cell in rows.flat_map(|row| row.unwrap().iter().map(String::from).collect::<Vec<_>>()) {
            assert!(
                !cell.starts_with(['=', '+', '-', '@']) || cell.parse::<f64>().is_ok(),
                "{cell} in {}",
                path.display()
            );
            guarded += usize::from(cell.starts_with("'=1+1"));
        }
    }
    assert!(guarded > 100);
    assert_eq!(workspace.run("fit", "run/diagnostics/francis.toml", "--no-report").code, 0);
}

#[test]
fn the_figures_hold_the_runs_own_numbers() {
    let workspace = Workspace::new();
    workspace.json("sample", &in_project("examples/simulated"), "--out run");
    let mode = workspace.json("fit", &in_project("examples/simulated"), "--out mode");
    let written = workspace.read("run/report.html");
    workspace.json("report", "run", "--figures figures");
    assert!(written == workspace.read("run/report.html") && written.contains("The run has converged"));
    let cell = |file: &str, series: &str, x: (&str, &str), column: &str| -> f64 {
        let rows = read_csv(workspace.path(&format!("figures/{file}.csv")));
        rows.iter().find(|row| row["series"] == series && row[x.0] == x.1).unwrap()[column].parse().unwrap()
    };
    let summary = workspace.summary("run");
    let year = ("Year", "2010");
    let label = "Spawning biomass (t)";
    for (found, expected) in [
        (cell("spawning-biomass", "Median", year, label), summary.get("spawning_biomass", "2010", "q50")),
        (cell("spawning-biomass", "95% interval", year, "upper"), summary.get("spawning_biomass", "2010", "q97.5")),
        (cell("spawning-biomass", "Mode", year, label), number(&mode["series"]["spawning_biomass"]["2010"])),
        (cell("dynamic-b0", "With no fishing", year, label), summary.get("dynamic_b0", "2010", "q50")),
    ] {
        assert_close(found / expected, 1.0, 1e-6);
    }
    let band = ["lower", "upper"].map(|end| cell("fit-to-the-indices", "95% predictive", year, end));
    assert_close((band[1] / band[0]).ln() / (2.0 * 1.96), 0.16, 0.015);

    workspace.json("report", "mode", "--figures at-mode");
    let yields = read_csv(workspace.path("at-mode/yield-curve.csv"))
        .into_iter()
        .filter_map(|row| row["Equilibrium catch (t a year)"].parse().ok());
    assert_close(yields.fold(0.0, f64::max) / number(&mode["derived"]["Dead_Catch_MSY"]), 1.0, 1e-3);
    let numbers = read_csv(workspace.path("mode/tables/numbers_at_age.csv"));
    let weights = read_csv(in_project("examples/simulated/weights.csv"));
    let spawners = (1..13).map(|age| {
        [&numbers[10], &weights[1]].iter().map(|row| row[&age.to_string()].parse::<f64>().unwrap()).product::<f64>()
    });
    let shares = spawners.map(|biomass| biomass / number(&mode["series"]["spawning_biomass"]["2010"]));
    assert_close(
        workspace.summary("mode").get("age_diversity", "2010", "q50"),
        shares.map(|share| -share * share.ln()).sum::<f64>().exp(),
        1e-9,
    );
}

#[test]
fn a_run_that_has_not_converged_says_so_first_and_what_to_do() {
    let workspace = Workspace::new();
    for draws in [1, 30] {
        assert_eq!(
            workspace
                .run("sample", &in_project("examples/simulated"), &format!("--out run --force --draws {draws}"))
                .code,
            3
        );
        let page = workspace.read("run/report.html");
        assert!(
            page.find("has NOT converged").unwrap() < page.find("<svg").unwrap() && page.contains("without --draws")
        );
    }
}

#[test]
fn cross_validation_prefers_the_model_that_made_the_data() {
    let workspace = Workspace::new();
    let model = in_project("examples/simulated");
    workspace.json("sample", &model, "--out true");
    workspace.json("sample", &model, "--out wrong --set selectivity.survey.age_50.fixed=2.6 --no-report");
    workspace.json("sample", &model, "--out weighted --set composition.trawl.sample_size_multiplier=2 --no-report");
    workspace.json("fit", &model, "--out mode");
    let runs = workspace.json("report", "true", "wrong weighted mode")["runs"].clone();
    let difference = &runs[1]["loo_difference"];
    assert_close(
        number(&difference["elpd_loo"]),
        number(&runs[1]["loo"]["elpd_loo"]) - number(&runs[0]["loo"]["elpd_loo"]),
        1e-9,
    );
    assert!(number(&difference["elpd_loo"]) < -2.0 * number(&difference["se"]), "{difference}");
    assert_eq!((&difference["observations"], &runs[2]["loo_difference"]["observations"]), (&75.into(), &50.into()));
    assert!(runs[3]["loo"].is_null() && workspace.read("comparison.html").contains("weighted"));
}

#[test]
fn predictive_checks_pass_the_true_model_and_fail_overweighted_data() {
    let workspace = Workspace::new();
    workspace.json(
        "sample",
        &in_project("examples/simulated"),
        "--out run --no-report --set composition.trawl.sample_size_multiplier=5",
    );
    let size = fs::metadata(workspace.path("run/posterior.nc")).unwrap().len();
    let found = workspace.json("diagnose", "checks", "run");
    let index = number(&found["predictive"][0]["p_value"]);
    let trawl = number(&found["predictive"][1]["p_value"]);
    let survey = number(&found["predictive"][2]["p_value"]);
    assert!(
        trawl < 0.001 && [index, survey].iter().all(|p_value| (0.05..0.95).contains(p_value)),
        "{index} {trawl} {survey}"
    );
    assert!(fs::metadata(workspace.path("run/posterior.nc")).unwrap().len() > size);
}

#[test]
fn only_a_report_is_ever_written_over() {
    let workspace = Workspace::new();
    workspace.json("fit", &in_project("examples/simulated"), "--out run");
    workspace.write("mine.html", "<p>mine");
    workspace.refuses("report", "run", "--out mine.html", &["mine.html", "not a report"]);
    workspace.refuses("report", "run", "--out run/mode.json", &["not a report"]);
    workspace.refuses("report", "run", "--figures run", &["--figures"]);
    workspace.refuses("report", "run", "missing", &["not a run"]);
    workspace.json("diagnose", "residuals", "run");
    workspace.write("run/diagnostics/residuals.json", "{");
    workspace.refuses("report", "run", "", &["residuals.json", "line 1"]);
    workspace.json("fit", &in_project("examples/simulated"), "--out run --force --no-report");
    assert!(
        !workspace.path("run/report.html").exists() && !workspace.path("run/diagnostics").exists(),
        "they were of the old run"
    );
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn the_hake_report_is_under_five_megabytes() {
    let workspace = Workspace::new();
    workspace.json("sample", &case("hake-2025/model"), "--out run");
    assert!(workspace.read("run/report.html").len() < 5_000_000);
}

#[test]
fn a_users_files_among_a_runs_are_never_lost() {
    let workspace = Workspace::new();
    let model = in_project("examples/simulated");
    workspace.json("diagnose", "reweight", &format!("{model} --out run"));
    workspace.json("advise", "run", "");
    let edited = workspace.read("run/diagnostics/francis.toml") + "[steepness]\nfixed = 0.5\n";
    let users_files = ["run/diagnostics/notes.txt", "run/advice/notes.txt", "run/diagnostics/dirichlet.toml"];
    for name in users_files.iter().chain(&["run/diagnostics/francis.toml"]) {
        workspace.write(name, &edited);
    }
    assert!(workspace.run("diagnose", "reweight", "run --method francis").stderr.contains("francis.yours-1.toml"));
    workspace.json("fit", &model, "--out run --force");
    assert!(
        users_files.iter().chain(&["run/diagnostics/francis.yours-1.toml"]).all(|name| workspace.read(name) == edited)
    );
    assert_eq!((files(&workspace.path("run/diagnostics")).len(), files(&workspace.path("run/advice")).len()), (3, 1));
    workspace.write("run/report.html", "mine");
    workspace.refuses("fit", &model, "--out run --force", &["report.html", "not a report"]);
    workspace.refuses("diagnose", "aspm", "run", &["report.html", "not a report"]);
}

#[test]
fn the_page_has_the_males_mortality_and_each_fixed_period_of_catchability() {
    let workspace = Workspace::new();
    workspace.json(
        "fit",
        &in_project("tests/data/ss3-two-sex"),
        "--out run --set catchability.Acoustic.periods.2020.fixed=0.733",
    );
    workspace.json("report", "run", "--figures figures");
    assert!(workspace.read("run/report.html").contains("catchability.Acoustic.periods.2020 at 0.733"));
    assert!(workspace.read("figures/priors-and-posteriors.csv").contains("natural_mortality.male"));
}
