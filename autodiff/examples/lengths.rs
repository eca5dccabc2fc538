//! Times the operations that an age-length key needs: a product of two variable matrices, and the normal distribution
//! function.

use std::f64::consts::SQRT_2;
use std::hint::black_box;
use std::time::Instant;

use autodiff::{Array, Graph, InstructionSet, Options};
use statrs::function::erf::erfc;

/// Two sexes of 41 ages.
const AGES: usize = 82;
const LENGTHS: usize = 65;
const SELECTIVITIES: usize = 20;

/// In seconds, the fastest of many runs, which other work on the machine disturbs least.
fn time(mut run: impl FnMut()) -> f64 {
    let mut fastest = f64::INFINITY;
    for _ in 0..2000 {
        let start = Instant::now();
        run();
        fastest = fastest.min(start.elapsed().as_secs_f64());
    }
    fastest
}

/// Numbers between -5 and 5.
fn scores(len: usize) -> Vec<f64> {
    (0..len).map(|index| 5.0 * (index as f64).sin()).collect()
}

/// The seconds that the sum of an array takes, with the copying of the inputs included.
struct Times {
    value: f64,
    value_and_gradient: f64,
}

fn time_sum(array: Array<'_>, instructions: InstructionSet) -> Times {
    let mut program = array.graph().compile_with(array.sum(), &[], Options { optimise: true, instructions });
    let inputs = scores(program.inputs());
    let mut gradient = vec![0.0; inputs.len()];
    Times {
        value: time(|| _ = black_box(program.value(black_box(&inputs)))),
        value_and_gradient: time(|| _ = black_box(program.value_and_gradient(black_box(&inputs), &mut gradient))),
    }
}

fn matrix_product() {
    let graph = Graph::new();
    let product = graph.input(AGES * LENGTHS).matrix_product(graph.input(LENGTHS * SELECTIVITIES), LENGTHS);
    let gigaflop = 2e-9 * (AGES * LENGTHS * SELECTIVITIES) as f64;
    println!("{AGES} x {LENGTHS} times {LENGTHS} x {SELECTIVITIES}, GFLOP/s: the value, and with the gradient");
    for instructions in InstructionSet::available() {
        let Times { value, value_and_gradient } = time_sum(product, instructions);
        // The gradient takes one more product for each factor.
        println!("  {:8} {:6.1} {:6.1}", instructions.name(), gigaflop / value, 3.0 * gigaflop / value_and_gradient);
    }
}

fn normal_cdf(name: &str, function: fn(Array<'_>) -> Array<'_>) {
    let graph = Graph::new();
    let probabilities = function(graph.input(AGES * LENGTHS));
    let to_nanoseconds = 1e9 / probabilities.len() as f64;
    println!("{name}, ns for each element: the value, and with the gradient");
    for instructions in InstructionSet::available() {
        let Times { value, value_and_gradient } = time_sum(probabilities, instructions);
        let name = instructions.name();
        println!("  {name:8} {:6.2} {:6.2}", value * to_nanoseconds, value_and_gradient * to_nanoseconds);
    }
}

fn scalar_normal_cdf() {
    let scores = scores(AGES * LENGTHS);
    let seconds = time(|| _ = black_box(black_box(&scores).iter().map(|z| 0.5 * erfc(-z / SQRT_2)).sum::<f64>()));
    println!("The scalar erfc of statrs, ns for each value: {:.2}", 1e9 * seconds / scores.len() as f64);
}

fn main() {
    matrix_product();
    normal_cdf("The normal distribution function", |z| z.normal_cdf());
    normal_cdf("Abramowitz and Stegun's approximation", |z| z.normal_cdf_abramowitz_stegun());
    scalar_normal_cdf();
}
