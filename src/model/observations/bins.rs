//! The bins of a composition as the likelihood sees them: by sex, with thin tails merged.

use std::ops::Range;

use statrs::function::erf::erfc;

use crate::stock::{Composition, Compositions, Sexes, Stock};

/// Where each sex and age bin of one observation is counted. Its columns are those of the observation's amounts.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Layout {
    bins: usize,
    /// Whether females and males are counted at all.
    counted: [bool; 2],
    /// The youngest bins, in which males are counted with females.
    combined: usize,
    /// The youngest bins, which are not counted at all.
    omitted: usize,
    /// The bins that are left of each part: one part, or two in a joint composition.
    kept: Vec<Range<usize>>,
}

impl Layout {
    pub fn new(settings: &Compositions, observation: &Composition) -> Self {
        let joint = observation.sexes == Sexes::Joint;
        let bins = observation.amounts.len() / if joint { 2 } else { 1 };
        let counted = [observation.sexes != Sexes::Male, observation.sexes != Sexes::Female];
        let (combined, parts) = if joint { (settings.combined_bins, 2) } else { (bins, 1) };
        let omitted = settings.omitted_bins;
        let kept = [omitted..bins, combined.max(omitted)..bins][..parts].to_vec();
        let whole = Self { bins, counted, combined, omitted, kept };
        let amounts = whole.merge(observation);
        let total = amounts.iter().sum();
        let kept =
            amounts.chunks(bins).zip(&whole.kept).map(|(part, all)| without_tails(settings, part, all.start, total));
        Self { kept: kept.collect(), ..whole }
    }

    fn column(&self, sex: usize, bin: usize) -> usize {
        let part = if bin < self.combined { 0 } else { sex };
        part * self.bins + bin.clamp(self.kept[part].start, self.kept[part].end - 1)
    }

    fn merge(&self, observation: &Composition) -> Vec<f64> {
        let mut merged = vec![0.0; observation.amounts.len()];
        for (place, amount) in observation.amounts.iter().enumerate().filter(|own| own.0 % self.bins >= self.omitted) {
            merged[self.column(place / self.bins, place % self.bins)] += amount;
        }
        merged
    }

    pub fn kept(&self) -> Vec<usize> {
        self.kept
            .iter()
            .enumerate()
            .flat_map(|(part, bins)| bins.clone().map(move |bin| part * self.bins + bin))
            .collect()
    }

    /// For each sex and true age, a row of `width` with the chance of being read into each column.
    pub fn ageing_key(&self, stock: &Stock, error: Option<usize>, width: usize) -> Vec<f64> {
        let (edges, ages) = (&stock.ageing.bins, stock.dimensions.ages());
        let below = |age: usize, bin: usize| match error.map(|error| &stock.ageing.errors[error]) {
            _ if bin == 0 => 0.0,
            Some(error) if !error.read_as.is_empty() => error
                .read_as
                .range(..edges.get(bin).copied().unwrap_or(usize::MAX))
                .map(|(_, row)| row.values[age])
                .sum(),
            _ if bin == self.bins => 1.0,
            None => f64::from(age < edges[bin]),
            Some(error) if error.sd[age] == 0.0 => f64::from(error.mean[age] < edges[bin] as f64),
            Some(error) => 0.5 * erfc((error.mean[age] - edges[bin] as f64) / error.sd[age] / std::f64::consts::SQRT_2),
        };
        let mut key = vec![0.0; stock.dimensions.cells() * width];
        for (cell, row) in key.chunks_mut(width).enumerate().filter(|(cell, _)| self.counted[cell / ages]) {
            let (sex, age) = (cell / ages, cell % ages);
            (self.omitted..self.bins)
                .for_each(|bin| row[self.column(sex, bin)] += below(age, bin + 1) - below(age, bin));
        }
        // A chance that is lost to rounding beside the others is made 0, which leaves the key banded.
        key.into_iter().map(|chance| if chance < f64::EPSILON { 0.0 } else { chance }).collect()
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

/// The places among an observation's amounts that are left once the others have been merged into them.
pub fn kept_bins(settings: &Compositions, observation: &Composition) -> Vec<usize> {
    Layout::new(settings, observation).kept()
}

/// In the [`kept_bins`], with the added constant.
pub fn observed_proportions(settings: &Compositions, observation: &Composition) -> Vec<f64> {
    let layout = Layout::new(settings, observation);
    let (merged, kept) = (layout.merge(observation), layout.kept());
    let total = merged.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let rescale = 1.0 + settings.added_constant * kept.len() as f64;
    kept.iter().map(|&column| (merged[column] / total + settings.added_constant) / rescale).collect()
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
        (kept_bins(&settings, &seen), observed_proportions(&settings, &seen))
    }

    #[test]
    fn thin_tails_are_merged_inwards() {
        assert_eq!(compressed(0.0, &[0.0, 1.0, 0.0, 3.0, 0.0]), (vec![1, 2, 3], vec![0.25, 0.0, 0.75]));
        assert_eq!(compressed(0.13, &[1.0, 1.0, 6.0, 4.0, 3.0, 1.0]), (vec![2, 3, 4], vec![0.5, 0.25, 0.25]));
        assert_eq!(compressed(0.1, &[0.0, 5.0, 0.0]), (vec![0, 1, 2], vec![0.0, 1.0, 0.0]));
    }
}
