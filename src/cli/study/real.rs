//! A model on its own data, as a run of its own inside the study's folder.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use super::folder::Folder;
use crate::error::Error;
use crate::estimate::End;
use crate::formats::native::study::Method;
use crate::report::{FileNames, json};
use crate::run::{Lock, StoredRun};
use crate::simulate::{Study, Unit};

/// What the command printed, or why the model cannot be run. A run that was stopped is an error, and goes on next time.
pub fn run(study: &Study, unit: Unit, folder: &Folder, threads: usize) -> Result<Value, Error> {
    let (case, own) = (&study.plan.cases[unit.case], &study.plan.models[unit.model]);
    let name = FileNames::default().stem(&format!("{} {} {} {}", unit.case + 1, unit.model + 1, case.name, own.name));
    let (name, (model, set)) = (Path::new("runs").join(name), study.plan.model(case, own)?);
    let (out, is_sampled) = (folder.0.join(&name), own.method == Method::Sample);
    let mut command = Command::new(std::env::current_exe().map_err(|error| Error::Failure(error.to_string()))?);
    if is_sampled && StoredRun::open_any(&out).is_ok_and(|run| run.checkpoint().is_ok_and(|own| own.is_some())) {
        command.arg("resume").arg(&out);
    } else {
        let place = [OsString::from("--out="), out.into()].into_iter().collect::<OsString>();
        command.args([if is_sampled { "sample" } else { "fit" }, "--force"]).arg(place).arg(model);
        command
            .args(set.iter().map(|own| format!("--set={own}")))
            .args(is_sampled.then(|| format!("--seed={}", study.plan.seed)));
    }
    command.args(
        [("draws", own.draws), ("ess", own.ess)]
            .into_iter()
            .filter_map(|(key, count)| Some(format!("--{key}={}", count?))),
    );
    let output = command
        .arg("--json")
        .env("RAYON_NUM_THREADS", threads.to_string())
        .output()
        .map_err(|error| Error::Failure(error.to_string()))?;
    let (said, printed) = (String::from_utf8_lossy(&output.stderr), serde_json::from_slice::<Value>(&output.stdout));
    let fault = said.lines().find_map(|line| line.strip_prefix("error: ")).unwrap_or("it was stopped");
    match (output.status.code(), printed) {
        (Some(0 | 3), Ok(printed)) if printed["ended_by"] != json!(End::Interrupted) => {
            Ok(json::extended(printed, json!({ "run": name })))
        }
        (Some(2), _) if !fault.contains(Lock::TAKEN) => Ok(json!({ "failure": fault, "converged": false })),
        _ => Err(Error::Failure(format!("{} did not finish: {fault}", name.display()))),
    }
}
