//! The options that say when sampling ends.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::interruption;
use super::options::{count, number_where};
use crate::estimate::{StoppingRule, check_size};
use crate::stock::{InputError, Stock};

#[derive(clap::Args, Clone, Copy, Default, PartialEq)]
#[command(next_help_heading = "When to stop (the first reached; with none, at convergence or 20,000 draws a chain)")]
pub struct GoalOptions {
    /// Draws for each chain, in all
    #[arg(long, value_name = "N", value_parser = count(1, 1_000_000))]
    draws: Option<usize>,
    /// The least bulk and tail effective sample size, beyond convergence
    #[arg(long, value_name = "N", value_parser = count(1, 10_000_000))]
    ess: Option<usize>,
    /// The Monte Carlo error of the median OFL, beyond convergence, as in 0.5%
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    precision: Option<f64>,
    /// Wall time, as in 90s, 10m or 2h
    #[arg(long, value_name = "TIME", value_parser = humantime::parse_duration)]
    budget: Option<Duration>,
}

fn percentage(text: &str) -> Result<f64, String> {
    let digits = text.strip_suffix('%').unwrap_or("");
    number_where(digits, "a percentage above 0, with its sign, as in 0.5%", |percent| percent > 0.0)
        .map(|percent| percent / 100.0)
}

impl GoalOptions {
    /// As a run's settings hold them.
    pub fn settings(&self) -> Value {
        let seconds = self.budget.map(|budget| budget.as_secs_f64());
        json!({ "draws": self.draws, "ess": self.ess, "precision": self.precision, "budget_seconds": seconds })
    }

    pub fn of_settings(settings: &Value) -> Self {
        let count = |key: &str| settings[key].as_u64().filter(|&count| count > 0).map(|count| count as usize);
        let budget = settings["budget_seconds"].as_f64().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        Self { draws: count("draws"), ess: count("ess"), precision: settings["precision"].as_f64(), budget }
    }

    pub fn without_budget(self) -> Self {
        Self { budget: None, ..self }
    }

    /// As in "to 500 draws a chain, or for 2h".
    pub fn words(&self) -> String {
        let each = [
            self.draws.map(|draws| format!("to {draws} draws a chain")),
            self.ess.map(|ess| format!("to an ESS of {ess}")),
            self.precision.map(|share| format!("to a precision of {}%", (100.0 * share) as f32)),
            self.budget.map(|budget| format!("for {}", humantime::format_duration(budget))),
        ];
        each.into_iter().flatten().reduce(|all, next| format!("{all}, or {next}")).unwrap_or("to convergence".into())
    }

    pub fn is_immediate(&self) -> bool {
        self.budget == Some(Duration::ZERO)
    }

    /// From now on, a first Ctrl-C or SIGTERM also ends the run, and a second Ctrl-C ends the process.
    pub fn goals(&self, start: Instant) -> StoppingRule {
        let (deadline, interruption) =
            (self.budget.and_then(|budget| start.checked_add(budget)), interruption::catch());
        StoppingRule {
            draws: self.draws,
            ess: self.ess.map(|ess| ess as f64),
            precision: self.precision,
            deadline,
            interruption,
        }
    }

    pub fn check_size(&self, stock: &Stock, chains: usize, warmup: usize) -> Result<(), InputError> {
        check_size(stock, chains, warmup, self.draws)
    }
}
