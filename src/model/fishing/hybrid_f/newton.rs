//! The Fs that the refinements tend to, by Newton's method, where it can be shown that they would get there.

use pulp::Simd;

use super::plain::{CEILING_SHARPNESS, GUARD, KNEE};
use super::rows::{add_product, add_scaled, row};
use super::workspace::Workspace;

/// Newton's answer stands in for the refinements' if they differ by less than this share.
const AGREEMENT: f64 = 1e-8;
/// The ceiling moves an F by less than [`AGREEMENT`] once its logistic's argument is this large.
const CLEAR_OF_CEILING: f64 = 21.0;
/// A step leaves a relative error of less than its square times the largest `F t`. Below this error it is the last, and
/// survival can follow it in a straight line.
const LAST_ERROR: f64 = 2e-9;
const MAX_STEPS: usize = 5;
/// The Jacobian's cost grows as the square of the targets. With more than these, the refinements are cheaper.
pub const MAX_TARGETS: usize = 4;
/// The elasticity is near `t / 2` times the fishing mortality of the fish that are caught, and so is seldom below this
/// share of `t` times the sum of the apical Fs. A wrong guess costs only time.
const LEAST_ELASTICITY: f64 = 0.2;

impl<S: Simd> Workspace<'_, S> {
    /// Solves `F(f) (V(f; Z) + 0.0001) = C(f)` from the first estimates. Says whether the result may be used.
    #[inline(always)]
    pub fn newton(&mut self) -> bool {
        let targets = self.fisheries.len();
        if targets > MAX_TARGETS || self.solver.given.is_some() {
            return false;
        }
        let total_catch: f64 = self.fisheries.iter().map(|fishery| fishery.catch).sum();
        let total_f: f64 = self.fisheries.iter().map(|fishery| fishery.apical_f).sum();
        let guess = LEAST_ELASTICITY * self.duration * total_f;
        if guess * GUARD > AGREEMENT * total_catch {
            return false;
        }
        let highest = KNEE * self.solver.equation.max_rate - CLEAR_OF_CEILING / CEILING_SHARPNESS;
        for count in 0..MAX_STEPS {
            if !self.fisheries.iter().all(|fishery| (0.0..highest).contains(&fishery.apical_f)) {
                return false;
            }
            self.update_mortality::<true>();
            self.update_catch_per_f();
            self.linearise();
            let response = self.response(total_catch);
            for (fishery, shortfall) in self.fisheries.iter().zip(&mut *self.vector) {
                *shortfall = fishery.catch - fishery.apical_f * (fishery.catch_per_f + GUARD);
            }
            factor(self.jacobian, targets);
            solve::<false>(self.jacobian, self.vector);
            let curvature = self.duration * self.most_fishing;
            let mut settled = true;
            for (fishery, step) in self.fisheries.iter_mut().zip(&mut *self.vector) {
                if count == 0 {
                    // Halley's correction, for a yield that flattens as F rises. It saves a step.
                    let bend = response.elasticity * (1.0 + response.elasticity / 3.0);
                    *step *= 1.0 + bend * (*step / (fishery.apical_f + f64::MIN_POSITIVE)).clamp(-1.0, 1.0);
                }
                fishery.apical_f += *step;
                settled &= step.powi(2) * curvature <= LAST_ERROR * fishery.apical_f.powi(2);
            }
            if (count == 0 || settled) && !self.refinements_would_agree(response, total_catch) {
                return false;
            }
            if settled {
                self.allow_for_guard(response, total_catch);
                self.follow_step();
                return true;
            }
        }
        false
    }

    /// Fills the Jacobian `J(f, g) = [f = g] (V(f) + 0.0001) + F(f) dV(f)/dF(g)`.
    #[inline(always)]
    pub fn linearise(&mut self) {
        let simd = self.simd;
        let blocks = self.blocks;
        let targets = self.fisheries.len();
        for (target, fishery) in self.fisheries.iter().enumerate() {
            for other in 0..targets {
                let pairs = row(self.vulnerable, blocks, target).iter().zip(row(self.selectivity, blocks, other));
                let mut sum = simd.splat_f64s(0.0);
                for ((&vulnerable, &selectivity), &slope) in pairs.zip(&*self.survival.slopes) {
                    sum = simd.mul_add_e_f64s(simd.mul_f64s(vulnerable, selectivity), slope, sum);
                }
                let decline = self.duration.powi(2) * simd.reduce_sum_f64s(sum);
                self.declines[target * targets + other] = decline;
                self.jacobian[target * targets + other] = -fishery.apical_f * decline;
            }
            self.jacobian[target * targets + target] += fishery.catch_per_f + GUARD;
        }
    }

    /// With `A(f, g) = -d ln V(f) / d ln F(g)` and the shares of the catch `p`, a refinement's scaling moves by
    /// `-p' (I - A)` times the errors in `ln F`. So the refinement multiplies those errors by `A - A 1 p' (I - A)`.
    #[inline(always)]
    fn response(&self, total_catch: f64) -> Response {
        let targets = self.fisheries.len();
        let mut falls = [[0.0; MAX_TARGETS]; MAX_TARGETS];
        let mut scaling = [0.0; MAX_TARGETS];
        let per_catch = 1.0 / (total_catch + f64::MIN_POSITIVE);
        for (target, fishery) in self.fisheries.iter().enumerate() {
            let share = fishery.catch * per_catch;
            let reciprocal = 1.0 / (fishery.catch_per_f + GUARD);
            scaling[target] += share;
            for (other, other_fishery) in self.fisheries.iter().enumerate() {
                falls[target][other] = self.declines[target * targets + other] * other_fishery.apical_f * reciprocal;
                scaling[other] -= share * falls[target][other];
            }
        }
        let mut response = Response { elasticities: [0.0; MAX_TARGETS], elasticity: 0.0, contraction: 0.0 };
        for (target, falls) in falls[..targets].iter().enumerate() {
            let elasticity: f64 = falls[..targets].iter().sum();
            let errors =
                falls[..targets].iter().zip(&scaling).map(|(fall, scaling)| (fall - elasticity * scaling).abs());
            response.elasticities[target] = elasticity;
            response.elasticity = response.elasticity.max(elasticity);
            response.contraction = response.contraction.max(errors.sum());
        }
        response
    }

    /// The guard in the scaling holds it at `r - 1 = 0.0001 (sum of F - 1) / (sum of C (1 + e))`, where `e` is each
    /// target's elasticity, so the refinements tend to the Fs that take `C (1 + e (r - 1))`. This adds the difference
    /// to the last step. It is tiny, but has the same sign each year, and a depleted stock compounds it.
    #[inline(always)]
    fn allow_for_guard(&mut self, response: Response, total_catch: f64) {
        let mut extra = [0.0; MAX_TARGETS];
        let extra = &mut extra[..self.fisheries.len()];
        for (target, fishery) in self.fisheries.iter().enumerate() {
            extra[target] = fishery.catch * response.elasticities[target];
        }
        let total_f: f64 = self.fisheries.iter().map(|fishery| fishery.apical_f).sum();
        let excess = GUARD * (total_f - 1.0) / (total_catch + extra.iter().sum::<f64>());
        solve::<false>(self.jacobian, extra);
        for ((fishery, step), extra) in self.fisheries.iter_mut().zip(&mut *self.vector).zip(extra) {
            fishery.apical_f += excess * *extra;
            *step += excess * *extra;
        }
    }

    /// Moves mortality and mean survival along the last, small step, in a straight line.
    #[inline(always)]
    fn follow_step(&mut self) {
        for (target, &step) in self.vector.iter().enumerate() {
            let selectivity = row(self.selectivity, self.blocks, target);
            add_scaled(self.simd, self.fishing, step, selectivity);
            add_product(self.simd, self.survival.values, -self.duration * step, self.survival.slopes, selectivity);
        }
    }

    /// Each refinement shrinks the first estimate's error by the contraction, which is the square of the elasticity
    /// for a single target. The guard in its scaling leaves an error of its own in the adjoint.
    #[inline(always)]
    fn refinements_would_agree(&self, response: Response, total_catch: f64) -> bool {
        let Response { elasticity, contraction, .. } = response;
        let mut error: f64 = 0.0;
        let mut agrees = elasticity * GUARD < AGREEMENT * total_catch;
        for (fishery, first) in self.fisheries.iter().zip(&*self.estimates) {
            error = error.max((fishery.apical_f - first.apical_f).abs() / (fishery.apical_f + f64::MIN_POSITIVE));
            agrees &= fishery.apical_f >= 0.0 && elasticity * GUARD < AGREEMENT * fishery.catch_per_f;
        }
        let refinements = self.solver.equation.refinements;
        for _ in 0..refinements {
            // The second term allows for the curvature of a refinement, far from its limit.
            error *= contraction + elasticity * error;
        }
        // The error is a power of the Fs, so its slope is a multiple of it.
        agrees && error * (refinements + 1) as f64 <= AGREEMENT
    }
}

/// How the catches per unit F, and a refinement, respond to the Fs.
#[derive(Clone, Copy)]
struct Response {
    /// How much each catch per unit F falls, in proportion, as all Fs rise.
    elasticities: [f64; MAX_TARGETS],
    /// The largest of those.
    elasticity: f64,
    /// The most that a refinement leaves of a small relative error in the Fs.
    contraction: f64,
}

/// LU in place, with the pivots inverted. An elasticity below 1 makes the scaled matrix diagonally dominant, so no
/// rows are exchanged.
#[inline(always)]
pub fn factor(matrix: &mut [f64], size: usize) {
    for pivot in 0..size {
        matrix[pivot * size + pivot] = 1.0 / matrix[pivot * size + pivot];
        for row in pivot + 1..size {
            let multiple = matrix[row * size + pivot] * matrix[pivot * size + pivot];
            matrix[row * size + pivot] = multiple;
            for column in pivot + 1..size {
                matrix[row * size + column] -= multiple * matrix[pivot * size + column];
            }
        }
    }
}

/// Solves with a factored matrix, or with its transpose.
#[inline(always)]
pub fn solve<const TRANSPOSED: bool>(factors: &[f64], vector: &mut [f64]) {
    let size = vector.len();
    let entry = |row: usize, column: usize| factors[if TRANSPOSED { column * size + row } else { row * size + column }];
    for row in 0..size {
        for column in 0..row {
            vector[row] -= entry(row, column) * vector[column];
        }
        vector[row] *= if TRANSPOSED { entry(row, row) } else { 1.0 };
    }
    for row in (0..size).rev() {
        for column in row + 1..size {
            vector[row] -= entry(row, column) * vector[column];
        }
        vector[row] *= if TRANSPOSED { 1.0 } else { entry(row, row) };
    }
}
