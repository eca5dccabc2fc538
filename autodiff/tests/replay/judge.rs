//! Compares a recorded computation with its twin on plain numbers.

use autodiff::{Array, Graph, InstructionSet, Options};

/// Every instruction set, optimised and not.
pub fn all_options() -> Vec<Options> {
    let both = |instructions| [false, true].map(|optimise| Options { optimise, instructions });
    InstructionSet::available().into_iter().flat_map(both).collect()
}

/// Every tail of every register width, and two longer arrays.
pub fn lengths() -> impl Iterator<Item = usize> {
    (1..=19).chain([32, 45])
}

/// Distinct numbers between 0.5 and 2, spread by the golden ratio.
pub fn numbers(len: usize) -> Vec<f64> {
    (1..=len).map(|index| 0.5 + 1.5 * (index as f64 * 0.618_033_988_749_895).fract()).collect()
}

#[track_caller]
pub fn assert_close(actual: &[f64], expected: &[f64], tolerance: f64, context: &str) {
    assert_eq!(actual.len(), expected.len(), "{context}");
    for (index, (&actual, &expected)) in actual.iter().zip(expected).enumerate() {
        let is_near = expected.is_finite() && (actual - expected).abs() <= tolerance * expected.abs().max(1.0);
        let is_same = actual == expected || (actual.is_nan() && expected.is_nan());
        assert!(is_near || is_same, "{context}: element {index} is {actual:e}, not {expected:e}");
    }
}

/// Checks the values of `recorded` against `plain`, and its gradient against central differences of `plain`.
///
/// It does so twice: once where the operation is the first to contribute to the gradient, and once where it adds.
#[track_caller]
pub fn check(len: usize, recorded: impl Fn(Array<'_>) -> Array<'_>, plain: impl Fn(&[f64]) -> Vec<f64>) {
    let point = numbers(len);
    let expected = plain(&point);
    let weights: Vec<_> = numbers(expected.len() + 3)[3..].iter().map(|weight| weight - 1.0).collect();
    for ridge in [None, Some(0.25)] {
        let objective = |x: &[f64]| {
            let weighted: f64 = plain(x).iter().zip(&weights).map(|(value, weight)| value * weight).sum();
            weighted + ridge.unwrap_or(0.0) * x.iter().map(|x| x * x).sum::<f64>()
        };
        let slopes = central_differences(&point, objective);
        let graph = Graph::new();
        let x = graph.input(len);
        let result = recorded(x);
        let weighted = result.dot(graph.constant(&weights));
        let total = ridge.map_or(weighted, |ridge| weighted + ridge * x.dot(x));
        for options in all_options() {
            let context = format!("{len} inputs, ridge {ridge:?}, {options:?}");
            let mut program = graph.compile_with(total, &[result], options);
            let mut gradient = vec![f64::NAN; len];
            // Nothing of an earlier replay may linger.
            program.value_and_gradient(&vec![f64::NAN; len], &mut gradient);
            assert_close(&[program.value(&point)], &[objective(&point)], 1e-12, &context);
            assert_close(program.output(0), &expected, 1e-13, &context);
            program.value(&vec![f64::NAN; len]);
            assert_close(&[program.value_and_gradient(&point, &mut gradient)], &[objective(&point)], 1e-12, &context);
            assert_close(program.output(0), &expected, 1e-13, &context);
            assert_close(&gradient, &slopes, 1e-6, &context);
        }
    }
}

fn central_differences(point: &[f64], function: impl Fn(&[f64]) -> f64) -> Vec<f64> {
    const STEP: f64 = 1e-5;
    let moved = |index: usize, step: f64| {
        let mut point = point.to_vec();
        point[index] += step;
        function(&point)
    };
    (0..point.len()).map(|index| (moved(index, STEP) - moved(index, -STEP)) / (2.0 * STEP)).collect()
}
