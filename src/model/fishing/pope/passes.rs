//! The kernel's forward and backward passes. `plain` has their equations.

use autodiff::{Adjoints, Inputs};
use pulp::{Scalar, Simd};

use super::kernel::{CATCHES, HALF_SURVIVAL, MidSeason, NUMBERS, Outputs, selectivity_of, yield_of};
use super::plain::{GUARD, MARGIN, PENALTY};
use crate::model::fishing::blocks::{Ages, Block, Memory, Pass, each_target, weighted_sum};

/// The rows that a pass works in, and the place of each.
pub const ROWS: usize = 5;
const AT_MIDDLE: usize = 0;
/// `given + sum over f of u(f) S(f)`, and then its adjoint.
const ASKED: usize = 1;
const AT_MIDDLE_ADJOINT: usize = 2;
const HALF_SURVIVAL_ADJOINT: usize = 3;
const HALF: usize = 4;

/// Shares that are held under the ceiling, with the slopes of their values and of their penalties.
struct Held<S: Simd> {
    shares: Block<S>,
    slope: Block<S>,
    penalty: Block<S>,
    penalty_slope: Block<S>,
}

impl<S: Simd> Held<S> {
    /// `is_near` may be false only if every share is clear of the margin.
    #[inline(always)]
    fn new(shares: Block<S>, ceiling: f64, is_near: bool) -> Self {
        let zero = Block::all(shares.simd, 0.0);
        if !is_near {
            return Self { shares, slope: Block::all(shares.simd, 1.0), penalty: zero, penalty_slope: zero };
        }
        let margin = Block::all(shares.simd, MARGIN);
        let room = ceiling - shares;
        let shortfall = margin.min(room) - MARGIN;
        let kept = 1.0 / (1.0 - shortfall / MARGIN);
        Self {
            shares: ceiling - (margin.max(room) - MARGIN + MARGIN * kept),
            slope: kept * kept,
            penalty: PENALTY * shortfall * shortfall,
            penalty_slope: -2.0 * PENALTY * shortfall,
        }
    }
}

/// What both passes compute first.
struct Season<'a, S: Simd, const G: usize> {
    kernel: &'a MidSeason,
    inputs: &'a Inputs<'a>,
    ages: Ages<S>,
    rows: &'a mut [[Block<S>; ROWS]],
}

impl<'a, S: Simd, const G: usize> Season<'a, S, G> {
    #[inline(always)]
    fn new(simd: S, kernel: &'a MidSeason, inputs: &'a Inputs<'a>, mut shared: Memory<'a>) -> Self {
        let ages = Ages { simd, count: kernel.shape.ages };
        let rows: &mut [[Block<S>; ROWS]] = shared.take(simd, ages.blocks());
        let numbers = inputs.get(NUMBERS);
        let half_survival = inputs.get(HALF_SURVIVAL);
        let given = kernel.given.map(|place| inputs.get(place));
        ages.each(
            #[inline(always)]
            |block| {
                let rows = &mut rows[block.index];
                rows[HALF] = block.of(half_survival);
                rows[AT_MIDDLE] = block.of(numbers) * rows[HALF];
                rows[ASKED] = if let Some(given) = given { block.of(given) } else { Block::all(simd, 0.0) };
            },
        );
        Self { kernel, inputs, ages, rows }
    }

    /// The dot product of one of the rows with an input of each harvester in a group.
    #[inline(always)]
    fn dots(&self, row: usize, group: usize, input_of: impl Fn(usize) -> usize) -> [f64; G] {
        let inputs = self.ages.rows::<G>(self.inputs, |place| input_of(group * G + place));
        let mut sums = [Block::all(self.ages.simd, 0.0); G];
        self.ages.each(
            #[inline(always)]
            |block| {
                for (sum, input) in sums.iter_mut().zip(block.of_each(inputs)) {
                    *sum = sum.plus(input, self.rows[block.index][row]);
                }
            },
        );
        Block::sums(sums)
    }

    /// Adds to one of the rows a multiple of an input of each harvester in a group.
    #[inline(always)]
    fn add_multiples(&mut self, row: usize, group: usize, input_of: impl Fn(usize) -> usize, multiples: [f64; G]) {
        let inputs = self.ages.rows::<G>(self.inputs, |place| input_of(group * G + place));
        self.ages.each(
            #[inline(always)]
            |block| self.rows[block.index][row] += weighted_sum(&multiples, &block.of_each(inputs)),
        );
    }

    /// One harvester's share, from its vulnerable stock.
    #[inline(always)]
    fn share(&self, harvester: usize, vulnerable: f64) -> Held<Scalar> {
        let needed = self.inputs.get(CATCHES)[harvester] / (vulnerable + GUARD);
        let is_near = needed > self.kernel.ceiling - MARGIN && harvester < self.kernel.harvesters;
        Held::new(Block::all(Scalar, needed), self.kernel.ceiling, is_near)
    }

    /// Writes the rows of the output. Gives the penalty on them, and the largest share that was asked for.
    #[inline(always)]
    fn write(&self, outputs: &mut Outputs<&mut [f64]>, is_near: bool) -> (f64, f64) {
        let at_middle = self.ages.padded_mut(outputs.at_middle);
        let killed = self.ages.padded_mut(outputs.killed);
        let survivors = self.ages.padded_mut(outputs.survivors);
        let mut penalty = Block::all(self.ages.simd, 0.0);
        let mut largest = penalty;
        for (block, rows) in self.rows.iter().enumerate() {
            let numbers = rows[AT_MIDDLE];
            let asked = rows[ASKED] * (numbers / (numbers + GUARD));
            let held = Held::new(asked, self.kernel.ceiling, is_near);
            largest = largest.max(asked);
            if is_near {
                penalty += held.penalty;
            }
            at_middle[block] = numbers.raw;
            killed[block] = held.shares.raw;
            survivors[block] = (numbers * rows[HALF] * (1.0 - held.shares)).raw;
        }
        (penalty.sum(), largest.largest())
    }

    /// From the adjoints of the output's rows, and of their penalty, to those of these rows.
    #[inline(always)]
    fn back_through_rows(&mut self, seeds: &Outputs<&[f64]>, is_near: bool) {
        let at_middle = self.ages.padded(seeds.at_middle);
        let killed = self.ages.padded(seeds.killed);
        let survivors = self.ages.padded(seeds.survivors);
        let by_penalty = seeds.penalty[0];
        for (block, rows) in self.rows.iter_mut().enumerate() {
            let numbers = rows[AT_MIDDLE];
            let reciprocal = 1.0 / (numbers + GUARD);
            let present = numbers * reciprocal;
            let held = Held::new(rows[ASKED] * present, self.kernel.ceiling, is_near);
            let by_survivors = numbers.with(survivors[block]);
            let by_escaping = by_survivors * (1.0 - held.shares);
            let mut by_asked = numbers.with(killed[block]).minus(by_survivors, numbers * rows[HALF]);
            if is_near {
                by_asked = (by_asked * held.slope).plus_scaled(by_penalty, held.penalty_slope);
            }
            rows[AT_MIDDLE_ADJOINT] = numbers
                .with(at_middle[block])
                .plus(by_escaping, rows[HALF])
                .plus(by_asked * rows[ASKED], GUARD * reciprocal * reciprocal);
            rows[HALF_SURVIVAL_ADJOINT] = by_escaping * numbers;
            rows[ASKED] = by_asked * present;
        }
    }
}

pub struct Forward<'a> {
    pub kernel: &'a MidSeason,
    pub inputs: &'a Inputs<'a>,
    pub output: &'a mut [f64],
    pub shared: Memory<'a>,
    pub saved: &'a mut [f64],
}

impl Pass for Forward<'_> {
    #[inline(always)]
    fn run<S: Simd, const G: usize>(self, simd: S) {
        let Self { kernel, inputs, output, shared, saved } = self;
        let mut season = Season::<S, G>::new(simd, kernel, inputs, shared);
        let mut outputs = Outputs::new(kernel.shape, output, <[f64]>::split_at_mut);
        let mut fleets_penalty = 0.0;
        for group in 0..kernel.shape.groups_of::<G>() {
            let vulnerable = season.dots(AT_MIDDLE, group, yield_of);
            let mut shares = [0.0; G];
            for (place, share) in shares.iter_mut().enumerate() {
                let held = season.share(group * G + place, vulnerable[place]);
                *share = held.shares.raw;
                fleets_penalty += held.penalty.raw;
            }
            season.add_multiples(ASKED, group, selectivity_of, shares);
            saved[1..].as_chunks_mut().0[group] = vulnerable;
            outputs.shares.as_chunks_mut().0[group] = shares;
            outputs.catches.as_chunks_mut::<G>().0[group] = each_target(|place| shares[place] * vulnerable[place]);
        }
        let (_, largest) = season.write(&mut outputs, false);
        let is_near = largest > kernel.ceiling - MARGIN;
        let ages_penalty = if is_near { season.write(&mut outputs, true).0 } else { 0.0 };
        outputs.penalty[0] = fleets_penalty + ages_penalty;
        saved[0] = f64::from(is_near);
    }
}

pub struct Backward<'a, 'j> {
    pub kernel: &'a MidSeason,
    pub inputs: &'a Inputs<'a>,
    pub shared: Memory<'a>,
    pub saved: &'a [f64],
    pub seeds: &'a [f64],
    pub adjoints: &'a mut Adjoints<'j>,
}

impl Pass for Backward<'_, '_> {
    #[inline(always)]
    fn run<S: Simd, const G: usize>(self, simd: S) {
        let Self { kernel, inputs, shared, saved, seeds, adjoints } = self;
        let mut season = Season::<S, G>::new(simd, kernel, inputs, shared);
        let ages = season.ages;
        let seeds = Outputs::new(kernel.shape, seeds, <[f64]>::split_at);
        let vulnerable = &saved[1..];
        for group in 0..kernel.shape.groups_of::<G>() {
            let shares = each_target(|place| season.share(group * G + place, vulnerable[group * G + place]).shares.raw);
            season.add_multiples(ASKED, group, selectivity_of, shares);
        }
        if saved[0] > 0.0 {
            season.back_through_rows(&seeds, true);
        } else {
            season.back_through_rows(&seeds, false);
        }

        for group in 0..kernel.shape.groups_of::<G>() {
            let by_ages = season.dots(ASKED, group, selectivity_of);
            let mut by_vulnerable = [0.0; G];
            for place in 0..G {
                let harvester = group * G + place;
                let held = season.share(harvester, vulnerable[harvester]);
                let reciprocal = 1.0 / (vulnerable[harvester] + GUARD);
                let by_share =
                    seeds.shares[harvester] + seeds.catches[harvester] * vulnerable[harvester] + by_ages[place];
                let by_catch = (by_share * held.slope.raw + seeds.penalty[0] * held.penalty_slope.raw) * reciprocal;
                let needed = inputs.get(CATCHES)[harvester] * reciprocal;
                by_vulnerable[place] = seeds.catches[harvester] * held.shares.raw - by_catch * needed;
                if let Some(catches) = adjoints.get(CATCHES) {
                    catches[harvester] += by_catch;
                }
                ages.add(
                    adjoints.get(selectivity_of(harvester)),
                    #[inline(always)]
                    |block| held.shares.raw * season.rows[block][ASKED],
                );
                ages.add(
                    adjoints.get(yield_of(harvester)),
                    #[inline(always)]
                    |block| by_vulnerable[place] * season.rows[block][AT_MIDDLE],
                );
            }
            season.add_multiples(AT_MIDDLE_ADJOINT, group, yield_of, by_vulnerable);
        }

        let rows = season.rows;
        ages.add(
            adjoints.get(NUMBERS),
            #[inline(always)]
            |block| rows[block][AT_MIDDLE_ADJOINT] * rows[block][HALF],
        );
        ages.add(
            kernel.given.and_then(|given| adjoints.get(given)),
            #[inline(always)]
            |block| rows[block][ASKED],
        );
        if let Some(adjoint) = adjoints.get(HALF_SURVIVAL) {
            let numbers = inputs.get(NUMBERS);
            ages.each(
                #[inline(always)]
                |block| {
                    let rows = &mut rows[block.index];
                    rows[HALF_SURVIVAL_ADJOINT] += rows[AT_MIDDLE_ADJOINT] * block.of(numbers);
                },
            );
            ages.add(
                Some(adjoint),
                #[inline(always)]
                |block| rows[block][HALF_SURVIVAL_ADJOINT],
            );
        }
    }
}
