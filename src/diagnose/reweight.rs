//! Weights for the age compositions, by Francis (2011), McAllister and Ianelli (1997) or Thorson et al. (2017).

use std::collections::BTreeMap;

use priors::Distribution;
use serde::{Deserialize, Serialize};
use statrs::statistics::Statistics;
use toml_edit::Key;

use super::edit;
use super::pooling::{pooled_samples, with_pooled_rows};
use super::trial::{Attempt, Base, Refit, Trial};
use crate::formats::native;
use crate::model::{AgeSample, Predictions};
use crate::stock::{CompositionErrors, Definition, Prior, Scale, Stock};

/// The weights are stable when none would change by more than this share.
const STABLE: f64 = 0.01;
/// Keeps the effective size of a perfectly fitted sample finite, as in Stock Synthesis.
const GUARD: f64 = 1e-6;
/// A normal prior on ln theta with this SD is nearly flat in the weight that theta implies.
const LN_THETA_SD: f64 = 1.813;
const LN_THETA_BOUNDS: [f64; 2] = [-10.0, 20.0];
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

/// By fleet.
type Weights = BTreeMap<String, f64>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reweighting {
    pub method: Method,
    /// What multiplies each fleet's input sample sizes in the last fit. Under the Dirichlet-multinomial, the effective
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
        !by_fleet(stock).is_empty()
    }
}

/// The samples that count, for each fleet that has any.
fn by_fleet(stock: &Stock) -> Vec<Vec<AgeSample<'_>>> {
    let counted: Vec<_> = AgeSample::all(stock).into_iter().filter(AgeSample::counts).collect();
    counted.chunk_by(|a, b| a.fleet == b.fleet).map(<[_]>::to_vec).collect()
}

/// The stock with the likelihood of a method.
fn with_likelihood_of(stock: &Stock, method: Method) -> Definition {
    let mut definition = stock.clone().into_definition();
    if method != Method::Dirichlet {
        for compositions in definition.fleets.iter_mut().filter_map(|fleet| fleet.compositions_mut()) {
            compositions.ln_theta = None;
            compositions.theta_from = None;
            compositions.saturating = false;
        }
        return definition;
    }
    for samples in by_fleet(stock) {
        let first = &samples[0];
        if first.settings.ln_theta.is_some() || first.settings.theta_from.is_some() {
            continue;
        }
        let id = edit::estimated(&mut definition, 0.0, LN_THETA_BOUNDS);
        let distribution = Distribution::Normal { mean: 0.0, sd: LN_THETA_SD };
        definition.parameters[id].prior = Some(Prior { distribution, scale: Scale::Natural });
        if let Some(compositions) = definition.fleets[first.fleet].compositions_mut() {
            compositions.ln_theta = Some(id);
            compositions.saturating = false;
            compositions.sample_size_multiplier = 1.0;
            compositions.errors = CompositionErrors::MULTINOMIAL;
            compositions.padding = 0.0;
        }
    }
    definition
}

/// Sets each fleet's multiplier to min(multiplier x the method's factor, `most`), and says whether all were stable.
/// A fleet with too few years for Francis's factor takes McAllister and Ianelli's.
fn update_multipliers(
    definition: &mut Definition,
    stock: &Stock,
    fitted: &Predictions,
    method: Method,
    most: f64,
) -> bool {
    let mut stable = true;
    for samples in by_fleet(stock) {
        let current = samples[0].settings.sample_size_multiplier;
        let factor = francis(&samples, fitted)
            .filter(|_| method == Method::Francis)
            .unwrap_or_else(|| mcallister_ianelli(&pooled_samples(stock, &samples), fitted));
        let next = (current * factor).min(most);
        stable &= (next / current - 1.0).abs() < STABLE;
        if let Some(compositions) = definition.fleets[samples[0].fleet].compositions_mut() {
            compositions.sample_size_multiplier = next;
        }
    }
    stable
}

fn weights_in_use(stock: &Stock, fitted: &Predictions) -> Weights {
    let mut weights = Weights::new();
    for samples in by_fleet(stock) {
        weights.insert(stock.fleets[samples[0].fleet].name.clone(), weight(&samples, fitted));
    }
    weights
}

/// w = multiplier x mean(effective N) / mean(N). The Dirichlet-multinomial's effective N is that of Thorson et al. (2017).
fn weight(samples: &[AgeSample<'_>], fitted: &Predictions) -> f64 {
    let mean_effective_size = samples.iter().map(|sample| sample.effective_size(fitted)).mean();
    let mean_size = samples.iter().map(|sample| sample.size).mean();
    samples[0].settings.sample_size_multiplier * (mean_effective_size / mean_size)
}

/// The factor that gives the residuals of mean age a variance of 1 (Francis 2011, method TA1.8). A year's samples of one
/// sex count as one, whose residual is `sum N (observed - predicted) / sqrt(sum N v)`, where `v` is the predicted
/// variance of age. Absent with under two such years.
pub(super) fn francis(samples: &[AgeSample<'_>], fitted: &Predictions) -> Option<f64> {
    let mut years: BTreeMap<_, Vec<&AgeSample>> = BTreeMap::new();
    for sample in samples {
        years.entry((sample.seen.year, sample.seen.sexes as u8)).or_default().push(sample);
    }
    let residual = |year: &Vec<&AgeSample>| {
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
fn mcallister_ianelli(samples: &[AgeSample<'_>], fitted: &Predictions) -> f64 {
    let effective_size = |sample: &AgeSample| {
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
    let mut text = format!(
        "# The {} weights of the age compositions.{doubt}\nformat_version = 1\nbase = {model:?}\n",
        method.words()
    );
    for (before, after) in base.stock.fleets.iter().zip(&fit.stock.fleets) {
        let Some((old, new)) = before.compositions().zip(after.compositions()) else { continue };
        text += &format!(
            "\n[composition.{}]\nsample_size_multiplier = {:?}\n",
            Key::new(&before.name),
            new.sample_size_multiplier
        );
        let removed = [("ln_theta", old.ln_theta.is_some()), ("theta_from", old.theta_from.is_some())];
        for (key, _) in removed.iter().filter(|(_, had)| *had && method != Method::Dirichlet) {
            text += &format!("{key} = \"none\"\n");
        }
        if old.errors != new.errors || old.padding != new.padding {
            text += "errors = \"multinomial\"\npadding = 0\n";
        }
        if old.saturating != new.saturating {
            text += "saturating = false\n";
        }
        if old.ln_theta.is_none() && new.ln_theta.is_some() {
            let prior = format!("{{ normal = {{ mean = 0, sd = {LN_THETA_SD} }} }}");
            text += &format!("ln_theta = {{ value = 0, bounds = {LN_THETA_BOUNDS:?}, prior = {prior} }}\n");
        }
    }
    text
}
