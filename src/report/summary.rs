//! `summary.csv`: one row for each reported number.

use chains::Summary;

use super::sheet::{Cell, Csv};
use crate::advice::Scalar;
use crate::estimate::Estimate;

const HEADER: [&str; 11] =
    ["quantity", "year", "mean", "sd", "q2.5", "q50", "q97.5", "mcse_q50", "ess_bulk", "ess_tail", "rhat"];

fn table<'a>(rows: impl Iterator<Item = (&'a Scalar, [f64; 9])>) -> String {
    let mut csv = Csv::new(HEADER);
    for (scalar, numbers) in rows {
        let key = [Cell::Text(&scalar.quantity), Cell::Number(scalar.year.map_or(f64::NAN, f64::from))];
        csv.row(key.into_iter().chain(numbers.map(Cell::Number)));
    }
    csv.finish()
}

pub fn of_draws(summaries: &[(Scalar, Summary)]) -> String {
    table(summaries.iter().map(|(scalar, s)| {
        (scalar, [s.mean, s.sd, s.q2_5, s.q50, s.q97_5, s.mcse_q50, s.ess_bulk, s.ess_tail, s.rhat])
    }))
}

/// The estimate stands as both mean and median, and the columns about draws are empty. A fit that has not
/// converged starts with a row that says so.
pub fn of_mode(estimates: &[Estimate], converged: bool) -> String {
    const NONE: f64 = f64::NAN;
    let mark = Estimate { scalar: Scalar::new("not_converged", None), value: Some(1.0), sd: None, interval: None };
    table((!converged).then_some(&mark).into_iter().chain(estimates).map(|estimate| {
        let (value, [lower, upper]) = (estimate.value.unwrap_or(NONE), estimate.interval.unwrap_or([NONE; 2]));
        (&estimate.scalar, [value, estimate.sd.unwrap_or(NONE), lower, value, upper, NONE, NONE, NONE, NONE])
    }))
}
