//! Time and memory against years, ages and fleets: of one gradient, and of a short run of `baranov sample`.
//!
//! A second table has the time of a gradient against areas, growth patterns and platoons. With the argument `structure`,
//! it is the only one.

mod gradient;
mod model;
#[path = "../process/mod.rs"]
#[expect(dead_code, reason = "its models are not the reference cases")]
mod process;
mod structure;

use model::Size;

const BASE: Size = Size { years: 40, ages: 10, fleets: 2 };
const HEADINGS: [&str; 5] = ["estimated", "gradient µs", "its kB", "run µs/gradient", "run MB"];

/// A figure for each of [`HEADINGS`].
fn measure(size: Size) -> [f64; HEADINGS.len()] {
    let folder = tempfile::tempdir().expect("a folder is made");
    model::write(folder.path(), size);
    let cost = gradient::at_the_mode(folder.path(), 1000);
    let run = process::sample(folder.path(), "--chains 2 --draws 200 --threads 1 --no-report");
    let each = 1e6 * run.get("wall_seconds") / run.get("gradients");
    [cost.parameters as f64, cost.microseconds, cost.bytes as f64 / 1e3, each, run.get("peak_megabytes")]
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
