//! Samples a model's posterior, and stores it as a new run.

use std::path::{Path, PathBuf};
use std::time::Instant;

use serde_json::json;

use super::sampling::{SamplingJob, stopping_rule};
use super::warnings::{self, ReadModel};
use super::{ManagementOverrides, ModelRequest, NewRun, Observer, Progress};
use crate::advice::HarvestControlRule;
use crate::error::Error;
use crate::estimate::{Sampling, Start, Target, WARMUP, WarmStart, check_size};
use crate::report::command::Sampled;
use crate::report::ss3;
use crate::run::{Record, RunFolder, SampleSettings, Settings, StoppingGoals, StoredRun};
use crate::stock::{InputError, Origin, Stock};

/// Warm-up iterations for each chain, when an earlier run supplies the mass matrix.
const SHORT_WARMUP: usize = 60;
/// The share of the estimated values that the earlier run must have for the short warm-up.
const LEAST_SHARE_KNOWN: f64 = 0.7;

pub struct Request {
    pub model: ModelRequest,
    pub management: ManagementOverrides,
    pub run: NewRun,
    pub chains: usize,
    /// Iterations for each chain. The default depends on what `from` supplies.
    pub warmup: Option<usize>,
    /// Transitions for each draw that is kept.
    pub thin: usize,
    /// An earlier run of a similar model, to start from.
    pub from: Option<PathBuf>,
    pub seed: u64,
    pub target_accept: Option<f64>,
    /// The most doublings of a trajectory.
    pub max_depth: u32,
    /// Whether to sample the density that the model's source program samples.
    pub source_density: bool,
    pub goals: StoppingGoals,
}

impl Request {
    fn settings(&self, warmup: usize) -> Settings {
        Settings::Sample(Box::new(SampleSettings {
            overrides: self.model.overrides.clone(),
            seed: self.seed,
            chains: self.chains,
            warmup,
            thin: self.thin,
            from: self.from.as_ref().map(|path| path.display().to_string()),
            target_accept: self.target_accept,
            max_depth: Some(self.max_depth),
            source_density: self.source_density,
            source_output: self.run.source_output,
            goals: self.goals,
            ..SampleSettings::default()
        }))
    }

    fn check_earlier_run_is_spared(&self) -> Result<(), InputError> {
        if let Some(from) = &self.from
            && let Some(out) = &self.run.out
            && out.canonicalize().ok() == from.canonicalize().ok()
        {
            return Err(Origin::file(from)
                .error("writing to --out would replace the run that --from names")
                .help("choose another --out"));
        }
        Ok(())
    }
}

pub fn run(request: &Request, observer: &dyn Observer) -> Result<Sampled, Error> {
    let started = Instant::now();
    let (stock, sources) = &request.model.read_under(&request.management, observer)?;
    let rule = &HarvestControlRule::new(stock)?;
    let warm_start = request.from.as_deref().map(|path| read_warm_start(path, stock, observer)).transpose()?;
    let warmup = request.warmup.unwrap_or_else(|| default_warmup(warm_start.as_ref(), stock));

    let mut record = Record::new(&stock.name, &sources.inputs, request.settings(warmup));
    request.check_earlier_run_is_spared()?;
    request.run.destination().check(&record, &sources.inputs)?;
    if request.run.source_output {
        record.source_columns = Some(json!(ss3::Columns::new(stock, sources)));
    }
    check_size(stock, request.chains, warmup, request.goals.draws)?;
    record.source_comparison = super::against::for_run(sources, observer);
    let objective = record.objective_kind();
    record.warnings = warnings::of_model(ReadModel { stock, rule, reader_warnings: &sources.warnings }, objective);
    observer.warn(&record.warnings);

    let &Request { chains, seed, target_accept, thin, max_depth, .. } = request;
    let stopping = stopping_rule(&request.goals, started, observer);
    let sampling = &Sampling { chains, warmup, seed, target_accept, thin, max_depth, stopping };
    observer.progress(Progress::Task("looking for modes"));
    let target = &match warm_start {
        Some(warm_start) => Target::warm_started(stock, objective, &warm_start)?,
        None => Target::new(stock, objective)?,
    };
    let folder = RunFolder::create(request.run.destination(), stock, &mut record)?;
    let with_report = request.run.with_report;
    SamplingJob { stock, rule, target, sampling, folder, observer, started, with_report }.run(Start::New, record)
}

fn read_warm_start(path: &Path, stock: &Stock, observer: &dyn Observer) -> Result<WarmStart, InputError> {
    let run = StoredRun::open_any(path)?;
    observer.warn(&run.warnings);
    let warm_start = run.warm_start()?;
    let known = warm_start.matches(stock);
    observer.note(&format!("{} has {known} of the {} estimated values", path.display(), stock.estimated_count()));
    Ok(warm_start)
}

fn default_warmup(warm_start: Option<&WarmStart>, stock: &Stock) -> usize {
    let least_known = LEAST_SHARE_KNOWN * stock.estimated_count() as f64;
    match warm_start {
        Some(earlier) if earlier.has_metric() && earlier.matches(stock) as f64 >= least_known => SHORT_WARMUP,
        _ => WARMUP,
    }
}
