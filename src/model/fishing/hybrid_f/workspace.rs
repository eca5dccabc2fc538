//! What a pass works in, and the steps that both passes take.

use autodiff::Inputs;
use pulp::Simd;

use super::kernel::{MORTALITY, NUMBERS, Solver, selectivity_of, yield_of};
use super::layout::{AtAge, Estimates, Fisheries, Gear, Scaling, Seeds, Summary};
use crate::model::fishing::blocks::{Ages, Block, Memory};

pub struct Workspace<'a, S: Simd, const G: usize> {
    pub simd: S,
    pub solver: &'a Solver,
    pub ages: Ages<S>,
    pub stock: &'a mut [AtAge<S>],
    /// By group, then block.
    pub gears: &'a mut [Gear<S, G>],
    pub gear_adjoints: &'a mut [Gear<S, G>],
    pub seeds: &'a mut [Seeds<G>],
    /// This field and those below are saved for the backward pass.
    pub summary: &'a mut Summary,
    pub fisheries: &'a mut [Fisheries<G>],
    /// By iteration, then group. The first estimates are iteration 0.
    pub estimates: &'a mut [Estimates<G>],
    /// By iteration; the first is not used.
    pub scalings: &'a mut [Scaling],
}

impl<'a, S: Simd, const G: usize> Workspace<'a, S, G> {
    #[inline(always)]
    pub fn new(simd: S, solver: &'a Solver, mut shared: Memory<'a>, mut saved: Memory<'a>) -> Self {
        let ages = Ages { simd, count: solver.shape.ages };
        let groups = solver.shape.groups_of::<G>();
        let iterations = solver.equation.refinements + 1;
        Workspace {
            simd,
            solver,
            ages,
            stock: shared.take(simd, ages.blocks()),
            gears: shared.take(simd, groups * ages.blocks()),
            gear_adjoints: shared.take(simd, groups * ages.blocks()),
            seeds: shared.take(simd, groups),
            summary: &mut saved.take(simd, 1)[0],
            fisheries: saved.take(simd, groups),
            estimates: saved.take(simd, iterations * groups),
            scalings: saved.take(simd, iterations),
        }
    }

    #[inline(always)]
    pub fn groups(&self) -> usize {
        self.fisheries.len()
    }

    #[inline(always)]
    pub fn zero(&self) -> Block<S> {
        Block::all(self.simd, 0.0)
    }

    /// Copies in the rows. With `MEASURE`, it also finds their largest entries.
    #[inline(always)]
    pub fn read<const MEASURE: bool>(&mut self, inputs: &Inputs<'_>) {
        let ages = self.ages;
        let zero = self.zero();
        let mut least = zero;
        let mut most_mortality = zero;
        let mut most_given = zero;
        let mut most_selectivity = zero;
        for group in 0..self.groups() {
            let gears = nth_run_mut(self.gears, group, ages.blocks());
            let selectivity = ages.rows::<G>(inputs, |place| selectivity_of(group * G + place));
            let yields = ages.rows::<G>(inputs, |place| yield_of(group * G + place));
            ages.each(
                #[inline(always)]
                |block| {
                    let gear = &mut gears[block.index];
                    for place in 0..G {
                        let selected = block.of(selectivity[place]);
                        least = least.min(selected);
                        most_selectivity = most_selectivity.max(selected);
                        gear.selectivity[place] = selected;
                        gear.yields[place] = block.of(yields[place]);
                    }
                },
            );
        }
        let numbers = inputs.get(NUMBERS);
        let mortality = inputs.get(MORTALITY);
        ages.each(
            #[inline(always)]
            |block| {
                let mortality = block.of(mortality);
                least = least.min(mortality);
                most_mortality = most_mortality.max(mortality);
                self.stock[block.index].mortality = mortality;
                self.stock[block.index].numbers = block.of(numbers);
            },
        );
        if let Some(given) = self.solver.given.map(|place| inputs.get(place)) {
            ages.each(
                #[inline(always)]
                |block| {
                    let given = block.of(given);
                    least = least.min(given);
                    most_given = most_given.max(given);
                    self.stock[block.index].given = given;
                },
            );
        }
        if MEASURE {
            self.summary.most_mortality = if least.least() < 0.0 { f64::INFINITY } else { most_mortality.largest() };
            self.summary.most_given = most_given.largest();
            self.summary.most_selectivity = most_selectivity.largest();
        }
    }

    /// No age's fishing mortality is larger at these Fs. It is infinite if one of them is negative.
    #[inline(always)]
    pub fn most_fishing(&self, apical_f: impl Iterator<Item = [f64; G]>) -> f64 {
        let mut totals = [0.0; G];
        let mut is_negative = false;
        for group in apical_f {
            for place in 0..G {
                totals[place] += group[place];
                is_negative |= group[place] < 0.0;
            }
        }
        let most = self.summary.most_given + self.summary.most_selectivity * totals.iter().sum::<f64>();
        if is_negative { f64::INFINITY } else { most }
    }

    /// At one block, the sums of each group's terms.
    #[inline(always)]
    pub fn over_groups<const SUMS: usize>(
        &self,
        block: usize,
        terms: impl Fn(usize, &Gear<S, G>) -> [Block<S>; SUMS],
    ) -> [Block<S>; SUMS] {
        let mut sums = terms(0, &self.gears[block]);
        for group in 1..self.groups() {
            let terms = terms(group, &self.gears[group * self.stock.len() + block]);
            for place in 0..SUMS {
                sums[place] += terms[place];
            }
        }
        sums
    }

    /// The targets' fishing mortality at one block, with any that is given.
    #[inline(always)]
    pub fn with_given(&self, block: usize, solved: Block<S>) -> Block<S> {
        if self.solver.given.is_some() { solved + self.stock[block].given } else { solved }
    }

    /// `sum over a of S w fish_years`, for each target of a group.
    #[inline(always)]
    pub fn catch_per_f(&self, group: usize) -> [f64; G] {
        let mut sums = [self.zero(); G];
        for (at_age, gear) in self.stock.iter().zip(nth_run(self.gears, group, self.stock.len())) {
            for (sum, &yields) in sums.iter_mut().zip(&gear.yields) {
                *sum = sum.plus(yields, at_age.fish_years);
            }
        }
        Block::sums(sums)
    }
}

/// One of several runs of `len` items.
#[inline(always)]
pub fn nth_run<T>(all: &[T], run: usize, len: usize) -> &[T] {
    &all[run * len..][..len]
}

#[inline(always)]
pub fn nth_run_mut<T>(all: &mut [T], run: usize, len: usize) -> &mut [T] {
    &mut all[run * len..][..len]
}
