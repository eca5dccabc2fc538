//! Tags in a model file, on the example with two areas. `tests/data/ss3-lengths` holds them against Stock Synthesis.

use crate::workspace::{Workspace, assert_close, in_project, number, read_csv};

/// The true shares of the fish that leave each area, after the keys of their logits.
const TRUE_MOVEMENT: [(&str, f64); 2] = [("movement.southward.young", 0.25), ("movement.northward.young", 0.1)];

fn example() -> Workspace {
    let workspace = Workspace::new();
    workspace.json("init", "stock", "--example two-areas");
    workspace
}

/// `tag_recaptures` and `tag_composition`.
fn components(workspace: &Workspace, model: &str, options: &str) -> [f64; 2] {
    let found = workspace.json("evaluate", model, options);
    ["tag_recaptures", "tag_composition"].map(|name| number(&found["components"][name]))
}

fn assert_same(found: [f64; 2], expected: [f64; 2]) {
    assert_close(found[0], expected[0], 1e-8);
    assert_close(found[1], expected[1], 1e-8);
}

#[test]
fn a_rate_its_logit_and_a_mirror_of_it_give_the_same_likelihood() {
    let workspace = example();
    let at_half = components(&workspace, "stock", "--set tags.reporting.fixed=0.5");
    assert!((at_half[0] - components(&workspace, "stock", "--set tags.reporting.fixed=0.6")[0]).abs() > 1.0);
    let changes = "base = 'stock'\n[tags]\nreporting = 'none'\nfleets.south_trawl.logit_reporting = 0\n\
                   fleets.north_trawl.logit_reporting = 'tags.fleets.south_trawl.logit_reporting'\n";
    workspace.write("logit.toml", changes);
    assert_same(components(&workspace, "logit.toml", ""), at_half);
    workspace.json("convert", "logit.toml", "--out converted");
    assert_same(components(&workspace, "converted", ""), at_half);
}

#[test]
fn the_initial_loss_and_the_reporting_rate_act_as_a_product() {
    let workspace = example();
    let lost = components(&workspace, "stock", "--set tags.initial_loss=0.5 --set tags.reporting.fixed=0.8");
    assert_same(components(&workspace, "stock", "--set tags.initial_loss=0 --set tags.reporting.fixed=0.4"), lost);
}

#[test]
fn recaptures_after_the_last_fitted_year_change_nothing() {
    let workspace = example();
    let whole = components(&workspace, "stock", "");
    let peeled = components(&workspace, "stock", "--set tags.last_year=2017");
    assert!(peeled[0] < whole[0] && peeled[1] < whole[1]);
    let more = workspace.read("stock/tag_recaptures.csv") + "2010-north,2018,south_trawl,500\n";
    workspace.write("stock/tag_recaptures.csv", &more);
    assert_same(components(&workspace, "stock", "--set tags.last_year=2017"), peeled);
}

#[test]
fn with_no_movement_no_tag_is_expected_in_the_other_area() {
    let workspace = example();
    let settings = TRUE_MOVEMENT.map(|(key, _)| format!("--set {key}.fixed=-60")).join(" ");
    workspace.json("simulate", "stock", &format!("--out data --errors none {settings}"));
    let rows = read_csv(workspace.path("data/tag_recaptures.csv"));
    let recaptured = |is_home: bool| -> f64 {
        let rows = rows.iter().filter(|row| row["fleet"].starts_with(&row["group"]["2010-".len()..]) == is_home);
        rows.map(|row| row["recaptured"].parse::<f64>().unwrap()).sum()
    };
    assert!(recaptured(true) > 100.0 && recaptured(false) < 1e-12);
}

/// The example's script follows single fish, and shares no code with the model.
#[test]
fn at_the_true_values_the_expected_recaptures_are_those_of_the_simulated_fish() {
    let workspace = example();
    let mut settings = "--set ln_r0.fixed=10 --set tags.reporting.fixed=0.7".to_owned();
    for (key, share) in TRUE_MOVEMENT {
        settings += &format!(" --set {key}.fixed={}", (share / (1.0 - share)).ln());
    }
    workspace.json("simulate", "stock", &format!("--out data --errors none {settings}"));
    for area in ["north", "south"] {
        for fleet in ["north_trawl", "south_trawl"] {
            let [observed, expected] = ["stock", "data"].map(|folder| {
                let rows = read_csv(workspace.path(&format!("{folder}/tag_recaptures.csv"))).into_iter();
                let rows = rows.filter(|row| row["group"].ends_with(area) && row["fleet"] == fleet);
                rows.map(|row| row["recaptured"].parse::<f64>().unwrap()).sum::<f64>()
            });
            assert_close(observed, expected, 3.0 * expected.sqrt());
        }
    }
}

#[test]
fn faults_in_the_tags_are_refused_where_they_stand() {
    let faults = [
        ("tag_recaptures.csv", "2013-north,2013,", "2013-north,2012,", "before their release"),
        ("tag_recaptures.csv", "2013-north,2013,", "2013-east,2013,", "2013-east"),
        ("tag_releases.csv", "2013,north,3,", "2013,north,9,", "the age at release"),
        ("tag_releases.csv", "2013,north,3,", "2013,east,3,", "east"),
        ("tag_releases.csv", "2013,north,3,800", "2013,north,3,-1", "tags released"),
        ("tag_releases.csv", "2010-north,2010,", "2010-north,1990,", "the year of a release"),
        ("model.toml", "initial_loss = 0.1", "initial_loss = 1.5", "tags.initial_loss"),
        ("model.toml", "initial_loss = 0.1", "initial_loss = 'tags.loss'", "not a parameter of tags"),
        ("model.toml", "initial_loss = 0.1", "overdispersion = 0.5", "tags.overdispersion"),
        ("model.toml", "initial_loss = 0.1", "fleets.north_survey.reporting = 1", "takes no catch"),
    ];
    for (file, old, new, words) in faults {
        let workspace = example();
        workspace.replace(&format!("stock/{file}"), old, new);
        workspace.refuses("check", "stock", "", &[words, &format!("{file}, line")]);
    }
}

#[test]
#[ignore = "slow"]
fn sampling_two_areas_with_tags_converges_and_recovers_the_movement() {
    let workspace = Workspace::new();
    let found = workspace.json("sample", &in_project("examples/two-areas"), "--out run --seed 1");
    assert_eq!(found["converged"], true);
    let summary = workspace.summary("run");
    // Each logit's prior is normal, with an SD of 1.5.
    let prior_width = 2.0 * 1.96 * 1.5;
    for (key, share) in TRUE_MOVEMENT {
        let [lower, upper] = ["q2.5", "q97.5"].map(|column| summary.get(key, "", column));
        assert!((lower..upper).contains(&(share / (1.0 - share)).ln()), "{key}: {lower} to {upper}");
        assert!(upper - lower < prior_width / 5.0, "{key}: {lower} to {upper}");
    }
    assert!(workspace.read("run/report.html").contains("Recaptures by time at liberty"));
}

#[test]
fn more_recaptures_than_releases_and_a_repeated_row_are_warned_of() {
    let workspace = example();
    workspace.replace("stock/tag_releases.csv", "2010-north,2010,north,3,800", "2010-north,2010,north,3,5");
    let row = "2010-north,2011,north_trawl,37\n";
    workspace.replace("stock/tag_recaptures.csv", row, &row.repeat(2));
    let ran = workspace.run("check", "stock", "");
    let printed = ran.stdout + &ran.stderr;
    assert!(printed.contains("only 5 tags were released") && printed.contains("such rows are added up"), "{printed}");
}

#[test]
fn the_ages_of_movement_must_not_fall() {
    let ran = example().run("evaluate", "stock", "--set movement.southward.old=-3 --set movement.southward.ages=[5,2]");
    assert!(ran.code != 0 && ran.stderr.contains("the younger first"), "{}", ran.stderr);
}
