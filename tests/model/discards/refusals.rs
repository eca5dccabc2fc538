//! Discards and walks of F that make no sense are refused, with their place.

use super::files::{F_WALK, model};

/// Checks the refusal of the model once `old` is replaced by `new` in one of its files.
#[track_caller]
fn refuses_edit(file: &str, old: &str, new: &str, words: &[&str]) {
    let model = model("");
    model.0.replace(file, old, new);
    model.refuses(words);
}

#[test]
fn a_share_outside_0_to_1_is_refused() {
    model("discards.net.mortality = 1.5").refuses(&["model.toml, line 2", "discards.net.mortality", "from 0 to 1"]);
    let words = ["weights.csv, line 14, column \"1\"", "releases", "from 0 to 1"];
    refuses_edit("weights.csv", "released,net,2,male,0.8,0.4", "released,net,2,male,0.8,1.4", &words);
}

#[test]
fn a_negative_likelihood_weight_is_refused() {
    model("discards.net.weight = -1").refuses(&["model.toml, line 2", "discards.net.weight"]);
}

#[test]
fn discards_need_their_shares_and_their_weights() {
    for (quantity, words) in [("released", "releases"), ("discarded", "the weight of the discards")] {
        let model = model("");
        let table = model.0.read("weights.csv");
        let others: Vec<&str> = table.lines().filter(|row| !row.starts_with(quantity)).collect();
        model.0.write("weights.csv", &others.join("\n"));
        model.refuses(&[words]);
    }
}

#[test]
fn a_bad_cell_of_a_record_is_refused_with_its_column() {
    for (row, column) in [
        ("2002,2,net,-450,0.3,30,8,11,1,0", "discards"),
        ("2002,2,net,450,0,30,8,11,1,0", "log_se"),
        ("2002,2,net,450,0.3,-30,8,11,1,0", "sample_size"),
        ("2002,2,net,450,0.3,30,8,-11,1,0", "1"),
        ("2002,3,net,450,0.3,30,8,11,1,0", "season"),
        ("2009,2,net,450,0.3,30,8,11,1,0", "year"),
    ] {
        let place = format!("discards.csv, line 3, column \"{column}\"");
        refuses_edit("discards.csv", "2002,2,net,450,0.3,30,8,11,1,0", row, &[&place]);
    }
}

#[test]
fn a_sample_with_no_fish_is_refused() {
    refuses_edit("discards.csv", "30,8,11,1,0", "30,0,0,0,0", &["discards.csv, line 3", "the sum over ages"]);
}

#[test]
fn a_season_that_two_records_cover_is_refused() {
    refuses_edit("discards.csv", "2002,2,", "2001,2,", &["discards.csv, line 3", "given twice"]);
}

#[test]
fn discards_with_no_landings_in_their_season_need_a_process_of_f() {
    let without_landings = |changes: &str| {
        let model = model(changes);
        model.0.replace("catches.csv", "2002,2,net,30000", "2002,2,net,0");
        model
    };
    without_landings("").refuses(&["discards.csv, line 3", "no landings", "[f_walk.net]"]);
    without_landings(F_WALK).0.json("check", "model.toml", "");
}

#[test]
fn a_walk_of_f_goes_with_neither_f_parameters_nor_a_catch_multiplier() {
    for rival in ["f.net.1.2001 = 0.2", "catch_multiplier.net = 0.9"] {
        model(&format!("{F_WALK}{rival}")).refuses(&["model.toml, line 2", "neither f nor a catch multiplier"]);
    }
}

#[test]
fn a_walk_of_f_fits_a_catch_of_0_and_so_needs_its_standard_error() {
    let model = model(F_WALK);
    model.0.replace("catches.csv", "2002,2,net,30000,0.1", "2002,2,net,0,0");
    model.refuses(&["catches.csv, line 5, column \"log_se\""]);
}

#[test]
fn initial_numbers_need_one_sex_and_one_season() {
    model("initial_numbers.ages = { 2 = 1000, 3 = 1000 }").refuses(&["model.toml, line 2", "one season, one sex"]);
}
