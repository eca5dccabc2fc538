//! The first estimate and its refinements, step by step.

use autodiff::simd::exprel_and_slope;
use pulp::Simd;

use super::plain::{CEILING_SHARPNESS, CUSHION, CatchEquation, GUARD, KNEE, MAX_EXPLOITATION};
use super::workspace::{Scaling, StageRows, Workspace, dot, row};

/// Refinements that would change a rate, or its adjoint, by less than this share are skipped.
pub(super) const NEGLIGIBLE: f64 = 1e-11;

impl<S: Simd> Workspace<'_, S> {
    #[inline(always)]
    pub fn first_estimate(&mut self, target: usize, at_mid_season: f64) {
        let (fishery, estimate) = (&mut self.fisheries[target], &mut self.estimates[target]);
        estimate.denominator = at_mid_season + CUSHION * fishery.catch + f64::MIN_POSITIVE;
        let (exploitation, slope) = ceiling(fishery.catch / estimate.denominator, MAX_EXPLOITATION, MAX_EXPLOITATION);
        estimate.rate = -(1.0 - exploitation).ln() / self.equation.duration;
        estimate.slope = slope / (self.equation.duration * (1.0 - exploitation));
        fishery.rate = estimate.rate;
    }

    /// Gives the fisheries the rates of the last refinement.
    #[inline(always)]
    pub fn refine(&mut self) {
        let mut stage = 0;
        while stage < self.equation.refinements {
            stage += 1;
            if self.refine_once(stage) {
                break;
            }
        }
        *self.refinements = stage as f64;
        let last = row(self.estimates, self.fisheries.len(), stage);
        self.fisheries.iter_mut().zip(last).for_each(|(fishery, estimate)| fishery.rate = estimate.rate);
    }

    /// Says whether the rates have stopped changing.
    #[inline(always)]
    fn refine_once(&mut self, stage: usize) -> bool {
        let (simd, blocks, targets) = (self.simd, self.blocks, self.fisheries.len());
        let CatchEquation { duration, max_rate, .. } = self.equation;
        let (previous, current) = self.estimates[(stage - 1) * targets..][..2 * targets].split_at_mut(targets);
        let mut rows = StageRows::of(self.stage_rows, blocks, stage);
        for block in 0..blocks {
            let mut fishing = simd.splat_f64s(0.0);
            for (target, estimate) in previous.iter().enumerate() {
                let selectivity = self.selectivity[target * blocks + block];
                fishing = simd.mul_add_e_f64s(simd.splat_f64s(estimate.rate), selectivity, fishing);
            }
            rows.fishing[block] = fishing;
        }
        mean_survival(simd, duration, self.mortality, 1.0, rows.fishing, &mut rows.before);
        let (mut total_catch, mut denominator) = (0.0, GUARD);
        for (target, (previous, current)) in previous.iter().zip(current.iter_mut()).enumerate() {
            current.yield_before = duration * dot(simd, row(self.vulnerable, blocks, target), rows.before[0]);
            denominator += previous.rate * current.yield_before;
            total_catch += self.fisheries[target].catch;
        }
        let factor = total_catch / denominator;
        self.scalings[stage] = Scaling { factor, denominator };
        mean_survival(simd, duration, self.mortality, factor, rows.fishing, &mut rows.after);
        let mut settled = true;
        for (target, (previous, current)) in previous.iter().zip(current).enumerate() {
            current.denominator = duration * dot(simd, row(self.vulnerable, blocks, target), rows.after[0]) + GUARD;
            let unlimited = self.fisheries[target].catch / current.denominator;
            (current.rate, current.slope) = ceiling(unlimited, KNEE * max_rate, max_rate);
            settled &= (current.rate - previous.rate).abs() <= NEGLIGIBLE * current.rate;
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
    [values, slopes]: &mut [&mut [S::f64s]; 2],
) {
    let (factor, duration) = (simd.splat_f64s(-duration * factor), simd.splat_f64s(-duration));
    for block in 0..mortality.len() {
        let exponent = simd.mul_add_e_f64s(factor, fishing[block], simd.mul_f64s(duration, mortality[block]));
        (values[block], slopes[block]) = exprel_and_slope(simd, exponent);
    }
}

/// The value and slope of [`smooth_ceiling`](super::smooth_ceiling).
#[inline(always)]
fn ceiling(value: f64, knee: f64, ceiling: f64) -> (f64, f64) {
    let margin = CEILING_SHARPNESS * (knee - value);
    // Past this margin the logistic rounds to 1.
    if margin > 37.0 {
        return (value, 1.0);
    }
    let below = 1.0 / (1.0 + (-margin).exp());
    let slope = below + CEILING_SHARPNESS * below * (1.0 - below) * (ceiling - value);
    (below * value + (1.0 - below) * ceiling, slope)
}
