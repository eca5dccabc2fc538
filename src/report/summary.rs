//! `summary.csv`: one row for each reported number.

use chains::Summary;

use super::section::known;
use super::sheet::{Cell, Csv};
use crate::advice::Scalar;
use crate::estimate::Estimate;

const HEADER: [&str; 11] =
    ["quantity", "year", "mean", "sd", "q2.5", "q50", "q97.5", "mcse_q50", "ess_bulk", "ess_tail", "rhat"];

fn add_row(csv: &mut Csv, scalar: &Scalar, numbers: [f64; 9]) {
    let key = [Cell::Text(&scalar.quantity), Cell::Number(known(scalar.year.map(f64::from)))];
    csv.row(key.into_iter().chain(numbers.map(Cell::Number)));
}

pub fn of_draws(summaries: &[(Scalar, Summary)]) -> String {
    let mut csv = Csv::new(HEADER);
    for (scalar, summary) in summaries {
        let &Summary { mean, sd, q2_5, q50, q97_5, mcse_q50, ess_bulk, ess_tail, rhat, .. } = summary;
        add_row(&mut csv, scalar, [mean, sd, q2_5, q50, q97_5, mcse_q50, ess_bulk, ess_tail, rhat]);
    }
    csv.finish()
}

/// The estimate stands as both mean and median, and the columns about draws are empty. A fit that has not
/// converged starts with a row that says so.
pub fn of_mode(estimates: &[Estimate], converged: bool) -> String {
    let mut csv = Csv::new(HEADER);
    if !converged {
        let flag = Estimate { scalar: Scalar::new("not_converged", None), value: Some(1.0), sd: None, interval: None };
        add_estimate(&mut csv, &flag);
    }
    for estimate in estimates {
        add_estimate(&mut csv, estimate);
    }
    csv.finish()
}

fn add_estimate(csv: &mut Csv, estimate: &Estimate) {
    const EMPTY: f64 = f64::NAN;
    let value = known(estimate.value);
    let [lower, upper] = estimate.interval.unwrap_or([EMPTY; 2]);
    add_row(csv, &estimate.scalar, [value, known(estimate.sd), lower, value, upper, EMPTY, EMPTY, EMPTY, EMPTY]);
}
