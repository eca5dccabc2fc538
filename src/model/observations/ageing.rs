//! How true ages are read into the age bins of the data.

use std::f64::consts::SQRT_2;

use autodiff::Graph;
use statrs::function::erf::erfc;

use crate::stock::{AgeingError, Stock};

/// For each true age, the chance of being read into each age bin. `ageing_error` is a place among the stock's.
pub fn matrix(stock: &Stock, ageing_error: Option<usize>) -> Vec<Vec<f64>> {
    let error = ageing_error.map(|place| &stock.ageing.errors[place]);
    let inner_edges = stock.ageing.bins.get(1..).unwrap_or_default();
    let mut rows = Vec::new();
    for age in 0..stock.dimensions.ages() {
        // The end bins take the tails.
        let mut below = vec![0.0];
        below.extend(chances_below(stock, error, age, inner_edges));
        below.push(total_chance(error, age));
        rows.push(below.windows(2).map(|pair| pair[1] - pair[0]).collect());
    }
    rows
}

/// The chance that a fish of a true age is read as younger than each of some edges. The age read is normal, unless the
/// error is a table (Methot and Wetzel 2013).
fn chances_below(stock: &Stock, error: Option<&AgeingError>, age: usize, edges: &[f64]) -> Vec<f64> {
    let at_each_edge = |chance: &dyn Fn(f64) -> f64| edges.iter().map(|&edge| chance(edge)).collect::<Vec<f64>>();
    match error {
        None => at_each_edge(&|edge| f64::from((age as f64) < edge)),
        Some(error) if !error.read_as.is_empty() => at_each_edge(&|edge| tabled_chance_below(error, age, edge)),
        Some(error) if error.sd[age] == 0.0 => at_each_edge(&|edge| f64::from(error.mean[age] < edge)),
        Some(error) => normal_cdf(stock, &at_each_edge(&|edge| (edge - error.mean[age]) / error.sd[age])),
    }
}

/// 1, unless the error is a table whose chances sum to something else.
fn total_chance(error: Option<&AgeingError>, age: usize) -> f64 {
    let table = error.filter(|error| !error.read_as.is_empty());
    table.map_or(1.0, |table| tabled_chance_below(table, age, f64::INFINITY))
}

fn tabled_chance_below(error: &AgeingError, age: usize, edge: f64) -> f64 {
    let younger = error.read_as.iter().filter(|&(&read, _)| (read as f64) < edge);
    younger.map(|(_, row)| row.values[age]).sum()
}

fn normal_cdf(stock: &Stock, scores: &[f64]) -> Vec<f64> {
    if !stock.compatibility.approximate_normal {
        return scores.iter().map(|score| 0.5 * erfc(-score / SQRT_2)).collect();
    }
    let graph = Graph::new();
    let chances = graph.constant(scores).normal_cdf_abramowitz_stegun();
    let mut program = graph.compile(graph.scalar(0.0), &[chances]);
    program.value(&[]);
    program.output(0).to_vec()
}
