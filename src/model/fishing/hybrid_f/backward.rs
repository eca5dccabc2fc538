//! The backward pass: from the season's outputs to the rates, and from there to the inputs.

use autodiff::{Adjoints, Inputs};
use pulp::{Simd, WithSimd};

use super::kernel::{MORTALITY, NUMBERS, Solver, places};
use super::newton::solve;
use super::workspace::{Workspace, add_product, dot, load, row, row_mut, store};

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
        let [mortality, survivors, fish_years, rates, catches] = solver.outputs();
        let (rates, catches) = (&seeds[rates], &seeds[catches]);
        work.back_through_fates([&seeds[mortality], &seeds[survivors], &seeds[fish_years]], adjoints.get(NUMBERS));
        let implicit = *work.refinements < 0.0;
        if implicit {
            work.linearise();
        }
        work.back_to_rates(rates, catches);
        if implicit {
            solve::<true>(work.jacobian, work.vector);
        }
        work.back_from_rates(catches, implicit);
        if !implicit {
            work.back_through_refinements(inputs, adjoints);
        }
        work.back_to_inputs(inputs, adjoints);
    }
}

impl<S: Simd> Workspace<'_, S> {
    /// Leaves the adjoint of total mortality in `mortality_adjoint`.
    #[inline(always)]
    fn back_through_fates(&mut self, [mortality, survivors, fish_years]: [&[f64]; 3], mut numbers: Option<&mut [f64]>) {
        let (simd, duration) = (self.simd, self.simd.splat_f64s(self.equation.duration));
        for block in 0..self.blocks {
            let (lived, surviving) = self.fate(block);
            let (by_survivors, fish_years) =
                (simd.mul_f64s(load(simd, survivors, block), surviving), load(simd, fish_years, block));
            self.hand_over(numbers.as_deref_mut(), block, simd.mul_add_e_f64s(fish_years, lived, by_survivors));
            let per_fish = simd.mul_add_e_f64s(fish_years, simd.mul_f64s(duration, self.slope[block]), by_survivors);
            let lost = simd.mul_f64s(simd.mul_f64s(duration, self.numbers[block]), per_fish);
            self.mortality_adjoint[block] = simd.sub_f64s(load(simd, mortality, block), lost);
        }
    }

    #[inline(always)]
    fn back_through_yield(&mut self, target: usize, adjoint: f64) {
        let (vulnerable, factor) =
            (row(self.vulnerable, self.blocks, target), -self.equation.duration.powi(2) * adjoint);
        add_product(self.simd, self.mortality_adjoint, factor, vulnerable, self.slope);
    }

    /// Leaves the adjoints of the rates in `vector`.
    #[inline(always)]
    fn back_to_rates(&mut self, rates: &[f64], catches: &[f64]) {
        for (target, &seed) in catches.iter().enumerate() {
            self.back_through_yield(target, seed * self.fisheries[target].rate);
        }
        for (target, fishery) in self.fisheries.iter().enumerate() {
            let by_mortality = dot(self.simd, self.mortality_adjoint, row(self.selectivity, self.blocks, target));
            self.vector[target] = rates[target] + catches[target] * fishery.unit_yield + by_mortality;
        }
    }

    /// Starts the adjoints of each target. If `implicit`, `vector` holds the multipliers of the equations that tie the
    /// rates to the catches, and these are complete.
    #[inline(always)]
    fn back_from_rates(&mut self, catches: &[f64], implicit: bool) {
        let (simd, blocks) = (self.simd, self.blocks);
        for target in 0..catches.len() {
            let multiplier = if implicit { self.vector[target] } else { 0.0 };
            self.fisheries[target].catch_adjoint = multiplier;
            self.back_through_yield(target, -multiplier * self.fisheries[target].rate);
        }
        for (target, (fishery, &seed)) in self.fisheries.iter().zip(catches).enumerate() {
            let rate = simd.splat_f64s(fishery.rate);
            let by_yield = simd.splat_f64s((seed - fishery.catch_adjoint) * fishery.rate * self.equation.duration);
            let selectivity = row_mut(self.selectivity_adjoint, blocks, target);
            for (block, vulnerable) in row_mut(self.vulnerable_adjoint, blocks, target).iter_mut().enumerate() {
                *vulnerable = simd.mul_f64s(by_yield, self.survival[block]);
                selectivity[block] = simd.mul_f64s(rate, self.mortality_adjoint[block]);
            }
        }
    }

    #[inline(always)]
    fn back_to_inputs(&mut self, inputs: &Inputs<'_>, adjoints: &mut Adjoints<'_>) {
        let (simd, blocks) = (self.simd, self.blocks);
        // Adds a formula of each block to an input's adjoint, unless the input is constant.
        macro_rules! add_to {
            ($input:expr, |$block:ident| $addend:expr) => {
                if let Some(adjoint) = adjoints.get($input) {
                    for $block in 0..blocks {
                        self.hand_over(Some(adjoint), $block, $addend);
                    }
                }
            };
        }
        add_to!(MORTALITY, |block| self.mortality_adjoint[block]);
        for (target, fishery) in self.fisheries.iter().enumerate() {
            let [catch, selectivity, measure] = places(target);
            let (measures, selected) = (inputs.get(measure), row(self.selectivity, blocks, target));
            let (seed, direct) =
                (row(self.vulnerable_adjoint, blocks, target), row(self.selectivity_adjoint, blocks, target));
            add_to!(NUMBERS, |b| simd.mul_f64s(simd.mul_f64s(seed[b], load(simd, measures, b)), selected[b]));
            add_to!(selectivity, |b| {
                simd.mul_add_e_f64s(simd.mul_f64s(seed[b], load(simd, measures, b)), self.numbers[b], direct[b])
            });
            add_to!(measure, |b| simd.mul_f64s(simd.mul_f64s(seed[b], selected[b]), self.numbers[b]));
            if let Some(adjoint) = adjoints.get(catch) {
                adjoint[0] += fishery.catch_adjoint;
            }
        }
    }

    /// Adds to one block of an input's adjoint.
    #[inline(always)]
    pub fn hand_over(&self, adjoint: Option<&mut [f64]>, block: usize, addend: S::f64s) {
        if let Some(adjoint) = adjoint {
            store::<S>(adjoint, block, self.simd.add_f64s(load(self.simd, adjoint, block), addend));
        }
    }
}
