//! The first estimate and its refinements, step by step. `plain` has their equations.

use pulp::Simd;

use super::plain::{CUSHION, GUARD};
use super::rows::{dot, row};
use super::workspace::{Estimate, Scaling, Workspace};

/// Work that would change an F, or its adjoint, by less than this share is skipped.
pub(super) const NEGLIGIBLE: f64 = 1e-9;
/// Where the refinements are not shown to contract, they stop only after a change of less than this share.
const STANDSTILL: f64 = 1e-11;

impl<S: Simd> Workspace<'_, S> {
    /// `F = -ln(1 - cap(C / (at_mid_season + 0.1 C))) / t`, where `at_mid_season` is the sum of `S w N exp(-M t / 2)`.
    #[inline(always)]
    pub fn first_estimate(&mut self, target: usize, at_mid_season: f64) {
        let fishery = &mut self.fisheries[target];
        let reciprocal = 1.0 / (at_mid_season + CUSHION * fishery.catch + f64::MIN_POSITIVE);
        let (exploitation, slope) = self.solver.exploitation_ceiling.value_and_slope(fishery.catch * reciprocal);
        let per_year = 1.0 / self.duration;
        fishery.apical_f = -(1.0 - exploitation).ln() * per_year;
        let slope = slope * per_year / (1.0 - exploitation);
        self.estimates[target] = Estimate { apical_f: fishery.apical_f, reciprocal, slope };
    }

    /// Gives the fisheries the Fs of the last refinement.
    #[inline(always)]
    pub fn refine(&mut self) {
        let total_catch = self.fisheries.iter().map(|fishery| fishery.catch).sum();
        let mut iteration = 0;
        while iteration < self.solver.equation.refinements {
            iteration += 1;
            if self.refine_once(iteration, total_catch) {
                break;
            }
        }
        *self.refinements = iteration as f64;
        let last = row(self.estimates, self.fisheries.len(), iteration);
        for (fishery, estimate) in self.fisheries.iter_mut().zip(last) {
            fishery.apical_f = estimate.apical_f;
        }
    }

    /// Fills `fishing` and `fished` at the Fs of one iteration.
    #[inline(always)]
    pub fn fish_at(&mut self, iteration: usize) {
        let simd = self.simd;
        let blocks = self.blocks;
        let estimates = row(self.estimates, self.fisheries.len(), iteration);
        let mut most = simd.splat_f64s(0.0);
        for block in 0..blocks {
            let mut fishing = self.given_fishing(block);
            let mut fished = simd.splat_f64s(0.0);
            for (target, estimate) in estimates.iter().enumerate() {
                let apical_f = simd.splat_f64s(estimate.apical_f);
                fishing = simd.mul_add_e_f64s(apical_f, self.selectivity[target * blocks + block], fishing);
                fished = simd.mul_add_e_f64s(apical_f, self.vulnerable[target * blocks + block], fished);
            }
            self.fishing[block] = fishing;
            self.fished[block] = fished;
            most = simd.max_f64s(most, simd.abs_f64s(fishing));
        }
        self.most_fishing = simd.reduce_max_f64s(most);
    }

    /// One refinement: scales the fishing mortality by `r`, and solves each F there. Says whether the Fs have settled.
    #[inline(always)]
    fn refine_once(&mut self, iteration: usize, total_catch: f64) -> bool {
        let simd = self.simd;
        let targets = self.fisheries.len();
        self.fish_at(iteration - 1);
        self.update_survival::<false>(None);
        let reciprocal = 1.0 / (self.duration * dot(simd, self.fished, self.survival.values) + GUARD);
        let factor = total_catch * reciprocal;
        self.scalings[iteration] = Scaling { factor, reciprocal };
        self.update_survival::<false>(Some(factor));

        // A change of some share in the Fs moves the scaled fishing mortality by at most twice that share, and `ln V`
        // by at most `t / 2` times the change in Z. Clear of the ceiling, all further changes form a geometric series.
        let contraction = self.duration * factor * self.most_fishing;
        let last_change = if contraction < 0.5 { NEGLIGIBLE * (1.0 - contraction) / contraction } else { STANDSTILL };
        let (previous, current) = self.estimates[(iteration - 1) * targets..][..2 * targets].split_at_mut(targets);
        let mut settled = true;
        for target in 0..targets {
            let vulnerable = row(self.vulnerable, self.blocks, target);
            let reciprocal = 1.0 / (self.duration * dot(simd, vulnerable, self.scaled.values) + GUARD);
            let (apical_f, slope) = self.solver.f_ceiling.value_and_slope(self.fisheries[target].catch * reciprocal);
            current[target] = Estimate { apical_f, reciprocal, slope };
            if settled {
                let allowed = if slope < 1.0 + NEGLIGIBLE { last_change } else { STANDSTILL };
                settled = (apical_f - previous[target].apical_f).abs() <= allowed * apical_f;
            }
        }
        // The first estimate may be near by chance, while its slopes are not.
        settled && iteration > 1
    }
}
