//! The forward pass: the Fs that take the catches, and the season that follows from them.

use autodiff::Inputs;
use pulp::Simd;

use super::kernel::{CATCHES, HALF_SURVIVAL, Outputs, Solver};
use super::workspace::Workspace;
use crate::model::fishing::blocks::{Memory, Pass, each_target, weighted_sum};

pub struct Forward<'a, 'i> {
    pub solver: &'a Solver,
    pub inputs: &'a Inputs<'i>,
    pub output: &'a mut [f64],
    pub shared: Memory<'a>,
    pub saved: Memory<'a>,
}

impl Pass for Forward<'_, '_> {
    #[inline(always)]
    fn run<S: Simd, const G: usize>(self, simd: S) {
        let Self { solver, inputs, output, shared, saved } = self;
        let mut work = Workspace::<S, G>::new(simd, solver, shared, saved);
        work.read::<true>(inputs);
        for (fisheries, &catches) in work.fisheries.iter_mut().zip(inputs.get(CATCHES).as_chunks().0) {
            fisheries.catch = catches;
        }
        let half_survival = inputs.get(HALF_SURVIVAL);
        let by_newton = work.newton(half_survival);
        if !by_newton {
            work.first_estimates(half_survival);
            work.refine();
        }

        let mut outputs = Outputs::new(solver.shape, output, <[f64]>::split_at_mut);
        work.write_rows(&mut outputs);
        for group in 0..work.groups() {
            if !by_newton {
                work.fisheries[group].catch_per_f = work.catch_per_f(group);
            }
            let fisheries = work.fisheries[group];
            outputs.apical_f.as_chunks_mut().0[group] = fisheries.apical_f;
            outputs.catches.as_chunks_mut::<G>().0[group] =
                each_target(|place| fisheries.apical_f[place] * fisheries.catch_per_f[place]);
        }
    }
}

impl<S: Simd, const G: usize> Workspace<'_, S, G> {
    /// `Z = M + sum over f of F(f) S(f)`, `survivors = N exp(-Z t)` and `fish-years = N l(Z)`.
    #[inline(always)]
    fn write_rows(&mut self, outputs: &mut Outputs<&mut [f64]>) {
        let mortality = self.ages.padded_mut(outputs.mortality);
        let survivors = self.ages.padded_mut(outputs.survivors);
        let fish_years = self.ages.padded_mut(outputs.fish_years);
        self.summary.most_fishing = self.most_fishing(self.fisheries.iter().map(|fisheries| fisheries.apical_f));
        self.solver.years_lived.up_to(
            self.simd,
            self.summary.most_mortality + self.summary.most_fishing,
            #[inline(always)]
            |formula| {
                for block in 0..self.stock.len() {
                    let [solved] = self.over_groups(
                        block,
                        #[inline(always)]
                        |group, gear| [weighted_sum(&self.fisheries[group].apical_f, &gear.selectivity)],
                    );
                    let total = self.with_given(block, solved) + self.stock[block].mortality;
                    let life = formula.at(total);
                    let at_age = &mut self.stock[block];
                    at_age.fish_years = at_age.numbers * life.lived;
                    mortality[block] = total.raw;
                    survivors[block] = (at_age.numbers * life.surviving).raw;
                    fish_years[block] = at_age.fish_years.raw;
                }
            },
        );
    }
}
