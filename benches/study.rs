//! The 1,300 fits of the comparison of Li et al. (2021), on one thread as the baseline and then on all. They are to the
//! paper's own replicates when `BARANOV_CASES` names the reference assessments.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

fn seconds(threads: usize) -> f64 {
    let folder = tempfile::tempdir().expect("a folder is made");
    let start = Instant::now();
    let mut command = Command::new(env!("CARGO_BIN_EXE_baranov"));
    command.arg("study").arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/li-2021/study.toml"));
    if let Some(cases) = std::env::var_os("BARANOV_CASES") {
        command.arg("--stored").arg(Path::new(&cases).join("li-2021"));
    }
    let output = command
        .arg(format!("--threads={threads}"))
        .arg("--out")
        .arg(folder.path())
        .output()
        .expect("the program starts");
    assert!(matches!(output.status.code(), Some(0 | 3)), "{}", String::from_utf8_lossy(&output.stderr));
    start.elapsed().as_secs_f64()
}

fn main() {
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let one = seconds(1);
    let all = seconds(threads);
    println!("1,300 fits: {one:.0} s on one thread and {all:.0} s on {threads}, a ratio of {:.2}", one / all);
}
