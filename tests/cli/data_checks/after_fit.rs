//! The slips that show only against a model's predictions.

use super::{Model, assert_said, slips};

#[test]
fn an_index_far_from_its_prediction_is_named() {
    let model = Model::simulated().scale("indices", "2016", 3..=3, 3.8);
    assert_eq!(model.check(), [""; 0]);
    let words = ["\"survey\" in 2016", "standard errors from its prediction", "indices.csv, line 18)"];
    assert_said(&model.fit(""), &words);
    // A few draws give a rougher prediction, so the slip is larger.
    let model = Model::simulated().scale("indices", "2016", 3..=3, 5.0);
    assert_said(&slips(&model.0, "sample", "m", "--chains 1 --warmup 60 --draws 20 --no-report"), &words);
}

#[test]
fn an_estimated_extra_sd_does_not_hide_it() {
    let model = Model::simulated().scale("indices", "2016", 3..=3, 10.0);
    let found = model.fit("--set index.survey.extra_sd={value=0.1,bounds=[0,2]}");
    assert_said(&found, &["\"survey\" in 2016", "from its prediction"]);
}

#[test]
fn catches_ten_times_too_large_put_catchability_in_the_tail_of_its_prior() {
    let model = Model::simulated().scale("catches", "20", 2..=2, 10.0);
    assert_eq!(model.check(), [""; 0]);
    // exp(-0.3 x 1.96) and its reciprocal.
    assert_said(&model.fit(""), &["catchability.survey is estimated at", "between 0.555 and 1.8", "model.toml, line"]);
}

#[test]
fn an_index_in_kilograms_leaves_fishing_with_no_effect() {
    let found = Model::simulated().scale("indices", "20", 3..=3, 1000.0).fit("");
    assert_said(&found, &["fishing mortality is at most"]);
}

#[test]
fn a_composition_under_the_wrong_ages_is_named() {
    let model = Model::simulated().edit("compositions", "2020,7,trawl", |cells| cells[4..].rotate_right(7));
    assert_said(&model.fit(""), &["\"trawl\" in 2020", "at other ages than predicted", "compositions.csv, line 42)"]);
}
