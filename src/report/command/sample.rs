//! The output of `sample` and `resume`.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::Output;
use crate::estimate::End;
use crate::report::json;
use crate::run::StoppingGoals;

pub struct Sampled {
    pub outcome: SampleOutcome,
    /// The run's folder.
    pub path: PathBuf,
    /// The wall time of the whole command.
    pub seconds: f64,
}

pub enum SampleOutcome {
    StoppedInWarmUp { chains: usize, end: End },
    Finished(PosteriorSummary),
}

/// What is kept of a posterior once its draws are on disk.
pub struct PosteriorSummary {
    pub text: String,
    /// The convergence diagnostics and the advice, as `run.json` holds them.
    pub result: Value,
    pub converged: bool,
}

impl Sampled {
    pub fn output(self) -> Output {
        let path = self.path.display().to_string();
        let seconds = self.seconds;
        match self.outcome {
            SampleOutcome::StoppedInWarmUp { chains, end } => Output {
                text: format!(
                    "NOT CONVERGED: stopped in warm-up, before any draw. `baranov resume` goes on with {path}\n"
                ),
                json: json::extended(json::no_draws(chains, end), json!({ "seconds": seconds, "run": path })),
                converged: false,
            },
            SampleOutcome::Finished(PosteriorSummary { text, result, converged }) => Output {
                text: format!("{text}Written to {path} in {seconds:.1} s\n"),
                json: json::extended(result, json!({ "run": path })),
                converged,
            },
        }
    }
}

/// As in "to 500 draws a chain, or for 2h".
pub fn goals_in_words(goals: &StoppingGoals) -> String {
    let phrases = [
        goals.draws.map(|draws| format!("to {draws} draws a chain")),
        goals.ess.map(|ess| format!("to an ESS of {ess}")),
        goals.precision.map(|share| format!("to a precision of {}%", (100.0 * share) as f32)),
        goals.budget.map(|budget| format!("for {}", humantime::format_duration(budget))),
    ];
    let given: Vec<String> = phrases.into_iter().flatten().collect();
    if given.is_empty() { "to convergence".into() } else { given.join(", or ") }
}
