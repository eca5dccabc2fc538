//! The first estimate and its refinements, step by step. `plain` has their equations.

use autodiff::simd::exprel_and_slope;
use pulp::Simd;

use super::plain::{CEILING_SHARPNESS, CUSHION, CatchEquation, GUARD, KNEE, MAX_EXPLOITATION};
use super::rows::{dot, row};
use super::workspace::{MeanSurvival, RefinementRows, Scaling, Workspace};

/// Refinements that would change an F, or its adjoint, by less than this share are skipped.
pub(super) const NEGLIGIBLE: f64 = 1e-11;
/// Past this argument the logistic rounds to 1.
const SATURATED_LOGIT: f64 = 37.0;

impl<S: Simd> Workspace<'_, S> {
    /// `F = -ln(1 - cap(C / (at_mid_season + 0.1 C))) / t`, where `at_mid_season` is the sum of `S w N exp(-M t / 2)`.
    #[inline(always)]
    pub fn first_estimate(&mut self, target: usize, at_mid_season: f64) {
        let fishery = &mut self.fisheries[target];
        let estimate = &mut self.estimates[target];
        estimate.denominator = at_mid_season + CUSHION * fishery.catch + f64::MIN_POSITIVE;
        let (exploitation, slope) = ceiling(fishery.catch / estimate.denominator, MAX_EXPLOITATION, MAX_EXPLOITATION);
        estimate.apical_f = -(1.0 - exploitation).ln() / self.equation.duration;
        estimate.slope = slope / (self.equation.duration * (1.0 - exploitation));
        fishery.apical_f = estimate.apical_f;
    }

    /// Gives the fisheries the Fs of the last refinement.
    #[inline(always)]
    pub fn refine(&mut self) {
        let mut iteration = 0;
        while iteration < self.equation.refinements {
            iteration += 1;
            if self.refine_once(iteration) {
                break;
            }
        }
        *self.refinements = iteration as f64;
        let last = row(self.estimates, self.fisheries.len(), iteration);
        for (fishery, estimate) in self.fisheries.iter_mut().zip(last) {
            fishery.apical_f = estimate.apical_f;
        }
    }

    /// One refinement: scales the fishing mortality by `r`, and solves each F there. Says whether the Fs have stopped
    /// changing.
    #[inline(always)]
    fn refine_once(&mut self, iteration: usize) -> bool {
        let simd = self.simd;
        let blocks = self.blocks;
        let targets = self.fisheries.len();
        let CatchEquation { duration, max_rate, .. } = self.equation;
        let (previous, current) = self.estimates[(iteration - 1) * targets..][..2 * targets].split_at_mut(targets);
        let mut rows = RefinementRows::of(self.refinement_rows, blocks, iteration);
        for block in 0..blocks {
            let mut fishing = simd.splat_f64s(0.0);
            for (target, estimate) in previous.iter().enumerate() {
                let selectivity = self.selectivity[target * blocks + block];
                fishing = simd.mul_add_e_f64s(simd.splat_f64s(estimate.apical_f), selectivity, fishing);
            }
            rows.fishing[block] = fishing;
        }
        mean_survival(simd, duration, self.mortality, 1.0, rows.fishing, &mut rows.before);
        let mut total_catch = 0.0;
        let mut denominator = GUARD;
        for (target, (previous, current)) in previous.iter().zip(current.iter_mut()).enumerate() {
            current.catch_per_f_before = duration * dot(simd, row(self.vulnerable, blocks, target), rows.before.values);
            denominator += previous.apical_f * current.catch_per_f_before;
            total_catch += self.fisheries[target].catch;
        }
        let factor = total_catch / denominator;
        self.scalings[iteration] = Scaling { factor, denominator };
        mean_survival(simd, duration, self.mortality, factor, rows.fishing, &mut rows.after);
        let mut settled = true;
        for (target, (previous, current)) in previous.iter().zip(current).enumerate() {
            current.denominator = duration * dot(simd, row(self.vulnerable, blocks, target), rows.after.values) + GUARD;
            let unlimited = self.fisheries[target].catch / current.denominator;
            let (limited, slope) = ceiling(unlimited, KNEE * max_rate, max_rate);
            current.apical_f = limited;
            current.slope = slope;
            settled &= (current.apical_f - previous.apical_f).abs() <= NEGLIGIBLE * current.apical_f;
        }
        settled
    }
}

/// Survival averaged over the season at a total mortality of `mortality + factor * fishing`, and its slope.
#[inline(always)]
fn mean_survival<S: Simd>(
    simd: S,
    duration: f64,
    mortality: &[S::f64s],
    factor: f64,
    fishing: &[S::f64s],
    survival: &mut MeanSurvival<'_, S::f64s>,
) {
    let factor = simd.splat_f64s(-duration * factor);
    let duration = simd.splat_f64s(-duration);
    for block in 0..mortality.len() {
        let exponent = simd.mul_add_e_f64s(factor, fishing[block], simd.mul_f64s(duration, mortality[block]));
        let (value, slope) = exprel_and_slope(simd, exponent);
        survival.values[block] = value;
        survival.slopes[block] = slope;
    }
}

/// The value and slope of [`smooth_ceiling`](super::smooth_ceiling).
#[inline(always)]
fn ceiling(value: f64, knee: f64, ceiling: f64) -> (f64, f64) {
    let margin = CEILING_SHARPNESS * (knee - value);
    if margin > SATURATED_LOGIT {
        return (value, 1.0);
    }
    let below = 1.0 / (1.0 + (-margin).exp());
    let slope = below + CEILING_SHARPNESS * below * (1.0 - below) * (ceiling - value);
    (below * value + (1.0 - below) * ceiling, slope)
}
