//! The fit to age compositions.

use std::collections::HashMap;
use std::ops::Range;

use autodiff::Array;
use statrs::function::erf::erfc;
use statrs::function::gamma::ln_gamma;

use super::sampled;
use crate::model::{History, Model};
use crate::stock::{Composition, Compositions, Stock};

/// Keeps proportions finite when no fish is selected.
const EMPTY_SAMPLE_GUARD: f64 = 1e-15;

pub fn total<'g>(model: &Model<'g>, history: &History<'g>) -> Array<'g> {
    let mut terms = Vec::new();
    for (fleet, data) in model.stock.fleets.iter().enumerate() {
        let Some(settings) = data.compositions.as_ref().filter(|settings| settings.weight > 0.0) else { continue };
        let used: Vec<&Composition> = settings.observations.iter().filter(|observation| observation.used).collect();
        if used.is_empty() {
            continue;
        }
        let sample = Sample::new(settings, &used);
        let predicted = predicted_proportions(model, history, fleet, settings, &used);
        let misfit = match settings.ln_theta {
            None => sample.multinomial(predicted),
            Some(ln_theta) => sample.dirichlet_multinomial(predicted, model.values.natural(ln_theta).exp()),
        };
        terms.push(misfit * settings.weight);
    }
    model.graph.total(&terms)
}

/// The [`kept_bins`] of each observation, one after another.
pub fn predicted_proportions<'g>(
    model: &Model<'g>,
    history: &History<'g>,
    fleet: usize,
    settings: &Compositions,
    observations: &[&Composition],
) -> Array<'g> {
    let (stock, graph) = (model.stock, model.graph);
    let bins = stock.ageing.bins.len();
    let rows: Vec<Array> =
        observations.iter().map(|o| sampled::numbers(model, history, fleet, o.year, o.month)).collect();
    let kept: Vec<Range<usize>> = observations.iter().map(|observation| kept_bins(settings, observation)).collect();
    let (mut keys, mut known) = (Vec::new(), HashMap::new());
    let key_of = |(observation, kept): (&&Composition, &Range<usize>)| {
        *known.entry((observation.ageing_error, kept.clone())).or_insert_with(|| {
            keys.push(ageing_key(stock, observation.ageing_error, kept));
            keys.len() - 1
        })
    };
    let which: Vec<usize> = observations.iter().zip(&kept).map(key_of).collect();
    let binned = graph.concat(&rows).map_rows(stock.calendar.ages(), &keys, &which);
    let rescale: Vec<f64> = kept.iter().map(|kept| 1.0 / (1.0 + settings.added_constant * kept.len() as f64)).collect();
    let rescale = graph.constant(&rescale);
    let scale = rescale / (binned.row_sums(bins) + EMPTY_SAMPLE_GUARD);
    let proportions = binned * scale.repeat_each(bins) + (settings.added_constant * rescale).repeat_each(bins);
    let cells = kept.into_iter().enumerate().flat_map(|(row, kept)| kept.map(move |bin| row * bins + bin));
    proportions.gather(&cells.collect::<Vec<_>>())
}

/// The bins that are left once the tails have been merged into them. A sample all in one bin keeps every bin.
pub fn kept_bins(settings: &Compositions, observation: &Composition) -> Range<usize> {
    let amounts = &observation.amounts;
    let spread = amounts.iter().filter(|&&amount| amount > 0.0).count() > 1;
    let Some(threshold) = settings.tail_compression.filter(|_| spread) else { return 0..amounts.len() };
    let total: f64 = amounts.iter().sum();
    let is_thin = |tail: &[f64]| tail.iter().sum::<f64>() / total <= threshold;
    let first = (1..amounts.len()).take_while(|&count| is_thin(&amounts[..count])).count();
    let merged = (first + 1..amounts.len()).rev().take_while(|&from| is_thin(&amounts[from..])).count();
    first..amounts.len() - merged
}

/// In the [`kept_bins`], with the added constant, as the likelihood sees them.
pub fn observed_proportions(settings: &Compositions, observation: &Composition) -> Vec<f64> {
    let (amounts, kept) = (&observation.amounts, kept_bins(settings, observation));
    let mut merged = amounts[kept.clone()].to_vec();
    merged[0] += amounts[..kept.start].iter().sum::<f64>();
    merged[kept.len() - 1] += amounts[kept.end..].iter().sum::<f64>();
    let total = amounts.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let rescale = 1.0 + settings.added_constant * kept.len() as f64;
    merged.iter().map(|amount| (amount / total + settings.added_constant) / rescale).collect()
}

pub fn sample_size(settings: &Compositions, observation: &Composition) -> f64 {
    (observation.sample_size * settings.sample_size_multiplier).max(settings.minimum_sample_size)
}

/// For each true age, a row with the chance of being read into each bin.
fn ageing_key(stock: &Stock, error: Option<usize>, kept: &Range<usize>) -> Vec<f64> {
    let bins = &stock.ageing.bins;
    let below = |age: usize, bin: usize| match (bin, error.map(|error| &stock.ageing.errors[error])) {
        _ if bin <= kept.start => 0.0,
        _ if bin >= kept.end => 1.0,
        (_, None) => f64::from(age < bins[bin]),
        (_, Some(error)) => 0.5 * erfc((error.mean[age] - bins[bin] as f64) / error.sd[age] / std::f64::consts::SQRT_2),
    };
    let cells = (0..stock.calendar.ages()).flat_map(|age| (0..bins.len()).map(move |bin| (age, bin)));
    // A chance that is lost to rounding beside the others is made 0, which leaves the key banded.
    cells
        .map(|(age, bin)| below(age, bin + 1) - below(age, bin))
        .map(|p| if p < f64::EPSILON { 0.0 } else { p })
        .collect()
}

/// A fleet's observed compositions, row after row.
#[derive(Default)]
struct Sample {
    sizes: Vec<f64>,
    proportions: Vec<f64>,
    counts: Vec<f64>,
    /// The row of each proportion.
    rows: Vec<usize>,
}

impl Sample {
    fn new(settings: &Compositions, observations: &[&Composition]) -> Self {
        let mut sample = Self::default();
        for observation in observations {
            let (size, proportions) = (sample_size(settings, observation), observed_proportions(settings, observation));
            sample.rows.extend(proportions.iter().map(|_| sample.sizes.len()));
            sample.sizes.push(size);
            sample.counts.extend(proportions.iter().map(|proportion| proportion * size));
            sample.proportions.extend(proportions);
        }
        sample
    }

    /// Offset so that a perfect fit gives 0.
    fn multinomial<'g>(&self, predicted: Array<'g>) -> Array<'g> {
        let perfect: f64 = self.counts.iter().zip(&self.proportions).map(|(count, share)| count * share.ln()).sum();
        perfect - predicted.ln().dot(predicted.graph().constant(&self.counts))
    }

    /// The linear form of Thorson et al. (2017), whose concentration is `theta` times the sample size.
    fn dirichlet_multinomial<'g>(&self, predicted: Array<'g>, theta: Array<'g>) -> Array<'g> {
        let graph = predicted.graph();
        let (sizes, counts) = (graph.constant(&self.sizes), graph.constant(&self.counts));
        let ln_factorials = |values: &[f64]| values.iter().map(|value| ln_gamma(value + 1.0)).sum::<f64>();
        let concentration = theta * sizes;
        let shapes = predicted * sizes.gather(&self.rows) * theta;
        let rows = ((sizes + concentration).ln_gamma() - concentration.ln_gamma()).sum();
        let cells = (shapes.ln_gamma() - (counts + shapes).ln_gamma()).sum();
        rows + cells + (ln_factorials(&self.counts) - ln_factorials(&self.sizes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stock::Origin;

    fn compressed(threshold: f64, amounts: &[f64]) -> (Range<usize>, Vec<f64>) {
        let settings = Compositions {
            ln_theta: None,
            tail_compression: Some(threshold),
            added_constant: 0.0,
            sample_size_multiplier: 1.0,
            minimum_sample_size: 0.0,
            observations: Vec::new(),
            weight: 1.0,
        };
        let (amounts, origin) = (amounts.to_vec(), Origin::default());
        let seen =
            Composition { year: 0, month: 1.0, sample_size: 9.0, ageing_error: None, amounts, used: true, origin };
        (kept_bins(&settings, &seen), observed_proportions(&settings, &seen))
    }

    #[test]
    fn thin_tails_are_merged_inwards() {
        assert_eq!(compressed(0.0, &[0.0, 1.0, 0.0, 3.0, 0.0]), (1..4, vec![0.25, 0.0, 0.75]));
        assert_eq!(compressed(0.13, &[1.0, 1.0, 6.0, 4.0, 3.0, 1.0]), (2..5, vec![0.5, 0.25, 0.25]));
        assert_eq!(compressed(0.1, &[0.0, 5.0, 0.0]), (0..3, vec![0.0, 1.0, 0.0]));
    }
}
