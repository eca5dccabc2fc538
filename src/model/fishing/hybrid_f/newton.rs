//! The rates that the refinements tend to, by Newton's method, where it can be shown that they would get there.

use pulp::Simd;

use super::plain::{CEILING_SHARPNESS, GUARD, KNEE};
use super::workspace::{Workspace, add_product, add_scaled, row};

/// Newton's answer stands in for the refinements' if they differ by less than this share.
const AGREEMENT: f64 = 1e-8;
/// The ceiling moves a rate by less than [`AGREEMENT`] once its logistic's argument is this large.
const CLEAR_OF_CEILING: f64 = 21.0;
/// After a step of this relative size, the error is its square and survival can follow in a straight line.
const LAST_STEP: f64 = 5e-5;
/// The second derivative of `exprel` over its first, at 0, and the slope of that ratio.
const SLOPE_GROWTH: (f64, f64) = (2.0 / 3.0, 1.0 / 18.0);
const MAX_STEPS: usize = 5;

impl<S: Simd> Workspace<'_, S> {
    /// Solves from the first estimates. Says whether the result may be used.
    #[inline(always)]
    pub fn newton(&mut self) -> bool {
        let highest = KNEE * self.equation.max_rate - CLEAR_OF_CEILING / CEILING_SHARPNESS;
        for count in 0..MAX_STEPS {
            if !self.fisheries.iter().all(|fishery| (0.0..highest).contains(&fishery.rate)) {
                return false;
            }
            self.expose();
            let elasticity = self.linearise();
            solve::<false>(self.jacobian, self.vector);
            let (mut settled, bend) = (true, if count == 0 { elasticity * (1.0 + elasticity / 3.0) } else { 0.0 });
            for (fishery, step) in self.fisheries.iter_mut().zip(&mut *self.vector) {
                // Halley's correction, for a yield that flattens as the rate rises. It saves a step.
                *step *= 1.0 + bend * (*step / (fishery.rate + f64::MIN_POSITIVE)).clamp(-1.0, 1.0);
                fishery.rate += *step;
                settled &= step.abs() <= LAST_STEP * fishery.rate;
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

    /// Factors the Jacobian, and fills the shortfalls of catch. Returns the most that a unit yield falls, in
    /// proportion, as all rates rise.
    #[inline(always)]
    pub fn linearise(&mut self) -> f64 {
        let (simd, blocks, targets) = (self.simd, self.blocks, self.fisheries.len());
        let mut elasticity: f64 = 0.0;
        for (target, fishery) in self.fisheries.iter().enumerate() {
            let mut fall = 0.0;
            for (other, rival) in self.fisheries.iter().enumerate() {
                let pairs = row(self.vulnerable, blocks, target).iter().zip(row(self.selectivity, blocks, other));
                let mut sum = simd.splat_f64s(0.0);
                for ((&vulnerable, &selectivity), &slope) in pairs.zip(&*self.slope) {
                    sum = simd.mul_add_e_f64s(simd.mul_f64s(vulnerable, selectivity), slope, sum);
                }
                let decline = self.equation.duration.powi(2) * simd.reduce_sum_f64s(sum);
                self.jacobian[target * targets + other] = -fishery.rate * decline;
                fall += rival.rate * decline;
            }
            let denominator = fishery.unit_yield + GUARD;
            self.jacobian[target * targets + target] += denominator;
            self.vector[target] = fishery.catch - fishery.rate * denominator;
            elasticity = elasticity.max(fall / denominator);
        }
        factor(self.jacobian, targets);
        elasticity
    }

    #[inline(always)]
    fn follow_step(&mut self) {
        for (target, &step) in self.vector.iter().enumerate() {
            let selectivity = row(self.selectivity, self.blocks, target);
            add_scaled(self.simd, self.total, step, selectivity);
            add_product(self.simd, self.survival, -self.equation.duration * step, self.slope, selectivity);
            let (simd, fall) = (self.simd, -self.equation.duration * step);
            let (at_zero, by_total) = (
                simd.splat_f64s(fall * SLOPE_GROWTH.0),
                simd.splat_f64s(-self.equation.duration * fall * SLOPE_GROWTH.1),
            );
            for ((slope, &total), &selected) in self.slope.iter_mut().zip(&*self.total).zip(selectivity) {
                *slope = simd.mul_add_e_f64s(
                    simd.mul_f64s(*slope, selected),
                    simd.mul_add_e_f64s(total, by_total, at_zero),
                    *slope,
                );
            }
        }
        self.update_yields();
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
            agrees &= (fishery.rate - first.rate).abs() * left < AGREEMENT * fishery.rate;
            agrees &= elasticity * GUARD < AGREEMENT * fishery.unit_yield;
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
