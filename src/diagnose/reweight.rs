//! Weights for the compositions, by Francis (2011), McAllister and Ianelli (1997) or Thorson et al. (2017).

use std::collections::{BTreeMap, BTreeSet};

use priors::Distribution;
use serde::{Deserialize, Serialize};
use statrs::statistics::Statistics;

use super::composition_set::{CompositionSet, edit_each_part};
use super::pooling::{pooled_samples, with_pooled_rows};
use super::trial::{Attempt, Base, Refit, Trial};
use super::{edit, weight_file};
use crate::formats::native;
use crate::model::{CompositionSample, Predictions};
use crate::stock::{CatchPart, CompositionErrors, Definition, Prior, Scale, Stock};

/// The weights are stable when none would change by more than this share.
const STABLE: f64 = 0.01;
/// Keeps the effective size of a perfectly fitted sample finite, as in Stock Synthesis.
const GUARD: f64 = 1e-6;
/// A normal prior on ln theta with this SD is nearly flat in the weight that theta implies.
pub(super) const LN_THETA_SD: f64 = 1.813;
pub(super) const LN_THETA_BOUNDS: [f64; 2] = [-10.0, 20.0];
/// The folder, beside the weights, of a model whose rows had to be pooled.
const POOLED_MODEL: &str = "pooled-model";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    Francis,
    McallisterIanelli,
    Dirichlet,
}

impl Method {
    pub const NAMES: [(&'static str, Self); 3] =
        [("francis", Self::Francis), ("mcallister-ianelli", Self::McallisterIanelli), ("dirichlet", Self::Dirichlet)];

    pub fn key(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    pub fn words(self) -> &'static str {
        ["Francis", "McAllister-Ianelli", "Dirichlet-multinomial"][self as usize]
    }
}

/// By [`weight_key`](super::weight_key).
type Weights = BTreeMap<String, f64>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reweighting {
    pub method: Method,
    /// What multiplies each set's input sample sizes in the last fit. Under the Dirichlet-multinomial, the effective
    /// sizes over the input ones.
    pub weights: Weights,
    pub stable: bool,
    /// Why the fit with the next weights failed, if it did.
    pub stopped_by: Option<String>,
    /// The weights of each fit, from the first.
    pub rounds: Vec<Weights>,
    pub base: Trial,
    pub trial: Trial,
}

impl Reweighting {
    /// No weight passes `most`. If a fit succeeded, also gives the names and contents of files that hold the result as
    /// a model over `model`.
    pub fn new(base: &Base, method: Method, rounds: usize, most: f64, model: &str) -> (Self, Vec<(String, String)>) {
        // The Dirichlet-multinomial gives each row an error of its own, so the rows of one sample are first made one.
        let pooled = if method == Method::Dirichlet { with_pooled_rows(&base.stock) } else { None };
        let mut definition = with_likelihood_of(pooled.as_ref().unwrap_or(&base.stock), method);
        let mut history = Vec::new();
        let mut stable = true;
        let mut stopped_by = None;
        let mut attempt: Attempt = base.refit(definition.clone());
        while let Ok(fit) = &attempt {
            let fitted = fit.fitted();
            history.push(weights_in_use(&fit.stock, &fitted));
            if method == Method::Dirichlet {
                break;
            }
            stable = update_multipliers(&mut definition, &fit.stock, &fitted, method, most);
            if stable || history.len() > rounds {
                break;
            }
            match fit.refit(definition.clone()) {
                Ok(next) => attempt = Ok(next),
                Err(failure) => {
                    stopped_by = Some(failure);
                    break;
                }
            }
        }
        let mut files = Vec::new();
        if let Ok(fit) = &attempt {
            let in_folder = |(name, text): (String, String)| (format!("{POOLED_MODEL}/{name}"), text);
            files.extend(pooled.iter().flat_map(native::files).map(in_folder));
            let model = if pooled.is_some() { POOLED_MODEL } else { model };
            files.push((format!("{}.toml", method.key()), overlay(base, fit, method, model, stable)));
        }
        let weights = history.last().filter(|_| attempt.is_ok()).cloned().unwrap_or_default();
        let base = Trial::base(base);
        let trial = Trial::new(method.words(), &attempt);
        (Self { method, weights, stable: stable && attempt.is_ok(), stopped_by, rounds: history, base, trial }, files)
    }

    pub fn applies(stock: &Stock) -> bool {
        !CompositionSet::fitted(stock).is_empty()
    }
}

/// The stock with the likelihood of a method.
fn with_likelihood_of(stock: &Stock, method: Method) -> Definition {
    let mut definition = stock.clone().into_definition();
    if method == Method::Dirichlet {
        for set in CompositionSet::fitted(stock) {
            add_thetas(&mut definition, &set);
        }
        return definition;
    }
    let all_observed = definition.fleets.iter_mut().flat_map(|fleet| fleet.observed.iter_mut());
    for compositions in all_observed.filter_map(|observed| observed.compositions_mut()) {
        edit_each_part(compositions, |settings| {
            settings.ln_theta = None;
            settings.theta_from = None;
            settings.saturating = false;
        });
    }
    definition
}

/// Makes Dirichlet-multinomial each of a set's settings that has samples and no theta yet.
fn add_thetas(definition: &mut Definition, set: &CompositionSet<'_>) {
    let settings_of = |sample: &CompositionSample| {
        if set.settings.by_part.contains_key(&sample.seen.part) { sample.seen.part } else { CatchPart::All }
    };
    let has_theta = |part: CatchPart| set.settings.of_part(part).has_theta();
    let parts: BTreeSet<CatchPart> = set.samples.iter().map(settings_of).collect();
    for &part in parts.iter().filter(|&&part| !has_theta(part)) {
        let id = edit::estimated(definition, 0.0, LN_THETA_BOUNDS);
        let distribution = Distribution::Normal { mean: 0.0, sd: LN_THETA_SD };
        definition.parameters[id].prior = Some(Prior { distribution, scale: Scale::Natural });
        let Some(compositions) = set.edited_in(definition) else { continue };
        if !parts.iter().copied().any(has_theta) {
            compositions.sample_size_multiplier = 1.0;
        }
        let settings = compositions.of_part_mut(part);
        settings.ln_theta = Some(id);
        settings.saturating = false;
        settings.errors = CompositionErrors::MULTINOMIAL;
        settings.padding = 0.0;
    }
}

/// Sets each set's multiplier to min(multiplier x the method's factor, `most`), and says whether all were stable.
/// A set with too few years for Francis's factor takes McAllister and Ianelli's.
fn update_multipliers(
    definition: &mut Definition,
    stock: &Stock,
    fitted: &Predictions,
    method: Method,
    most: f64,
) -> bool {
    let mut stable = true;
    for set in CompositionSet::fitted(stock) {
        let current = set.settings.sample_size_multiplier;
        let factor = francis(&set.samples, fitted)
            .filter(|_| method == Method::Francis)
            .unwrap_or_else(|| mcallister_ianelli(&pooled_samples(stock, &set.samples), fitted));
        let next = (current * factor).min(most);
        stable &= (next / current - 1.0).abs() < STABLE;
        if let Some(compositions) = set.edited_in(definition) {
            compositions.sample_size_multiplier = next;
        }
    }
    stable
}

fn weights_in_use(stock: &Stock, fitted: &Predictions) -> Weights {
    CompositionSet::fitted(stock).iter().map(|set| (set.key(), weight(&set.samples, fitted))).collect()
}

/// w = multiplier x mean(effective N) / mean(N). The Dirichlet-multinomial's effective N is that of Thorson et al. (2017).
fn weight(samples: &[CompositionSample<'_>], fitted: &Predictions) -> f64 {
    let mean_effective_size = samples.iter().map(|sample| sample.effective_size(fitted)).mean();
    let mean_size = samples.iter().map(|sample| sample.size).mean();
    samples[0].settings.sample_size_multiplier * (mean_effective_size / mean_size)
}

/// The factor that gives the residuals of mean age or size a variance of 1 (Francis 2011, method TA1.8). A year's
/// samples of one sex and part of the catch count as one, as do its ages at all lengths and of both sexes (Punt 2017).
/// The residual is `sum N (observed - predicted) / sqrt(sum N v)`, where `v` is the predicted variance of age or size.
/// Absent with under two residuals.
pub(super) fn francis(samples: &[CompositionSample<'_>], fitted: &Predictions) -> Option<f64> {
    let mut years: BTreeMap<_, Vec<&CompositionSample>> = BTreeMap::new();
    for sample in samples {
        let row = sample.seen;
        let sexes = row.lengths.is_none().then_some(row.sexes as u8);
        years.entry((row.year, row.part, sexes)).or_default().push(sample);
    }
    let residual = |year: &Vec<&CompositionSample>| {
        let mut error = 0.0;
        let mut variance = 0.0;
        for sample in year {
            let predicted = |power| sample.moment(sample.predicted(fitted), power);
            error += sample.size * (sample.moment(&sample.observed, 1) - predicted(1));
            variance += sample.size * (predicted(2) - predicted(1).powi(2));
        }
        error / variance.sqrt()
    };
    Some(1.0 / years.values().map(residual).variance()).filter(|factor| factor.is_finite())
}

/// The harmonic mean of the effective sample sizes, over the mean of those in use. With observed proportions o and
/// predicted p, effective N = sum p (1 - p) / sum (o - p)^2 (McAllister and Ianelli 1997).
pub(super) fn mcallister_ianelli(samples: &[CompositionSample<'_>], fitted: &Predictions) -> f64 {
    let effective_size = |sample: &CompositionSample| {
        let pairs = || sample.observed.iter().zip(sample.predicted(fitted));
        let variance: f64 = pairs().map(|(_, predicted)| predicted * (1.0 - predicted)).sum();
        let squared_error: f64 = pairs().map(|(observed, predicted)| (observed - predicted).powi(2)).sum();
        (variance + GUARD) / (squared_error + GUARD)
    };
    samples.iter().map(effective_size).harmonic_mean() / samples.iter().map(|sample| sample.size).mean()
}

/// A model file that makes the base into `fit`'s stock.
fn overlay(base: &Base, fit: &Refit, method: Method, model: &str, stable: bool) -> String {
    let doubt = if stable { "" } else { " They were NOT stable." };
    let heading = format!("# The {} weights of the compositions.{doubt}", method.words());
    let settings = weight_file::changed_settings(&base.stock, &fit.stock);
    format!("{heading}\nformat_version = 1\nbase = {model:?}\n{settings}")
}
