//! The rates that take the catches.

use autodiff::Inputs;
use autodiff::simd::{exp, exprel_and_slope};
use pulp::{Simd, WithSimd};

use super::kernel::*;
use super::workspace::*;

pub struct Forward<'a, 'i> {
    pub solver: &'a Solver,
    pub inputs: &'a Inputs<'i>,
    pub rates: &'a mut [f64],
    pub scratch: &'a mut [f64],
}

impl WithSimd for Forward<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { solver, inputs, rates, scratch } = self;
        let mut work = solver.size.workspace::<S::f64s>(scratch);
        first_estimate(simd, solver, inputs, &mut work);
        let mut stage = 0;
        while stage < solver.equation.refinements {
            stage += 1;
            if refine(simd, solver, inputs, &mut work, stage) {
                break;
            }
        }
        *work.refinements = stage as f64;
        for (rate, estimate) in rates.iter_mut().zip(row(work.estimates, solver.size.targets, stage)) {
            *rate = estimate.rate;
        }
    }
}

/// Pope's approximation. Also fills the rows that do not change.
#[inline(always)]
fn first_estimate<S: Simd>(simd: S, solver: &Solver, inputs: &Inputs<'_>, work: &mut Workspace<'_, S::f64s>) {
    let (blocks, duration) = (work.blocks, solver.equation.duration);
    for block in 0..blocks {
        let mortality = load(simd, inputs.get(MORTALITY), block);
        work.mortality[block] = mortality;
        work.half_survival[block] = exp(simd, simd.mul_f64s(mortality, simd.splat_f64s(-0.5 * duration)));
    }
    for target in 0..solver.size.targets {
        let [catch, selectivity, measure] = places(target);
        for block in 0..blocks {
            let selected = load(simd, inputs.get(selectivity), block);
            let measured = simd.mul_f64s(selected, load(simd, inputs.get(measure), block));
            work.selectivity[target * blocks + block] = selected;
            work.vulnerable[target * blocks + block] = simd.mul_f64s(measured, load(simd, inputs.get(NUMBERS), block));
        }
        let catch = inputs.get(catch)[0];
        let denominator = dot(simd, row(work.vulnerable, blocks, target), work.half_survival) + CUSHION * catch;
        let denominator = denominator + f64::MIN_POSITIVE;
        let (exploitation, slope) = ceiling(catch / denominator, MAX_EXPLOITATION, MAX_EXPLOITATION);
        let estimate = &mut work.estimates[target];
        estimate.rate = -(1.0 - exploitation).ln() / duration;
        estimate.denominator = denominator;
        estimate.slope = slope / (duration * (1.0 - exploitation));
    }
}

/// Runs one refinement, and says whether the rates have stopped changing.
#[inline(always)]
fn refine<S: Simd>(
    simd: S,
    solver: &Solver,
    inputs: &Inputs<'_>,
    work: &mut Workspace<'_, S::f64s>,
    stage: usize,
) -> bool {
    let (blocks, targets) = (work.blocks, solver.size.targets);
    let CatchEquation { duration, max_rate, .. } = solver.equation;
    let (previous, current) = work.estimates[(stage - 1) * targets..][..2 * targets].split_at_mut(targets);
    let mut rows = StageRows::of(work.stage_rows, blocks, stage);
    for block in 0..blocks {
        let mut fishing = simd.splat_f64s(0.0);
        for (target, estimate) in previous.iter().enumerate() {
            let selectivity = work.selectivity[target * blocks + block];
            fishing = simd.mul_add_e_f64s(simd.splat_f64s(estimate.rate), selectivity, fishing);
        }
        rows.fishing[block] = fishing;
    }
    mean_survival(simd, duration, work.mortality, 1.0, rows.fishing, &mut rows.before);
    let (mut total_catch, mut denominator) = (0.0, GUARD);
    for (target, (previous, current)) in previous.iter().zip(current.iter_mut()).enumerate() {
        current.yield_before = duration * dot(simd, row(work.vulnerable, blocks, target), rows.before[0]);
        denominator += previous.rate * current.yield_before;
        total_catch += inputs.get(places(target)[0])[0];
    }
    let factor = total_catch / denominator;
    work.scalings[stage] = Scaling { factor, denominator };
    mean_survival(simd, duration, work.mortality, factor, rows.fishing, &mut rows.after);
    let mut settled = true;
    for (target, (previous, current)) in previous.iter().zip(current).enumerate() {
        current.denominator = duration * dot(simd, row(work.vulnerable, blocks, target), rows.after[0]) + GUARD;
        let unlimited = inputs.get(places(target)[0])[0] / current.denominator;
        (current.rate, current.slope) = ceiling(unlimited, KNEE * max_rate, max_rate);
        settled &= (current.rate - previous.rate).abs() <= NEGLIGIBLE * current.rate;
    }
    settled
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
