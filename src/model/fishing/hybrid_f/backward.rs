//! The backward pass: from the season's outputs to the Fs, and from there to the inputs.

use autodiff::{Adjoints, Inputs};
use pulp::Simd;

use super::jacobian::{Declines, Factors};
use super::kernel::{CATCHES, HALF_SURVIVAL, MORTALITY, NUMBERS, Outputs, Solver, selectivity_of, yield_of};
use super::layout::{Fisheries, SOLVED};
use super::plain::GUARD;
use super::workspace::{Workspace, nth_run, nth_run_mut};
use crate::model::fishing::blocks::{Block, Memory, Pass, each_target, weighted_sum};

pub struct Backward<'a, 'i, 'j> {
    pub solver: &'a Solver,
    pub inputs: &'a Inputs<'i>,
    pub shared: Memory<'a>,
    pub saved: Memory<'a>,
    pub seeds: &'a [f64],
    pub adjoints: &'a mut Adjoints<'j>,
}

impl Pass for Backward<'_, '_, '_> {
    #[inline(always)]
    fn run<S: Simd, const G: usize>(self, simd: S) {
        let Self { solver, inputs, shared, saved, seeds, adjoints } = self;
        let mut work = Workspace::<S, G>::new(simd, solver, shared, saved);
        let seeds = Outputs::new(solver.shape, seeds, <[f64]>::split_at);
        work.read::<false>(inputs);
        work.back_through_survival(&seeds);
        if work.summary.outcome == SOLVED {
            work.back_through_solution(&seeds, adjoints);
        } else {
            work.back_to_f(&seeds);
            if work.back_through_refinements() {
                work.back_through_first_estimates(inputs.get(HALF_SURVIVAL), adjoints);
            }
            work.back_to_gears(adjoints);
        }
        work.back_to_stock(adjoints);
    }
}

impl<S: Simd, const G: usize> Workspace<'_, S, G> {
    /// Starts the adjoint of the numbers, and leaves that of total mortality in `mortality_adjoint`.
    #[inline(always)]
    fn back_through_survival(&mut self, seeds: &Outputs<&[f64]>) {
        let zero = self.zero();
        let duration = Block::all(self.simd, self.solver.equation.duration);
        let mortality = self.ages.padded(seeds.mortality);
        let survivors = self.ages.padded(seeds.survivors);
        let fish_years = self.ages.padded(seeds.fish_years);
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
                    let life = formula.at(self.with_given(block, solved) + self.stock[block].mortality);
                    let by_survivors = zero.with(survivors[block]) * life.surviving;
                    let by_fish_years = zero.with(fish_years[block]);
                    let at_age = &mut self.stock[block];
                    at_age.lived = life.lived;
                    at_age.decline = at_age.numbers * life.decline;
                    at_age.numbers_adjoint = by_survivors.plus(by_fish_years, life.lived);
                    at_age.mortality_adjoint = zero
                        .with(mortality[block])
                        .minus(by_fish_years, at_age.decline)
                        .minus(by_survivors, duration * at_age.numbers);
                }
            },
        );
    }

    /// The implicit adjoint of `F(f) (V(f) + 0.0001) = C(f)`, for one group. Its catches are `C - 0.0001 F`.
    #[inline(always)]
    fn back_through_solution(&mut self, seeds: &Outputs<&[f64]>, adjoints: &mut Adjoints<'_>) {
        let Fisheries { apical_f, catch_per_f, .. } = self.fisheries[0];
        let mut sums = [self.zero(); G];
        let mut declines = Declines::new(self.simd);
        for (at_age, gear) in self.stock.iter().zip(&*self.gears) {
            for (sum, &selectivity) in sums.iter_mut().zip(&gear.selectivity) {
                *sum = sum.plus(selectivity, at_age.mortality_adjoint);
            }
            declines.add(gear, at_age.decline);
        }
        let by_mortality = Block::sums(sums);
        let jacobian = Factors::new(catch_per_f.map(|catch_per_f| catch_per_f + GUARD), apical_f, &declines.total());
        let multipliers = jacobian.solve::<true>(each_target(|target| {
            seeds.apical_f[target] - GUARD * seeds.catches[target] + by_mortality[target]
        }));
        self.seeds[0].catch = each_target(|target| multipliers[target] + seeds.catches[target]);
        let by_catch_per_f: [f64; G] = each_target(|target| -multipliers[target] * apical_f[target]);

        for (at_age, gear) in self.stock.iter_mut().zip(&*self.gears) {
            let by_fish_years = weighted_sum(&by_catch_per_f, &gear.yields);
            at_age.numbers_adjoint = at_age.numbers_adjoint.plus(by_fish_years, at_age.lived);
            at_age.mortality_adjoint = at_age.mortality_adjoint.minus(by_fish_years, at_age.decline);
        }
        let stock = &*self.stock;
        for target in 0..G {
            self.ages.add(
                adjoints.get(selectivity_of(target)),
                #[inline(always)]
                |block| apical_f[target] * stock[block].mortality_adjoint,
            );
            self.ages.add(
                adjoints.get(yield_of(target)),
                #[inline(always)]
                |block| by_catch_per_f[target] * stock[block].numbers * stock[block].lived,
            );
        }
    }

    /// Through the catches `F V` and total mortality. Starts the adjoints of each group.
    #[inline(always)]
    fn back_to_f(&mut self, seeds: &Outputs<&[f64]>) {
        let blocks = self.stock.len();
        let by_catches = &seeds.catches.as_chunks::<G>().0[..self.groups()];
        let by_apical_f = &seeds.apical_f.as_chunks::<G>().0[..self.groups()];
        for ((seeds, fisheries), by_catches) in self.seeds.iter_mut().zip(&*self.fisheries).zip(by_catches) {
            seeds.catch = [0.0; G];
            seeds.catch_per_f = each_target(|place| by_catches[place] * fisheries.apical_f[place]);
        }
        for block in 0..blocks {
            let by_fish_years = self.fish_years_adjoint(block);
            let at_age = &mut self.stock[block];
            at_age.fish_years = at_age.numbers * at_age.lived;
            at_age.numbers_adjoint = at_age.numbers_adjoint.plus(by_fish_years, at_age.lived);
            at_age.mortality_adjoint = at_age.mortality_adjoint.minus(by_fish_years, at_age.decline);
            at_age.given_adjoint = at_age.mortality_adjoint;
        }
        for group in 0..self.groups() {
            let Fisheries { apical_f, catch_per_f, .. } = self.fisheries[group];
            let by_catch_per_f = self.seeds[group].catch_per_f;
            let mut sums = [self.zero(); G];
            let gears = nth_run(self.gears, group, blocks).iter().zip(nth_run_mut(self.gear_adjoints, group, blocks));
            for (at_age, (gear, adjoint)) in self.stock.iter().zip(gears) {
                let by_mortality = at_age.mortality_adjoint;
                let fish_years = at_age.fish_years;
                for place in 0..G {
                    sums[place] = sums[place].plus(gear.selectivity[place], by_mortality);
                    adjoint.selectivity[place] = apical_f[place] * by_mortality;
                    adjoint.yields[place] = by_catch_per_f[place] * fish_years;
                }
            }
            let sums = Block::sums(sums);
            self.seeds[group].apical_f = each_target(|place| {
                by_apical_f[group][place] + by_catches[group][place] * catch_per_f[place] + sums[place]
            });
        }
    }

    /// At one block, from the adjoints of the catches per unit F.
    #[inline(always)]
    pub fn fish_years_adjoint(&self, block: usize) -> Block<S> {
        let [adjoint] = self.over_groups(
            block,
            #[inline(always)]
            |group, gear| [weighted_sum(&self.seeds[group].catch_per_f, &gear.yields)],
        );
        adjoint
    }

    #[inline(always)]
    fn back_to_gears(&self, adjoints: &mut Adjoints<'_>) {
        for group in 0..self.groups() {
            let gears = nth_run(self.gear_adjoints, group, self.stock.len());
            for place in 0..G {
                self.ages.add(
                    adjoints.get(selectivity_of(group * G + place)),
                    #[inline(always)]
                    |block| gears[block].selectivity[place],
                );
                self.ages.add(
                    adjoints.get(yield_of(group * G + place)),
                    #[inline(always)]
                    |block| gears[block].yields[place],
                );
            }
        }
    }

    #[inline(always)]
    fn back_to_stock(&self, adjoints: &mut Adjoints<'_>) {
        self.ages.add(
            adjoints.get(NUMBERS),
            #[inline(always)]
            |block| self.stock[block].numbers_adjoint,
        );
        self.ages.add(
            adjoints.get(MORTALITY),
            #[inline(always)]
            |block| self.stock[block].mortality_adjoint,
        );
        self.ages.add(
            self.solver.given.and_then(|given| adjoints.get(given)),
            #[inline(always)]
            |block| self.stock[block].given_adjoint,
        );
        if let Some(catches) = adjoints.get(CATCHES) {
            for (catches, seeds) in catches.as_chunks_mut::<G>().0.iter_mut().zip(&*self.seeds) {
                *catches = each_target(|place| catches[place] + seeds.catch[place]);
            }
        }
    }
}
