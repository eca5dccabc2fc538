//! Times a value and gradient of a recurrence of 60 steps on 21 elements, followed by operations on whole matrices.

use std::hint::black_box;
use std::time::{Duration, Instant};

use autodiff::{Array, Graph, InstructionSet, Options, Program};

const STEPS: usize = 60;
const WIDTH: usize = 21;
const BINS: usize = 15;

fn wave(len: usize, phase: usize) -> Vec<f64> {
    (phase..phase + len).map(|index| 1.0 + 0.5 * (index as f64).sin()).collect()
}

/// What the state loses at each step, as a matrix with a row for each.
fn recurrence(graph: &Graph) -> Array<'_> {
    let base_rate = graph.input(1).exp() * 0.2;
    let shocks = graph.input(STEPS).exp();
    let efforts = graph.input(STEPS).exp();
    let exposure = graph.input(WIDTH).logistic();
    let mut state = graph.input(WIDTH).exp();
    let mut losses = Vec::new();
    for step in 0..STEPS {
        let size = state.dot(graph.constant(&wave(WIDTH, step)));
        let entering = 4.0 * size / (size + 3.0) * shocks.at(step);
        let extra_rate = exposure * (efforts.at(step) / (state * exposure).sum());
        let rate = base_rate + extra_rate;
        let remaining = state * (-rate).exp();
        losses.push((state - remaining) * extra_rate / rate);
        state = remaining.shift_in(entering);
    }
    graph.concat(&losses)
}

/// A Dirichlet log-density of the losses, each row blurred by a banded matrix of its own.
fn objective(graph: &Graph) -> Array<'_> {
    let in_band = |index: usize| (index / BINS).min(BINS - 1).abs_diff(index % BINS) <= 4;
    let banded = |step| wave(WIDTH * BINS, step).into_iter().enumerate().map(|(at, x)| x * f64::from(in_band(at)));
    let matrices: Vec<_> = (0..STEPS).map(|step| banded(step).collect()).collect();
    let blurred = recurrence(graph).map_rows(WIDTH, &matrices, &(0..STEPS).collect::<Vec<_>>());
    let counts = 50.0 * blurred / blurred.row_sums(BINS).repeat_each(BINS);
    counts.ln_gamma().sum() - counts.dot(graph.constant(&wave(STEPS * BINS, 0)).ln())
}

/// The fastest of many short bursts, which other work on the machine disturbs least.
fn time(program: &mut Program, point: &[f64]) -> Duration {
    const BURST: u32 = 10;
    let mut gradient = vec![0.0; point.len()];
    let mut burst = || {
        let start = Instant::now();
        for _ in 0..BURST {
            black_box(program.value_and_gradient(black_box(point), &mut gradient));
        }
        start.elapsed() / BURST
    };
    (0..300).fold(Duration::MAX, |fastest, _| fastest.min(burst()))
}

fn main() {
    let graph = Graph::new();
    let objective = objective(&graph);
    let mut best = graph.compile(objective, &[]);
    let point: Vec<_> = wave(best.inputs(), 0).iter().map(|x| x - 1.0).collect();
    let optimised =
        InstructionSet::available().into_iter().map(|instructions| Options { optimise: true, instructions });
    for options in [Options::plain()].into_iter().chain(optimised) {
        let mut program = graph.compile_with(objective, &[], options);
        let time = time(&mut program, &point);
        let form = if options.optimise { "optimised" } else { "plain" };
        println!("{form:10} SIMD {:8} {:5} operations {time:8.1?}", options.instructions.name(), program.operations());
    }
    println!();
    for (name, count, time) in best.profile(&point, 200) {
        println!("{name:28} {count:5} {time:8.1?}");
    }
}
