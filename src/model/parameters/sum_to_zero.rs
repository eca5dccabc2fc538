//! Maps from `n - 1` free numbers to `n` bounded deviations that sum to zero.
//!
//! A reflection takes the coordinates to `n` numbers `u` that sum to zero. For the sampler, each deviation is then the
//! logistic transform of `u + c`, where the one shift `c` restores the zero sum: an exact map, with no wall to meet.
//! An optimiser would stall where that transform levels off, so it gets `u` itself, and a steep cost past the bounds.

use autodiff::{Adjoints, Array, Inputs, InstructionSet, Kernel, Value};
use priors::Bounds;

/// Bisection alone would reach rounding error in this many steps.
const MAX_STEPS: usize = 100;

/// Times the squared distance past a bound. It keeps a deviation within about 0.0001 of the bound.
const WALL_STIFFNESS: f64 = 1e4;

fn reflect(coordinates: Array<'_>) -> Array<'_> {
    let (count, total) = (coordinates.len() as f64 + 1.0, coordinates.sum());
    coordinates.graph().concat(&[coordinates - total / (count - count.sqrt()), total / count.sqrt()])
}

/// The deviations, and minus the cost of passing their bounds.
pub fn walled(coordinates: Array<'_>, bounds: Bounds) -> (Array<'_>, Array<'_>) {
    let (graph, centred) = (coordinates.graph(), reflect(coordinates));
    let excess = centred - centred.max(graph.scalar(bounds.lower)).min(graph.scalar(bounds.upper));
    (centred, -WALL_STIFFNESS * excess.dot(excess))
}

/// The deviations, and the log Jacobian up to a constant.
pub fn transformed(coordinates: Array<'_>, bounds: Bounds) -> (Array<'_>, Array<'_>) {
    let (graph, centred) = (coordinates.graph(), reflect(coordinates));
    if !bounds.is_finite() {
        return (centred, graph.scalar(0.0));
    }
    let mean_share = -bounds.lower / (bounds.upper - bounds.lower);
    let shifted = centred + graph.kernel(Shift { mean_share }, &[centred]);
    // With slopes d, the map's determinant within the zero-sum plane is n * product(d) / sum(d).
    let ln_slopes = bounds.ln_jacobian(shifted);
    (bounds.constrain(shifted), ln_slopes.sum() - ln_slopes.exp().sum().ln())
}

/// The coordinates of `deviations`, once their mean is taken off. `free` undoes the transform of one value.
pub fn locate(deviations: &[f64], free: impl Fn(f64) -> f64) -> Vec<f64> {
    let count = deviations.len() as f64;
    let centre = |values: Vec<f64>| {
        let mean = values.iter().sum::<f64>() / count;
        values.into_iter().map(move |value| value - mean)
    };
    let mut centred: Vec<f64> = centre(centre(deviations.to_vec()).map(free).collect()).collect();
    let total = centred.pop().unwrap_or_default() * count.sqrt();
    centred.into_iter().map(|value| value + total / (count - count.sqrt())).collect()
}

/// Finds `c` such that the mean of `logistic(u + c)` is `mean_share`.
struct Shift {
    mean_share: f64,
}

fn slope(x: f64) -> f64 {
    let share = x.logistic();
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
        let (mut low, mut high) = (shift - reach, shift + reach);
        for _ in 0..MAX_STEPS {
            let shares = values.iter().map(|value| (value + shift).logistic());
            let (excess, rise) = shares.fold((0.0, 0.0), |(e, r), s| (e + s - self.mean_share, r + s * (1.0 - s)));
            *(if excess > 0.0 { &mut high } else { &mut low }) = shift;
            let newton = shift - excess / rise;
            // Newton's error squares, so a step this small leaves only rounding error.
            let done = (newton - shift).abs() < 1e-8 || excess.is_nan();
            shift = if done || (low..=high).contains(&newton) { newton } else { 0.5 * (low + high) };
            if done {
                break;
            }
        }
        (output[0], scratch[0]) = (shift, shift);
    }

    fn backward(&self, _: InstructionSet, inputs: &Inputs<'_>, saved: &mut [f64], seed: &[f64], to: &mut Adjoints<'_>) {
        let (values, shift) = (inputs.get(0), saved[0]);
        let scale = seed[0] / values.iter().map(|value| slope(value + shift)).sum::<f64>();
        for (adjoint, value) in to.get(0).into_iter().flatten().zip(values) {
            *adjoint -= scale * slope(value + shift);
        }
    }
}

#[cfg(test)]
mod tests {
    use autodiff::{Graph, Program};
    use nalgebra::DMatrix;

    use super::*;

    const BOUNDS: Bounds = Bounds { lower: -2.0, upper: 5.0 };

    /// Its value is the log Jacobian, and its output the deviations.
    fn program(count: usize) -> Program {
        let graph = Graph::new();
        let (deviations, jacobian) = transformed(graph.input(count - 1), BOUNDS);
        graph.compile(jacobian, &[deviations])
    }

    fn deviations(program: &mut Program, position: &[f64]) -> Vec<f64> {
        program.value(position);
        program.output(0).to_vec()
    }

    #[test]
    fn deviations_come_back_from_their_coordinates() {
        let original = [1.5, -1.9, 4.0, -1.8, -1.8];
        let found = deviations(&mut program(5), &locate(&original, |x| BOUNDS.unconstrain(x)));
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
                let (mut up, mut down) = (position, position);
                up[column] += 1e-6;
                down[column] -= 1e-6;
                let difference = (program.value(&up) - program.value(&down)) / 2e-6;
                assert!((difference - gradient[column]).abs() < 1e-7);
                let (up, down) = (deviations(&mut program, &up), deviations(&mut program, &down));
                (0..3).for_each(|row| slopes[(row, column)] = (up[row] - down[row]) / 2e-6);
            }
            constants.push(slopes.determinant().abs().ln() - jacobian);
        }
        assert!((constants[0] - constants[1]).abs() < 1e-7, "{constants:?}");
    }
}
