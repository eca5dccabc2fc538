//! The forward pass: the Fs that take the catches, and the season that follows from them.

use autodiff::Inputs;
use autodiff::simd::exprel_and_slope;
use pulp::{Simd, WithSimd};

use super::kernel::{HALF_SURVIVAL, MORTALITY, NUMBERS, Outputs, Solver, TargetInputs};
use super::rows::{dot, load, row, store};
use super::workspace::Workspace;

pub struct Forward<'a, 'i> {
    pub solver: &'a Solver,
    pub inputs: &'a Inputs<'i>,
    pub output: &'a mut [f64],
    pub scratch: &'a mut [f64],
}

impl WithSimd for Forward<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { solver, inputs, output, scratch } = self;
        let mut work = solver.size.workspace(simd, solver.equation, scratch);
        work.read(inputs);
        if work.newton() {
            *work.refinements = -1.0;
        } else {
            work.refine();
            work.update_mortality();
        }
        work.write(solver, output);
    }
}

impl<S: Simd> Workspace<'_, S> {
    /// Fills the rows that do not change, and makes the first estimate.
    #[inline(always)]
    fn read(&mut self, inputs: &Inputs<'_>) {
        let simd = self.simd;
        let blocks = self.blocks;
        let numbers = inputs.get(NUMBERS);
        let mortality = inputs.get(MORTALITY);
        let half_survival = inputs.get(HALF_SURVIVAL);
        for block in 0..blocks {
            self.numbers[block] = load(simd, numbers, block);
            self.mortality[block] = load(simd, mortality, block);
        }
        for target in 0..self.fisheries.len() {
            let TargetInputs { catch, selectivity, measure } = TargetInputs::of(target);
            let selectivity = inputs.get(selectivity);
            let measure = inputs.get(measure);
            let mut at_mid_season = simd.splat_f64s(0.0);
            for block in 0..blocks {
                let selected = load(simd, selectivity, block);
                let vulnerable =
                    simd.mul_f64s(simd.mul_f64s(selected, load(simd, measure, block)), self.numbers[block]);
                self.selectivity[target * blocks + block] = selected;
                self.vulnerable[target * blocks + block] = vulnerable;
                at_mid_season = simd.mul_add_e_f64s(vulnerable, load(simd, half_survival, block), at_mid_season);
            }
            self.fisheries[target].catch = inputs.get(catch)[0];
            self.first_estimate(target, simd.reduce_sum_f64s(at_mid_season));
        }
    }

    /// `Z = M + sum over f of F(f) S(f)` at the fisheries' Fs, with the mean survival and the catches per unit F there.
    #[inline(always)]
    pub fn update_mortality(&mut self) {
        let simd = self.simd;
        let blocks = self.blocks;
        let duration = self.equation.duration;
        for block in 0..blocks {
            let mut total = self.mortality[block];
            for (target, fishery) in self.fisheries.iter().enumerate() {
                total = simd.mul_add_e_f64s(
                    simd.splat_f64s(fishery.apical_f),
                    self.selectivity[target * blocks + block],
                    total,
                );
            }
            self.total[block] = total;
            let (survival, slope) = exprel_and_slope(simd, simd.mul_f64s(total, simd.splat_f64s(-duration)));
            self.survival[block] = survival;
            self.slope[block] = slope;
        }
        self.update_catch_per_f();
    }

    /// `V(f) = t sum over a of S w N exprel(-Z t)`
    #[inline(always)]
    pub fn update_catch_per_f(&mut self) {
        for (target, fishery) in self.fisheries.iter_mut().enumerate() {
            fishery.catch_per_f =
                self.equation.duration * dot(self.simd, row(self.vulnerable, self.blocks, target), self.survival);
        }
    }

    /// For one block: the years lived by each fish, `l = t exprel(-Z t)`, and the share that survives, `1 - Z l`.
    #[inline(always)]
    pub fn lived_and_surviving(&self, block: usize) -> (S::f64s, S::f64s) {
        let simd = self.simd;
        let lived = simd.mul_f64s(self.survival[block], simd.splat_f64s(self.equation.duration));
        let surviving = simd.sub_f64s(simd.splat_f64s(1.0), simd.mul_f64s(self.total[block], lived));
        // Rounding must not leave a negative number of fish.
        (lived, simd.max_f64s(simd.splat_f64s(0.0), surviving))
    }

    #[inline(always)]
    fn write(&self, solver: &Solver, output: &mut [f64]) {
        let Outputs { mortality, survivors, fish_years, apical_f, catches } = solver.outputs();
        for block in 0..self.blocks {
            let (lived, surviving) = self.lived_and_surviving(block);
            store::<S>(&mut output[mortality.clone()], block, self.total[block]);
            store::<S>(&mut output[survivors.clone()], block, self.simd.mul_f64s(self.numbers[block], surviving));
            store::<S>(&mut output[fish_years.clone()], block, self.simd.mul_f64s(self.numbers[block], lived));
        }
        for (target, fishery) in self.fisheries.iter().enumerate() {
            output[apical_f.start + target] = fishery.apical_f;
            output[catches.start + target] = fishery.apical_f * fishery.catch_per_f;
        }
    }
}
