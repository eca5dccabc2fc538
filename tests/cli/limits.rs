//! A model past a limit in `docs/limits.md` is refused, with a place.

use crate::workspace::{Workspace, in_project};

/// Fits the simulated example under an overlay.
#[track_caller]
fn refuses_overlay(overlay: &str, words: &[&str]) {
    let workspace = Workspace::new();
    workspace.write("big.toml", &format!("base = '{}'\n{overlay}", in_project("examples/simulated")));
    workspace.refuses("fit", "big.toml", "", &[words, &[".toml"]].concat());
}

fn repeated(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|place| line(place) + "\n").collect()
}

fn surveys(count: usize) -> String {
    repeated(count, |place| {
        format!(
            "fleets.s{place}.type = 'survey'\nselectivity.s{place} = {{ form = 'logistic', age_50 = 1, width = 1 }}"
        )
    })
}

#[test]
fn each_dimension_has_a_limit() {
    refuses_overlay("calendar.last_year = 3000", &["line 2", "calendar.last_year", "2999", "at most 1000 years"]);
    for refinements in ["-1", "101", "200000"] {
        let overlay = format!("fishing.refinements = {refinements}");
        refuses_overlay(&overlay, &["line 2", "fishing.refinements", "from 0 to 100,"]);
    }
    refuses_overlay("composition.trawl.merged_bins = 200000", &["line 2", "merged_bins", "from 0 to 12\n"]);
    refuses_overlay("calendar.plus_age = 301", &["line 2", "calendar.plus_age", "300"]);
    refuses_overlay(&format!("calendar.season_months = {:?}", [0.5; 24]), &["line 2", "season_months", "12"]);
    refuses_overlay("projection.years = 501", &["line 2", "projection.years", "500"]);
    refuses_overlay(&surveys(199), &["more than 200 fleets"]);
}

#[test]
fn dimensions_that_are_each_allowed_have_a_limit_on_their_product() {
    let long = "calendar.last_year = 2900\n";
    refuses_overlay(&format!("{long}{}", surveys(150)), &["line 2", "152 fleets", "limit of 100000"]);
    refuses_overlay(&format!("{long}calendar.plus_age = 300\n{}", surveys(50)), &["301 ages", "limit of 5000000"]);
}

#[test]
fn a_stock_synthesis_model_has_the_same_limits() {
    let workspace = Workspace::new();
    workspace.copy(in_project("tests/data/ss3-small"), "m");
    workspace.replace("m/data.ss", "2022 # end year", "9022 # end year");
    workspace.refuses("fit", "m", "", &["data.ss", "line 3", "3010"]);
    workspace.replace("m/data.ss", "9022 # end year", "3000 # end year");
    workspace.replace("m/data.ss", "1 # seasons\n12 #", &format!("12 # seasons\n{}#", "1 ".repeat(12)));
    workspace.replace("m/data.ss", "6 # plus age", "300 # plus age");
    workspace.replace("m/data.ss", "# its SD", &"1 ".repeat(2 * (300 - 6)));
    workspace.refuses("fit", "m", "", &["data.ss", "line 3", "12 seasons", "limit of 5000000"]);
}

#[test]
fn series_have_a_limit_on_their_values_and_a_lower_one_on_those_estimated() {
    let series = |name, years| format!("unused.{name} = {{ years = [1, {years}], ages = [0, 99] }}");
    refuses_overlay(&series(0, 101), &["line 2", "unused.0", "estimated", "limit of 10000"]);
    refuses_overlay(&repeated(5000, |name| series(name, 1500)), &["line 3", "parameter values", "limit of 200000"]);
}

#[test]
fn moving_many_series_over_a_base_is_refused_before_they_are_filled() {
    let workspace = Workspace::new();
    let small = repeated(2000, |name| format!("unused.{name} = {{ years = [1, 1], ages = [0, 0], values = [0] }}"));
    workspace.write("small.toml", &format!("base = '{}'\n{small}", in_project("examples/simulated")));
    let large = repeated(2000, |name| format!("unused.{name} = {{ years = [1, 1500], ages = [0, 99] }}"));
    workspace.write("large.toml", &format!("base = 'small.toml'\n{large}"));
    workspace.refuses("fit", "large.toml", "", &["large.toml", "line 3", "limit of 200000"]);
}

#[test]
fn compositions_have_a_limit_by_ages_and_bins() {
    let workspace = Workspace::new();
    workspace.copy(in_project("examples/simulated"), "m");
    let ages = repeated(301, |age| age.to_string()).trim().replace('\n', ",");
    let ones = ["1"; 301].join(",");
    workspace.write("m/weights.csv", &format!("quantity,{ages}\npopulation,{ones}\nfecundity,{ones}\n"));
    let rows = repeated(2300, |row| format!("2010,1.{row:04},trawl,10,{ones}"));
    workspace.write("m/compositions.csv", &format!("year,month,fleet,sample_size,{ages}\n{rows}"));
    // 2,208 x 301 x 301 is the first such product above 200 million.
    workspace.refuses("fit", "m", "--set calendar.plus_age=300", &["compositions.csv, line 2209", "too large"]);
}

#[test]
fn files_have_a_limit_on_their_size() {
    refuses_overlay(&"# padding\n".repeat(500_000), &["larger than 4 MB"]);
    refuses_overlay(&repeated(10_001, |name| format!("unused.{name} = 1")), &["line 10002", "10000 keys"]);
    let workspace = Workspace::new();
    workspace.copy(in_project("examples/simulated"), "m");
    std::fs::File::create(workspace.path("m/catches.csv")).unwrap().set_len(257 << 20).unwrap();
    workspace.refuses("fit", "m", "", &["catches.csv", "larger than 256 MB", "tables.catches"]);
}

#[test]
fn draws_that_could_not_be_held_are_refused() {
    let workspace = Workspace::new();
    let model = in_project("examples/simulated");
    workspace.refuses("sample", &model, "--chains 200 --draws 1000000", &["--draws", "limit"]);
    assert!(!workspace.path("runs").exists());
}
