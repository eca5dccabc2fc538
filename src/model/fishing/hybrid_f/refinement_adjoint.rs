//! The adjoint of the Fs, taken back through each refinement that was run.

use autodiff::{Adjoints, Inputs};
use pulp::Simd;

use super::kernel::HALF_SURVIVAL;
use super::plain::CUSHION;
use super::refinement::NEGLIGIBLE;
use super::rows::{add_product, add_scaled, dot, load, row, row_mut};
use super::workspace::{RefinementRows, Scaling, Workspace};

impl<S: Simd> Workspace<'_, S> {
    /// `vector` holds the adjoints of the last Fs.
    #[inline(always)]
    pub fn back_through_refinements(&mut self, inputs: &Inputs<'_>, adjoints: &mut Adjoints<'_>) {
        let last = *self.refinements as usize;
        let mut seeded = 0.0;
        for (estimate, &seed) in row_mut(self.estimates, self.vector.len(), last).iter_mut().zip(&*self.vector) {
            estimate.f_adjoint = seed;
            seeded += seed.abs();
        }
        for iteration in (1..last + 1).rev() {
            self.back_through_solution(iteration);
            if self.back_through_scaling(iteration) < NEGLIGIBLE * seeded {
                return;
            }
        }
        let simd = self.simd;
        let blocks = self.blocks;
        for target in 0..self.fisheries.len() {
            let adjoint = self.back_through_quotient(target, 0);
            self.fisheries[target].catch_adjoint += CUSHION * adjoint;
            let adjoint = simd.splat_f64s(adjoint);
            for block in 0..blocks {
                let cell = target * blocks + block;
                let survival = load(simd, inputs.get(HALF_SURVIVAL), block);
                self.vulnerable_adjoint[cell] = simd.mul_add_e_f64s(adjoint, survival, self.vulnerable_adjoint[cell]);
                self.add_to_adjoint(adjoints.get(HALF_SURVIVAL), block, simd.mul_f64s(adjoint, self.vulnerable[cell]));
            }
        }
    }

    /// Takes an F's adjoint through `catch / denominator`, and returns the denominator's adjoint.
    #[inline(always)]
    fn back_through_quotient(&mut self, target: usize, iteration: usize) -> f64 {
        let estimate = self.estimates[iteration * self.fisheries.len() + target];
        let fishery = &mut self.fisheries[target];
        let inverse = 1.0 / estimate.denominator;
        let catch_adjoint = estimate.f_adjoint * estimate.slope * inverse;
        fishery.catch_adjoint += catch_adjoint;
        -catch_adjoint * fishery.catch * inverse
    }

    /// From a refinement's Fs to the scaled total mortality, whose adjoint is left in `fishing_adjoint`.
    #[inline(always)]
    fn back_through_solution(&mut self, iteration: usize) {
        let simd = self.simd;
        let blocks = self.blocks;
        let duration = self.equation.duration;
        self.fishing_adjoint.fill(simd.splat_f64s(0.0));
        for target in 0..self.fisheries.len() {
            let adjoint = duration * self.back_through_quotient(target, iteration);
            let after = RefinementRows::of(self.refinement_rows, blocks, iteration).after;
            add_scaled(simd, row_mut(self.vulnerable_adjoint, blocks, target), adjoint, after.values);
            add_product(
                simd,
                self.fishing_adjoint,
                -duration * adjoint,
                row(self.vulnerable, blocks, target),
                after.slopes,
            );
        }
    }

    /// Through a refinement's scaling to the previous Fs. Returns the size of their adjoints.
    #[inline(always)]
    fn back_through_scaling(&mut self, iteration: usize) -> f64 {
        let simd = self.simd;
        let blocks = self.blocks;
        let targets = self.fisheries.len();
        let duration = self.equation.duration;
        let rows = RefinementRows::of(self.refinement_rows, blocks, iteration);
        let Scaling { factor, denominator } = self.scalings[iteration];
        let catch_adjoint = dot(simd, self.fishing_adjoint, rows.fishing) / denominator;
        let yield_adjoint = -catch_adjoint * factor;
        let (previous, current) = self.estimates[(iteration - 1) * targets..][..2 * targets].split_at_mut(targets);
        for block in 0..blocks {
            let mut fished = simd.splat_f64s(0.0);
            for (target, estimate) in previous.iter().enumerate() {
                let vulnerable = self.vulnerable[target * blocks + block];
                fished = simd.mul_add_e_f64s(simd.splat_f64s(estimate.apical_f), vulnerable, fished);
            }
            let sensitivity = simd.mul_f64s(fished, rows.before.slopes[block]);
            let before = simd.mul_f64s(simd.splat_f64s(-duration * duration * yield_adjoint), sensitivity);
            let after = self.fishing_adjoint[block];
            self.mortality_adjoint[block] = simd.add_f64s(self.mortality_adjoint[block], simd.add_f64s(before, after));
            self.fishing_adjoint[block] = simd.mul_add_e_f64s(simd.splat_f64s(factor), after, before);
        }
        let mut remaining = 0.0;
        for (target, (previous, current)) in previous.iter_mut().zip(current).enumerate() {
            let through_mortality = dot(simd, self.fishing_adjoint, row(self.selectivity, blocks, target));
            previous.f_adjoint = yield_adjoint * current.catch_per_f_before + through_mortality;
            remaining += previous.f_adjoint.abs();
            let vulnerable = row_mut(self.vulnerable_adjoint, blocks, target);
            add_scaled(simd, vulnerable, duration * yield_adjoint * previous.apical_f, rows.before.values);
            add_scaled(
                simd,
                row_mut(self.selectivity_adjoint, blocks, target),
                previous.apical_f,
                self.fishing_adjoint,
            );
            self.fisheries[target].catch_adjoint += catch_adjoint;
        }
        remaining
    }
}
