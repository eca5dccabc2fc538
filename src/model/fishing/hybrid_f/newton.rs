//! The Fs that the refinements tend to, by Newton's method, where it can be shown that they would get there.

use pulp::Simd;

use super::plain::{CEILING_SHARPNESS, GUARD, KNEE};
use super::rows::{add_product, add_scaled, row};
use super::workspace::Workspace;

/// Newton's answer stands in for the refinements' if they differ by less than this share.
const AGREEMENT: f64 = 1e-8;
/// The ceiling moves an F by less than [`AGREEMENT`] once its logistic's argument is this large.
const CLEAR_OF_CEILING: f64 = 21.0;
/// After a step of this relative size, the error is its square and survival can follow in a straight line.
const LAST_STEP: f64 = 5e-5;
/// The second derivative of `exprel` over its first, at 0.
const CURVATURE_RATIO: f64 = 2.0 / 3.0;
/// The slope of the second derivative of `exprel` over its first, at 0.
const CURVATURE_RATIO_SLOPE: f64 = 1.0 / 18.0;
const MAX_STEPS: usize = 5;

impl<S: Simd> Workspace<'_, S> {
    /// Solves `F(f) (V(f; Z) + 0.0001) = C(f)` from the first estimates. Says whether the result may be used.
    #[inline(always)]
    pub fn newton(&mut self) -> bool {
        let highest = KNEE * self.equation.max_rate - CLEAR_OF_CEILING / CEILING_SHARPNESS;
        for count in 0..MAX_STEPS {
            if !self.fisheries.iter().all(|fishery| (0.0..highest).contains(&fishery.apical_f)) {
                return false;
            }
            self.update_mortality();
            let elasticity = self.linearise();
            solve::<false>(self.jacobian, self.vector);
            let mut settled = true;
            let bend = if count == 0 { elasticity * (1.0 + elasticity / 3.0) } else { 0.0 };
            for (fishery, step) in self.fisheries.iter_mut().zip(&mut *self.vector) {
                // Halley's correction, for a yield that flattens as F rises. It saves a step.
                *step *= 1.0 + bend * (*step / (fishery.apical_f + f64::MIN_POSITIVE)).clamp(-1.0, 1.0);
                fishery.apical_f += *step;
                settled &= step.abs() <= LAST_STEP * fishery.apical_f;
            }
            if !self.refinements_would_agree(elasticity) {
                return false;
            }
            if settled {
                self.follow_step();
                return true;
            }
        }
        false
    }

    /// Factors the Jacobian `J(f, g) = [f = g] (V(f) + 0.0001) + F(f) dV(f)/dF(g)`, and puts the shortfalls of catch in
    /// `vector`. Returns the elasticity: the most that a catch per unit F falls, in proportion, as all Fs rise.
    #[inline(always)]
    pub fn linearise(&mut self) -> f64 {
        let simd = self.simd;
        let blocks = self.blocks;
        let targets = self.fisheries.len();
        let mut elasticity: f64 = 0.0;
        for (target, fishery) in self.fisheries.iter().enumerate() {
            let mut fall = 0.0;
            for (other, other_fishery) in self.fisheries.iter().enumerate() {
                let pairs = row(self.vulnerable, blocks, target).iter().zip(row(self.selectivity, blocks, other));
                let mut sum = simd.splat_f64s(0.0);
                for ((&vulnerable, &selectivity), &slope) in pairs.zip(&*self.slope) {
                    sum = simd.mul_add_e_f64s(simd.mul_f64s(vulnerable, selectivity), slope, sum);
                }
                let decline = self.equation.duration.powi(2) * simd.reduce_sum_f64s(sum);
                self.jacobian[target * targets + other] = -fishery.apical_f * decline;
                fall += other_fishery.apical_f * decline;
            }
            let denominator = fishery.catch_per_f + GUARD;
            self.jacobian[target * targets + target] += denominator;
            self.vector[target] = fishery.catch - fishery.apical_f * denominator;
            elasticity = elasticity.max(fall / denominator);
        }
        factor(self.jacobian, targets);
        elasticity
    }

    /// Moves mortality, mean survival and its slope along the last, small step, with no further exponentials.
    #[inline(always)]
    fn follow_step(&mut self) {
        for (target, &step) in self.vector.iter().enumerate() {
            let selectivity = row(self.selectivity, self.blocks, target);
            add_scaled(self.simd, self.total, step, selectivity);
            add_product(self.simd, self.survival, -self.equation.duration * step, self.slope, selectivity);
            let simd = self.simd;
            let fall = -self.equation.duration * step;
            let at_zero = simd.splat_f64s(fall * CURVATURE_RATIO);
            let by_total = simd.splat_f64s(-self.equation.duration * fall * CURVATURE_RATIO_SLOPE);
            for ((slope, &total), &selected) in self.slope.iter_mut().zip(&*self.total).zip(selectivity) {
                *slope = simd.mul_add_e_f64s(
                    simd.mul_f64s(*slope, selected),
                    simd.mul_add_e_f64s(total, by_total, at_zero),
                    *slope,
                );
            }
        }
        self.update_catch_per_f();
    }

    /// Each refinement shrinks the first estimate's error by the elasticity, and by its square for a single target.
    /// The guard in its scaling leaves an error of its own.
    #[inline(always)]
    fn refinements_would_agree(&self, elasticity: f64) -> bool {
        let shrinkings = self.equation.refinements * if self.fisheries.len() == 1 { 2 } else { 1 };
        let left = elasticity.powi(shrinkings as i32);
        let mut total_catch = 0.0;
        let mut agrees = true;
        for (fishery, first) in self.fisheries.iter().zip(&*self.estimates) {
            agrees &= (fishery.apical_f - first.apical_f).abs() * left < AGREEMENT * fishery.apical_f;
            agrees &= elasticity * GUARD < AGREEMENT * fishery.catch_per_f;
            total_catch += fishery.catch;
        }
        agrees && elasticity * GUARD < AGREEMENT * total_catch
    }
}

/// LU in place, with the pivots inverted. An elasticity below 1 makes the scaled matrix diagonally dominant, so no
/// rows are exchanged.
#[inline(always)]
fn factor(matrix: &mut [f64], size: usize) {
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
