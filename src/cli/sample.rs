//! `baranov sample`

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::options::{ModelOptions, RunOptions, count, number_where, on_threads};
use super::output::{Output, warn};
use super::progress::Progress;
use super::rule_options::AdviceOptions;
use crate::advice::Policy;
use crate::error::Error;
use crate::estimate::run::{Kind, Record, RunFolder, SS3_DERIVED_POSTERIORS, SS3_POSTERIORS};
use crate::estimate::{Draws, Goals, Sampling, Target, cautions};
use crate::formats::Sources;
use crate::model::{Detail, Purpose};
use crate::report::{json, results, ss3, summary, tables};
use crate::stock::{Origin, Problem, Stock};

pub(super) const CHAINS: usize = 4;
pub(super) const WARMUP: usize = 300;
/// The medians in `tables/` are taken over this many evenly spaced draws.
const TABLE_DRAWS: usize = 1000;
/// Draws are held in memory, and this many numbers take 8 GB.
const MAX_HELD_NUMBERS: usize = 1_000_000_000;
/// The series that each draw reports by year.
const SERIES: usize = 7;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  baranov sample examples/sardine-1998 --ess 1000 --pstar 0.4")]
pub struct Arguments {
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    run: RunOptions,
    /// The number of chains
    #[arg(long, value_name = "N", default_value_t = CHAINS, value_parser = count(1, 256))]
    chains: usize,
    /// Warm-up iterations for each chain
    #[arg(long, value_name = "N", default_value_t = WARMUP, value_parser = count(0, 100_000))]
    warmup: usize,
    /// The same seed gives the same draws at any number of threads
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = count(1, 1024))]
    threads: Option<usize>,
    /// The sampler's target acceptance [default: 0.85, raised while over 1% of transitions diverge]
    #[arg(long, value_name = "P", value_parser = |text: &str| number_where(text, "a number above 0 and below 1", |p| p > 0.0 && p < 1.0))]
    target_accept: Option<f64>,
    /// Sample the density that Stock Synthesis samples: its form of the lognormal prior, its soft bounds, and its
    /// fatter tails on bounded deviations
    #[arg(long)]
    ss3_density: bool,
    /// Also write posteriors.sso and derived_posteriors.sso, with the labels of Stock Synthesis
    #[arg(long)]
    ss3_output: bool,
    #[command(flatten)]
    goals: GoalOptions,
    #[command(flatten)]
    advice: AdviceOptions,
}

#[derive(clap::Args)]
#[command(next_help_heading = "When to stop (the first reached; with none, at convergence or 20,000 draws a chain)")]
struct GoalOptions {
    /// Draws for each chain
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

impl Arguments {
    fn sampling(&self, start: Instant) -> Sampling {
        let GoalOptions { draws, ess, precision, budget } = self.goals;
        let deadline = budget.and_then(|budget| start.checked_add(budget));
        let goals = Goals { draws, ess: ess.map(|ess| ess as f64), precision, deadline };
        Sampling { chains: self.chains, warmup: self.warmup, seed: self.seed, target_accept: self.target_accept, goals }
    }

    fn check_size(&self, stock: &Stock) -> Result<(), Problem> {
        let each = stock.estimated_count() + SERIES * (stock.calendar.years().count() + stock.projection.years);
        let most = MAX_HELD_NUMBERS / (self.chains * each);
        let counts = [("--draws", self.goals.draws.unwrap_or(0)), ("--warmup", self.warmup)];
        counts.into_iter().find(|&(_, count)| count > most).map_or(Ok(()), |(option, count)| {
            let size = format!("{} chains x {count} draws x {each} numbers", self.chains);
            let problem = Origin::file(option).problem(format!("{size} is above the limit of {MAX_HELD_NUMBERS}"));
            Err(problem.help(format!("give at most {most}, or fewer chains")))
        })
    }

    fn settings(&self) -> Value {
        json!({
            "set": self.model.set,
            "seed": self.seed,
            "chains": self.chains,
            "warmup": self.warmup,
            "target_accept": self.target_accept,
            "ss3_density": self.ss3_density,
            "ss3_output": self.ss3_output,
            "draws": self.goals.draws,
            "ess": self.goals.ess,
            "precision": self.goals.precision,
            "budget_seconds": self.goals.budget.map(|budget| budget.as_secs_f64()),
        })
    }
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    on_threads(arguments.threads, || sample(arguments))
}

fn sample(arguments: &Arguments) -> Result<Output, Error> {
    let start = Instant::now();
    let (stock, mut sources) = arguments.model.load()?;
    let stock = arguments.advice.apply(stock)?;
    let policy = Policy::new(&stock)?;
    let record = Record::new(Kind::Sample, &stock.name, &sources.inputs, arguments.settings());
    arguments.run.check(&record, &sources)?;
    arguments.check_size(&stock)?;
    let purpose = if arguments.ss3_density { Purpose::SourcePosterior } else { Purpose::Posterior };
    let cautions = cautions(&stock, &policy, purpose);
    warn(&cautions);
    sources.warnings.extend(cautions);

    let progress = Progress::new("finding the mode");
    let target = Target::new(&stock, purpose)?;
    let folder = RunFolder::create(arguments.run.out.as_deref(), &stock, &record)?;
    let posterior =
        arguments.sampling(start).run(&stock, &target, &policy, Some(&folder), &|event| progress.show(event))?;

    progress.stage("writing the results");
    let summaries = posterior.draws.summaries();
    folder.write_summary(&summary::of_draws(&summaries))?;
    let (text, result) = (results::sample(&stock, &posterior, &summaries), json::sample(&posterior));
    let (converged, draws) = (posterior.verdict.converged, posterior.draws.per_chain());
    if arguments.ss3_output {
        let positions = folder.logged_positions(arguments.chains, draws, arguments.chains * draws)?;
        let warnings = write_ss3_files(&folder, &stock, &sources, &target, &posterior.draws, &positions)?;
        warn(&warnings);
        sources.warnings.extend(warnings);
    }
    folder.write_posterior(posterior.draws, converged)?;
    let positions = folder.logged_positions(arguments.chains, draws, TABLE_DRAWS)?;
    folder.write_tables(&tables::all(&stock, &Detail::new(&stock, &target.coordinates, purpose).median(&positions)))?;
    let (seconds, path) = (start.elapsed().as_secs_f64(), folder.path().display().to_string());
    let result = json::extended(result, json!({ "seconds": seconds }));
    folder.write_record(&record.finish(converged, result.clone(), sources.warnings))?;
    progress.stage("writing the report");
    arguments.run.report(&folder)?;
    Ok(Output {
        text: format!("{text}Written to {path} in {:.1} s\n", start.elapsed().as_secs_f64()),
        json: json::extended(result, json!({ "run": path })),
        converged,
    })
}

/// Returns warnings about what the files lack.
fn write_ss3_files(
    folder: &RunFolder,
    stock: &Stock,
    sources: &Sources,
    target: &Target,
    draws: &Draws,
    positions: &[Vec<f64>],
) -> Result<Vec<String>, Error> {
    let objectives = target.objectives(stock, positions);
    let write = |name, columns: Vec<ss3::Column>| {
        folder.write_with(name, |file| ss3::write_columns(file, &objectives, &columns))
    };
    let mut warnings = Vec::new();
    write(SS3_POSTERIORS, ss3::parameter_columns(stock, sources, &target.estimates(stock, positions)))?;
    write(SS3_DERIVED_POSTERIORS, ss3::derived_columns(stock, sources, draws, &mut warnings))?;
    Ok(warnings)
}
