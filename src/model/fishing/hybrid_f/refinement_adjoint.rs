//! The adjoint of the Fs, taken back through each refinement that was run.

use pulp::Simd;

use super::plain::CUSHION;
use super::refinement::NEGLIGIBLE;
use super::rows::{add_scaled, read_row, row, row_mut};
use super::workspace::{Scaling, Workspace};

impl<S: Simd> Workspace<'_, S> {
    /// Takes the adjoints in `vector` from the last Fs to the first estimates. Says whether any is left by then.
    #[inline(always)]
    pub fn back_through_refinements(&mut self) -> bool {
        let seeded: f64 = self.vector.iter().map(|seed| seed.abs()).sum();
        for iteration in (1..*self.refinements as usize + 1).rev() {
            self.back_through_quotients(iteration);
            self.fish_at(iteration - 1);
            self.update_survival::<true>(None);
            self.update_survival::<true>(Some(self.scalings[iteration].factor));
            let factor_adjoint = self.back_through_solution();
            let catch_adjoint = self.back_through_scaling(iteration, factor_adjoint);
            if self.back_to_estimates(iteration - 1, catch_adjoint) < NEGLIGIBLE * seeded {
                return false;
            }
        }
        true
    }

    /// From the adjoints of the first estimates, in `vector`.
    #[inline(always)]
    pub fn back_through_first_estimate(&mut self, half_survival: &[f64]) {
        let simd = self.simd;
        let blocks = self.blocks;
        read_row(simd, self.scaled.values, half_survival);
        self.back_through_quotients(0);
        self.half_survival_adjoint.fill(simd.splat_f64s(0.0));
        for (target, &adjoint) in self.vector.iter().enumerate() {
            self.fisheries[target].catch_adjoint += CUSHION * adjoint;
            add_scaled(simd, row_mut(self.vulnerable_adjoint, blocks, target), adjoint, self.scaled.values);
            add_scaled(simd, self.half_survival_adjoint, adjoint, row(self.vulnerable, blocks, target));
        }
    }

    /// Takes each F's adjoint through `catch / denominator`, and puts the denominator's adjoint in its place.
    #[inline(always)]
    fn back_through_quotients(&mut self, iteration: usize) {
        let estimates = row(self.estimates, self.fisheries.len(), iteration);
        for ((fishery, estimate), adjoint) in self.fisheries.iter_mut().zip(estimates).zip(&mut *self.vector) {
            let catch_adjoint = *adjoint * (estimate.slope * estimate.reciprocal);
            fishery.catch_adjoint += catch_adjoint;
            *adjoint = -catch_adjoint * (fishery.catch * estimate.reciprocal);
        }
    }

    /// From the denominators to the scaled total mortality, whose adjoint is left in `fishing_adjoint`. Returns the
    /// adjoint of the scaling.
    #[inline(always)]
    fn back_through_solution(&mut self) -> f64 {
        let simd = self.simd;
        let blocks = self.blocks;
        let by_slope = simd.splat_f64s(-self.duration.powi(2));
        let mut factor_adjoint = simd.splat_f64s(0.0);
        for block in 0..blocks {
            let mut sum = simd.splat_f64s(0.0);
            for (target, &adjoint) in self.vector.iter().enumerate() {
                sum = simd.mul_add_e_f64s(simd.splat_f64s(adjoint), self.vulnerable[target * blocks + block], sum);
            }
            let adjoint = simd.mul_f64s(sum, simd.mul_f64s(by_slope, self.scaled.slopes[block]));
            self.fishing_adjoint[block] = adjoint;
            factor_adjoint = simd.mul_add_e_f64s(adjoint, self.fishing[block], factor_adjoint);
        }
        simd.reduce_sum_f64s(factor_adjoint)
    }

    /// Through a refinement's scaling, to `fishing` and `fished`. Returns the adjoint of the total catch.
    #[inline(always)]
    fn back_through_scaling(&mut self, iteration: usize, factor_adjoint: f64) -> f64 {
        let simd = self.simd;
        let Scaling { factor, reciprocal } = self.scalings[iteration];
        let catch_adjoint = factor_adjoint * reciprocal;
        let by_value = simd.splat_f64s(-catch_adjoint * (factor * self.duration));
        let by_slope = simd.splat_f64s(catch_adjoint * (factor * self.duration.powi(2)));
        for block in 0..self.blocks {
            let before = simd.mul_f64s(by_slope, simd.mul_f64s(self.fished[block], self.survival.slopes[block]));
            let after = self.fishing_adjoint[block];
            let fishing = simd.mul_add_e_f64s(simd.splat_f64s(factor), after, before);
            self.mortality_adjoint[block] = simd.add_f64s(self.mortality_adjoint[block], simd.add_f64s(before, after));
            self.fishing_adjoint[block] = fishing;
            self.fished_adjoint[block] = simd.mul_f64s(by_value, self.survival.values[block]);
        }
        if self.solver.given.is_some() {
            add_scaled(simd, self.given_adjoint, 1.0, self.fishing_adjoint);
        }
        catch_adjoint
    }

    /// To each target's rows, and to its F at `iteration`, whose adjoint replaces the denominator's in `vector`.
    /// Returns the size of those adjoints.
    #[inline(always)]
    fn back_to_estimates(&mut self, iteration: usize, catch_adjoint: f64) -> f64 {
        let simd = self.simd;
        let blocks = self.blocks;
        let mut remaining = 0.0;
        for (target, estimate) in row(self.estimates, self.fisheries.len(), iteration).iter().enumerate() {
            let apical_f = simd.splat_f64s(estimate.apical_f);
            let by_denominator = simd.splat_f64s(self.duration * self.vector[target]);
            let selectivity = row(self.selectivity, blocks, target);
            let vulnerable = row(self.vulnerable, blocks, target);
            let selectivity_adjoint = row_mut(self.selectivity_adjoint, blocks, target);
            let vulnerable_adjoint = row_mut(self.vulnerable_adjoint, blocks, target);
            let mut by_fishing = simd.splat_f64s(0.0);
            let mut by_fished = simd.splat_f64s(0.0);
            for block in 0..blocks {
                let fishing = self.fishing_adjoint[block];
                let fished = self.fished_adjoint[block];
                by_fishing = simd.mul_add_e_f64s(fishing, selectivity[block], by_fishing);
                by_fished = simd.mul_add_e_f64s(fished, vulnerable[block], by_fished);
                let solved = simd.mul_add_e_f64s(by_denominator, self.scaled.values[block], vulnerable_adjoint[block]);
                vulnerable_adjoint[block] = simd.mul_add_e_f64s(apical_f, fished, solved);
                selectivity_adjoint[block] = simd.mul_add_e_f64s(apical_f, fishing, selectivity_adjoint[block]);
            }
            let adjoint = simd.reduce_sum_f64s(simd.add_f64s(by_fishing, by_fished));
            self.vector[target] = adjoint;
            self.fisheries[target].catch_adjoint += catch_adjoint;
            remaining += adjoint.abs();
        }
        remaining
    }
}
