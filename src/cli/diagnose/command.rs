//! From the arguments to the output.

use serde_json::{Value, json};

use super::options::Arguments;
use super::steps::Steps;
use super::subject::Subject;
use crate::cli::options::on_threads;
use crate::cli::output::{Output, warn};
use crate::cli::progress::Progress;
use crate::cli::report;
use crate::diagnose::Base;
use crate::error::Error;
use crate::report::json;

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    on_threads(arguments.step.plan().0.threads, || diagnose(arguments))
}

fn diagnose(arguments: &Arguments) -> Result<Output, Error> {
    let (common, advice, mut plan) = arguments.step.plan();
    let subject = Subject::new(common, advice)?;
    let checked = plan.check(&subject)?;
    let progress = Progress::new("fitting the model");
    let base = Base::new(subject.stock.clone())?;
    let (run, _lock) = subject.into_run(&base)?;
    let converged = if plan.checks && !plan.all { run.record.converged } else { base.mode.converged() };
    if !converged {
        warn(&["the model itself has not converged, so what is measured against it cannot be trusted".into()]);
    }
    let mut steps = Steps::new(&run, &base, common.seed);
    steps.refit(&plan, &checked, &progress)?;
    progress.stage("writing the report");
    if plan.checks || !common.no_report {
        let evidence = report::checked(&run)?;
        if plan.checks {
            steps.checks(&evidence.1)?;
        }
        if !common.no_report {
            report::renew(&evidence)?;
        }
    }
    drop(progress);
    let Steps { text, json: steps, failures, warnings, .. } = steps;
    warn(&[&failures[..], &warnings].concat());
    let (path, found) = (run.path.display().to_string(), if plan.all { steps } else { alone(steps) });
    let json = json::extended(found, json!({ "converged": converged, "failed": failures, "run": path }));
    Ok(Output { text: format!("{text}Written to {path}\n"), json, converged })
}

/// One step's keys. Of a list, they are the first's, with the whole list under the step's name.
fn alone(steps: Value) -> Value {
    match steps.as_object().and_then(|all| all.values().next()) {
        Some(Value::Array(list)) => json::extended(list.first().cloned().unwrap_or(json!({})), steps.clone()),
        found => found.cloned().unwrap_or(json!({})),
    }
}
