//! The Monte Carlo errors of the specification, by the delta method.
//!
//! The OFL, sigma and the ABC are functions of a few statistics of the draws: medians, SDs and, under Tier 1, means. To
//! first order, each statistic's error is the mean of its influence function over the draws. The error of
//! a function of them is then that of the mean of one series: the sum of their influences, each times its slope. That
//! counts the correlation between the statistics, and along each chain.

use chains::{mcse_quantile, mcse_sd, quantile, summarise};
use statrs::statistics::Statistics;

use super::annual::Specification;
use super::statistics::{Chains, DrawStatistics, by_chain};
use crate::advice::HarvestControlRule;
use crate::stock::{Buffer, RuleInputs};

/// A statistic whose error is not known is moved by this share of itself, to see whether the advice depends on it.
const TRIAL_STEP: f64 = 0.01;

/// NaN where the draws are too few.
pub(super) struct MonteCarloErrors {
    pub ofl: f64,
    pub sigma: f64,
    pub abc: f64,
}

/// Where a statistic stands among the others.
type Place = fn(&mut DrawStatistics) -> &mut f64;
type PartOfDraw = fn(&RuleInputs<f64>) -> f64;

/// The Monte Carlo error of one statistic of the draws.
struct Statistic {
    error: f64,
    /// Each draw's influence on the statistic, up to a positive factor.
    influence: Chains,
}

impl Statistic {
    fn median(draws: &Chains) -> Self {
        let pooled = draws.concat();
        let median = quantile(&pooled, 0.5);
        // A median at the highest value, as of a ramp that most draws are above, does not move.
        let is_at_top = pooled.iter().all(|&value| value <= median);
        Self {
            error: if is_at_top { 0.0 } else { mcse_quantile(&slices(draws), 0.5) },
            influence: map(draws, |value| f64::from(value > median)),
        }
    }

    fn sd(draws: &Chains) -> Self {
        let mean = draws.iter().flatten().mean();
        Self {
            error: if is_constant(draws) { 0.0 } else { mcse_sd(&slices(draws)) },
            influence: map(draws, |value| (value - mean).powi(2)),
        }
    }

    /// A statistic whose error is that of the mean of `influence`.
    fn mean_of(influence: Chains) -> Self {
        Self { error: mcse_mean(&influence), influence }
    }
}

/// The specification when one statistic is an error lower, and an error higher.
struct Sensitivity {
    statistic: Statistic,
    lower: Specification,
    higher: Specification,
}

impl HarvestControlRule {
    /// `ln_ofl` and `ln_biomass` are the draws whose SDs are in `statistics`.
    pub(super) fn monte_carlo_errors(
        &self,
        chains: &[&[RuleInputs<f64>]],
        statistics: DrawStatistics,
        ln_ofl: &Chains,
        ln_biomass: &Chains,
    ) -> MonteCarloErrors {
        let mut sampled = match self.rule.buffer() {
            Buffer::MeansOfRate => means(chains, statistics),
            Buffer::PStar | Buffer::Formula => medians(chains),
        };
        if self.rule.uses_pstar() {
            sampled.push((|all| &mut all.spread.ofl, Statistic::sd(ln_ofl)));
            sampled.push((|all| &mut all.spread.biomass, Statistic::sd(ln_biomass)));
        }
        let sensitivities: Vec<Sensitivity> =
            sampled.into_iter().map(|(place, statistic)| self.sensitivity(statistics, place, statistic)).collect();
        MonteCarloErrors {
            ofl: error_of(&sensitivities, |advice| advice.limits.ofl),
            sigma: error_of(&sensitivities, |advice| advice.sigma.unwrap_or(0.0)),
            abc: error_of(&sensitivities, |advice| advice.limits.abc),
        }
    }

    fn sensitivity(&self, statistics: DrawStatistics, place: Place, statistic: Statistic) -> Sensitivity {
        let moved_by = |errors: f64| {
            let mut moved = statistics;
            let value = place(&mut moved);
            let step = if statistic.error.is_nan() { TRIAL_STEP * *value } else { statistic.error };
            *value += errors * step;
            self.specify_from(self.year, moved)
        };
        Sensitivity { lower: moved_by(-1.0), higher: moved_by(1.0), statistic }
    }
}

fn median(chains: &[&[RuleInputs<f64>]], place: Place, part: PartOfDraw) -> (Place, Statistic) {
    (place, Statistic::median(&by_chain(chains, part)))
}

/// The medians that a rule's limits can depend on. One that the rule does not use adds nothing to any error.
fn medians(chains: &[&[RuleInputs<f64>]]) -> Vec<(Place, Statistic)> {
    vec![
        median(chains, |all| &mut all.medians.ofl, |draw| draw.ofl),
        median(chains, |all| &mut all.medians.natural_mortality, |draw| draw.natural_mortality),
        median(chains, |all| &mut all.medians.biomass, |draw| draw.biomass),
        median(chains, |all| &mut all.medians.target, |draw| draw.target),
        median(chains, |all| &mut all.medians.exploitation, |draw| draw.exploitation),
        median(chains, |all| &mut all.medians.ramp_multiplier, |draw| draw.ramp_multiplier),
    ]
}

/// The statistics of [`Buffer::MeansOfRate`]. The influences of a draw `x` on the geometric mean G, the arithmetic mean
/// and the harmonic mean H are `G ln x`, `x` and `-H^2 / x`, each less a constant.
fn means(chains: &[&[RuleInputs<f64>]], statistics: DrawStatistics) -> Vec<(Place, Statistic)> {
    let means = statistics.means;
    let biomass = by_chain(chains, |draw| means.biomass * draw.biomass.ln());
    let arithmetic = by_chain(chains, |draw| draw.exploitation);
    let harmonic = if means.harmonic_rate > 0.0 {
        by_chain(chains, |draw| -means.harmonic_rate.powi(2) / draw.exploitation)
    } else {
        by_chain(chains, |_| 0.0)
    };
    vec![
        median(chains, |all| &mut all.medians.ramp_multiplier, |draw| draw.ramp_multiplier),
        (|all| &mut all.means.biomass, Statistic::mean_of(biomass)),
        (|all| &mut all.means.arithmetic_rate, Statistic::mean_of(arithmetic)),
        (|all| &mut all.means.harmonic_rate, Statistic::mean_of(harmonic)),
    ]
}

/// The error of one `result` of the specification: that of the mean of `sum over k of slope(k) influence(k)`, over the
/// statistics `k` on which the result depends.
fn error_of(sensitivities: &[Sensitivity], result: fn(&Specification) -> f64) -> f64 {
    let change = |sensitivity: &Sensitivity| (result(&sensitivity.higher) - result(&sensitivity.lower)) / 2.0;
    let acting: Vec<&Sensitivity> = sensitivities.iter().filter(|sensitivity| change(sensitivity) != 0.0).collect();
    if acting.iter().any(|sensitivity| sensitivity.statistic.error.is_nan()) {
        return f64::NAN;
    }
    let [first, others @ ..] = &acting[..] else { return 0.0 };
    if others.is_empty() {
        return change(first).abs();
    }
    let mut total = map(&first.statistic.influence, |_| 0.0);
    for sensitivity in &acting {
        // Scaled so that this influence alone would have the error that its statistic gives the result.
        let influence = &sensitivity.statistic.influence;
        let scale = change(sensitivity) / mcse_mean(influence);
        for (sum, value) in total.iter_mut().flatten().zip(influence.iter().flatten()) {
            *sum += scale * value;
        }
    }
    mcse_mean(&total)
}

fn mcse_mean(draws: &Chains) -> f64 {
    if is_constant(draws) { 0.0 } else { summarise(&slices(draws)).mcse_mean }
}

fn is_constant(draws: &Chains) -> bool {
    let mut values = draws.iter().flatten();
    let first = values.next();
    values.all(|value| Some(value) == first)
}

fn map(draws: &Chains, function: impl Fn(f64) -> f64) -> Chains {
    draws.iter().map(|chain| chain.iter().copied().map(&function).collect()).collect()
}

fn slices(draws: &Chains) -> Vec<&[f64]> {
    draws.iter().map(Vec::as_slice).collect()
}
