//! What the draws say of the model: posterior predictive checks, leave-one-out cross-validation, and power scaling.

use chains::{Importance, leave_out, quantile};
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rayon::prelude::*;
use serde::Serialize;
use statrs::statistics::Statistics;

use super::observation::{Kind, Source};
use super::pooling::with_pooled_rows;
use crate::advice::Scalar;
use crate::estimate::Spread;
use crate::model::Predictor;
use crate::run::Results;
use crate::stock::Year;

/// Above this Pareto k, importance sampling cannot be trusted.
pub const UNRELIABLE_K: f64 = 0.7;
/// Each prior is raised to these powers: the first weakens it, and the second strengthens it.
pub const POWERS: [f64; 2] = [0.8, 1.25];
/// After a fit, so many sets of data are drawn at the mode.
const MODE_REPLICATES: usize = 2000;
/// So many draws are worked on at a time.
const BATCH: usize = 4000;
/// Keeps these random numbers apart from the sampler's, under the same seed.
const SEED_OFFSET: u64 = 0x7265_706c_6963_6174;

#[derive(Serialize)]
pub struct Checks {
    /// Whether the run did.
    pub converged: bool,
    pub predictive: Vec<SourceCheck>,
    /// These two need draws.
    pub loo: Option<Loo>,
    pub priors: Vec<PriorEffect>,
}

#[derive(Serialize)]
pub struct SourceCheck {
    pub fleet: String,
    pub kind: Kind,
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
    /// The larger of the two.
    pub pareto_k: f64,
    #[serde(skip)]
    pub(super) ln_prior: Vec<f64>,
}

impl Checks {
    pub fn new(results: &Results) -> Self {
        let pooled = with_pooled_rows(&results.stock);
        let stock = pooled.as_ref().unwrap_or(&results.stock);
        let sources = Source::all(stock);
        let detail = Predictor::new(stock, &results.coordinates, results.run.purpose());
        let (priors, seed) = (detail.priors.clone(), results.run.seed() ^ SEED_OFFSET);
        let count = if results.draws.is_some() { results.positions.len() } else { MODE_REPLICATES };
        // For each observation its replicate, excess misfit and log-likelihood, and then the log priors.
        let row = |detail: &mut Predictor, draw: usize| {
            let (fitted, mut random) =
                (detail.at(&results.positions[draw % results.positions.len()]), ChaCha8Rng::seed_from_u64(seed));
            random.set_stream(draw as u64);
            let each = sources.iter().flat_map(|source| &source.observations).flat_map(|own| {
                let (replicate, excess) = own.replicate(&fitted, &mut random);
                [replicate, excess, own.ln_likelihood(&fitted)]
            });
            each.chain(fitted.ln_priors.iter().copied()).collect::<Vec<f64>>()
        };
        let mut columns: Vec<Vec<f64>> = Vec::new();
        for first in (0..count).step_by(BATCH) {
            let rows: Vec<Vec<f64>> = (first..count.min(first + BATCH))
                .into_par_iter()
                .with_min_len(64)
                .map_with(detail.clone(), row)
                .collect();
            columns.resize_with(rows[0].len(), || Vec::with_capacity(count));
            columns.iter_mut().enumerate().for_each(|(place, column)| column.extend(rows.iter().map(|row| row[place])));
        }
        let mut columns = columns.into_iter();
        let mut predictive: Vec<SourceCheck> =
            sources.iter().map(|source| SourceCheck::new(source, &mut columns)).collect();
        let converged = results.run.record.converged;
        let Some(length) = results.draws.as_ref().map(|draws| draws.per_chain()) else {
            return Self { converged, predictive, loo: None, priors: Vec::new() };
        };
        predictive.par_iter_mut().flat_map(|source| &mut source.observations).for_each(|own| {
            let found = leave_out(&own.ln_likelihood.chunks(length).collect::<Vec<_>>());
            (own.elpd_loo, own.p_loo, own.pareto_k) = (Some(found.elpd), found.parameters, Some(found.pareto_k));
        });
        let ofls = results.pooled(&Scalar::new("ofl", results.policy.year)).unwrap_or_default();
        let named: Vec<_> = priors.iter().map(|&id| stock.parameters[id].name.clone()).zip(columns).collect();
        let priors =
            named.into_par_iter().map(|(name, ln_prior)| PriorEffect::new(name, ln_prior, length, &ofls)).collect();
        Self { converged, loo: Loo::of(predictive.iter().flat_map(|source| &source.observations)), predictive, priors }
    }

    /// Over the observations that both runs have alike, with the same weights: the count, this run's expected log
    /// predictive density less the other's, and the standard error of that.
    pub fn against(&self, other: &Self) -> Option<(usize, f64, f64)> {
        let mut differences = Vec::new();
        for (ours, theirs) in
            self.predictive.iter().filter_map(|ours| Some((ours, other.source(&ours.fleet, ours.kind)?)))
        {
            let mut unmatched: Vec<&Checked> = theirs.observations.iter().collect();
            for own in &ours.observations {
                let is_it = |other: &&Checked| own.is_same_datum(other);
                let Some(place) = unmatched.iter().position(is_it) else { continue };
                differences.push(own.elpd_loo? - unmatched.remove(place).elpd_loo?);
            }
        }
        (!differences.is_empty()).then(|| (differences.len(), differences.iter().sum(), error_of_sum(&differences)))
    }

    pub fn source(&self, fleet: &str, kind: Kind) -> Option<&SourceCheck> {
        self.predictive.iter().find(|own| own.fleet == fleet && own.kind == kind)
    }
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

fn error_of_sum(values: &[f64]) -> f64 {
    (values.len() as f64 * values.variance()).sqrt()
}

impl SourceCheck {
    /// Takes three columns for each observation.
    fn new(source: &Source<'_>, columns: &mut impl Iterator<Item = Vec<f64>>) -> Self {
        let (mut observations, mut excesses) = (Vec::new(), Vec::new());
        for own in &source.observations {
            let [replicates, excess, ln_likelihood] = std::array::from_fn(|_| columns.next().unwrap_or_default());
            excesses.resize(excess.len(), 0.0);
            excesses.iter_mut().zip(excess).for_each(|(total, own): (&mut f64, f64)| *total += own);
            observations.push(Checked {
                year: own.date().0,
                month: own.date().1,
                observed: own.observed(),
                elpd_loo: None,
                pareto_k: None,
                time: source.time(own),
                predictive: Spread::of(&replicates),
                replicates,
                ln_likelihood,
                p_loo: f64::NAN,
                identity: own.identity(),
            });
        }
        let covers =
            |own: &Checked| f64::from((own.predictive.most[0]..=own.predictive.most[1]).contains(&own.observed));
        Self {
            fleet: source.fleet.into(),
            kind: source.kind,
            coverage: observations.iter().map(covers).mean(),
            p_value: excesses.iter().map(|&excess| f64::from(excess > 0.0)).mean(),
            observations,
        }
    }
}

impl Loo {
    pub fn of<'a>(observations: impl IntoIterator<Item = &'a Checked>) -> Option<Self> {
        let all: Vec<&Checked> = observations.into_iter().collect();
        let each: Vec<f64> = all.iter().map(|own| own.elpd_loo).collect::<Option<_>>()?;
        (!all.is_empty()).then(|| Self {
            elpd_loo: each.iter().sum(),
            se: error_of_sum(&each),
            p_loo: all.iter().map(|own| own.p_loo).sum(),
            observations: all.len(),
            unreliable: all.iter().filter(|own| own.pareto_k > Some(UNRELIABLE_K)).count(),
        })
    }
}

impl PriorEffect {
    /// By importance sampling (Kallioinen et al. 2024), from chains of `length` draws.
    pub(super) fn new(parameter: String, ln_prior: Vec<f64>, length: usize, ofls: &[f64]) -> Self {
        let is_flat = ln_prior.iter().all(|&own| own == ln_prior[0]);
        let scaled = POWERS.map(|power| {
            let ln_ratios: Vec<f64> = ln_prior.iter().map(|own| (power - 1.0) * own).collect();
            Importance::new(&ln_ratios.chunks(length).collect::<Vec<_>>())
        });
        let (ofl, median) = (scaled.each_ref().map(|own| own.median(ofls)), quantile(ofls, 0.5));
        let pareto_k = if is_flat { 0.0 } else { scaled[0].pareto_k.max(scaled[1].pareto_k) };
        Self { parameter, ofl, change: ofl.map(|own| own / median - 1.0), pareto_k, ln_prior }
    }
}
