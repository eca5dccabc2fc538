//! The output of `fit`, and of the commands that work from a stored run.

use std::path::Path;

use serde_json::json;

use super::output::{Output, written_to};
use crate::advice::Specification;
use crate::diagnose::{Base, Checks};
use crate::report::scenario::{self, Findings};
use crate::report::{json, results};
use crate::run::Results;

pub fn fit(fit: &Base, run: &Path) -> Output {
    let Base { stock, policy: rule, mode } = fit;
    let advice = mode.advice(stock, rule);
    Output {
        text: format!("{}\n{}", results::fit(stock, mode, &advice), written_to(run)),
        json: json::extended(json::fit(stock, mode, &advice), json!({ "run": run.display().to_string() })),
        converged: mode.converged(),
    }
}

/// `folder` is the scenario's, if the run has kept it.
pub fn advice(findings: &Findings, folder: Option<&Path>) -> Output {
    let mut text = scenario::text(findings);
    if let Some(folder) = folder {
        text += &format!("\n{}", written_to(folder));
    }
    let folder = folder.map(|folder| folder.display().to_string());
    Output::new(text, json::extended(json!(findings), json!({ "scenario": folder })))
}

pub fn draws(advice: &Specification, converged: bool, out: &Path) -> Output {
    Output::new(written_to(out), json!({ "out": out.display().to_string(), "converged": converged, "advice": advice }))
}

/// Each run's cross-validation is compared with that of the first run that has one.
pub fn report(runs: &[(String, Results, Checks)], page: &Path) -> Output {
    let reference = runs.iter().map(|(_, _, checks)| checks).find(|checks| checks.loo.is_some());
    let mut entries = Vec::new();
    for (name, results, checks) in runs {
        let converged = results.run.record.converged;
        let difference = reference
            .and_then(|reference| checks.against(reference))
            .map(|(count, elpd, se)| json!({ "observations": count, "elpd_loo": elpd, "se": se }));
        entries.push(json!({
            "name": name,
            "converged": converged,
            "advice": json::advice(results.advice(), converged),
            "loo": checks.loo,
            "loo_difference": difference,
        }));
    }
    Output::new(written_to(page), json!({ "report": page.display().to_string(), "runs": entries }))
}
