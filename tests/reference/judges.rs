//! Independent programs read what Baranov wrote, and must agree with it.

use std::process::Command;

use crate::workspace::{Workspace, in_project};

fn python() -> String {
    std::env::var("BARANOV_PYTHON").unwrap_or("python3".into())
}

fn judge(program: &str, script: &str, workspace: &Workspace, paths: &[&str]) {
    let paths = paths.iter().map(|path| workspace.path(path));
    let output = Command::new(program).arg(in_project(&format!("tests/judges/{script}"))).args(paths).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

fn judge_draws(program: &str, script: &str) {
    let workspace = Workspace::new();
    workspace.run("sample", &in_project("tests/data/ss3-small"), "--out run --draws 500");
    workspace.run("diagnose", "checks", "run --no-report");
    judge(program, script, &workspace, &["run"]);
}

#[test]
#[ignore = "needs Python with ArviZ, as BARANOV_PYTHON or python3"]
fn arviz_opens_the_posterior_and_gives_the_same_summary() {
    judge_draws(&python(), "arviz_summary.py");
}

#[test]
#[ignore = "needs Python with ArviZ, as BARANOV_PYTHON or python3"]
fn arviz_finds_the_checks_under_its_own_names() {
    judge_draws(&python(), "arviz_checks.py");
}

#[test]
#[ignore = "needs Rscript with the posterior and ncdf4 packages"]
fn rs_posterior_package_gives_the_same_diagnostics() {
    judge_draws("Rscript", "posterior_summary.R");
}

#[test]
#[ignore = "needs Rscript with the loo, posterior and ncdf4 packages"]
fn rs_loo_package_gives_the_same_cross_validation() {
    judge_draws("Rscript", "loo.R");
}

#[test]
#[ignore = "needs Chromium, and Python with Playwright, as BARANOV_PYTHON or python3"]
fn chromium_draws_every_figure_with_no_error_and_no_request() {
    let workspace = crate::cli::report::oddly_named();
    workspace.json("fit", "model", "--out =mode");
    workspace.json("report", "run", "=mode");
    judge(&python(), "page.py", &workspace, &["run/report.html", "=mode/report.html", "comparison.html"]);
}

#[test]
#[ignore = "needs R with mgcv"]
fn the_fits_of_prepare_agree_with_mgcv_glm_nls_and_a_dense_likelihood() {
    let workspace = Workspace::new();
    std::fs::write(workspace.path("program"), env!("CARGO_BIN_EXE_baranov")).unwrap();
    judge("Rscript", "prepare.R", &workspace, &[""]);
}
