//! The adjoint of the rates, taken back through each stage that was run.

use autodiff::{Adjoints, Inputs};
use pulp::{Simd, WithSimd};

use super::kernel::*;
use super::workspace::*;

pub struct Backward<'a, 'i, 'j> {
    pub solver: &'a Solver,
    pub inputs: &'a Inputs<'i>,
    pub scratch: &'a mut [f64],
    pub seeds: &'a [f64],
    pub adjoints: &'a mut Adjoints<'j>,
}

impl WithSimd for Backward<'_, '_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { solver, inputs, scratch, seeds, adjoints } = self;
        let mut pass = Pass { simd, solver, inputs, adjoints, work: solver.size.workspace::<S::f64s>(scratch) };
        let work = &mut pass.work;
        let (zero, targets) = (simd.splat_f64s(0.0), solver.size.targets);
        work.mortality_adjoint.fill(zero);
        work.selectivity_adjoint.fill(zero);
        work.vulnerable_adjoint.fill(zero);
        let mut stage = *work.refinements as usize;
        let mut seeded = 0.0;
        for (estimate, &seed) in row_mut(work.estimates, targets, stage).iter_mut().zip(seeds) {
            estimate.rate_adjoint = seed;
            seeded += seed.abs();
        }
        loop {
            if stage == 0 {
                pass.first_estimate();
                break;
            }
            pass.solved_rates(stage);
            if pass.scaling(stage) < NEGLIGIBLE * seeded {
                break;
            }
            stage -= 1;
        }
        pass.hand_over();
    }
}

struct Pass<'a, 'i, 'j, S: Simd> {
    simd: S,
    solver: &'a Solver,
    inputs: &'a Inputs<'i>,
    adjoints: &'a mut Adjoints<'j>,
    work: Workspace<'a, S::f64s>,
}

impl<S: Simd> Pass<'_, '_, '_, S> {
    #[inline(always)]
    fn add_to_catch(&mut self, target: usize, adjoint: f64) {
        if let Some(catch) = self.adjoints.get(places(target)[0]) {
            catch[0] += adjoint;
        }
    }

    /// Takes a rate's adjoint through `catch / denominator`, and returns that of the denominator.
    #[inline(always)]
    fn quotient(&mut self, target: usize, stage: usize) -> f64 {
        let estimate = self.work.estimates[stage * self.solver.size.targets + target];
        let inverse = 1.0 / estimate.denominator;
        let catch_adjoint = estimate.rate_adjoint * estimate.slope * inverse;
        self.add_to_catch(target, catch_adjoint);
        -catch_adjoint * self.inputs.get(places(target)[0])[0] * inverse
    }

    /// Back from a refinement's rates to the scaled total mortality, whose adjoint is left in `fishing_adjoint`.
    #[inline(always)]
    fn solved_rates(&mut self, stage: usize) {
        let (simd, blocks, duration) = (self.simd, self.work.blocks, self.solver.equation.duration);
        for target in 0..self.solver.size.targets {
            let adjoint = duration * self.quotient(target, stage);
            let work = &mut self.work;
            let [survival, slope] = StageRows::of(work.stage_rows, blocks, stage).after;
            add_scaled(simd, row_mut(work.vulnerable_adjoint, blocks, target), adjoint, survival);
            let (vulnerable, scale) = (row(work.vulnerable, blocks, target), simd.splat_f64s(-duration * adjoint));
            for block in 0..blocks {
                let so_far = if target == 0 { simd.splat_f64s(0.0) } else { work.fishing_adjoint[block] };
                let sensitivity = simd.mul_f64s(vulnerable[block], slope[block]);
                work.fishing_adjoint[block] = simd.mul_add_e_f64s(scale, sensitivity, so_far);
            }
        }
    }

    /// Back through a refinement's scaling to the previous rates. Returns the size of their adjoints.
    #[inline(always)]
    fn scaling(&mut self, stage: usize) -> f64 {
        let (simd, blocks, targets) = (self.simd, self.work.blocks, self.solver.size.targets);
        let (work, duration) = (&mut self.work, self.solver.equation.duration);
        let rows = StageRows::of(work.stage_rows, blocks, stage);
        let Scaling { factor, denominator } = work.scalings[stage];
        let catch_adjoint = dot(simd, work.fishing_adjoint, rows.fishing) / denominator;
        let yield_adjoint = -catch_adjoint * factor;
        let (previous, current) = work.estimates[(stage - 1) * targets..][..2 * targets].split_at_mut(targets);
        for block in 0..blocks {
            let mut fished = simd.splat_f64s(0.0);
            for (target, estimate) in previous.iter().enumerate() {
                let vulnerable = work.vulnerable[target * blocks + block];
                fished = simd.mul_add_e_f64s(simd.splat_f64s(estimate.rate), vulnerable, fished);
            }
            let sensitivity = simd.mul_f64s(fished, rows.before[1][block]);
            let before = simd.mul_f64s(simd.splat_f64s(-duration * duration * yield_adjoint), sensitivity);
            let after = work.fishing_adjoint[block];
            work.mortality_adjoint[block] = simd.add_f64s(work.mortality_adjoint[block], simd.add_f64s(before, after));
            work.fishing_adjoint[block] = simd.mul_add_e_f64s(simd.splat_f64s(factor), after, before);
        }
        let mut remaining = 0.0;
        for (target, (previous, current)) in previous.iter_mut().zip(current).enumerate() {
            let through_mortality = dot(simd, work.fishing_adjoint, row(work.selectivity, blocks, target));
            previous.rate_adjoint = yield_adjoint * current.yield_before + through_mortality;
            remaining += previous.rate_adjoint.abs();
            let vulnerable = row_mut(work.vulnerable_adjoint, blocks, target);
            add_scaled(simd, vulnerable, duration * yield_adjoint * previous.rate, rows.before[0]);
            add_scaled(simd, row_mut(work.selectivity_adjoint, blocks, target), previous.rate, work.fishing_adjoint);
        }
        for target in 0..targets {
            self.add_to_catch(target, catch_adjoint);
        }
        remaining
    }

    #[inline(always)]
    fn first_estimate(&mut self) {
        let (simd, blocks) = (self.simd, self.work.blocks);
        for target in 0..self.solver.size.targets {
            let adjoint = self.quotient(target, 0);
            self.add_to_catch(target, CUSHION * adjoint);
            let work = &mut self.work;
            add_scaled(simd, row_mut(work.vulnerable_adjoint, blocks, target), adjoint, work.half_survival);
            let scale = simd.splat_f64s(-0.5 * self.solver.equation.duration * adjoint);
            for (block, &vulnerable) in row(work.vulnerable, blocks, target).iter().enumerate() {
                let surviving = simd.mul_f64s(vulnerable, work.half_survival[block]);
                work.mortality_adjoint[block] = simd.mul_add_e_f64s(scale, surviving, work.mortality_adjoint[block]);
            }
        }
    }

    /// Adds what has gathered in the workspace to the adjoints of the inputs.
    #[inline(always)]
    fn hand_over(&mut self) {
        let (simd, blocks) = (self.simd, self.work.blocks);
        for block in 0..blocks {
            self.add_block(MORTALITY, block, self.work.mortality_adjoint[block]);
            let numbers = load(simd, self.inputs.get(NUMBERS), block);
            let mut to_numbers = simd.splat_f64s(0.0);
            for target in 0..self.solver.size.targets {
                let ([_, selectivity, measure], cell) = (places(target), target * blocks + block);
                let (adjoint, selected) = (self.work.vulnerable_adjoint[cell], self.work.selectivity[cell]);
                let measured = simd.mul_f64s(adjoint, load(simd, self.inputs.get(measure), block));
                to_numbers = simd.mul_add_e_f64s(measured, selected, to_numbers);
                let to_selectivity = simd.mul_add_e_f64s(measured, numbers, self.work.selectivity_adjoint[cell]);
                self.add_block(selectivity, block, to_selectivity);
                self.add_block(measure, block, simd.mul_f64s(adjoint, simd.mul_f64s(numbers, selected)));
            }
            self.add_block(NUMBERS, block, to_numbers);
        }
    }

    #[inline(always)]
    fn add_block(&mut self, input: usize, block: usize, addend: S::f64s) {
        if let Some(adjoint) = self.adjoints.get(input) {
            accumulate(self.simd, adjoint, block, addend);
        }
    }
}
