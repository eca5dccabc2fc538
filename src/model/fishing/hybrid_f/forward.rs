//! The forward pass: the Fs that take the catches, and the season that follows from them.

use autodiff::Inputs;
use pulp::Simd;

use super::kernel::{HALF_SURVIVAL, MORTALITY, NUMBERS, Outputs, Solver, TargetInputs};
use super::mean_survival::Exposure;
use super::rows::{dot, load, read_row, row, row_mut, write_row};
use super::shape::{Pass, Shape};
use super::workspace::Workspace;

pub struct Forward<'a, 'i> {
    pub solver: &'a Solver,
    pub inputs: &'a Inputs<'i>,
    pub output: &'a mut [f64],
    pub rows: &'a mut [f64],
    pub saved: &'a mut [f64],
}

impl Pass for Forward<'_, '_> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S, shape: Shape) {
        let Self { solver, inputs, output, rows, saved } = self;
        let mut work = Workspace::new(simd, solver, shape, rows, saved);
        let targets = shape.targets;
        work.read(inputs);
        // The row of the scaled survival is free until the first refinement.
        read_row(simd, work.scaled.values, inputs.get(HALF_SURVIVAL));
        for target in 0..targets {
            work.fisheries[target].catch = inputs.get(TargetInputs::of(target).catch)[0];
            work.first_estimate(target, dot(simd, row(work.vulnerable, work.blocks, target), work.scaled.values));
        }
        if work.newton() {
            *work.refinements = -1.0;
        } else {
            work.refine();
            work.update_mortality::<false>();
        }
        work.update_catch_per_f();
        work.write(output);
    }
}

impl<S: Simd> Workspace<'_, S> {
    /// Fills the rows that do not depend on the Fs.
    #[inline(always)]
    pub fn read(&mut self, inputs: &Inputs<'_>) {
        let simd = self.simd;
        let blocks = self.blocks;
        read_row(simd, self.numbers, inputs.get(NUMBERS));
        read_row(simd, self.mortality, inputs.get(MORTALITY));
        if let Some(given) = self.solver.given {
            read_row(simd, self.given, inputs.get(given));
        }
        let mut most = simd.splat_f64s(0.0);
        for &mortality in &*self.mortality {
            most = simd.max_f64s(most, simd.abs_f64s(mortality));
        }
        self.most_mortality = simd.reduce_max_f64s(most);
        for target in 0..self.fisheries.len() {
            let places = TargetInputs::of(target);
            let selectivity = inputs.get(places.selectivity);
            let measure = &inputs.get(places.measure)[..selectivity.len()];
            let selected = row_mut(self.selectivity, blocks, target);
            let vulnerable = row_mut(self.vulnerable, blocks, target);
            for block in 0..blocks {
                let share = load(simd, selectivity, block);
                selected[block] = share;
                vulnerable[block] =
                    simd.mul_f64s(simd.mul_f64s(share, load(simd, measure, block)), self.numbers[block]);
            }
        }
    }

    /// One block of the fishing mortality that is not solved for.
    #[inline(always)]
    pub fn given_fishing(&self, block: usize) -> S::f64s {
        if self.solver.given.is_some() { self.given[block] } else { self.simd.splat_f64s(0.0) }
    }

    /// The fishing mortality at the fisheries' Fs, and the mean survival there.
    #[inline(always)]
    pub fn update_mortality<const SLOPES: bool>(&mut self) {
        let simd = self.simd;
        let blocks = self.blocks;
        let mut most = simd.splat_f64s(0.0);
        for block in 0..blocks {
            let mut fishing = self.given_fishing(block);
            for (target, fishery) in self.fisheries.iter().enumerate() {
                let selectivity = row(self.selectivity, blocks, target)[block];
                fishing = simd.mul_add_e_f64s(simd.splat_f64s(fishery.apical_f), selectivity, fishing);
            }
            self.fishing[block] = fishing;
            most = simd.max_f64s(most, simd.abs_f64s(fishing));
        }
        self.most_fishing = simd.reduce_max_f64s(most);
        self.update_survival::<SLOPES>(None);
    }

    /// Fills `survival` from the fishing mortality, or `scaled` from a multiple of it.
    #[inline(always)]
    pub fn update_survival<const SLOPES: bool>(&mut self, scaling: Option<f64>) {
        let factor = scaling.unwrap_or(1.0);
        let duration = self.duration;
        let most = duration * (self.most_mortality + factor.abs() * self.most_fishing);
        let exposure = Exposure { mortality: self.mortality, fishing: self.fishing, factor, duration, most };
        let survival = if scaling.is_some() { &mut self.scaled } else { &mut self.survival };
        survival.update::<SLOPES, S>(self.simd, exposure);
    }

    /// `V(f) = t sum over a of S w N exprel(-Z t)`
    #[inline(always)]
    pub fn update_catch_per_f(&mut self) {
        for (target, fishery) in self.fisheries.iter_mut().enumerate() {
            let vulnerable = row(self.vulnerable, self.blocks, target);
            fishery.catch_per_f = self.duration * dot(self.simd, vulnerable, self.survival.values);
        }
    }

    /// For one block: the years lived by each fish, `l = t exprel(-Z t)`, and the share that survives, `1 - Z l`.
    #[inline(always)]
    pub fn lived_and_surviving(&self, block: usize) -> (S::f64s, S::f64s) {
        let simd = self.simd;
        let total = simd.add_f64s(self.mortality[block], self.fishing[block]);
        let lived = simd.mul_f64s(self.survival.values[block], simd.splat_f64s(self.duration));
        let surviving = simd.sub_f64s(simd.splat_f64s(1.0), simd.mul_f64s(total, lived));
        // Rounding must not leave a negative number of fish.
        (lived, simd.max_f64s(simd.splat_f64s(0.0), surviving))
    }

    /// Builds the outputs in rows that are no longer needed. They are written in their order, so that each overwrites
    /// the padding of the one before.
    #[inline(always)]
    fn write(&mut self, output: &mut [f64]) {
        let simd = self.simd;
        let Outputs { mortality, survivors, fish_years, apical_f, catches } = self.solver.outputs();
        for block in 0..self.blocks {
            let (lived, surviving) = self.lived_and_surviving(block);
            self.mortality[block] = simd.add_f64s(self.mortality[block], self.fishing[block]);
            self.fished[block] = simd.mul_f64s(self.numbers[block], lived);
            self.numbers[block] = simd.mul_f64s(self.numbers[block], surviving);
        }
        write_row::<S>(&mut output[mortality.start..], self.mortality);
        write_row::<S>(&mut output[survivors.start..], self.numbers);
        write_row::<S>(&mut output[fish_years.start..], self.fished);
        for (target, fishery) in self.fisheries.iter().enumerate() {
            output[apical_f.start + target] = fishery.apical_f;
            output[catches.start + target] = fishery.apical_f * fishery.catch_per_f;
        }
    }
}
