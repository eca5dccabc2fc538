//! The first estimate and its refinements, step by step. `plain` has their equations.

use pulp::Simd;

use super::layout::{AT_LIMIT, Estimates, REFINED, Scaling};
use super::plain::{CUSHION, GUARD};
use super::workspace::{Workspace, nth_run};
use crate::model::fishing::blocks::{Block, each_target, weighted_sum};

/// Work that would change an F, or its adjoint, by less than this share is skipped.
pub(super) const NEGLIGIBLE: f64 = 1e-9;
/// Where the refinements are not shown to contract, they stop only after a change of less than this share.
const STANDSTILL: f64 = 1e-11;
/// Keeps the first estimate of an idle target, and its slopes, finite.
const LEAST_STOCK: f64 = 1e-100;

impl Scaling {
    /// The most that a refinement leaves of a change in the Fs, clear of the ceiling. A change of some share in them
    /// moves the scaled fishing mortality by at most twice that share, and `ln V` by at most `t / 2` times the change
    /// in Z.
    #[inline(always)]
    pub fn contraction(self, duration: f64) -> f64 {
        duration * self.most_scaled()
    }

    /// No age's fishing mortality is larger after the scaling. It is infinite if that is negative.
    #[inline(always)]
    pub fn most_scaled(self) -> f64 {
        if self.factor < 0.0 { f64::INFINITY } else { self.factor * self.most_fishing }
    }
}

impl<S: Simd, const G: usize> Workspace<'_, S, G> {
    /// `F = -ln(1 - cap(C / (at_mid_season + 0.1 C))) / t`, where `at_mid_season` is the sum of `S w N exp(-M t / 2)`.
    #[inline(always)]
    pub fn first_estimates(&mut self, half_survival: &[f64]) {
        self.ages.each(
            #[inline(always)]
            |block| self.stock[block.index].fish_years = self.stock[block.index].numbers * block.of(half_survival),
        );
        let per_year = 1.0 / self.solver.equation.duration;
        for group in 0..self.groups() {
            let catches = self.fisheries[group].catch;
            let at_mid_season = self.catch_per_f(group);
            let reciprocal: [f64; G] =
                each_target(|place| 1.0 / (at_mid_season[place] + (CUSHION * catches[place] + LEAST_STOCK)));
            let mut exploitation: [f64; G] = each_target(|place| catches[place] * reciprocal[place]);
            let slopes = self.solver.exploitation_ceiling.apply(&mut exploitation);
            let escaping = exploitation.map(|share| 1.0 - share);
            let apical_f = Block::logarithms(self.simd, escaping).map(|logarithm| -logarithm * per_year);
            let slope = each_target(|place| slopes[place] * per_year / escaping[place]);
            self.estimates[group] = Estimates { apical_f, reciprocal, slope };
        }
    }

    /// Gives the fisheries the Fs of the last refinement that matters.
    #[inline(always)]
    pub fn refine(&mut self) {
        let total_catch = self.fisheries.iter().map(|fisheries| fisheries.catch.iter().sum::<f64>()).sum();
        self.summary.outcome = REFINED;
        let mut iteration = 0;
        while iteration < self.solver.equation.refinements {
            iteration += 1;
            self.scale(iteration, total_catch);
            if self.solve_at_scaling(iteration) {
                break;
            }
        }
        self.summary.refinements = iteration as f64;
        let last = nth_run(self.estimates, iteration, self.fisheries.len());
        for (fisheries, estimates) in self.fisheries.iter_mut().zip(last) {
            fisheries.apical_f = estimates.apical_f;
        }
    }

    /// `fishing` and `yields` at one block, from the Fs of one iteration.
    #[inline(always)]
    pub fn fishing_and_yields(&self, iteration: usize, block: usize) -> (Block<S>, Block<S>) {
        let estimates = nth_run(self.estimates, iteration, self.groups());
        let [solved, yields] = self.over_groups(
            block,
            #[inline(always)]
            |group, gear| {
                let apical_f = &estimates[group].apical_f;
                [weighted_sum(apical_f, &gear.selectivity), weighted_sum(apical_f, &gear.yields)]
            },
        );
        (self.with_given(block, solved), yields)
    }

    /// Finds a refinement's scaling `r`, and the fish-years at `M + r fishing`.
    #[inline(always)]
    fn scale(&mut self, iteration: usize, total_catch: f64) {
        let previous = nth_run(self.estimates, iteration - 1, self.groups());
        let most_fishing = self.most_fishing(previous.iter().map(|estimates| estimates.apical_f));
        let mut caught = self.zero();
        self.solver.years_lived.up_to(
            self.simd,
            self.summary.most_mortality + most_fishing,
            #[inline(always)]
            |formula| {
                for block in 0..self.stock.len() {
                    let (fishing, yields) = self.fishing_and_yields(iteration - 1, block);
                    let at_age = &mut self.stock[block];
                    at_age.fishing = fishing;
                    caught = caught.plus(yields * at_age.numbers, formula.at(at_age.mortality + fishing).lived);
                }
            },
        );
        let guarded = caught.sum() + GUARD;
        let scaling = Scaling { factor: total_catch / guarded, reciprocal: 1.0 / guarded, most_fishing };
        self.scalings[iteration] = scaling;
        self.solver.years_lived.up_to(
            self.simd,
            self.summary.most_mortality + scaling.most_scaled(),
            #[inline(always)]
            |formula| {
                for at_age in &mut *self.stock {
                    let life = formula.at(at_age.mortality.plus_scaled(scaling.factor, at_age.fishing));
                    at_age.fish_years = at_age.numbers * life.lived;
                }
            },
        );
    }

    /// Solves each F at those fish-years. Says whether the Fs have settled.
    #[inline(always)]
    fn solve_at_scaling(&mut self, iteration: usize) -> bool {
        let groups = self.groups();
        let contraction = self.scalings[iteration].contraction(self.solver.equation.duration);
        // All further changes form a geometric series.
        let last_change = NEGLIGIBLE * (1.0 - contraction) / (contraction + NEGLIGIBLE);
        // The first estimate may be near by chance, while its slopes are not.
        let mut is_at_limit = iteration > 1 && contraction < 0.5;
        let mut stands_still = iteration > 1;
        for group in 0..groups {
            let catches = self.fisheries[group].catch;
            let reciprocal = self.catch_per_f(group).map(|catch_per_f| 1.0 / (catch_per_f + GUARD));
            let mut apical_f: [f64; G] = each_target(|place| catches[place] * reciprocal[place]);
            let slope = self.solver.f_ceiling.apply(&mut apical_f);
            self.estimates[iteration * groups + group] = Estimates { apical_f, reciprocal, slope };
            let previous = &self.estimates[(iteration - 1) * groups + group].apical_f;
            for place in 0..if is_at_limit || stands_still { G } else { 0 } {
                let change = (apical_f[place] - previous[place]).abs();
                is_at_limit &= (change <= last_change * apical_f[place]) & (slope[place].abs() < 1.0 + NEGLIGIBLE);
                stands_still &= change <= STANDSTILL * apical_f[place];
            }
        }
        if is_at_limit {
            self.summary.outcome = AT_LIMIT;
        }
        is_at_limit || stands_still
    }
}
