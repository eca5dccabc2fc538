//! The steps of `baranov prepare` that read a row for each fish, on up to a million, against a baseline of 100,000.

use std::fmt::Write;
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
    let (mut random, mut text) = (StdRng::seed_from_u64(1), String::from("year,month,age,length,weight\n"));
    for _ in 0..count {
        let (year, month, age) =
            (random.random_range(1995..2025), random.random_range(1..=12), random.random_range(0..=8));
        let condition = 1.0 + 0.03 * f64::from(year * (age + 3)).sin();
        let length = (250.0 - 150.0 * (-0.4 * f64::from(age)).exp()) * condition * random.random_range(0.8..1.2);
        writeln!(text, "{year},{month},{age},{length:.0},{:.4}", 1e-8 * length.powi(3)).expect("text can be written");
    }
    text
}

fn main() {
    let folder = tempfile::tempdir().expect("a folder is made");
    let landings: String = (0..360).map(|month| format!("{},{},100\n", 1995 + month / 12, month % 12 + 1)).collect();
    std::fs::write(folder.path().join("landings.csv"), format!("year,month,landings\n{landings}"))
        .expect("it is written");
    let seconds = [100_000, 300_000, 1_000_000].map(|count| {
        std::fs::write(folder.path().join("fish.csv"), fish(count)).expect("it is written");
        STEPS.map(|step| {
            let (mut command, start) = (Command::new(env!("CARGO_BIN_EXE_baranov")), Instant::now());
            let output = command.current_dir(&folder).arg("prepare").args(step.split(' ')).output();
            assert!(output.is_ok_and(|own| own.status.success()), "{step} failed");
            start.elapsed().as_secs_f64()
        })
    });
    println!("seconds for 100,000, 300,000 and 1,000,000 fish, and the last over the first");
    for (place, step) in STEPS.into_iter().enumerate() {
        let [few, more, most] = seconds.map(|own| own[place]);
        println!("{few:>6.2} {more:>6.2} {most:>6.2} {:>6.1}  {step}", most / few);
    }
}
