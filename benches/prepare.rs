//! The steps of `baranov prepare` that read a row for each fish, on up to a million, against a baseline of 100,000.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

const STEPS: [&str; 4] = [
    "age-composition fish.csv --landings landings.csv --first-month 7 --seasons 6,6",
    "age-length-key fish.csv --smooth",
    "weight-at-age fish.csv",
    "weight-at-age fish.csv --random-field",
];

fn fish(count: usize) -> String {
    let mut random = StdRng::seed_from_u64(1);
    let mut text = String::from("year,month,age,length,weight\n");
    for _ in 0..count {
        let year = random.random_range(1995..2025);
        let month = random.random_range(1..=12);
        let age = random.random_range(0..=8);
        let condition = 1.0 + 0.03 * f64::from(year * (age + 3)).sin();
        let length = (250.0 - 150.0 * (-0.4 * f64::from(age)).exp()) * condition * random.random_range(0.8..1.2);
        writeln!(text, "{year},{month},{age},{length:.0},{:.4}", 1e-8 * length.powi(3)).expect("text can be written");
    }
    text
}

fn landings() -> String {
    let mut text = String::from("year,month,landings\n");
    for year in 1995..2025 {
        for month in 1..=12 {
            writeln!(text, "{year},{month},100").expect("text can be written");
        }
    }
    text
}

/// The seconds of each of [`STEPS`], on so many fish.
fn seconds(folder: &Path, count: usize) -> [f64; STEPS.len()] {
    std::fs::write(folder.join("fish.csv"), fish(count)).expect("the fish are written");
    STEPS.map(|step| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_baranov"));
        let start = Instant::now();
        let output = command.current_dir(folder).arg("prepare").args(step.split(' ')).output();
        assert!(output.is_ok_and(|output| output.status.success()), "{step} failed");
        start.elapsed().as_secs_f64()
    })
}

fn main() {
    let folder = tempfile::tempdir().expect("a folder is made");
    std::fs::write(folder.path().join("landings.csv"), landings()).expect("the landings are written");
    let few = seconds(folder.path(), 100_000);
    let more = seconds(folder.path(), 300_000);
    let most = seconds(folder.path(), 1_000_000);
    println!("seconds for 100,000, 300,000 and 1,000,000 fish, and the last over the first");
    for (place, step) in STEPS.into_iter().enumerate() {
        let ratio = most[place] / few[place];
        println!("{:>6.2} {:>6.2} {:>6.2} {ratio:>6.1}  {step}", few[place], more[place], most[place]);
    }
}
