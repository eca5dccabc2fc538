//! The bins of a composition as the likelihood sees them: by sex, with thin tails merged.

use std::f64::consts::SQRT_2;
use std::ops::Range;

use statrs::function::erf::erfc;

use crate::stock::{AgeingError, Composition, Compositions, Dimension, Sex, Sexes, Shape, Stock};

/// Where each sex and age bin of one sample is counted. A column is a place among the sample's amounts. The amounts
/// have one part or, in a joint composition, a part for each sex.
#[derive(PartialEq, Eq, Hash)]
pub struct Bins {
    age_bins: usize,
    /// Whether females and males are counted at all.
    is_counted: [bool; 2],
    /// In so many of the youngest bins, males are counted with females.
    combined: usize,
    /// So many of the youngest bins are not counted at all.
    omitted: usize,
    /// The age bins that are left of each part.
    kept: Vec<Range<usize>>,
}

impl Bins {
    pub fn new(settings: &Compositions, sample: &Composition) -> Self {
        let is_joint = sample.sexes == Sexes::Joint;
        let parts = if is_joint { 2 } else { 1 };
        let age_bins = sample.amounts.len() / parts;
        let combined = if is_joint { settings.combined_bins } else { age_bins };
        let omitted = settings.omitted_bins;
        let kept = [omitted..age_bins, combined.max(omitted)..age_bins][..parts].to_vec();
        let is_counted = [sample.sexes != Sexes::Male, sample.sexes != Sexes::Female];
        let mut bins = Self { age_bins, is_counted, combined, omitted, kept };

        let amounts = bins.merge(sample);
        let total = amounts.iter().sum();
        for (kept, part) in bins.kept.iter_mut().zip(amounts.chunks(age_bins)) {
            *kept = without_tails(settings, part, kept.start, total);
        }
        bins
    }

    /// The columns that are left once the others have been merged into them.
    pub fn kept(&self) -> Vec<usize> {
        let mut columns = Vec::new();
        for (part, age_bins) in self.kept.iter().enumerate() {
            columns.extend(age_bins.clone().map(|age_bin| self.column(part, age_bin)));
        }
        columns
    }

    pub fn age_bin_of(&self, column: usize) -> usize {
        self.shape().index(column, Dimension::Age)
    }

    /// The sex of a column of a joint composition.
    pub fn sex_of(&self, column: usize) -> Sex {
        Sex::BOTH[self.shape().index(column, Dimension::Sex)]
    }

    /// In each of the `k` [kept](Self::kept) columns, with the amounts `x` and the added constant `c`:
    ///
    /// `o = (x / sum of x + c) / (1 + k c)`
    pub fn observed_proportions(&self, settings: &Compositions, sample: &Composition) -> Vec<f64> {
        let merged = self.merge(sample);
        let kept = self.kept();
        let total = merged.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let rescale = 1.0 + settings.added_constant * kept.len() as f64;
        kept.iter().map(|&column| (merged[column] / total + settings.added_constant) / rescale).collect()
    }

    /// For each value of an array at true age, a row of `columns` with the chance of being read into each column.
    pub fn ageing_key(&self, stock: &Stock, ageing_error: Option<usize>, columns: usize) -> Vec<f64> {
        let error = ageing_error.map(|place| &stock.ageing.errors[place]);
        let at_age = stock.dimensions.at_age();
        let mut key = Vec::new();
        for cell in 0..at_age.count() {
            let sex = at_age.index(cell, Dimension::Sex);
            let age = at_age.index(cell, Dimension::Age);
            let below = |age_bin: usize| chance_below(&stock.ageing.bins, error, age, age_bin);
            let mut row = vec![0.0; columns];
            if self.is_counted[sex] {
                for age_bin in self.omitted..self.age_bins {
                    row[self.counted_in(sex, age_bin)] += below(age_bin + 1) - below(age_bin);
                }
            }
            // A chance that is lost to rounding beside the others is made 0, which leaves the key banded.
            key.extend(row.into_iter().map(|chance| if chance < f64::EPSILON { 0.0 } else { chance }));
        }
        key
    }

    /// The shape of the sample's amounts.
    fn shape(&self) -> Shape {
        Shape::along(Dimension::Sex, self.kept.len()).with(Dimension::Age, self.age_bins)
    }

    fn column(&self, part: usize, age_bin: usize) -> usize {
        self.shape().place(&[(Dimension::Sex, part), (Dimension::Age, age_bin)])
    }

    /// The column in which the fish of one sex and age bin are counted.
    fn counted_in(&self, sex: usize, age_bin: usize) -> usize {
        let part = if age_bin < self.combined { 0 } else { sex };
        let kept = &self.kept[part];
        self.column(part, age_bin.clamp(kept.start, kept.end - 1))
    }

    /// The sample's amounts, each moved to the column in which it is counted.
    fn merge(&self, sample: &Composition) -> Vec<f64> {
        let mut merged = vec![0.0; sample.amounts.len()];
        for part in 0..self.kept.len() {
            for age_bin in self.omitted..self.age_bins {
                merged[self.counted_in(part, age_bin)] += sample.amounts[self.column(part, age_bin)];
            }
        }
        merged
    }
}

/// The chance that a fish of a true age is read as younger than a bin. `edges` has the lowest age of each bin. The age
/// read is normal unless the error is a table, and the end bins take its tails (Methot and Wetzel 2013).
fn chance_below(edges: &[usize], error: Option<&AgeingError>, age: usize, age_bin: usize) -> f64 {
    if age_bin == 0 {
        return 0.0;
    }
    let edge = edges.get(age_bin).copied();
    if let Some(table) = error.map(|error| &error.read_as).filter(|table| !table.is_empty()) {
        return table.range(..edge.unwrap_or(usize::MAX)).map(|(_, row)| row.values[age]).sum();
    }
    let Some(edge) = edge else { return 1.0 };
    match error {
        None => f64::from(age < edge),
        Some(error) if error.sd[age] == 0.0 => f64::from(error.mean[age] < edge as f64),
        Some(error) => 0.5 * erfc((error.mean[age] - edge as f64) / error.sd[age] / SQRT_2),
    }
}

/// The bins from `youngest` that are left once the tails have been merged into them. A part all in one bin keeps all.
fn without_tails(settings: &Compositions, amounts: &[f64], youngest: usize, total: f64) -> Range<usize> {
    let bins = amounts.len();
    if amounts.iter().filter(|&&amount| amount > 0.0).count() < 2 {
        return youngest..bins;
    }
    let is_thin = |tail: &[f64]| settings.tail_compression.is_some_and(|most| tail.iter().sum::<f64>() / total <= most);
    let first = (1..bins).take_while(|&count| is_thin(&amounts[..count])).count().max(youngest);
    let is_merged = |&from: &usize| from + settings.merged_bins >= bins || is_thin(&amounts[from..]);
    first..bins - (first + 1..bins).rev().take_while(is_merged).count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stock::Origin;

    fn compressed(threshold: f64, amounts: &[f64]) -> (Vec<usize>, Vec<f64>) {
        let settings = Compositions { tail_compression: Some(threshold), added_constant: 0.0, ..Compositions::PLAIN };
        let seen = Composition {
            year: 0,
            month: 1.0,
            timing: None,
            sexes: Sexes::Combined,
            sample_size: 9.0,
            ageing_error: None,
            amounts: amounts.to_vec(),
            used: true,
            origin: Origin::default(),
        };
        let bins = Bins::new(&settings, &seen);
        (bins.kept(), bins.observed_proportions(&settings, &seen))
    }

    #[test]
    fn thin_tails_are_merged_inwards() {
        assert_eq!(compressed(0.0, &[0.0, 1.0, 0.0, 3.0, 0.0]), (vec![1, 2, 3], vec![0.25, 0.0, 0.75]));
        assert_eq!(compressed(0.13, &[1.0, 1.0, 6.0, 4.0, 3.0, 1.0]), (vec![2, 3, 4], vec![0.5, 0.25, 0.25]));
        assert_eq!(compressed(0.1, &[0.0, 5.0, 0.0]), (vec![0, 1, 2], vec![0.0, 1.0, 0.0]));
    }
}
