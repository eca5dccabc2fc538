//! Runs a model on its own data, in a process of its own, as a run inside the study's folder.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use super::folder::StudyFolder;
use crate::error::Error;
use crate::estimate::End;
use crate::formats::native::study::Method;
use crate::report::{FileNames, json};
use crate::run::{Lock, StoredRun};
use crate::simulate::{Study, Unit};

/// What the command printed, or why the model cannot be run. A run that was stopped is an error, and goes on next time.
pub fn run(study: &Study, unit: Unit, folder: &StudyFolder, threads: usize) -> Result<Value, Error> {
    let case_name = &study.plan.cases[unit.case].name;
    let model_name = &study.plan.models[unit.model].name;
    let stem = FileNames::default().stem(&format!("{} {} {case_name} {model_name}", unit.case + 1, unit.model + 1));
    let name = Path::new("runs").join(stem);
    let output = command(study, unit, &folder.path.join(&name))?
        .env("RAYON_NUM_THREADS", threads.to_string())
        .output()
        .map_err(|error| Error::Failure(error.to_string()))?;

    let messages = String::from_utf8_lossy(&output.stderr);
    let fault = messages.lines().find_map(|line| line.strip_prefix("error: ")).unwrap_or("it was stopped");
    let printed = serde_json::from_slice::<Value>(&output.stdout);
    // Exit codes 0 and 3 mean that the command finished, and 2 that its input was bad.
    match (output.status.code(), printed) {
        (Some(0 | 3), Ok(printed)) if printed["ended_by"] != json!(End::Interrupted) => {
            Ok(json::extended(printed, json!({ "run": name })))
        }
        (Some(2), _) if !fault.contains(Lock::TAKEN) => Ok(json!({ "failure": fault, "converged": false })),
        _ => Err(Error::Failure(format!("{} did not finish: {fault}", name.display()))),
    }
}

/// The `fit`, `sample` or `resume` that makes the run in `out`.
fn command(study: &Study, unit: Unit, out: &Path) -> Result<Command, Error> {
    let estimator = &study.plan.models[unit.model];
    let (model, overrides) = study.plan.model(&study.plan.cases[unit.case], estimator)?;
    let is_sampled = estimator.method == Method::Sample;
    let mut command = Command::new(std::env::current_exe().map_err(|error| Error::Failure(error.to_string()))?);
    if is_sampled && can_resume(out) {
        command.arg("resume").arg(out);
    } else {
        let mut out_option = OsString::from("--out=");
        out_option.push(out);
        command.args([if is_sampled { "sample" } else { "fit" }, "--force"]).arg(out_option).arg(model);
        command.args(overrides.iter().map(|setting| format!("--set={setting}")));
        if is_sampled {
            command.arg(format!("--seed={}", study.plan.seed));
        }
    }
    if let Some(draws) = estimator.draws {
        command.arg(format!("--draws={draws}"));
    }
    if let Some(ess) = estimator.ess {
        command.arg(format!("--ess={ess}"));
    }
    command.arg("--json");
    Ok(command)
}

fn can_resume(run: &Path) -> bool {
    StoredRun::open_any(run).is_ok_and(|run| matches!(run.checkpoint(), Ok(Some(_))))
}
