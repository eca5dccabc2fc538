//! Runs other programs.

use std::process::Command;
use std::time::Instant;

pub struct Finished {
    pub seconds: f64,
    pub printed: String,
}

pub fn baranov() -> Command {
    Command::new(env!("CARGO_BIN_EXE_baranov"))
}

/// Panics with the program's own words if it fails.
pub fn run(command: &mut Command) -> Finished {
    let start = Instant::now();
    let output = command.output().unwrap_or_else(|error| panic!("{command:?} did not start: {error}"));
    let seconds = start.elapsed().as_secs_f64();
    let printed = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(output.status.success(), "{command:?} failed:\n{printed}\n{}", String::from_utf8_lossy(&output.stderr));
    Finished { seconds, printed }
}
