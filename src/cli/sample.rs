//! `baranov sample`

use std::path::PathBuf;

use super::options::{ModelOptions, RunOptions, count, number_where};
use super::rule_options::AdviceOptions;
use super::stopping::GoalOptions;
use crate::error::Error;
use crate::estimate::{CHAINS, MAX_CHAINS, MAX_DEPTH};
use crate::report::command::Output;
use crate::workflow::resume::{MAX_ITERATIONS, MAX_TREE_DEPTH};
use crate::workflow::{Observer, on_threads, sample};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  baranov sample my-stock --ess 1000 --pstar 0.4")]
pub struct Arguments {
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    run: RunOptions,
    /// The number of chains
    #[arg(long, value_name = "N", default_value_t = CHAINS, value_parser = count(1, MAX_CHAINS as u64))]
    chains: usize,
    /// Warm-up iterations for each chain [default: 150, or 60 with --from a sampled run]
    #[arg(long, value_name = "N", value_parser = count(0, MAX_ITERATIONS as u64))]
    warmup: Option<usize>,
    /// Keep one draw in so many; --draws counts those that are kept
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = count(1, MAX_ITERATIONS as u64))]
    thin: usize,
    /// Start from an earlier run of a similar model; this shortens warm-up and leaves the posterior unchanged
    #[arg(long, value_name = "RUN")]
    from: Option<PathBuf>,
    /// The same seed gives the same draws at any number of threads
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = count(1, 1024))]
    threads: Option<usize>,
    /// The sampler's target acceptance [default: 0.75, raised while over 1% of transitions diverge]
    #[arg(long, value_name = "P", value_parser = probability)]
    target_accept: Option<f64>,
    /// The most doublings of a trajectory
    #[arg(long, value_name = "N", default_value_t = MAX_DEPTH, value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_TREE_DEPTH)))]
    max_depth: u32,
    /// Sample the density of the model's source program. For Stock Synthesis, that has its form of the lognormal prior,
    /// its soft bounds, and its fatter tails on bounded deviations
    #[arg(long, visible_alias = "source-density")]
    ss3_density: bool,
    /// Also write posteriors.sso and derived_posteriors.sso, with the labels of Stock Synthesis
    #[arg(long)]
    ss3_output: bool,
    #[command(flatten)]
    goals: GoalOptions,
    #[command(flatten)]
    advice: AdviceOptions,
}

fn probability(text: &str) -> Result<f64, String> {
    number_where(text, "a number above 0 and below 1", |value| value > 0.0 && value < 1.0)
}

pub fn run(arguments: &Arguments, observer: &dyn Observer) -> Result<Output, Error> {
    let request = sample::Request {
        model: arguments.model.request(),
        management: arguments.advice.request(),
        run: arguments.run.request(arguments.ss3_output),
        chains: arguments.chains,
        warmup: arguments.warmup,
        thin: arguments.thin,
        from: arguments.from.clone(),
        seed: arguments.seed,
        target_accept: arguments.target_accept,
        max_depth: arguments.max_depth,
        source_density: arguments.ss3_density,
        goals: arguments.goals.request(),
    };
    Ok(on_threads(arguments.threads, || sample::run(&request, observer))?.output())
}
