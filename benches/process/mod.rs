//! Runs `baranov sample` as a user would, and measures it.

mod memory;

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use memory::peak_megabytes;

/// What the command printed, with `wall_seconds` and `peak_megabytes`.
pub struct Measured(serde_json::Value);

impl Measured {
    pub fn get(&self, key: &str) -> f64 {
        self.0[key].as_f64().unwrap_or(f64::NAN)
    }
}

/// A reference assessment when `BARANOV_CASES` names their folder, and otherwise the simulated example.
pub fn model(case: &str) -> PathBuf {
    match std::env::var_os("BARANOV_CASES") {
        Some(cases) => Path::new(&cases).join("ss3").join(case).join("model"),
        None => Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/simulated"),
    }
}

/// The options are split at spaces.
pub fn sample(model: &Path, options: &str) -> Measured {
    let folder = tempfile::tempdir().expect("a folder is made");
    let start = Instant::now();
    let printed = folder.path().join("printed");
    let mut command = Command::new(env!("CARGO_BIN_EXE_baranov"));
    command.arg("sample").arg(model).args(options.split(' ')).args(["--json", "--out"]).arg(folder.path().join("run"));
    command.stdout(File::create(&printed).expect("a file is made")).stderr(Stdio::null());
    let mut child = command.spawn().expect("the program starts");
    let mut peak = f64::NAN;
    while child.try_wait().expect("the program can be waited for").is_none() {
        peak = peak_megabytes(child.id()).unwrap_or(peak);
        std::thread::sleep(Duration::from_millis(20));
    }
    assert!(child.wait().is_ok_and(|status| matches!(status.code(), Some(0 | 3))), "sample {options} failed");
    let seconds = start.elapsed().as_secs_f64();
    let mut json: serde_json::Value =
        serde_json::from_reader(File::open(printed).expect("it printed")).expect("it is JSON");
    json["wall_seconds"] = seconds.into();
    json["peak_megabytes"] = peak.into();
    Measured(json)
}
