//! The whole of `baranov sample` on hake, report included, for 100,000 draws against a baseline of 10,000.

mod process;

/// Prints a run's figures, and returns its milliseconds for each draw.
fn measure(draws: u32) -> f64 {
    let run = process::sample(&process::model("hake-2025"), &format!("--chains 4 --draws {}", draws / 4));
    let seconds = run.get("wall_seconds");
    let peak = run.get("peak_megabytes");
    let each = 1000.0 * seconds / f64::from(draws);
    println!("{draws:>7} draws: {seconds:>6.1} s, {each:.3} ms a draw, {peak:.0} MB at most");
    each
}

fn main() {
    let short = measure(10_000);
    let long = measure(100_000);
    println!("time for each draw, long run over short: {:.2}", long / short);
}
