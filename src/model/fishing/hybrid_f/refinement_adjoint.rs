//! The adjoint of the rates, taken back through each refinement that was run.

use autodiff::{Adjoints, Inputs};
use pulp::Simd;

use super::kernel::HALF_SURVIVAL;
use super::plain::CUSHION;
use super::refinement::NEGLIGIBLE;
use super::workspace::{Scaling, StageRows, Workspace, add_product, add_scaled, dot, load, row, row_mut};

impl<S: Simd> Workspace<'_, S> {
    /// `vector` holds the adjoints of the last rates.
    #[inline(always)]
    pub fn back_through_refinements(&mut self, inputs: &Inputs<'_>, adjoints: &mut Adjoints<'_>) {
        let last = *self.refinements as usize;
        let mut seeded = 0.0;
        for (estimate, &seed) in row_mut(self.estimates, self.vector.len(), last).iter_mut().zip(&*self.vector) {
            estimate.rate_adjoint = seed;
            seeded += seed.abs();
        }
        for stage in (1..last + 1).rev() {
            self.back_through_solution(stage);
            if self.back_through_scaling(stage) < NEGLIGIBLE * seeded {
                return;
            }
        }
        let (simd, blocks) = (self.simd, self.blocks);
        for target in 0..self.fisheries.len() {
            let adjoint = self.back_through_quotient(target, 0);
            self.fisheries[target].catch_adjoint += CUSHION * adjoint;
            let adjoint = simd.splat_f64s(adjoint);
            for block in 0..blocks {
                let (cell, survival) = (target * blocks + block, load(simd, inputs.get(HALF_SURVIVAL), block));
                self.vulnerable_adjoint[cell] = simd.mul_add_e_f64s(adjoint, survival, self.vulnerable_adjoint[cell]);
                self.hand_over(adjoints.get(HALF_SURVIVAL), block, simd.mul_f64s(adjoint, self.vulnerable[cell]));
            }
        }
    }

    /// Takes a rate's adjoint through `catch / denominator`, and returns that of the denominator.
    #[inline(always)]
    fn back_through_quotient(&mut self, target: usize, stage: usize) -> f64 {
        let (estimate, fishery) = (self.estimates[stage * self.fisheries.len() + target], &mut self.fisheries[target]);
        let inverse = 1.0 / estimate.denominator;
        let catch_adjoint = estimate.rate_adjoint * estimate.slope * inverse;
        fishery.catch_adjoint += catch_adjoint;
        -catch_adjoint * fishery.catch * inverse
    }

    /// From a refinement's rates to the scaled total mortality, whose adjoint is left in `fishing_adjoint`.
    #[inline(always)]
    fn back_through_solution(&mut self, stage: usize) {
        let (simd, blocks, duration) = (self.simd, self.blocks, self.equation.duration);
        self.fishing_adjoint.fill(simd.splat_f64s(0.0));
        for target in 0..self.fisheries.len() {
            let adjoint = duration * self.back_through_quotient(target, stage);
            let [survival, slope] = StageRows::of(self.stage_rows, blocks, stage).after;
            add_scaled(simd, row_mut(self.vulnerable_adjoint, blocks, target), adjoint, survival);
            add_product(simd, self.fishing_adjoint, -duration * adjoint, row(self.vulnerable, blocks, target), slope);
        }
    }

    /// Through a refinement's scaling to the previous rates. Returns the size of their adjoints.
    #[inline(always)]
    fn back_through_scaling(&mut self, stage: usize) -> f64 {
        let (simd, blocks, targets, duration) = (self.simd, self.blocks, self.fisheries.len(), self.equation.duration);
        let rows = StageRows::of(self.stage_rows, blocks, stage);
        let Scaling { factor, denominator } = self.scalings[stage];
        let catch_adjoint = dot(simd, self.fishing_adjoint, rows.fishing) / denominator;
        let yield_adjoint = -catch_adjoint * factor;
        let (previous, current) = self.estimates[(stage - 1) * targets..][..2 * targets].split_at_mut(targets);
        for block in 0..blocks {
            let mut fished = simd.splat_f64s(0.0);
            for (target, estimate) in previous.iter().enumerate() {
                let vulnerable = self.vulnerable[target * blocks + block];
                fished = simd.mul_add_e_f64s(simd.splat_f64s(estimate.rate), vulnerable, fished);
            }
            let sensitivity = simd.mul_f64s(fished, rows.before[1][block]);
            let before = simd.mul_f64s(simd.splat_f64s(-duration * duration * yield_adjoint), sensitivity);
            let after = self.fishing_adjoint[block];
            self.mortality_adjoint[block] = simd.add_f64s(self.mortality_adjoint[block], simd.add_f64s(before, after));
            self.fishing_adjoint[block] = simd.mul_add_e_f64s(simd.splat_f64s(factor), after, before);
        }
        let mut remaining = 0.0;
        for (target, (previous, current)) in previous.iter_mut().zip(current).enumerate() {
            let through_mortality = dot(simd, self.fishing_adjoint, row(self.selectivity, blocks, target));
            previous.rate_adjoint = yield_adjoint * current.yield_before + through_mortality;
            remaining += previous.rate_adjoint.abs();
            let vulnerable = row_mut(self.vulnerable_adjoint, blocks, target);
            add_scaled(simd, vulnerable, duration * yield_adjoint * previous.rate, rows.before[0]);
            add_scaled(simd, row_mut(self.selectivity_adjoint, blocks, target), previous.rate, self.fishing_adjoint);
            self.fisheries[target].catch_adjoint += catch_adjoint;
        }
        remaining
    }
}
