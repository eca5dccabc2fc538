//! The backward pass: from the season's outputs to the Fs, and from there to the inputs.

use autodiff::{Adjoints, Inputs};
use pulp::{Simd, WithSimd};

use super::kernel::{MORTALITY, NUMBERS, Outputs, Solver, TargetInputs};
use super::newton::solve;
use super::rows::{add_product, dot, load, row, row_mut, store};
use super::workspace::Workspace;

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
        let mut work = solver.size.workspace(simd, solver.equation, scratch);
        let places = solver.outputs();
        let apical_f = &seeds[places.apical_f.clone()];
        let catches = &seeds[places.catches.clone()];
        work.back_through_survival(seeds, places, adjoints.get(NUMBERS));
        let implicit = *work.refinements < 0.0;
        if implicit {
            work.linearise();
        }
        work.back_to_f(apical_f, catches);
        if implicit {
            solve::<true>(work.jacobian, work.vector);
        }
        work.back_from_f(catches, implicit);
        if !implicit {
            work.back_through_refinements(inputs, adjoints);
        }
        work.back_to_inputs(inputs, adjoints);
    }
}

impl<S: Simd> Workspace<'_, S> {
    /// Leaves the adjoint of total mortality in `mortality_adjoint`.
    #[inline(always)]
    fn back_through_survival(&mut self, seeds: &[f64], places: Outputs, mut numbers: Option<&mut [f64]>) {
        let mortality = &seeds[places.mortality];
        let survivors = &seeds[places.survivors];
        let fish_years = &seeds[places.fish_years];
        let simd = self.simd;
        let duration = self.simd.splat_f64s(self.equation.duration);
        for block in 0..self.blocks {
            let (lived, surviving) = self.lived_and_surviving(block);
            let by_survivors = simd.mul_f64s(load(simd, survivors, block), surviving);
            let fish_years = load(simd, fish_years, block);
            self.add_to_adjoint(numbers.as_deref_mut(), block, simd.mul_add_e_f64s(fish_years, lived, by_survivors));
            let per_fish = simd.mul_add_e_f64s(fish_years, simd.mul_f64s(duration, self.slope[block]), by_survivors);
            let lost = simd.mul_f64s(simd.mul_f64s(duration, self.numbers[block]), per_fish);
            self.mortality_adjoint[block] = simd.sub_f64s(load(simd, mortality, block), lost);
        }
    }

    /// Adds `adjoint dV(f)/dZ` to the adjoint of total mortality.
    #[inline(always)]
    fn back_through_yield(&mut self, target: usize, adjoint: f64) {
        let vulnerable = row(self.vulnerable, self.blocks, target);
        let factor = -self.equation.duration.powi(2) * adjoint;
        add_product(self.simd, self.mortality_adjoint, factor, vulnerable, self.slope);
    }

    /// Leaves the adjoints of the Fs in `vector`.
    #[inline(always)]
    fn back_to_f(&mut self, apical_f: &[f64], catches: &[f64]) {
        for (target, &seed) in catches.iter().enumerate() {
            self.back_through_yield(target, seed * self.fisheries[target].apical_f);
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
            let multiplier = if implicit { self.vector[target] } else { 0.0 };
            self.fisheries[target].catch_adjoint = multiplier;
            self.back_through_yield(target, -multiplier * self.fisheries[target].apical_f);
        }
        for (target, (fishery, &seed)) in self.fisheries.iter().zip(catches).enumerate() {
            let apical_f = simd.splat_f64s(fishery.apical_f);
            let by_yield = simd.splat_f64s((seed - fishery.catch_adjoint) * fishery.apical_f * self.equation.duration);
            let selectivity = row_mut(self.selectivity_adjoint, blocks, target);
            for (block, vulnerable) in row_mut(self.vulnerable_adjoint, blocks, target).iter_mut().enumerate() {
                *vulnerable = simd.mul_f64s(by_yield, self.survival[block]);
                selectivity[block] = simd.mul_f64s(apical_f, self.mortality_adjoint[block]);
            }
        }
    }

    /// From total mortality and from `S w N`, to the kernel's inputs.
    #[inline(always)]
    fn back_to_inputs(&mut self, inputs: &Inputs<'_>, adjoints: &mut Adjoints<'_>) {
        let simd = self.simd;
        let blocks = self.blocks;
        // Adds a formula of each block to an input's adjoint, unless the input is constant.
        macro_rules! add_to {
            ($input:expr, |$block:ident| $addend:expr) => {
                if let Some(adjoint) = adjoints.get($input) {
                    for $block in 0..blocks {
                        self.add_to_adjoint(Some(adjoint), $block, $addend);
                    }
                }
            };
        }
        add_to!(MORTALITY, |block| self.mortality_adjoint[block]);
        for (target, fishery) in self.fisheries.iter().enumerate() {
            let TargetInputs { catch, selectivity, measure } = TargetInputs::of(target);
            let measures = inputs.get(measure);
            let selected = row(self.selectivity, blocks, target);
            let seed = row(self.vulnerable_adjoint, blocks, target);
            let direct = row(self.selectivity_adjoint, blocks, target);
            add_to!(NUMBERS, |block| {
                let measured = simd.mul_f64s(seed[block], load(simd, measures, block));
                simd.mul_f64s(measured, selected[block])
            });
            add_to!(selectivity, |block| {
                let measured = simd.mul_f64s(seed[block], load(simd, measures, block));
                simd.mul_add_e_f64s(measured, self.numbers[block], direct[block])
            });
            add_to!(measure, |block| simd.mul_f64s(simd.mul_f64s(seed[block], selected[block]), self.numbers[block]));
            if let Some(adjoint) = adjoints.get(catch) {
                adjoint[0] += fishery.catch_adjoint;
            }
        }
    }

    /// Adds to one block of an input's adjoint.
    #[inline(always)]
    pub fn add_to_adjoint(&self, adjoint: Option<&mut [f64]>, block: usize, addend: S::f64s) {
        if let Some(adjoint) = adjoint {
            store::<S>(adjoint, block, self.simd.add_f64s(load(self.simd, adjoint, block), addend));
        }
    }
}
