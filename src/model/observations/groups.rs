//! Predicts together the rows of data that are alike, and puts the predictions back in the order of the rows.

use std::collections::BTreeMap;

use autodiff::{Array, Graph};

use crate::stock::Dimension::{Length, Observation};
use crate::stock::{Shape, SuperPeriod};

/// Calls `predict` once for each distinct key, with the places of the rows that have it. Each call gives the same count
/// of values for each of its rows, end to end.
pub fn in_groups<'g, Key: Ord>(
    graph: &'g Graph,
    keys: impl Iterator<Item = Key>,
    predict: impl Fn(&[usize]) -> Array<'g>,
) -> Array<'g> {
    let mut groups: BTreeMap<Key, Vec<usize>> = BTreeMap::new();
    for (row, key) in keys.enumerate() {
        groups.entry(key).or_default().push(row);
    }
    let predictions: Vec<Array> = groups.values().map(|rows| predict(rows)).collect();
    let joined = graph.concat(&predictions);
    let rows: Vec<usize> = groups.into_values().flatten().collect();
    if rows.is_sorted() {
        return joined;
    }
    let mut places: Vec<usize> = (0..rows.len()).collect();
    places.sort_by_key(|&place| rows[place]);
    let width = joined.len() / rows.len();
    joined.gather(&places.iter().flat_map(|&place| place * width..(place + 1) * width).collect::<Vec<_>>())
}

/// What the predictions of some rows are made from: their own, or those of all the rows of their super-periods.
pub struct Pooling {
    /// The rows that need a prediction of their own, in rising order.
    pub needed: Vec<usize>,
    /// For each wanted row, places in `needed` and their shares.
    shares: Vec<Vec<(usize, f64)>>,
}

impl Pooling {
    /// `periods` has a value for each of a fleet's rows of one kind, and `wanted` has places among them.
    pub fn new(periods: impl Iterator<Item = Option<SuperPeriod>>, wanted: &[usize]) -> Self {
        let periods: Vec<Option<SuperPeriod>> = periods.collect();
        let mut shares: Vec<_> = wanted.iter().map(|&row| SuperPeriod::members(&periods, row)).collect();
        let mut needed: Vec<usize> = shares.iter().flatten().map(|&(row, _)| row).collect();
        needed.sort_unstable();
        needed.dedup();
        for (member, _) in shares.iter_mut().flatten() {
            *member = needed.partition_point(|row| row < member);
        }
        Self { needed, shares }
    }

    /// The [needed](Self::needed) ones among all of a fleet's rows.
    pub fn needed_of<'a, Row>(&self, rows: &'a [Row]) -> Vec<&'a Row> {
        self.needed.iter().map(|&row| &rows[row]).collect()
    }

    /// The weighted means for the wanted rows, from the same count of values for each needed row.
    pub fn pool<'g>(&self, own: Array<'g>) -> Array<'g> {
        let is_alone = |(place, shares): (usize, &Vec<(usize, f64)>)| shares[..] == [(place, 1.0)];
        if self.shares.iter().enumerate().all(is_alone) {
            return own;
        }
        let width = own.len() / self.needed.len();
        let shape = Shape::along(Observation, self.needed.len()).with(Length, width);
        let mut sums = Vec::new();
        for shares in &self.shares {
            for column in 0..width {
                let place = |member| shape.place(&[(Observation, member), (Length, column)]);
                sums.push(shares.iter().map(|&(member, share)| (place(member), share)).collect());
            }
        }
        own.linear(&sums)
    }
}
