//! From the request to the results.

use super::Request;
use super::plan::Plan;
use super::steps::StepRunner;
use super::subject::Subject;
use crate::diagnose::Base;
use crate::error::Error;
use crate::report::command::Diagnosed;
use crate::run::Results;
use crate::workflow::{Observer, Progress, report};

pub fn run(request: &Request, observer: &dyn Observer) -> Result<Diagnosed, Error> {
    let subject = Subject::new(request, observer)?;
    let plan = Plan::new(request.steps.clone(), &subject, observer)?;
    observer.progress(Progress::Task("fitting the model"));
    let base = Base::new(subject.stock.clone())?;
    let (run, _lock) = subject.into_run(&base, observer)?;
    let is_of_draws_alone = plan.steps.checks && !plan.steps.all;
    let converged = if is_of_draws_alone { run.record.converged } else { base.mode.converged() };
    if !converged {
        observer.warn(&["the model itself has not converged, so what is measured against it cannot be trusted".into()]);
    }

    let mut runner = StepRunner::new(&run, &base, request.seed);
    runner.run_refits(&plan, observer)?;
    observer.progress(Progress::Task("writing the report"));
    let mut bayesian_checks = None;
    if plan.steps.checks || request.with_report {
        let results = Results::new(run.clone())?;
        let checks =
            if request.with_report { report::write_run_report(&results)? } else { report::kept_checks(&results)? };
        if plan.steps.checks {
            runner.store_checks(&checks)?;
        }
        bayesian_checks = plan.steps.checks.then_some(checks);
    }
    let StepRunner { found, failures, warnings, .. } = runner;
    observer.warn(&[&failures[..], &warnings].concat());
    Ok(Diagnosed {
        stock: base.stock,
        found,
        checks: bayesian_checks,
        failures,
        converged,
        has_all_steps: plan.steps.all,
        path: run.path,
    })
}
