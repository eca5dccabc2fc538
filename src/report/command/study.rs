//! The page and the output of `study`.

use std::path::Path;

use serde_json::{Value, json};

use super::output::{Output, page_text, written_to};
use crate::formats::native::study::Plan;
use crate::report::page::Page;
use crate::report::{Section, json, study};
use crate::simulate::Summary;

pub struct StudyReport {
    pub page: Page,
    /// How many fits failed or did not converge.
    failed: usize,
    /// An entry for each model in each case.
    results: Value,
}

impl StudyReport {
    /// For a study of simulated or stored replicates.
    pub fn of_replicates(plan: &Plan, summaries: &[Summary]) -> Self {
        let source = if plan.stored.is_some() { "stored".into() } else { format!("simulated from seed {}", plan.seed) };
        let subtitle = format!("{} replicates of each case, {source}", plan.replicates);
        Self {
            page: page(plan, subtitle, study::simulated(summaries)),
            failed: summaries.iter().map(|summary| summary.failures.len()).sum(),
            results: json!(summaries),
        }
    }

    /// For a study of models on their own data. Each run has the names of its case and its model, and its result.
    pub fn of_real_runs(plan: &Plan, runs: &[(&str, &str, Value)]) -> Self {
        let mut results = Vec::new();
        for (case, model, result) in runs {
            results.push(json::extended(json!({ "case": case, "model": model }), result.clone()));
        }
        Self {
            page: page(plan, String::new(), study::real_runs(runs)),
            failed: runs.iter().filter(|(_, _, result)| result["converged"] != true).count(),
            results: results.into(),
        }
    }

    /// The contents of `summary.json`.
    pub fn json(&self) -> Value {
        json!({ "failed": self.failed, "results": self.results })
    }

    pub fn output(&self, folder: &Path) -> Output {
        let subtitle = &self.page.subtitle;
        let heading = if subtitle.is_empty() { String::new() } else { format!("{subtitle}\n\n") };
        Output {
            text: heading + &page_text(&self.page) + &written_to(folder),
            json: json::extended(self.json(), json!({ "out": folder.display().to_string() })),
            converged: self.failed == 0,
        }
    }
}

fn page(plan: &Plan, subtitle: String, sections: Vec<Section>) -> Page {
    Page { title: format!("Study: {}", plan.name), subtitle, sections }
}
