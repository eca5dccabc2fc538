//! Parts of the catch, ranges of lengths and super-periods in the compositions.

use super::copy::*;

const COUNTS: &str = "1 1 1 1 1 1";

/// Adds rows of ages, each up to its sample size, and gives the line of the first.
fn add_ages(model: &Model, rows: &[&str]) -> usize {
    let rows: Vec<String> = rows.iter().map(|row| format!("{row} {COUNTS}")).collect();
    model.insert(DATA, "end of ages", &rows.join("\n"))
}

#[test]
fn a_faulty_row_of_ages_is_an_error_on_its_line() {
    let faults: [(&[&str], &str); 5] = [
        (&["2012 7 1 0 1 1 -1 -1 9"], "discards, but no retention"),
        (&["2012 7 1 0 0 1 40 40 9"], "40 is not a valid value"),
        (&["2012 7 1 0 0 1 6 5 9"], "5 is not a valid value"),
        (&["2012 -7 1 0 0 1 -1 -1 9", "2023 -7 -1 0 0 1 -1 -1 9"], "not closed"),
        (&["2012 -7 1 0 0 1 -1 -1 9", "2013 -7 1 0 0 1 -1 -1 9"], "2 fitted rows"),
    ];
    for (rows, words) in faults {
        let model = Model::new();
        model.fails(DATA, add_ages(&model, rows), words);
    }
}

#[test]
fn a_super_period_takes_only_its_own_fleets_rows() {
    let model = Model::new();
    add_ages(&model, &["2012 -7 -1 0 0 1 -1 -1 3", "2012 7 2 0 0 1 -1 -1 9", "2013 -7 1 0 0 1 -1 -1 9"]);
    let stock = model.stock();
    let weights = |fleet: usize| -> Vec<f64> {
        stock.fleets[fleet].composition_rows().filter_map(|row| Some(row.super_period?.weight)).collect()
    };
    assert_eq!(weights(0), [3.0, 1.0]);
    assert!(weights(1).is_empty());
}

#[test]
fn unfitted_rows_that_need_lengths_or_retention_leave_a_model_by_age_as_it_was() {
    let model = Model::new();
    let rows = model.stock().fleets[0].composition_rows().count();
    add_ages(&model, &["2012 7 -1 0 0 1 5 5 9", "2012 7 -1 0 1 1 -1 -1 9"]);
    let stock = model.stock();
    assert_eq!(stock.fleets[0].composition_rows().count(), rows);
    assert!(stock.dimensions.length_bins.is_empty());
}
