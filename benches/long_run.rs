//! The whole of `baranov sample`, report included, for 100,000 draws against a baseline of 10,000.
//!
//! The model is the 2025 hake assessment when `BARANOV_CASES` names the reference assessments. Peak memory is read
//! from `/proc`, so it shows only on Linux.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const CHAINS: usize = 4;

fn peak_megabytes(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next())?;
    Some(kilobytes.parse::<f64>().ok()? / 1024.0)
}

/// Milliseconds for each draw.
fn sample(model: &Path, draws: usize) -> f64 {
    let (folder, start) = (tempfile::tempdir().expect("a folder is made"), Instant::now());
    let mut command = Command::new(env!("CARGO_BIN_EXE_baranov"));
    command.arg("sample").arg(model).args(["--chains", &CHAINS.to_string(), "--draws", &(draws / CHAINS).to_string()]);
    let mut child = command
        .arg("--out")
        .arg(folder.path())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .expect("the program starts");
    let mut peak = f64::NAN;
    while child.try_wait().expect("the program can be waited for").is_none() {
        peak = peak_megabytes(child.id()).unwrap_or(peak);
        std::thread::sleep(Duration::from_millis(20));
    }
    assert!(child.wait().is_ok_and(|status| status.success()), "the run of {draws} draws failed");
    let each = 1000.0 * start.elapsed().as_secs_f64() / draws as f64;
    println!("{draws:>7} draws: {:>6.1} s, {each:.3} ms a draw, {peak:.0} MB at most", start.elapsed().as_secs_f64());
    each
}

fn main() {
    let model = match std::env::var_os("BARANOV_CASES") {
        Some(cases) => Path::new(&cases).join("ss3/hake-2025/model"),
        None => Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/simulated"),
    };
    let [short, long] = [10_000, 100_000].map(|draws| sample(&model, draws));
    println!("time for each draw, long run over short: {:.2}", long / short);
}
