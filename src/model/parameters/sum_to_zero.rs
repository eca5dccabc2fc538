//! Maps from `n - 1` free numbers to `n` bounded deviations that sum to zero.
//!
//! A reflection takes the coordinates to `n` numbers `u` that sum to zero. For the sampler, each deviation is then the
//! logistic transform of `u + c`, where the one shift `c` restores the zero sum: an exact map, which never meets a
//! bound.
//! An optimiser would stall where that transform levels off, so it gets `u` itself, and a steep penalty past the
//! bounds.

use autodiff::{Adjoints, Array, Inputs, InstructionSet, Kernel, Value};
use priors::Bounds;

use super::transforms::Transformed;

/// Bisection alone would reach rounding error in this many steps.
const MAX_STEPS: usize = 100;

/// Multiplies the squared distance past a bound. It keeps a deviation within about 0.0001 of the bound.
const BOUND_PENALTY: f64 = 1e4;

/// A Householder reflection onto the plane of zero sum, which keeps distances. With `s` the sum of the coordinates `z`:
///
/// `u(i) = z(i) - s / (n - sqrt(n))` for `i < n`, and `u(n) = s / sqrt(n)`
fn reflect(coordinates: Array<'_>) -> Array<'_> {
    let count = coordinates.len() as f64 + 1.0;
    let total = coordinates.sum();
    coordinates.graph().concat(&[coordinates - total / (count - count.sqrt()), total / count.sqrt()])
}

/// For the optimiser: the deviations are `u`, with a quadratic penalty on whatever passes the bounds.
pub fn penalised(coordinates: Array<'_>, bounds: Bounds) -> Transformed<'_> {
    let graph = coordinates.graph();
    let centred = reflect(coordinates);
    let excess = centred - centred.max(graph.scalar(bounds.lower)).min(graph.scalar(bounds.upper));
    Transformed { values: centred, ln_weight: -BOUND_PENALTY * excess.dot(excess) }
}

/// For the sampler: the deviations are `lower + (upper - lower) logistic(u + c)`.
pub fn transformed(coordinates: Array<'_>, bounds: Bounds) -> Transformed<'_> {
    let graph = coordinates.graph();
    let centred = reflect(coordinates);
    if !bounds.is_finite() {
        return Transformed { values: centred, ln_weight: graph.scalar(0.0) };
    }
    let mean_share = -bounds.lower / (bounds.upper - bounds.lower);
    let shifted = centred + graph.kernel(Shift { mean_share }, &[centred]);
    // With slopes d, the map's determinant within the zero-sum plane is n * product(d) / sum(d).
    let ln_slopes = bounds.ln_jacobian(shifted);
    Transformed { values: bounds.constrain(shifted), ln_weight: ln_slopes.sum() - ln_slopes.exp().sum().ln() }
}

/// The coordinates of `deviations`, once their mean is taken off. `unconstrain` undoes the transform of one value.
pub fn locate(deviations: &[f64], unconstrain: impl Fn(f64) -> f64) -> Vec<f64> {
    let count = deviations.len() as f64;
    let unconstrained: Vec<f64> = less_mean(deviations).into_iter().map(unconstrain).collect();
    let mut centred = less_mean(&unconstrained);
    let total = centred.pop().unwrap_or_default() * count.sqrt();
    centred.into_iter().map(|value| value + total / (count - count.sqrt())).collect()
}

fn less_mean(values: &[f64]) -> Vec<f64> {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().map(|value| value - mean).collect()
}

/// Finds `c` such that the mean of `logistic(u + c)` is `mean_share`, by Newton's method within a bracket.
struct Shift {
    mean_share: f64,
}

fn logistic_slope(logit: f64) -> f64 {
    let share = logit.logistic();
    share * (1.0 - share)
}

impl Kernel for Shift {
    fn name(&self) -> &'static str {
        "zero-sum shift"
    }

    fn output_len(&self) -> usize {
        1
    }

    fn scratch_len(&self) -> usize {
        1
    }

    fn forward(&self, _: InstructionSet, inputs: &Inputs<'_>, output: &mut [f64], scratch: &mut [f64]) {
        let values = inputs.get(0);
        let mut shift = (self.mean_share / (1.0 - self.mean_share)).ln();
        let reach = values.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
        let mut low = shift - reach;
        let mut high = shift + reach;
        for _ in 0..MAX_STEPS {
            let mut excess: f64 = 0.0;
            let mut rise = 0.0;
            for value in values {
                let share = (value + shift).logistic();
                excess = excess + share - self.mean_share;
                rise += share * (1.0 - share);
            }
            if excess > 0.0 {
                high = shift;
            } else {
                low = shift;
            }
            let newton = shift - excess / rise;
            // Newton's error squares, so a step this small leaves only rounding error.
            let done = (newton - shift).abs() < 1e-8 || excess.is_nan();
            shift = if done || (low..=high).contains(&newton) { newton } else { 0.5 * (low + high) };
            if done {
                break;
            }
        }
        output[0] = shift;
        scratch[0] = shift;
    }

    /// By the implicit function theorem, `dc/du(i) = -d(i) / sum(d)`, where `d` is the logistic's slope at `u + c`.
    fn backward(&self, _: InstructionSet, inputs: &Inputs<'_>, saved: &mut [f64], seed: &[f64], to: &mut Adjoints<'_>) {
        let values = inputs.get(0);
        let shift = saved[0];
        let scale = seed[0] / values.iter().map(|value| logistic_slope(value + shift)).sum::<f64>();
        for (adjoint, value) in to.get(0).into_iter().flatten().zip(values) {
            *adjoint -= scale * logistic_slope(value + shift);
        }
    }
}

#[cfg(test)]
mod tests {
    use autodiff::{Graph, Program};
    use nalgebra::DMatrix;

    use super::*;

    const BOUNDS: Bounds = Bounds { lower: -2.0, upper: 5.0 };

    /// A program whose value is the log Jacobian, and whose output is the deviations.
    fn program(count: usize) -> Program {
        let graph = Graph::new();
        let deviations = transformed(graph.input(count - 1), BOUNDS);
        graph.compile(deviations.ln_weight, &[deviations.values])
    }

    fn deviations(program: &mut Program, position: &[f64]) -> Vec<f64> {
        program.value(position);
        program.output(0).to_vec()
    }

    #[test]
    fn deviations_come_back_from_their_coordinates() {
        let original = [1.5, -1.9, 4.0, -1.8, -1.8];
        let found = deviations(&mut program(5), &locate(&original, |value| BOUNDS.unconstrain(value)));
        for (found, original) in found.iter().zip(original) {
            assert!((found - original).abs() < 1e-12, "{found} against {original}");
        }
    }

    #[test]
    fn far_coordinates_keep_the_bounds_and_the_sum() {
        let found = deviations(&mut program(4), &[30.0, -25.0, 18.0]);
        assert!(found.iter().all(|&value| BOUNDS.contains(value)), "{found:?}");
        assert!(found.iter().sum::<f64>().abs() < 1e-9, "{found:?}");
    }

    #[test]
    fn the_jacobian_and_its_gradient_agree_with_finite_differences() {
        let mut program = program(4);
        let mut constants = Vec::new();
        for position in [[0.1, 0.2, -0.3], [2.0, -1.5, 0.7]] {
            let mut gradient = [0.0; 3];
            let jacobian = program.value_and_gradient(&position, &mut gradient);
            let mut slopes = DMatrix::zeros(3, 3);
            for column in 0..3 {
                let mut up = position;
                let mut down = position;
                up[column] += 1e-6;
                down[column] -= 1e-6;
                let difference = (program.value(&up) - program.value(&down)) / 2e-6;
                assert!((difference - gradient[column]).abs() < 1e-7);
                let up = deviations(&mut program, &up);
                let down = deviations(&mut program, &down);
                for row in 0..3 {
                    slopes[(row, column)] = (up[row] - down[row]) / 2e-6;
                }
            }
            constants.push(slopes.determinant().abs().ln() - jacobian);
        }
        assert!((constants[0] - constants[1]).abs() < 1e-7, "{constants:?}");
    }
}
