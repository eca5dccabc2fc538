//! The backward pass: from the season's outputs to the Fs, and from there to the inputs.

use autodiff::{Adjoints, Inputs};
use pulp::Simd;

use super::kernel::{HALF_SURVIVAL, MORTALITY, NUMBERS, Outputs, Solver, TargetInputs};
use super::newton::{factor, solve};
use super::rows::{add_product, add_row, dot, load, row, row_mut};
use super::shape::{Pass, Shape};
use super::workspace::Workspace;

pub struct Backward<'a, 'i, 'j> {
    pub solver: &'a Solver,
    pub inputs: &'a Inputs<'i>,
    pub rows: &'a mut [f64],
    pub saved: &'a mut [f64],
    pub seeds: &'a [f64],
    pub adjoints: &'a mut Adjoints<'j>,
}

impl Pass for Backward<'_, '_, '_> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S, shape: Shape) {
        let Self { solver, inputs, rows, saved, seeds, adjoints } = self;
        let mut work = Workspace::new(simd, solver, shape, rows, saved);
        let targets = shape.targets;
        work.read(inputs);
        work.update_mortality::<true>();
        let places = solver.outputs();
        let apical_f = &seeds[places.apical_f.start..][..targets];
        let catches = &seeds[places.catches.start..][..targets];
        work.back_through_survival(seeds, places);
        work.back_to_f(apical_f, catches);
        let implicit = *work.refinements < 0.0;
        if implicit {
            work.linearise();
            factor(work.jacobian, targets);
            solve::<true>(work.jacobian, work.vector);
        }
        work.back_from_f(catches, implicit);
        if !implicit && work.back_through_refinements() {
            work.back_through_first_estimate(inputs.get(HALF_SURVIVAL));
            add_row(simd, adjoints.get(HALF_SURVIVAL), work.half_survival_adjoint);
        }
        work.back_to_inputs(inputs, adjoints);
    }
}

impl<S: Simd> Workspace<'_, S> {
    /// Starts the adjoint of the numbers, and leaves that of total mortality in `mortality_adjoint`.
    #[inline(always)]
    fn back_through_survival(&mut self, seeds: &[f64], places: Outputs) {
        let ages = self.solver.size.ages;
        let mortality = &seeds[places.mortality.start..][..ages];
        let survivors = &seeds[places.survivors.start..][..ages];
        let fish_years = &seeds[places.fish_years.start..][..ages];
        let simd = self.simd;
        let duration = simd.splat_f64s(self.duration);
        for block in 0..self.blocks {
            let (lived, surviving) = self.lived_and_surviving(block);
            let by_survivors = simd.mul_f64s(load(simd, survivors, block), surviving);
            let fish_years = load(simd, fish_years, block);
            self.numbers_adjoint[block] = simd.mul_add_e_f64s(fish_years, lived, by_survivors);
            let slope = simd.mul_f64s(duration, self.survival.slopes[block]);
            let per_fish = simd.mul_add_e_f64s(fish_years, slope, by_survivors);
            let lost = simd.mul_f64s(simd.mul_f64s(duration, self.numbers[block]), per_fish);
            self.mortality_adjoint[block] = simd.sub_f64s(load(simd, mortality, block), lost);
        }
    }

    /// Adds `adjoint dV(f)/dZ` to the adjoint of total mortality.
    #[inline(always)]
    fn back_through_yield(&mut self, target: usize, adjoint: f64) {
        let vulnerable = row(self.vulnerable, self.blocks, target);
        let factor = -self.duration.powi(2) * adjoint;
        add_product(self.simd, self.mortality_adjoint, factor, vulnerable, self.survival.slopes);
    }

    /// Leaves the adjoints of the Fs in `vector`.
    #[inline(always)]
    fn back_to_f(&mut self, apical_f: &[f64], catches: &[f64]) {
        for (target, &seed) in catches.iter().enumerate() {
            if seed != 0.0 {
                self.back_through_yield(target, seed * self.fisheries[target].apical_f);
            }
        }
        for (target, fishery) in self.fisheries.iter().enumerate() {
            let by_mortality = dot(self.simd, self.mortality_adjoint, row(self.selectivity, self.blocks, target));
            self.vector[target] = apical_f[target] + catches[target] * fishery.catch_per_f + by_mortality;
        }
    }

    /// Starts the adjoints of each target. If `implicit`, `vector` holds the multipliers of the equations that tie the
    /// Fs to the catches, and these are complete.
    #[inline(always)]
    fn back_from_f(&mut self, catches: &[f64], implicit: bool) {
        let simd = self.simd;
        let blocks = self.blocks;
        for target in 0..catches.len() {
            self.fisheries[target].catch_adjoint = if implicit { self.vector[target] } else { 0.0 };
            if implicit {
                self.back_through_yield(target, -self.vector[target] * self.fisheries[target].apical_f);
            }
        }
        if self.solver.given.is_some() {
            self.given_adjoint.copy_from_slice(self.mortality_adjoint);
        }
        for (target, (fishery, &seed)) in self.fisheries.iter().zip(catches).enumerate() {
            let apical_f = simd.splat_f64s(fishery.apical_f);
            let by_yield = simd.splat_f64s((seed - fishery.catch_adjoint) * fishery.apical_f * self.duration);
            let selectivity = row_mut(self.selectivity_adjoint, blocks, target);
            for (block, vulnerable) in row_mut(self.vulnerable_adjoint, blocks, target).iter_mut().enumerate() {
                *vulnerable = simd.mul_f64s(by_yield, self.survival.values[block]);
                selectivity[block] = simd.mul_f64s(apical_f, self.mortality_adjoint[block]);
            }
        }
    }

    /// From total mortality and from `S w N`, to the kernel's inputs.
    #[inline(always)]
    fn back_to_inputs(&mut self, inputs: &Inputs<'_>, adjoints: &mut Adjoints<'_>) {
        let simd = self.simd;
        let blocks = self.blocks;
        for (target, fishery) in self.fisheries.iter().enumerate() {
            let TargetInputs { catch, selectivity, measure } = TargetInputs::of(target);
            let measures = inputs.get(measure);
            let selected = row(self.selectivity, blocks, target);
            // The adjoint of `S w N` becomes that of `w`.
            let seeds = row_mut(self.vulnerable_adjoint, blocks, target);
            let direct = row_mut(self.selectivity_adjoint, blocks, target);
            for block in 0..blocks {
                let seed = seeds[block];
                let share = selected[block];
                let numbers = self.numbers[block];
                let measured = simd.mul_f64s(seed, load(simd, measures, block));
                self.numbers_adjoint[block] = simd.mul_add_e_f64s(measured, share, self.numbers_adjoint[block]);
                direct[block] = simd.mul_add_e_f64s(measured, numbers, direct[block]);
                seeds[block] = simd.mul_f64s(simd.mul_f64s(seed, share), numbers);
            }
            add_row(simd, adjoints.get(selectivity), direct);
            add_row(simd, adjoints.get(measure), seeds);
            if let Some(adjoint) = adjoints.get(catch) {
                adjoint[0] += fishery.catch_adjoint;
            }
        }
        add_row(simd, adjoints.get(NUMBERS), self.numbers_adjoint);
        add_row(simd, adjoints.get(MORTALITY), self.mortality_adjoint);
        if let Some(given) = self.solver.given {
            add_row(simd, adjoints.get(given), self.given_adjoint);
        }
    }
}
