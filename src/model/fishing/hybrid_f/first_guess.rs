//! One group's Fs in closed form, from the stock before it is fished, and whether the refinements would converge.

use pulp::Simd;

use super::jacobian::{Declines, Matrix, dot};
use super::plain::{CUSHION, GUARD};
use super::workspace::Workspace;
use crate::model::fishing::blocks::{Block, each_target};

/// Newton's answer stands in for the refinements' if they differ by less than this share.
pub const AGREEMENT: f64 = 1e-8;
/// Beyond this elasticity, the series for the Fs is too rough to judge the refinements by.
const LARGEST_ELASTICITY: f64 = 0.4;

pub struct Guess<const G: usize> {
    pub apical_f: [f64; G],
    /// `C / V` with no fishing, and the guess as a multiple of it.
    unfished_f: [f64; G],
    multiples: [f64; G],
    /// `D(f, g) / V(f)` with no fishing. Fishing makes it a little smaller.
    falls: Matrix<G>,
}

impl<S: Simd, const G: usize> Workspace<'_, S, G> {
    /// With no fishing and `m = M t`, `l` is near `t exp(-m / 2) (1 + m^2 / 24)`, and `-dl/dZ` near `t l (1/2 - m/12)`.
    /// Those give `u = C / V`, the share `a(f) = sum over g of D(f, g) u(g) / V(f)` by which it lowers `V`, and the
    /// like sum `b` of `u a`. Then
    ///
    /// `F = u (1 + a + (b + a^2 / 3) (1 + 1.5 a + 2.4 a^2))`
    ///
    /// For fish that are all alike, this is the series of `-ln(1 - u t) / t`.
    #[inline(always)]
    pub fn guess(&self, half_survival: &[f64]) -> Guess<G> {
        let duration = self.solver.equation.duration;
        let constant = Block::all(self.simd, duration);
        let quadratic = Block::all(self.simd, duration.powi(3) / 24.0);
        let half = Block::all(self.simd, 0.5 * duration);
        let linear = Block::all(self.simd, duration.powi(2) / 12.0);
        let gears = &self.gears[..self.stock.len()];
        let mut sums = [self.zero(); G];
        let mut declines = Declines::new(self.simd);
        self.ages.each(
            #[inline(always)]
            |block| {
                let at_age = &self.stock[block.index];
                let gear = &gears[block.index];
                let lived = block.of(half_survival) * constant.plus(quadratic, at_age.mortality * at_age.mortality);
                let fish_years = at_age.numbers * lived;
                for (sum, &yields) in sums.iter_mut().zip(&gear.yields) {
                    *sum = sum.plus(yields, fish_years);
                }
                declines.add(gear, fish_years * half.minus(linear, at_age.mortality));
            },
        );
        let reciprocals = Block::sums(sums).map(|catch_per_f| 1.0 / (catch_per_f + GUARD));
        let declines = declines.total();
        let catches = self.fisheries[0].catch;
        let falls: Matrix<G> =
            std::array::from_fn(|target| declines[target].map(|decline| decline * reciprocals[target]));
        let unfished_f: [f64; G] = each_target(|target| catches[target] * reciprocals[target]);
        let first = falls.map(|falls| dot(&falls, &unfished_f));
        let rises: [f64; G] = each_target(|target| unfished_f[target] * first[target]);
        let multiples: [f64; G] = each_target(|target| {
            let first = first[target];
            let square = first * first;
            let second = dot(&falls[target], &rises) + square * (1.0 / 3.0);
            1.0 + first + second * (1.0 + 1.5 * first + 2.4 * square)
        });
        Guess { apical_f: each_target(|target| unfished_f[target] * multiples[target]), unfished_f, multiples, falls }
    }

    /// With `A(f, g) = -d ln V(f) / d ln F(g)` and the shares of the catch `p`, a refinement's scaling moves by
    /// `-p' (I - A)` times the errors in `ln F`. So the refinement multiplies those errors by `A - A 1 p' (I - A)`,
    /// which for a single target is the square of its elasticity `A 1`.
    #[inline(always)]
    pub fn refinements_would_agree(&self, guess: &Guess<G>) -> bool {
        let catches = self.fisheries[0].catch;
        let per_catch = 1.0 / catches.iter().sum::<f64>();
        let shares = catches.map(|catch| catch * per_catch);
        let responses: Matrix<G> = guess.falls.map(|falls| each_target(|other| falls[other] * guess.apical_f[other]));
        let scaling: [f64; G] = each_target(|other| shares[other] - dot(&shares, &responses.map(|row| row[other])));
        let mut is_moderate = true;
        let mut contraction = 0.0;
        for row in responses {
            let elasticity: f64 = row.iter().sum();
            let left: f64 = (0..G).map(|other| (row[other] - elasticity * scaling[other]).abs()).sum();
            contraction = if left > contraction { left } else { contraction };
            is_moderate &= elasticity < LARGEST_ELASTICITY;
        }
        let refinements = self.solver.equation.refinements;
        let mut error = self.first_estimates_error(guess);
        for _ in 0..refinements {
            error *= contraction;
        }
        // The error is a power of the Fs, so its slope is a multiple of it.
        is_moderate && contraction < 0.5 && error * (refinements + 1) as f64 <= AGREEMENT
    }

    /// The largest relative error of the method's own first estimates. Each is near
    /// `u / (1 + 0.1 u t - u t / 2 - (u t)^2 / 12)`, but leaves out the factor `1 + m^2 / 24`. Their slopes are wrong
    /// even where they are right by chance, and a refinement is not linear far from its limit. Both add to the error.
    #[inline(always)]
    fn first_estimates_error(&self, guess: &Guess<G>) -> f64 {
        let duration = self.solver.equation.duration;
        let mut largest = 0.0;
        for target in 0..G {
            let share = guess.unfished_f[target] * duration;
            let ratio = guess.multiples[target] * (1.0 - share * (0.5 - CUSHION + share * (1.0 / 12.0)));
            let error = (ratio - 1.0).abs() + 0.5 * CUSHION * share;
            largest = if error > largest { error } else { largest };
        }
        let error = largest + (self.summary.most_mortality * duration).powi(2) * (1.0 / 24.0);
        error * (1.0 + 2.0 * error)
    }
}
