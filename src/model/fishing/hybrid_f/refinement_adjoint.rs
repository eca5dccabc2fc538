//! The adjoint of the Fs, taken back through the refinements.

use autodiff::Adjoints;
use pulp::Simd;

use super::kernel::HALF_SURVIVAL;
use super::layout::{AT_LIMIT, Scaling};
use super::plain::CUSHION;
use super::refinement::NEGLIGIBLE;
use super::workspace::{Workspace, nth_run, nth_run_mut};
use crate::model::fishing::blocks::{Block, each_target};

/// At their limit, each refinement at least halves an adjoint, so that these leave nothing of it.
const MOST_AT_LIMIT: usize = 32;
/// The next refinement is taken to leave at most this multiple of the share that the last one left.
const SAFETY_FACTOR: f64 = 4.0;

impl<S: Simd, const G: usize> Workspace<'_, S, G> {
    /// Takes the adjoints of the Fs from the last to the first estimates. Says whether any is left by then.
    #[inline(always)]
    pub fn back_through_refinements(&mut self) -> bool {
        let negligible = NEGLIGIBLE * self.size_of_seeds();
        let is_at_limit = self.summary.outcome == AT_LIMIT;
        for iteration in (1..self.summary.refinements as usize + 1).rev() {
            self.linearise(iteration);
            if is_at_limit {
                self.sum_at_limit(iteration, negligible);
            }
            self.back_through_refinement::<true>(iteration);
            if is_at_limit || self.size_of_seeds() < negligible {
                return false;
            }
        }
        true
    }

    #[inline(always)]
    fn size_of_seeds(&self) -> f64 {
        self.seeds.iter().map(|seeds| seeds.apical_f.iter().map(|seed| seed.abs()).sum::<f64>()).sum()
    }

    /// At the limit, all refinements are the same. The adjoints that would enter each are therefore summed, and pass
    /// through one to the inputs.
    #[inline(always)]
    fn sum_at_limit(&mut self, iteration: usize, negligible: f64) {
        let bound = self.scalings[iteration].contraction(self.solver.equation.duration);
        // The first step may shrink the adjoints by more than later ones do, so it does not count.
        let mut previous = 0.0;
        for seeds in &mut *self.seeds {
            seeds.total = seeds.apical_f;
        }
        for _ in 0..MOST_AT_LIMIT {
            self.back_through_refinement::<false>(iteration);
            for seeds in &mut *self.seeds {
                seeds.total = each_target(|place| seeds.total[place] + seeds.apical_f[place]);
            }
            let size = self.size_of_seeds();
            if size * bound <= negligible || SAFETY_FACTOR * size * size <= negligible * previous {
                break;
            }
            previous = size;
        }
        for seeds in &mut *self.seeds {
            seeds.apical_f = seeds.total;
        }
    }

    /// Computes the rows of one refinement again, with their slopes.
    #[inline(always)]
    fn linearise(&mut self, iteration: usize) {
        let scaling = self.scalings[iteration];
        let most_fishing = scaling.most_fishing.max(scaling.most_scaled());
        self.solver.years_lived.up_to(
            self.simd,
            self.summary.most_mortality + most_fishing,
            #[inline(always)]
            |formula| {
                for block in 0..self.stock.len() {
                    let (fishing, yields) = self.fishing_and_yields(iteration - 1, block);
                    let at_age = &mut self.stock[block];
                    let life = formula.at(at_age.mortality + fishing);
                    let scaled = formula.at(at_age.mortality.plus_scaled(scaling.factor, fishing));
                    at_age.fishing = fishing;
                    at_age.yields = yields;
                    at_age.lived = life.lived;
                    at_age.decline = at_age.numbers * life.decline;
                    at_age.scaled_lived = scaled.lived;
                    at_age.scaled_decline = at_age.numbers * scaled.decline;
                }
            },
        );
    }

    /// From the adjoints of a refinement's Fs to those of the Fs before it. With `INPUTS`, it also adds to those of the
    /// kernel's inputs.
    #[inline(always)]
    fn back_through_refinement<const INPUTS: bool>(&mut self, iteration: usize) {
        self.back_through_quotients::<INPUTS>(iteration);
        let catch_adjoint = self.back_through_scaling::<INPUTS>(iteration);
        self.back_to_estimates::<INPUTS>(iteration - 1, catch_adjoint);
    }

    /// Takes each F's adjoint through `catch / denominator`, and leaves the denominator's in `catch_per_f`.
    #[inline(always)]
    fn back_through_quotients<const INPUTS: bool>(&mut self, iteration: usize) {
        let estimates = nth_run(self.estimates, iteration, self.fisheries.len());
        for ((fisheries, estimates), seeds) in self.fisheries.iter().zip(estimates).zip(&mut *self.seeds) {
            let by_catch: [f64; G] =
                each_target(|place| seeds.apical_f[place] * (estimates.slope[place] * estimates.reciprocal[place]));
            seeds.catch_per_f =
                each_target(|place| -by_catch[place] * (fisheries.catch[place] * estimates.reciprocal[place]));
            if INPUTS {
                seeds.catch = each_target(|place| seeds.catch[place] + by_catch[place]);
            }
        }
    }

    /// From the denominators, through the scaled total mortality and the scaling, to `fishing` and `yields`. Returns
    /// the adjoint of the total catch.
    #[inline(always)]
    fn back_through_scaling<const INPUTS: bool>(&mut self, iteration: usize) -> f64 {
        let Scaling { factor, reciprocal, .. } = self.scalings[iteration];
        let mut by_factor = self.zero();
        for block in 0..self.stock.len() {
            let by_fish_years = self.fish_years_adjoint(block);
            let at_age = &mut self.stock[block];
            at_age.fishing_adjoint = by_fish_years;
            by_factor = by_factor.minus(by_fish_years, at_age.scaled_decline * at_age.fishing);
        }
        let by_factor = by_factor.sum();
        let by_caught = by_factor * (-factor * reciprocal);
        for at_age in &mut *self.stock {
            let by_fish_years = by_caught * at_age.yields;
            let lost = by_fish_years * at_age.decline;
            let by_scaled_years = at_age.fishing_adjoint;
            let scaled_lost = by_scaled_years * at_age.scaled_decline;
            at_age.fishing_adjoint = (-factor * scaled_lost) - lost;
            at_age.yields_adjoint = by_caught * (at_age.numbers * at_age.lived);
            if INPUTS {
                let by_scaled = at_age.numbers_adjoint.plus(by_scaled_years, at_age.scaled_lived);
                at_age.numbers_adjoint = by_scaled.plus(by_fish_years, at_age.lived);
                at_age.mortality_adjoint = at_age.mortality_adjoint - scaled_lost - lost;
            }
            if INPUTS && self.solver.given.is_some() {
                at_age.given_adjoint += at_age.fishing_adjoint;
            }
        }
        by_factor * reciprocal
    }

    /// To each target's F at `iteration`, and to its rows.
    #[inline(always)]
    fn back_to_estimates<const INPUTS: bool>(&mut self, iteration: usize, catch_adjoint: f64) {
        let blocks = self.stock.len();
        for group in 0..self.groups() {
            let apical_f = self.estimates[iteration * self.groups() + group].apical_f;
            let by_denominator = self.seeds[group].catch_per_f;
            let mut sums = [self.zero(); G];
            let gears = nth_run(self.gears, group, blocks).iter().zip(nth_run_mut(self.gear_adjoints, group, blocks));
            for (at_age, (gear, adjoint)) in self.stock.iter().zip(gears) {
                let by_fishing = at_age.fishing_adjoint;
                let by_yields = at_age.yields_adjoint;
                let fish_years = at_age.numbers * at_age.scaled_lived;
                for place in 0..G {
                    sums[place] += (gear.selectivity[place] * by_fishing).plus(gear.yields[place], by_yields);
                    if INPUTS {
                        adjoint.selectivity[place] =
                            adjoint.selectivity[place].plus_scaled(apical_f[place], by_fishing);
                        adjoint.yields[place] = adjoint.yields[place]
                            .plus_scaled(by_denominator[place], fish_years)
                            .plus_scaled(apical_f[place], by_yields);
                    }
                }
            }
            let seeds = &mut self.seeds[group];
            seeds.apical_f = Block::sums(sums);
            if INPUTS {
                seeds.catch = seeds.catch.map(|adjoint| adjoint + catch_adjoint);
            }
        }
    }

    /// From the adjoints of the first estimates.
    #[inline(always)]
    pub fn back_through_first_estimates(&mut self, half_survival: &[f64], adjoints: &mut Adjoints<'_>) {
        let blocks = self.stock.len();
        self.back_through_quotients::<true>(0);
        self.ages.each(
            #[inline(always)]
            |block| {
                let by_mid_season = self.fish_years_adjoint(block.index);
                let surviving = block.of(half_survival);
                let at_age = &mut self.stock[block.index];
                at_age.fish_years = at_age.numbers * surviving;
                at_age.fishing_adjoint = by_mid_season;
                at_age.numbers_adjoint = at_age.numbers_adjoint.plus(by_mid_season, surviving);
            },
        );
        for (group, seeds) in self.seeds.iter_mut().enumerate() {
            let by_denominator = seeds.catch_per_f;
            seeds.catch = each_target(|place| seeds.catch[place] + CUSHION * by_denominator[place]);
            for (at_age, adjoint) in self.stock.iter().zip(nth_run_mut(self.gear_adjoints, group, blocks)) {
                for (yields, &by_denominator) in adjoint.yields.iter_mut().zip(&by_denominator) {
                    *yields = yields.plus_scaled(by_denominator, at_age.fish_years);
                }
            }
        }
        self.ages.add(
            adjoints.get(HALF_SURVIVAL),
            #[inline(always)]
            |block| self.stock[block].numbers * self.stock[block].fishing_adjoint,
        );
    }
}
