//! The whole of `baranov sample` on hake, report included, for 100,000 draws against a baseline of 10,000.

mod process;

fn main() {
    let [short, long] = [10_000, 100_000].map(|draws: u32| {
        let run = process::sample(&process::model("hake-2025"), &format!("--chains 4 --draws {}", draws / 4));
        let (seconds, peak) = (run.get("wall_seconds"), run.get("peak_megabytes"));
        let each = 1000.0 * seconds / f64::from(draws);
        println!("{draws:>7} draws: {seconds:>6.1} s, {each:.3} ms a draw, {peak:.0} MB at most");
        each
    });
    println!("time for each draw, long run over short: {:.2}", long / short);
}
