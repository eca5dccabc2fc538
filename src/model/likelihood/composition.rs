//! The fit to age compositions.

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

/// A row of age bins for each observation.
pub fn predicted_proportions<'g>(
    model: &Model<'g>,
    history: &History<'g>,
    fleet: usize,
    settings: &Compositions,
    observations: &[&Composition],
) -> Array<'g> {
    let stock = model.stock;
    let bins = stock.ageing.bins.len();
    let rows: Vec<Array> =
        observations.iter().map(|o| sampled::numbers(model, history, fleet, o.year, o.month)).collect();
    let mut errors: Vec<Option<usize>> = observations.iter().map(|observation| observation.ageing_error).collect();
    errors.sort_unstable();
    errors.dedup();
    let keys: Vec<Vec<f64>> = errors.iter().map(|&error| ageing_key(stock, error)).collect();
    let which: Vec<usize> =
        observations.iter().map(|o| errors.partition_point(|&error| error < o.ageing_error)).collect();
    let binned = model.graph.concat(&rows).map_rows(stock.calendar.ages(), &keys, &which);
    let rescale = 1.0 / (1.0 + settings.added_constant * bins as f64);
    let scale = rescale / (binned.row_sums(bins) + EMPTY_SAMPLE_GUARD);
    binned * scale.repeat_each(bins) + settings.added_constant * rescale
}

/// With the added constant, as the likelihood sees them.
pub fn observed_proportions(settings: &Compositions, observation: &Composition) -> Vec<f64> {
    let total = observation.amounts.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let rescale = 1.0 + settings.added_constant * observation.amounts.len() as f64;
    observation.amounts.iter().map(|amount| (amount / total + settings.added_constant) / rescale).collect()
}

pub fn sample_size(settings: &Compositions, observation: &Composition) -> f64 {
    (observation.sample_size * settings.sample_size_multiplier).max(settings.minimum_sample_size)
}

/// For each true age, a row with the chance of being read into each bin.
fn ageing_key(stock: &Stock, error: Option<usize>) -> Vec<f64> {
    let bins = &stock.ageing.bins;
    let below = |age: usize, bin: usize| match (bin, error.map(|error| &stock.ageing.errors[error])) {
        (0, _) => 0.0,
        _ if bin == bins.len() => 1.0,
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
struct Sample {
    sizes: Vec<f64>,
    proportions: Vec<f64>,
    counts: Vec<f64>,
}

impl Sample {
    fn new(settings: &Compositions, observations: &[&Composition]) -> Self {
        let mut sample = Self { sizes: Vec::new(), proportions: Vec::new(), counts: Vec::new() };
        for observation in observations {
            let (size, proportions) = (sample_size(settings, observation), observed_proportions(settings, observation));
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
        let shapes = predicted * concentration.repeat_each(self.counts.len() / self.sizes.len());
        let rows = ((sizes + concentration).ln_gamma() - concentration.ln_gamma()).sum();
        let cells = (shapes.ln_gamma() - (counts + shapes).ln_gamma()).sum();
        rows + cells + (ln_factorials(&self.counts) - ln_factorials(&self.sizes))
    }
}
