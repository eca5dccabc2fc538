//! The fit to age compositions.

use std::collections::HashMap;

use autodiff::Array;
use statrs::function::gamma::ln_gamma;

use crate::model::observations::bins::{Layout, observed_proportions};
use crate::model::observations::sampled;
use crate::model::{History, RecordedModel};
use crate::stock::{Composition, CompositionErrors, Compositions};

/// Keeps proportions finite when no fish is selected.
const EMPTY_SAMPLE_GUARD: f64 = 1e-15;
/// With no added constant, this is added to each prediction, so that a fish of an unselected age has a finite cost.
/// A floor would do the same, but has no slope to lead the optimiser off it.
pub(super) const LEAST_PROPORTION: f64 = 1e-15;
/// Added to each bin's density in the robust likelihood, so that an outlier's cost is bounded.
pub const ROBUST_FLOOR: f64 = 0.01;

/// Twice the variance of a proportion in a sample of one fish, as the robust likelihood has it.
pub fn robust_variance(observed: f64, bins: usize) -> f64 {
    0.1 / bins as f64 + 2.0 * observed * (1.0 - observed)
}

pub fn total<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let mut terms = Vec::new();
    for (fleet, data) in model.stock.fleets.iter().enumerate() {
        let Some(settings) = data.compositions().filter(|settings| model.weight(&settings.weight) > 0.0) else {
            continue;
        };
        let used: Vec<&Composition> = settings.observations.iter().filter(|observation| observation.used).collect();
        if used.is_empty() {
            continue;
        }
        let sample = Sample::new(settings, &used);
        let predicted = predicted_proportions(model, history, fleet, settings, &used);
        let owner = model.stock.fleets[settings.theta_from.unwrap_or(fleet)].compositions();
        let misfit = match (settings.errors, owner.and_then(|owner| owner.ln_theta)) {
            (CompositionErrors::Robust { from_phase }, _) if model.phase >= from_phase => {
                sample.robust(predicted, model.stock.ageing.bins.len())
            }
            (CompositionErrors::Lognormal { log_sd }, _) => {
                sample.lognormal(predicted) * (settings.sample_size_multiplier / log_sd.powi(2))
            }
            (CompositionErrors::Multinomial | CompositionErrors::Robust { .. }, None) => {
                sample.multinomial(predicted, settings.padding)
            }
            (CompositionErrors::Multinomial | CompositionErrors::Robust { .. }, Some(ln_theta)) => {
                sample.dirichlet_multinomial(predicted, model.values.natural(ln_theta).exp(), settings.saturating)
            }
        };
        terms.push(misfit * model.weight(&settings.weight));
    }
    model.graph.total(&terms)
}

/// The kept bins of each observation, one after another.
pub fn predicted_proportions<'g>(
    model: &RecordedModel<'g>,
    history: &History<'g>,
    fleet: usize,
    settings: &Compositions,
    observations: &[&Composition],
) -> Array<'g> {
    let (stock, graph) = (model.stock, model.graph);
    let row = |seen: &&Composition| {
        let (numbers, data) =
            (sampled::numbers(model, history, fleet, (seen.year, seen.month, seen.timing)), &stock.fleets[fleet]);
        let weight = || model.table(&data.weight, &(seen.year..=seen.year), stock.calendar.moment(seen.month).season);
        if data.observation_filter.compositions_in_weight { numbers * weight() } else { numbers }.values()
    };
    let rows: Vec<Array> = observations.iter().map(row).collect();
    let layouts: Vec<Layout> = observations.iter().map(|observation| Layout::new(settings, observation)).collect();
    let bins = observations.iter().map(|observation| observation.amounts.len()).max().unwrap_or(1);
    let (mut keys, mut known) = (Vec::new(), HashMap::new());
    let key_of = |(observation, layout): (&&Composition, &Layout)| {
        *known.entry((observation.ageing_error, layout.clone())).or_insert_with(|| {
            keys.push(layout.ageing_key(stock, observation.ageing_error, bins));
            keys.len() - 1
        })
    };
    let which: Vec<usize> = observations.iter().zip(&layouts).map(key_of).collect();
    let binned = graph.concat(&rows).map_rows(stock.dimensions.cells(), &keys, &which);
    let kept: Vec<Vec<usize>> = layouts.iter().map(Layout::kept).collect();
    let rescale: Vec<f64> = kept.iter().map(|kept| 1.0 / (1.0 + settings.added_constant * kept.len() as f64)).collect();
    let rescale = graph.constant(&rescale);
    let totals = match settings.shares_before_ageing_error {
        true => graph.concat(&rows).row_sums(stock.dimensions.cells()),
        false => binned.row_sums(bins),
    };
    let scale = rescale / (totals + EMPTY_SAMPLE_GUARD);
    let proportions = binned * scale.repeat_each(bins) + (settings.added_constant * rescale).repeat_each(bins);
    let cells = kept.into_iter().enumerate().flat_map(|(row, kept)| kept.into_iter().map(move |bin| row * bins + bin));
    let proportions = proportions.gather(&cells.collect::<Vec<_>>());
    if settings.added_constant == 0.0 { proportions + LEAST_PROPORTION } else { proportions }
}

pub fn sample_size(settings: &Compositions, observation: &Composition) -> f64 {
    (observation.sample_size * settings.sample_size_multiplier).max(settings.minimum_sample_size)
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
    fn multinomial<'g>(&self, predicted: Array<'g>, padding: f64) -> Array<'g> {
        let seen = self.counts.iter().zip(&self.proportions).filter(|&(_, &share)| share > 0.0);
        let perfect: f64 = seen.map(|(count, share)| count * (share + padding).ln()).sum();
        let padded = if padding > 0.0 { predicted + padding } else { predicted };
        perfect - padded.ln().dot(predicted.graph().constant(&self.counts))
    }

    fn robust<'g>(&self, predicted: Array<'g>, bins: usize) -> Array<'g> {
        let (graph, variances) = (predicted.graph(), self.proportions.iter().map(|&own| robust_variance(own, bins)));
        let rates: Vec<f64> = variances.clone().zip(&self.rows).map(|(own, &row)| -self.sizes[row] / own).collect();
        let densities = ((predicted - graph.constant(&self.proportions)).square() * graph.constant(&rates)).exp();
        0.5 * variances.map(f64::ln).sum::<f64>() - (densities + ROBUST_FLOOR).ln().sum()
    }

    /// At a variance of 1.
    fn lognormal<'g>(&self, predicted: Array<'g>) -> Array<'g> {
        let seen = self.proportions.iter().enumerate().filter(|&(_, &share)| share > 0.0);
        let (places, ln_observed): (Vec<usize>, Vec<f64>) = seen.map(|(place, share)| (place, share.ln())).unzip();
        0.5 * (predicted.gather(&places).ln() - predicted.graph().constant(&ln_observed)).square().sum()
    }

    /// The forms of Thorson et al. (2017): the concentration is `theta` times the sample size or, if it saturates, `theta`.
    fn dirichlet_multinomial<'g>(&self, predicted: Array<'g>, theta: Array<'g>, saturating: bool) -> Array<'g> {
        let graph = predicted.graph();
        let (sizes, counts) = (graph.constant(&self.sizes), graph.constant(&self.counts));
        let ln_factorials = |values: &[f64]| values.iter().map(|value| ln_gamma(value + 1.0)).sum::<f64>();
        let scales = if saturating { graph.constant(&vec![1.0; sizes.len()]) } else { sizes };
        let concentration = theta * scales;
        let shapes = predicted * scales.gather(&self.rows) * theta;
        let rows = ((sizes + concentration).ln_gamma() - concentration.ln_gamma()).sum();
        let cells = (shapes.ln_gamma() - (counts + shapes).ln_gamma()).sum();
        rows + cells + (ln_factorials(&self.counts) - ln_factorials(&self.sizes))
    }
}
