//! The forward pass: the rates that take the catches, and the season that follows from them.

use autodiff::Inputs;
use autodiff::simd::exprel_and_slope;
use pulp::{Simd, WithSimd};

use super::kernel::{HALF_SURVIVAL, MORTALITY, NUMBERS, Solver, places};
use super::workspace::{Workspace, dot, load, row, store};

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
            work.expose();
        }
        work.write(solver, output);
    }
}

impl<S: Simd> Workspace<'_, S> {
    /// Fills the rows that do not change, and makes the first estimate.
    #[inline(always)]
    fn read(&mut self, inputs: &Inputs<'_>) {
        let (simd, blocks) = (self.simd, self.blocks);
        let (numbers, mortality, half_survival) =
            (inputs.get(NUMBERS), inputs.get(MORTALITY), inputs.get(HALF_SURVIVAL));
        for block in 0..blocks {
            self.numbers[block] = load(simd, numbers, block);
            self.mortality[block] = load(simd, mortality, block);
        }
        for target in 0..self.fisheries.len() {
            let [catch, selectivity, measure] = places(target);
            let (selectivity, measure) = (inputs.get(selectivity), inputs.get(measure));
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

    /// Works out total mortality, survival and the unit yields at the fisheries' rates.
    #[inline(always)]
    pub fn expose(&mut self) {
        let (simd, blocks, duration) = (self.simd, self.blocks, self.equation.duration);
        for block in 0..blocks {
            let mut total = self.mortality[block];
            for (target, fishery) in self.fisheries.iter().enumerate() {
                total = simd.mul_add_e_f64s(
                    simd.splat_f64s(fishery.rate),
                    self.selectivity[target * blocks + block],
                    total,
                );
            }
            self.total[block] = total;
            (self.survival[block], self.slope[block]) =
                exprel_and_slope(simd, simd.mul_f64s(total, simd.splat_f64s(-duration)));
        }
        self.update_yields();
    }

    #[inline(always)]
    pub fn update_yields(&mut self) {
        for (target, fishery) in self.fisheries.iter_mut().enumerate() {
            fishery.unit_yield =
                self.equation.duration * dot(self.simd, row(self.vulnerable, self.blocks, target), self.survival);
        }
    }

    /// Of one block: the years lived by each fish, and the share that survives, which is 1 less the deaths in them.
    #[inline(always)]
    pub fn fate(&self, block: usize) -> (S::f64s, S::f64s) {
        let simd = self.simd;
        let lived = simd.mul_f64s(self.survival[block], simd.splat_f64s(self.equation.duration));
        let surviving = simd.sub_f64s(simd.splat_f64s(1.0), simd.mul_f64s(self.total[block], lived));
        // Rounding must not leave a negative number of fish.
        (lived, simd.max_f64s(simd.splat_f64s(0.0), surviving))
    }

    #[inline(always)]
    fn write(&self, solver: &Solver, output: &mut [f64]) {
        let [mortality, survivors, fish_years, rates, catches] = solver.outputs();
        for block in 0..self.blocks {
            let (lived, surviving) = self.fate(block);
            store::<S>(&mut output[mortality.clone()], block, self.total[block]);
            store::<S>(&mut output[survivors.clone()], block, self.simd.mul_f64s(self.numbers[block], surviving));
            store::<S>(&mut output[fish_years.clone()], block, self.simd.mul_f64s(self.numbers[block], lived));
        }
        for (target, fishery) in self.fisheries.iter().enumerate() {
            output[rates.start + target] = fishery.rate;
            output[catches.start + target] = fishery.rate * fishery.unit_yield;
        }
    }
}
