//! `baranov sample`

use std::path::PathBuf;
use std::time::Instant;

use serde_json::{Value, json};

use super::options::{ModelOptions, RunOptions, count, number_where, on_threads};
use super::output::{Output, tell, warn};
use super::progress::Progress;
use super::rule_options::AdviceOptions;
use super::sitting::Sitting;
use super::stopping::GoalOptions;
use crate::advice::HarvestControlRule;
use crate::error::Error;
use crate::estimate::{CHAINS, MAX_CHAINS, MAX_DEPTH, Sampling, Start, Target, WARMUP, WarmStart};
use crate::model::ObjectiveKind;
use crate::report::{json, ss3};
use crate::run::{Kind, Record, RunFolder, StoredRun};
use crate::stock::{InputError, Origin, Stock};
use crate::workflow::Warnings;

/// With an earlier run's metric, if that run has at least this share of the parameters.
const GUIDED_WARMUP: (usize, f64) = (120, 0.7);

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
    /// Warm-up iterations for each chain [default: 300, or 120 with --from a sampled run]
    #[arg(long, value_name = "N", value_parser = count(0, 100_000))]
    warmup: Option<usize>,
    /// Keep one draw in so many; --draws counts those that are kept
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = count(1, 100_000))]
    thin: usize,
    /// Start from the mode and the metric of an earlier run of a like model. It is no prior
    #[arg(long, value_name = "RUN")]
    from: Option<PathBuf>,
    /// The same seed gives the same draws at any number of threads
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = count(1, 1024))]
    threads: Option<usize>,
    /// The sampler's target acceptance [default: 0.85, raised while over 1% of transitions diverge]
    #[arg(long, value_name = "P", value_parser = probability)]
    target_accept: Option<f64>,
    /// The most doublings of a trajectory
    #[arg(long, value_name = "N", default_value_t = MAX_DEPTH, value_parser = clap::value_parser!(u32).range(1..=20))]
    max_depth: u32,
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

fn probability(text: &str) -> Result<f64, String> {
    number_where(text, "a number above 0 and below 1", |p| p > 0.0 && p < 1.0)
}

impl Arguments {
    /// The earlier run, and the length of warm-up that it calls for.
    fn guide(&self, stock: &Stock) -> Result<(Option<WarmStart>, usize), InputError> {
        let Some(path) = &self.from else { return Ok((None, self.warmup.unwrap_or(WARMUP))) };
        let run = StoredRun::open_any(path)?;
        warn(&run.warnings);
        let guide = WarmStart::new(&run)?;
        let (known, all) = (guide.matches(stock), stock.estimated_count());
        tell("note", &format!("{} has {known} of the {all} estimated values", path.display()));
        let is_close = guide.has_metric() && known as f64 >= GUIDED_WARMUP.1 * all as f64;
        Ok((Some(guide), self.warmup.unwrap_or(if is_close { GUIDED_WARMUP.0 } else { WARMUP })))
    }

    fn settings(&self, warmup: usize) -> Value {
        let own = json!({
            "set": self.model.set,
            "seed": self.seed,
            "chains": self.chains,
            "warmup": warmup,
            "thin": self.thin,
            "from": self.from.as_ref().map(|path| path.display().to_string()),
            "target_accept": self.target_accept,
            "max_depth": self.max_depth,
            "ss3_density": self.ss3_density,
            "ss3_output": self.ss3_output,
        });
        json::extended(own, self.goals.settings())
    }
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    on_threads(arguments.threads, || sample(arguments))
}

fn sample(arguments: &Arguments) -> Result<Output, Error> {
    let (began, &Arguments { chains, seed, target_accept, thin, max_depth, .. }) = (Instant::now(), arguments);
    let (stock, sources) = &arguments.model.read_under(&arguments.advice)?;
    let policy = &HarvestControlRule::new(stock)?;
    let (guide, warmup) = arguments.guide(stock)?;
    let mut record = Record::new(Kind::Sample, &stock.name, &sources.inputs, arguments.settings(warmup));
    if let Some(from) = arguments
        .from
        .as_ref()
        .filter(|from| arguments.run.out.iter().any(|out| out.canonicalize().ok() == from.canonicalize().ok()))
    {
        return Err(Origin::file(from)
            .error("writing to --out would replace the run that --from names")
            .help("choose another --out")
            .into());
    }
    arguments.run.destination().check(&record, &sources.inputs)?;
    record.ss3_columns = arguments.ss3_output.then(|| json!(ss3::Columns::new(stock, sources)));
    arguments.goals.check_size(stock, chains, warmup)?;
    let purpose = if arguments.ss3_density { ObjectiveKind::SourcePosterior } else { ObjectiveKind::Posterior };
    record.warnings = Warnings::of_model(stock, policy, purpose, &sources.warnings).ranked();
    warn(&record.warnings);

    let sampling =
        &Sampling { chains, warmup, seed, target_accept, thin, max_depth, goals: arguments.goals.goals(began) };
    let progress = &Progress::new("looking for modes").until(sampling.goals.deadline);
    let target = &guide.map_or_else(|| Target::new(stock, purpose), |guide| Target::guided(stock, purpose, &guide))?;
    let folder = RunFolder::create(arguments.run.destination(), stock, &mut record)?;
    let no_report = arguments.run.no_report;
    Sitting { stock, policy, target, sampling, folder, progress, began, no_report }.run(Start::New, record)
}
