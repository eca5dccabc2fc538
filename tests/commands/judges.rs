//! Independent programs read `posterior.nc`, and must give the summary that Baranov wrote.

use std::process::Command;

use crate::harness::{Desk, in_project};

fn judge(program: &str, script: &str) {
    let desk = Desk::new();
    desk.run("sample", &in_project("tests/data/ss3-small"), "--out run --draws 500");
    let output = Command::new(program).arg(in_project(script)).arg(desk.path("run")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
#[ignore = "needs Python with ArviZ, as BARANOV_PYTHON or python3"]
fn arviz_opens_the_posterior_and_gives_the_same_summary() {
    judge(&std::env::var("BARANOV_PYTHON").unwrap_or("python3".into()), "tests/judges/arviz_summary.py");
}

#[test]
#[ignore = "needs Rscript with the posterior and ncdf4 packages"]
fn rs_posterior_package_gives_the_same_diagnostics() {
    judge("Rscript", "tests/judges/posterior_summary.R");
}
