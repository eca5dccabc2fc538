//! The options that say when sampling ends.

use std::time::Duration;

use super::options::{count, number_where};
use crate::run::StoppingGoals;

#[derive(clap::Args)]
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
    pub fn request(&self) -> StoppingGoals {
        StoppingGoals { draws: self.draws, ess: self.ess, precision: self.precision, budget: self.budget }
    }
}
