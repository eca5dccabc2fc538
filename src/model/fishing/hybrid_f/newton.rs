//! The Fs that the refinements tend to, by Newton's method, where they would get there.

use pulp::Simd;

use super::first_guess::AGREEMENT;
use super::jacobian::{Declines, Factors, Matrix, dot};
use super::layout::{AT_LIMIT, Estimates, SOLVED, Scaling};
use super::plain::{CEILING_SHARPNESS, GUARD, KNEE};
use super::refinement::NEGLIGIBLE;
use super::workspace::Workspace;
use crate::model::fishing::blocks::{Block, each_target, weighted_sum};

/// The ceiling moves an F by less than [`AGREEMENT`] once its logistic's argument is this large.
const CLEAR_OF_CEILING: f64 = 21.0;
/// In a smaller total catch, the guard is too large a share to be allowed for to first order.
const LEAST_CATCH: f64 = 1000.0 * GUARD;
const MAX_STEPS: usize = 4;

/// Where one step of Newton's method leads.
struct Step<const G: usize> {
    apical_f: [f64; G],
    /// `1 / (V + 0.0001)` at the scaled fishing mortality.
    reciprocals: [f64; G],
    /// `D F`: how much each `V` falls as all Fs rise, in proportion.
    falls: [f64; G],
    /// `r - 1`
    excess: f64,
    /// The relative error that is left in the Fs.
    error: f64,
}

impl<S: Simd, const G: usize> Workspace<'_, S, G> {
    /// Says whether it found the Fs. The Jacobian's cost grows as the square of the targets, so with more than one
    /// group the refinements are cheaper. A single refinement seldom converges.
    #[inline(always)]
    pub fn newton(&mut self, half_survival: &[f64]) -> bool {
        let total_catch: f64 = self.fisheries[0].catch.iter().sum();
        let equation = self.solver.equation;
        if self.groups() > 1 || self.solver.given.is_some() || equation.refinements < 2 || total_catch < LEAST_CATCH {
            return false;
        }
        let guess = self.guess(half_survival);
        if !self.refinements_would_agree(&guess) {
            return false;
        }
        let highest = KNEE * equation.max_rate - CLEAR_OF_CEILING / CEILING_SHARPNESS;
        let mut apical_f = guess.apical_f;
        for _ in 0..MAX_STEPS {
            if !apical_f.iter().all(|apical_f| (0.0..highest).contains(apical_f)) {
                return false;
            }
            let step = self.step_from(apical_f, total_catch);
            if step.error < NEGLIGIBLE {
                self.adopt(&step, total_catch);
                return true;
            }
            apical_f = step.apical_f;
        }
        false
    }

    /// `V` and `D` at some Fs.
    #[inline(always)]
    fn linearised(&self, apical_f: [f64; G], most_fishing: f64) -> ([f64; G], Matrix<G>) {
        let mut sums = [self.zero(); G];
        let mut declines = Declines::new(self.simd);
        self.solver.years_lived.up_to(
            self.simd,
            self.summary.most_mortality + most_fishing,
            #[inline(always)]
            |formula| {
                for (at_age, gear) in self.stock.iter().zip(&*self.gears) {
                    let life = formula.at(at_age.mortality + weighted_sum(&apical_f, &gear.selectivity));
                    let fish_years = at_age.numbers * life.lived;
                    for (sum, &yields) in sums.iter_mut().zip(&gear.yields) {
                        *sum = sum.plus(yields, fish_years);
                    }
                    declines.add(gear, at_age.numbers * life.decline);
                }
            },
        );
        (Block::sums(sums), declines.total())
    }

    /// A step for `F(f) = C(f) / (V(f; M + r (Z - M)) + 0.0001)`. As `1 / V` is nearly straight, a step that moves
    /// `Z t` by up to `d` leaves a relative error of about `d^2 / 12`.
    ///
    /// The guard in the scaling holds it at `r - 1 = 0.0001 (sum of F - 1) / (sum of C + F' D F)`. That is tiny, but
    /// has the same sign each year, and a depleted stock compounds it.
    #[inline(always)]
    fn step_from(&self, apical_f: [f64; G], total_catch: f64) -> Step<G> {
        let catches = self.fisheries[0].catch;
        let total_f: f64 = apical_f.iter().sum();
        let most_fishing = self.summary.most_selectivity * total_f;
        let (catch_per_f, declines) = self.linearised(apical_f, most_fishing);
        let guarded = catch_per_f.map(|catch_per_f| catch_per_f + GUARD);
        let falls = declines.map(|declines| dot(&declines, &apical_f));
        let excess = GUARD * (total_f - 1.0) / (total_catch + dot(&apical_f, &falls));
        let squares = guarded.map(|guarded| guarded * guarded);
        let steps = Factors::new(squares, catches, &declines).solve::<false>(each_target(|target| {
            let shortfall = catches[target] - apical_f[target] * guarded[target];
            guarded[target] * shortfall + excess * (catches[target] * falls[target])
        }));

        let reciprocals = each_target(|target| {
            (guarded[target] + dot(&declines[target], &steps) + excess * falls[target]) / squares[target]
        });
        let duration = self.solver.equation.duration;
        let moved = duration * self.summary.most_selectivity * steps.iter().map(|step| step.abs()).sum::<f64>();
        let scaled = duration * most_fishing * excess.abs();
        let error = moved * moved * (1.0 / 12.0) + excess.abs() * (moved + scaled);
        Step { apical_f: each_target(|target| apical_f[target] + steps[target]), reciprocals, falls, excess, error }
    }

    /// Saves what the backward pass needs. Where the guard in the scaling moves the slopes, that is one refinement from
    /// the limit to itself.
    #[inline(always)]
    fn adopt(&mut self, step: &Step<G>, total_catch: f64) {
        let Step { apical_f, reciprocals, falls, excess, .. } = *step;
        self.fisheries[0].apical_f = apical_f;
        self.fisheries[0].catch_per_f =
            each_target(|target| 1.0 / reciprocals[target] - GUARD + excess * falls[target]);
        let mut is_guard_idle = true;
        for target in 0..G {
            let effect = falls[target] * reciprocals[target] * GUARD;
            is_guard_idle &= (effect < AGREEMENT * total_catch) & (effect * reciprocals[target] < AGREEMENT);
        }
        if is_guard_idle {
            self.summary.outcome = SOLVED;
            return;
        }
        self.summary.outcome = AT_LIMIT;
        self.summary.refinements = 1.0;
        self.estimates[..2].fill(Estimates { apical_f, reciprocal: reciprocals, slope: [1.0; G] });
        let most_fishing = self.most_fishing([apical_f].into_iter());
        self.scalings[1] = Scaling { factor: 1.0 + excess, reciprocal: (1.0 + excess) / total_catch, most_fishing };
    }
}
