//! What the draws say of the model: posterior predictive checks, leave-one-out cross-validation, and power scaling.

use chains::{Importance, leave_out, quantile};
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rayon::prelude::*;
use serde::Serialize;
use statrs::statistics::Statistics;

use super::kind::Kind;
use super::observation::Source;
use super::pooling::with_pooled_rows;
use crate::advice::Scalar;
use crate::estimate::Spread;
use crate::model::{Predictions, Predictor};
use crate::run::Results;
use crate::stock::Year;

/// Above this Pareto k, importance sampling cannot be trusted.
pub const UNRELIABLE_K: f64 = 0.7;
/// Each prior is raised to these powers: the first weakens it, and the second strengthens it.
pub const POWERS: [f64; 2] = [0.8, 1.25];
/// After a fit, so many sets of data are drawn at the mode.
const MODE_REPLICATES: usize = 2000;
/// After a fit, only these kinds are replicated, since the report draws the predictive intervals of no others.
const KINDS_AT_MODE: [Kind; 2] = [Kind::Index, Kind::MeanAge];
/// A task takes at least this many draws, since it first copies the program.
const DRAWS_PER_TASK: usize = 64;
/// So many draws are worked on at a time.
const BATCH: usize = 4000;
/// Keeps these random numbers apart from the sampler's, under the same seed.
const SEED_OFFSET: u64 = 0x7265_706c_6963_6174;

#[derive(Serialize)]
pub struct Checks {
    /// Whether the run converged.
    pub converged: bool,
    /// After a fit, only of the indices and the mean ages.
    pub predictive: Vec<SourceCheck>,
    /// Absent if the run has no draws.
    pub loo: Option<Loo>,
    /// Empty if the run has no draws.
    pub priors: Vec<PriorEffect>,
}

#[derive(Serialize)]
pub struct SourceCheck {
    pub fleet: String,
    pub kind: Kind,
    /// Any size method and part of the catch.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub subset: String,
    /// The share of the observations within their 95% predictive intervals.
    pub coverage: f64,
    /// The share of replicated data that the model fits worse than the real.
    pub p_value: f64,
    pub observations: Vec<Checked>,
}

#[derive(Serialize)]
pub struct Checked {
    pub year: Year,
    pub month: f64,
    pub observed: f64,
    pub elpd_loo: Option<f64>,
    pub pareto_k: Option<f64>,
    #[serde(skip)]
    pub time: f64,
    #[serde(skip)]
    pub predictive: Spread,
    /// By draw, chain after chain.
    #[serde(skip)]
    pub(super) replicates: Vec<f64>,
    #[serde(skip)]
    pub(super) ln_likelihood: Vec<f64>,
    #[serde(skip)]
    p_loo: f64,
    #[serde(skip)]
    identity: Vec<f64>,
}

#[derive(Clone, Copy, Serialize)]
pub struct Loo {
    pub elpd_loo: f64,
    pub se: f64,
    pub p_loo: f64,
    pub observations: usize,
    /// How many have a Pareto k above [`UNRELIABLE_K`].
    pub unreliable: usize,
}

#[derive(Serialize)]
pub struct PriorEffect {
    pub parameter: String,
    /// The median OFL under each of the [`POWERS`], and its change from the run's own as a share.
    pub ofl: [f64; 2],
    pub change: [f64; 2],
    /// The larger Pareto k of the two powers.
    pub pareto_k: f64,
    #[serde(skip)]
    pub(super) ln_prior: Vec<f64>,
}

impl Checks {
    pub fn new(results: &Results) -> Self {
        let pooled = with_pooled_rows(&results.stock);
        let stock = pooled.as_ref().unwrap_or(&results.stock);
        let of_pooled = pooled.as_ref().map(|stock| Predictor::new(stock, &results.coordinates, results.run.purpose()));
        let predictor = of_pooled.as_ref().unwrap_or(&results.predictor);
        let mut sources = Source::all(stock);
        sources.retain(|source| results.draws.is_some() || KINDS_AT_MODE.contains(&source.kind));
        let mut columns = replicated_columns(results, &sources, predictor).into_iter();
        let by_source: Vec<Vec<Vec<f64>>> =
            sources.iter().map(|source| columns.by_ref().take(2 * source.observations.len() + 1).collect()).collect();
        let mut predictive: Vec<SourceCheck> =
            sources.par_iter().zip(by_source).map(|(source, columns)| SourceCheck::new(source, columns)).collect();
        let converged = results.run.record.converged;
        let Some(length) = results.draws.as_ref().map(|draws| draws.per_chain()) else {
            return Self { converged, predictive, loo: None, priors: Vec::new() };
        };
        predictive.par_iter_mut().flat_map(|source| &mut source.observations).for_each(|checked| {
            let left_out = leave_out(&checked.ln_likelihood.chunks(length).collect::<Vec<_>>());
            checked.elpd_loo = Some(left_out.elpd);
            checked.p_loo = left_out.parameters;
            checked.pareto_k = Some(left_out.pareto_k);
        });
        let ofls = results.pooled(&Scalar::new("ofl", results.policy.year)).unwrap_or_default();
        let named: Vec<_> = predictor.priors.iter().map(|&id| stock.parameters[id].name.clone()).zip(columns).collect();
        let priors =
            named.into_par_iter().map(|(name, ln_prior)| PriorEffect::new(name, ln_prior, length, &ofls)).collect();
        Self { converged, loo: Loo::of(predictive.iter().flat_map(|source| &source.observations)), predictive, priors }
    }

    /// Over the observations that both runs have alike, with the same weights: the count, this run's expected log
    /// predictive density less the other's, and the standard error of that.
    pub fn against(&self, other: &Self) -> Option<(usize, f64, f64)> {
        let mut differences = Vec::new();
        for ours in &self.predictive {
            let Some(theirs) = other.source(&ours.fleet, ours.kind, &ours.subset) else { continue };
            let mut unmatched: Vec<&Checked> = theirs.observations.iter().collect();
            for checked in &ours.observations {
                let Some(place) = unmatched.iter().position(|other| checked.is_same_datum(other)) else { continue };
                differences.push(checked.elpd_loo? - unmatched.remove(place).elpd_loo?);
            }
        }
        (!differences.is_empty()).then(|| (differences.len(), differences.iter().sum(), error_of_sum(&differences)))
    }

    pub fn source(&self, fleet: &str, kind: Kind, subset: &str) -> Option<&SourceCheck> {
        self.predictive.iter().find(|source| source.fleet == fleet && source.kind == kind && source.subset == subset)
    }
}

/// Columns with one value for each draw. A source has each observation's replicate and log-likelihood, and then its
/// total excess misfit. The log priors come last. Each draw has its own random stream, so the result does not depend on
/// the number of threads.
fn replicated_columns(results: &Results, sources: &[Source<'_>], predictor: &Predictor) -> Vec<Vec<f64>> {
    let seed = results.run.seed() ^ SEED_OFFSET;
    let replicated_row = |fitted: &Predictions, draw: usize| {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        random.set_stream(draw as u64);
        let mut row: Vec<f64> = Vec::new();
        for source in sources {
            let mut total_excess = 0.0;
            for observation in &source.observations {
                let (replicate, excess) = observation.replicate(fitted, &mut random);
                total_excess += excess;
                row.extend([replicate, observation.ln_likelihood(fitted)]);
            }
            row.push(total_excess);
        }
        row.extend(fitted.ln_priors.iter().copied());
        row
    };
    let at_mode = results.draws.is_none().then(|| predictor.clone().at(&results.positions[0]));
    let count = if at_mode.is_some() { MODE_REPLICATES } else { results.positions.len() };
    let mut columns: Vec<Vec<f64>> = Vec::new();
    for first in (0..count).step_by(BATCH) {
        let draws = (first..count.min(first + BATCH)).into_par_iter().with_min_len(DRAWS_PER_TASK);
        let row_of_draw =
            |predictor: &mut Predictor, draw: usize| replicated_row(&predictor.at(&results.positions[draw]), draw);
        let rows: Vec<Vec<f64>> = match &at_mode {
            Some(fitted) => draws.map(|draw| replicated_row(fitted, draw)).collect(),
            None => draws.map_with(predictor.clone(), row_of_draw).collect(),
        };
        columns.resize_with(rows[0].len(), || Vec::with_capacity(count));
        columns.par_iter_mut().enumerate().for_each(|(place, column)| column.extend(rows.iter().map(|row| row[place])));
    }
    columns
}

impl Checked {
    fn is_same_datum(&self, other: &Self) -> bool {
        /// Rows that have been pooled differ by rounding from the same fish in one row.
        const ROUNDING: f64 = 1e-12;
        let agree = |(ours, theirs): (&f64, &f64)| (ours - theirs).abs() <= ROUNDING * ours.abs();
        self.year == other.year
            && self.month == other.month
            && self.identity.len() == other.identity.len()
            && self.identity.iter().zip(&other.identity).all(agree)
    }
}

/// SE = sqrt(n var(values)) (Vehtari et al. 2017).
fn error_of_sum(values: &[f64]) -> f64 {
    (values.len() as f64 * values.variance()).sqrt()
}

impl SourceCheck {
    /// Takes the source's [`replicated_columns`]. The p-value is Pr(sum T(replicate) > sum T(observed)) over the draws,
    /// where T is an observation's misfit (Gelman et al. 1996).
    fn new(source: &Source<'_>, columns: Vec<Vec<f64>>) -> Self {
        let mut columns = columns.into_iter();
        let mut observations = Vec::new();
        for observation in &source.observations {
            let replicates = columns.next().unwrap_or_default();
            let ln_likelihood = columns.next().unwrap_or_default();
            let (year, month) = observation.date();
            observations.push(Checked {
                year,
                month,
                observed: observation.observed(),
                elpd_loo: None,
                pareto_k: None,
                time: source.time(observation),
                predictive: Spread::of(&replicates),
                replicates,
                ln_likelihood,
                p_loo: f64::NAN,
                identity: observation.identity(),
            });
        }
        let excesses = columns.next().unwrap_or_default();
        let covers = |checked: &Checked| {
            let [lower, upper] = checked.predictive.most;
            f64::from((lower..=upper).contains(&checked.observed))
        };
        Self {
            fleet: source.fleet.into(),
            kind: source.kind,
            subset: source.subset.clone(),
            coverage: observations.iter().map(covers).mean(),
            p_value: excesses.iter().map(|&excess| f64::from(excess > 0.0)).mean(),
            observations,
        }
    }
}

impl Loo {
    /// elpd_loo = sum ln p(y_i | y without i), by Pareto-smoothed importance sampling (Vehtari et al. 2017).
    pub fn of<'a>(observations: impl IntoIterator<Item = &'a Checked>) -> Option<Self> {
        let all: Vec<&Checked> = observations.into_iter().collect();
        let pointwise: Vec<f64> = all.iter().map(|checked| checked.elpd_loo).collect::<Option<_>>()?;
        (!all.is_empty()).then(|| Self {
            elpd_loo: pointwise.iter().sum(),
            se: error_of_sum(&pointwise),
            p_loo: all.iter().map(|checked| checked.p_loo).sum(),
            observations: all.len(),
            unreliable: all.iter().filter(|checked| checked.pareto_k > Some(UNRELIABLE_K)).count(),
        })
    }
}

impl PriorEffect {
    /// Power scaling weights each draw by w = prior^(power - 1) (Kallioinen et al. 2024). Each chain has `length` draws.
    pub(super) fn new(parameter: String, ln_prior: Vec<f64>, length: usize, ofls: &[f64]) -> Self {
        let is_flat = ln_prior.iter().all(|&ln_density| ln_density == ln_prior[0]);
        let scaled = POWERS.map(|power| {
            let ln_ratios: Vec<f64> = ln_prior.iter().map(|ln_density| (power - 1.0) * ln_density).collect();
            Importance::new(&ln_ratios.chunks(length).collect::<Vec<_>>())
        });
        let ofl = scaled.each_ref().map(|weights| weights.median(ofls));
        let median = quantile(ofls, 0.5);
        let pareto_k = if is_flat { 0.0 } else { scaled[0].pareto_k.max(scaled[1].pareto_k) };
        Self { parameter, ofl, change: ofl.map(|scaled_ofl| scaled_ofl / median - 1.0), pareto_k, ln_prior }
    }
}
