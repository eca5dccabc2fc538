//! The bins of a composition as the likelihood sees them: by sex, with thin tails merged.

use std::ops::Range;

use crate::stock::{Composition, Compositions, Dimension, Sex, Sexes, Shape};

/// Where each sex and bin of one sample is counted. A column is a place among the sample's amounts. The amounts
/// have one part or, in a joint composition, a part for each sex.
#[derive(PartialEq, Eq, Hash)]
pub struct Bins {
    data_bins: usize,
    /// In so many of the first bins, males are counted with females.
    combined: usize,
    /// So many of the first bins are not counted at all.
    omitted: usize,
    /// The bins that are left of each part.
    kept: Vec<Range<usize>>,
}

impl Bins {
    pub fn new(settings: &Compositions, sample: &Composition) -> Self {
        let settings = settings.of_part(sample.part);
        let is_joint = sample.sexes == Sexes::Joint;
        let parts = if is_joint { 2 } else { 1 };
        let data_bins = sample.bins();
        let combined = if is_joint { settings.combined_bins } else { data_bins };
        let omitted = settings.omitted_bins;
        let kept = [omitted..data_bins, combined.max(omitted)..data_bins][..parts].to_vec();
        let mut bins = Self { data_bins, combined, omitted, kept };

        let amounts = bins.merge(sample);
        let total: f64 = amounts.iter().sum();
        let shares: Vec<f64> = amounts.iter().map(|amount| amount / total).collect();
        for (kept, part) in bins.kept.iter_mut().zip(shares.chunks(data_bins)) {
            *kept = without_tails(settings, part, kept.start);
        }
        bins
    }

    /// The columns that are left once the others have been merged into them.
    pub fn kept(&self) -> Vec<usize> {
        let mut columns = Vec::new();
        for (part, bins) in self.kept.iter().enumerate() {
            columns.extend(bins.clone().map(|bin| self.column(part, bin)));
        }
        columns
    }

    /// The bin of the data that a column stands for.
    pub fn bin_of(&self, column: usize) -> usize {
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
        let settings = settings.of_part(sample.part);
        let merged = self.merge(sample);
        let kept = self.kept();
        let total = merged.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        let rescale = 1.0 + settings.added_constant * kept.len() as f64;
        kept.iter().map(|&column| (merged[column] / total + settings.added_constant) / rescale).collect()
    }

    /// For each part, and each of the population's ages or lengths, a row with the chance of being counted in each
    /// column. `shares` has, for each age or length, its share in each bin of the data.
    pub fn merging_key(&self, shares: &[Vec<f64>]) -> Vec<f64> {
        let mut key = Vec::new();
        for part in 0..self.kept.len() {
            for shares in shares {
                let mut row = vec![0.0; self.shape().count()];
                for (bin, share) in shares.iter().enumerate().skip(self.omitted) {
                    row[self.counted_in(part, bin)] += share;
                }
                // A chance that is lost to rounding beside the others is made 0, which leaves the key banded.
                key.extend(row.into_iter().map(|chance| if chance.abs() < f64::EPSILON { 0.0 } else { chance }));
            }
        }
        key
    }

    /// Each column that is counted, with the column in which it is counted.
    pub fn moves(&self) -> impl Iterator<Item = (usize, usize)> {
        let of_part = move |part| (self.omitted..self.data_bins).map(move |bin| (part, bin));
        (0..self.kept.len()).flat_map(of_part).map(|(part, bin)| (self.column(part, bin), self.counted_in(part, bin)))
    }

    /// The shape of the sample's amounts.
    fn shape(&self) -> Shape {
        Shape::along(Dimension::Sex, self.kept.len()).with(Dimension::Age, self.data_bins)
    }

    fn column(&self, part: usize, bin: usize) -> usize {
        self.shape().place(&[(Dimension::Sex, part), (Dimension::Age, bin)])
    }

    /// The column in which the fish of one sex and bin are counted.
    fn counted_in(&self, sex: usize, bin: usize) -> usize {
        let part = if bin < self.combined { 0 } else { sex };
        let kept = &self.kept[part];
        self.column(part, bin.clamp(kept.start, kept.end - 1))
    }

    /// The sample's amounts, each moved to the column in which it is counted.
    fn merge(&self, sample: &Composition) -> Vec<f64> {
        let mut merged = vec![0.0; sample.amounts.len()];
        for (from, to) in self.moves() {
            merged[to] += sample.amounts[from];
        }
        merged
    }
}

/// The bins from `lowest` that are left once the tails have been merged into them. `shares` are one sex's, as shares of
/// the whole sample. A sex that lies all in one bin keeps all.
fn without_tails(settings: &Compositions, shares: &[f64], lowest: usize) -> Range<usize> {
    let bins = shares.len();
    if shares.iter().filter(|&&share| share > 0.0).count() < 2 {
        return lowest..bins;
    }
    let is_thin = |tail: f64| settings.tail_compression.is_some_and(|most| tail <= most);
    let first = (1..bins).take_while(|&count| is_thin(shares[..count].iter().sum())).count().max(lowest);
    let is_merged = |&from: &usize| from + settings.merged_bins >= bins || is_thin(shares[from..].iter().rev().sum());
    first..bins - (first + 1..bins).rev().take_while(is_merged).count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stock::{CatchPart, Origin};

    fn compressed(threshold: f64, amounts: &[f64]) -> (Vec<usize>, Vec<f64>) {
        let settings = Compositions { tail_compression: Some(threshold), added_constant: 0.0, ..Compositions::PLAIN };
        let seen = Composition {
            year: 0,
            month: 1.0,
            timing: None,
            sexes: Sexes::Combined,
            part: CatchPart::All,
            lengths: None,
            super_period: None,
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
