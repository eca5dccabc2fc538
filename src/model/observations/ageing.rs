//! How true ages are read into the age bins of the data.

use std::f64::consts::SQRT_2;

use statrs::function::erf::erfc;

use crate::stock::{AgeingError, Stock};

/// For each true age, the chance of being read into each age bin. `ageing_error` is a place among the stock's.
pub fn matrix(stock: &Stock, ageing_error: Option<usize>) -> Vec<Vec<f64>> {
    let error = ageing_error.map(|place| &stock.ageing.errors[place]);
    let edges = &stock.ageing.bins;
    let mut rows = Vec::new();
    for age in 0..stock.dimensions.ages() {
        let below: Vec<f64> = (0..=edges.len()).map(|age_bin| chance_below(edges, error, age, age_bin)).collect();
        rows.push(below.windows(2).map(|pair| pair[1] - pair[0]).collect());
    }
    rows
}

/// The chance that a fish of a true age is read as younger than a bin. `edges` has the lowest age of each bin. The age
/// read is normal unless the error is a table, and the end bins take its tails (Methot and Wetzel 2013).
fn chance_below(edges: &[f64], error: Option<&AgeingError>, age: usize, age_bin: usize) -> f64 {
    if age_bin == 0 {
        return 0.0;
    }
    let edge = edges.get(age_bin).copied();
    if let Some(table) = error.map(|error| &error.read_as).filter(|table| !table.is_empty()) {
        let younger = table.iter().filter(|&(&read, _)| edge.is_none_or(|edge| (read as f64) < edge));
        return younger.map(|(_, row)| row.values[age]).sum();
    }
    let Some(edge) = edge else { return 1.0 };
    match error {
        None => f64::from((age as f64) < edge),
        Some(error) if error.sd[age] == 0.0 => f64::from(error.mean[age] < edge),
        Some(error) => 0.5 * erfc((error.mean[age] - edge) / error.sd[age] / SQRT_2),
    }
}
