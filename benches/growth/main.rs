//! Time and memory against years, ages and fleets: of one gradient, and of a short run of `baranov sample`.
//!
//! A second table has the time of a gradient against areas, growth patterns and platoons. With the argument `structure`,
//! it is the only one.

mod model;
#[path = "../process/mod.rs"]
#[expect(dead_code, reason = "its models are not the reference cases")]
mod process;
mod structure;

use std::hint::black_box;
use std::time::Instant;

use baranov::internals::{Objective, ObjectiveKind, ParameterMap, Sources, load, through_phases};
use model::Size;

const BASE: Size = Size { years: 40, ages: 10, fleets: 2 };
const HEADINGS: [&str; 5] = ["estimated", "gradient µs", "its kB", "run µs/gradient", "run MB"];

/// A figure for each of [`HEADINGS`].
fn measure(size: Size) -> [f64; HEADINGS.len()] {
    let folder = tempfile::tempdir().expect("a folder is made");
    model::write(folder.path(), size);
    let stock = load(folder.path(), &[], &mut Sources::default()).expect("the model loads");
    let point = through_phases(&stock, ObjectiveKind::Posterior).expect("the model fits");
    let (coordinates, mode) = ParameterMap::for_sampling(&stock, &point, ObjectiveKind::Posterior);
    let mut program = Objective::smoothed(&stock, &coordinates, ObjectiveKind::Posterior);
    let mut gradient = mode.clone();
    let once = |_| {
        let start = Instant::now();
        black_box(program.value_and_gradient(&mode, &mut gradient));
        1e6 * start.elapsed().as_secs_f64()
    };
    let time = chains::quantile(&(0..1000).map(once).collect::<Vec<_>>(), 0.5);
    let run = process::sample(folder.path(), "--chains 2 --draws 200 --threads 1 --no-report");
    let each = 1e6 * run.get("wall_seconds") / run.get("gradients");
    [mode.len() as f64, time, program.bytes() as f64 / 1e3, each, run.get("peak_megabytes")]
}

fn main() {
    if !std::env::args().any(|argument| argument == "structure") {
        print_sizes();
        println!();
    }
    structure::print_table();
}

fn print_sizes() {
    print!("{:<44}", "Each figure, and its ratio to the first row");
    for heading in HEADINGS {
        print!("{heading:>17}");
    }
    println!();
    let mut first_row = None;
    for size in [BASE, Size { years: 400, ..BASE }, Size { ages: 100, ..BASE }, Size { fleets: 20, ..BASE }] {
        let figures = measure(size);
        print!("{:<44}", format!("{size:?}"));
        for (figure, base) in figures.into_iter().zip(*first_row.get_or_insert(figures)) {
            print!("{figure:>10.0} {:>5.1}x", figure / base);
        }
        println!();
    }
}
