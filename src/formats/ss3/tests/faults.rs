//! Damaged files, and files as they are really saved.

use std::fs;

use super::copy::*;
use crate::formats::ss3::is_model;

#[test]
fn a_missing_file_is_reported_where_it_is_named() {
    for (missing, file, line) in [(DATA, STARTER, 1), (CONTROL, STARTER, 2), (WEIGHTS, CONTROL, 1)] {
        let model = Model::new();
        fs::remove_file(model.path(missing)).unwrap();
        model.fails(file, line, &format!("{missing}: it does not exist"));
    }
}

#[test]
fn a_word_in_place_of_a_number_is_quoted_with_its_field() {
    for word in ["high", "NaN", "1e999", "0,7"] {
        let model = Model::new();
        let line = model.set(CONTROL, "steepness", &format!("0.2 1 {word} 0.75 0.1 2 4 0 0 0 0 0 0 0"));
        let problem = model.fails(CONTROL, line, &format!("found \"{word}\""));
        assert_eq!(problem.origin.field.unwrap(), "field \"starting value of SR_BH_steep\"");
    }
}

#[test]
fn a_starting_value_outside_its_bounds_is_located_if_it_has_a_prior() {
    let model = Model::new();
    let line = model.set(CONTROL, "ln R0", "7 14 15 10 1 6 1 0 0 0 0 0 0 0");
    model.fails(CONTROL, line, "outside its bounds, 7 to 14");
}

#[test]
fn a_file_cut_after_any_line_is_reported_at_its_end() {
    for file in FILES {
        let model = Model::new();
        let text = model.text(file);
        let lines: Vec<&str> = text.lines().collect();
        for kept in 0..lines.len() {
            model.write(file, &lines[..kept].join("\n"));
            model.fails(file, kept.max(1), "ends too soon");
        }
    }
}

#[test]
fn an_extreme_value_in_any_field_gives_a_model_or_a_located_error() {
    for file in FILES {
        let model = Model::new();
        let text = model.text(file);
        let mut lines: Vec<Vec<&str>> =
            text.lines().map(|line| line.split('#').next().unwrap().split_whitespace().collect()).collect();
        // One row stands for each run of observations.
        lines.dedup_by(|row, last| {
            file == DATA && row.len() > 4 && row.get(1..3) == last.get(1..3) && row[0].len() == 4
        });
        let words = lines.concat();
        for (place, value) in
            (0..words.len()).flat_map(|place| ["0", "-1", "99999999", "-99999"].map(|value| (place, value)))
        {
            model.write(file, &[&words[..place], &[value], &words[place + 1..]].concat().join("\n"));
            if let Err(problem) = model.read() {
                assert!(problem.origin.file.is_some(), "{file}, value {place}: {problem}");
            }
        }
    }
}

#[test]
fn counts_past_the_limits_are_errors() {
    for comment in ["end year", "seasons", "plus age", "fleets", "age bins"] {
        let model = Model::new();
        let line = model.set(DATA, comment, "50000");
        model.fails(DATA, line, "50000 is not a valid value");
    }
}

#[test]
fn letter_case_line_ends_and_number_styles_do_not_change_the_model() {
    let model =
        Model::with(&[(DATA, "start year", "2.011D3"), (DATA, "plus age", "+6.0"), (CONTROL, "maximum F", "3e+000")]);
    model.write(DATA, &model.text(DATA).replace(" #", "#").replace(' ', "\t").replace('\n', "\r\n"));
    for file in FILES {
        fs::rename(model.path(file), model.path(&file.to_uppercase())).unwrap();
    }
    assert!(is_model(&model.path("")) && !is_model(&model.path("elsewhere")));
    let stock = model.stock();
    let plain = Model::new().stock();
    assert_eq!((&stock.calendar, &stock.fishing), (&plain.calendar, &plain.fishing));
}

#[test]
fn a_year_without_weights_is_an_error() {
    let model = Model::new();
    model.set(WEIGHTS, "start of year", "2011 1 1 1 1 0 1 1 1 1 1 1 1\n2013 1 1 1 1 0 2 2 2 2 2 2 2");
    model.fails(WEIGHTS, 9, "the population's weight is missing for 2012");
}

#[test]
fn two_index_values_in_one_subseason_are_an_error() {
    let model = Model::new();
    let line = model.insert(DATA, "end of indices", "2015 9 2 100 0.2");
    model.fails(DATA, line, "already has an index value");
}
