//! Whether SIMD lanes are better filled with ages or with chains, on a plain catch-at-age model.
//!
//! With chains in the lanes, each age is an array with an element for each chain, and sums over ages are sums of
//! arrays.

use std::hint::black_box;
use std::time::Instant;

use autodiff::{Array, Graph, Program};

const YEARS: usize = 60;
const AGES: usize = 21;

struct Fished<'g> {
    survivors: Array<'g>,
    catch: Array<'g>,
    ln_catch: Array<'g>,
}

/// One year of some ages, by Baranov's catch equation.
fn fish<'g>(numbers: Array<'g>, fishing: Array<'g>) -> Fished<'g> {
    let exponent = -(fishing + 0.2);
    let catch = numbers * fishing * exponent.exprel();
    Fished { survivors: numbers * exponent.exp(), catch, ln_catch: catch.ln() }
}

fn ages_in_lanes() -> Program {
    let graph = Graph::new();
    let selectivity = graph.input(AGES).logistic();
    let mut numbers = graph.input(AGES).exp();
    let rates = graph.input(YEARS).exp();
    let recruits = graph.input(YEARS).exp();
    let year = |year: usize| {
        let Fished { survivors, catch, ln_catch } = fish(numbers, selectivity * rates.at(year));
        numbers = survivors.shift_in(recruits.at(year));
        catch.sum().ln() - ln_catch.sum()
    };
    graph.compile(graph.total(&(0..YEARS).map(year).collect::<Vec<_>>()), &[])
}

fn chains_in_lanes(chains: usize) -> Program {
    let graph = Graph::new();
    let selectivity = graph.input(AGES * chains).logistic();
    let mut numbers = graph.input(AGES * chains).exp();
    let rates = graph.input(YEARS * chains).exp();
    let recruits = graph.input(YEARS * chains).exp();
    let row = |place: usize| place * chains..(place + 1) * chains;
    let year = |year: usize| {
        let Fished { survivors, catch, ln_catch } = fish(numbers, selectivity * rates.slice(row(year)).tile(AGES));
        let oldest = survivors.slice(row(AGES - 2)) + survivors.slice(row(AGES - 1));
        numbers = graph.concat(&[recruits.slice(row(year)), survivors.slice(0..(AGES - 2) * chains), oldest]);
        graph.total(&(0..AGES).map(|age| catch.slice(row(age))).collect::<Vec<_>>()).ln().sum() - ln_catch.sum()
    };
    graph.compile(graph.total(&(0..YEARS).map(year).collect::<Vec<_>>()), &[])
}

/// The value, and the least time in microseconds.
fn measure(mut program: Program) -> (f64, f64) {
    let inputs = vec![-1.0; program.inputs()];
    let mut gradient = vec![0.0; program.inputs()];
    let once = |_| {
        let start = Instant::now();
        black_box(program.value_and_gradient(&inputs, &mut gradient));
        1e6 * start.elapsed().as_secs_f64()
    };
    let time = (0..2000).map(once).fold(f64::MAX, f64::min);
    (program.value(&inputs), time)
}

fn main() {
    let (value, alone) = measure(ages_in_lanes());
    println!("ages in the lanes: {alone:.1} µs");
    for chains in [2, 4, 8] {
        let (total, time) = measure(chains_in_lanes(chains));
        assert!((total / chains as f64 / value - 1.0).abs() < 1e-9, "the two layouts are not one model");
        println!("{chains} chains in the lanes: {:.2} times as long for each", time / chains as f64 / alone);
    }
}
