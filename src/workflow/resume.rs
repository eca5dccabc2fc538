//! Goes on with a sampled run that was stopped, or extends one that has finished.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Instant;

use serde_json::json;

use super::sampling::{SamplingJob, stopping_rule};
use super::{Observer, Progress};
use crate::advice::HarvestControlRule;
use crate::diagnose::Diagnostics;
use crate::error::Error;
use crate::estimate::{
    Checkpoint, End, MAX_CHAINS, MAX_DEPTH, Sampling, Start, StoppingRule, Target, WARMUP, check_size,
};
use crate::report::command::{Sampled, goals_in_words};
use crate::report::json;
use crate::run::{Kind, Record, RunFolder, SampleSettings, Settings, StoppingGoals, StoredRun, check_page};
use crate::stock::{InputError, Origin, Stock};

/// The most warm-up iterations for each chain, and the most transitions for each kept draw.
pub const MAX_ITERATIONS: usize = 100_000;
/// The highest limit that may be set on the doublings of a trajectory.
pub const MAX_TREE_DEPTH: u32 = 20;

pub struct Request {
    pub run: PathBuf,
    /// Whether to go on from the draws before any damage in a chain's log.
    pub salvage: bool,
    pub with_report: bool,
    /// With none, the run keeps the goals that it has yet to reach.
    pub goals: StoppingGoals,
}

/// Where the chains go on from.
struct Restart {
    target: Target,
    start: Start,
    /// A warning for each damaged log that was cut short.
    salvaged: Vec<String>,
}

pub fn run(request: &Request, observer: &dyn Observer) -> Result<Sampled, Error> {
    let started = Instant::now();
    let folder = RunFolder::reopen(&request.run)?;
    let run = StoredRun::open_without_results(folder.path())?;
    let settings = sample_settings(&run, request)?;
    describe_folder(&folder, &run, observer);
    if request.with_report {
        check_page(&run.report_path())?;
        Diagnostics::read(&run)?;
    }
    let checkpoint = run.checkpoint()?.filter(|checkpoint| checkpoint.warmed_up);
    let stock = &run.stock()?;
    let rule = &HarvestControlRule::new(stock)?;

    let pending = pending_goals(&run.record, settings, checkpoint.is_some());
    let goals = if request.goals == StoppingGoals::default() { pending } else { request.goals };
    observer.note(&format!("going on {}", goals_in_words(&goals)));
    let sampling = &stored_sampling(&run, settings, stopping_rule(&goals, started, observer))?;
    check_size(stock, sampling.chains, sampling.warmup, goals.draws)?;

    observer.progress(Progress::Task("reading the draws"));
    let Restart { target, start, salvaged } = match checkpoint {
        Some(checkpoint) => restart_from_logs(request, &run, stock, checkpoint, sampling, observer)?,
        None => {
            observer.note("the run had not finished its warm-up, which starts again");
            Restart { target: Target::new(stock, run.purpose())?, start: Start::Again, salvaged: Vec::new() }
        }
    };
    observer.warn(&salvaged);
    if !run.scenarios().is_empty() {
        observer.warn_of_event("the scenarios under advice/ are from the earlier draws: run `baranov advise` again");
    }

    let resumed = SampleSettings {
        // Asking only for the results so far leaves a run the goals that it had.
        goals: if goals.is_immediate() { pending } else { goals },
        resumed: Some(settings.resumed.unwrap_or(0).saturating_add(1)),
        paused: Some(goals.is_immediate()),
        ..settings.clone()
    };
    let record = resumed_record(run.record.clone(), resumed, salvaged);
    folder.write_record(&record)?;
    let with_report = request.with_report;
    SamplingJob { stock, rule, target: &target, sampling, folder, observer, started, with_report }.run(start, record)
}

fn sample_settings<'a>(run: &'a StoredRun, request: &Request) -> Result<&'a SampleSettings, InputError> {
    if run.record.kind == Kind::Fit {
        return Err(Origin::file(&request.run)
            .error("a fit has no draws to go on from")
            .help("`baranov sample RUN/model --from RUN` samples from its mode"));
    }
    run.record.settings.of_sample().ok_or_else(|| setting_origin(run, "chains").error("chains is null"))
}

fn setting_origin(run: &StoredRun, key: &str) -> Origin {
    Origin::file(run.path.join("run.json")).key(&format!("settings.{key}"))
}

fn describe_folder(folder: &RunFolder, run: &StoredRun, observer: &dyn Observer) {
    if folder.replaces_results() {
        observer.note(&format!(
            "going on with the run that was begun with --force; to keep the earlier run, stop now and delete {}",
            folder.path().display()
        ));
    }
    observer.warn(&run.warnings);
    if let Some(path) = run.faulty_posterior() {
        let shown = path.display();
        observer.warn(&[format!("{shown} is damaged or from another run, and will be written again from the logs")]);
    }
}

/// The goals that a run has yet to reach. A budget that has run out, or was too short for warm-up, is not among them.
fn pending_goals(record: &Record, settings: &SampleSettings, warmed_up: bool) -> StoppingGoals {
    let was_stopped = !record.finished || record.ended_by(End::Interrupted) || settings.paused == Some(true);
    if was_stopped && warmed_up && !settings.goals.is_immediate() {
        settings.goals
    } else if was_stopped || record.ended_by(End::Budget) {
        StoppingGoals { budget: None, ..settings.goals }
    } else {
        StoppingGoals::default()
    }
}

/// The sampler's settings as the run holds them. They are checked again, since a user may have edited the file.
fn stored_sampling(run: &StoredRun, settings: &SampleSettings, stopping: StoppingRule) -> Result<Sampling, InputError> {
    let check = |key: &str, value: usize, allowed: RangeInclusive<usize>| {
        if allowed.contains(&value) { Ok(()) } else { Err(setting_origin(run, key).error(format!("{key} is {value}"))) }
    };
    let &SampleSettings { chains, seed, target_accept, thin, .. } = settings;
    let max_depth = settings.max_depth.unwrap_or(MAX_DEPTH);
    check("warmup", settings.warmup, 0..=MAX_ITERATIONS)?;
    check("chains", chains, 1..=MAX_CHAINS)?;
    check("thin", thin, 1..=MAX_ITERATIONS)?;
    check("max_depth", max_depth as usize, 1..=MAX_TREE_DEPTH as usize)?;
    // The earlier run that allowed a short warm-up is no longer at hand.
    let warmup = if settings.from.is_some() { settings.warmup.max(WARMUP) } else { settings.warmup };
    Ok(Sampling { chains, warmup, seed, target_accept, thin, max_depth, stopping })
}

fn restart_from_logs(
    request: &Request,
    run: &StoredRun,
    stock: &Stock,
    checkpoint: Checkpoint,
    sampling: &Sampling,
    observer: &dyn Observer,
) -> Result<Restart, Error> {
    let target = Target::restored(stock, run.purpose(), &checkpoint);
    let Some(target) = target.filter(|_| checkpoint.positions.len() == sampling.chains) else {
        let message = "the sampler's state does not fit the run's model and settings";
        return Err(Origin::file(&request.run).error(message).into());
    };
    let mut salvaged = Vec::new();
    let logs = run.read_logs(&checkpoint, &target, request.salvage, &mut salvaged)?;
    let fewest = logs.iter().map(Vec::len).min().unwrap_or(0);
    let most = logs.iter().map(Vec::len).max().unwrap_or(0);
    if !salvaged.is_empty() {
        observer
            .note(&format!("results are of chains of one length: --draws {most} brings back all the others' draws"));
    }
    if sampling.stopping.draws.is_some_and(|asked| asked < fewest) {
        observer.note(&format!("the chains already have {fewest} draws each, and all are kept"));
    }
    Ok(Restart { target, start: Start::Logged(Box::new(checkpoint), logs), salvaged })
}

/// The record that stands while sampling goes on. It counts as interrupted, which is what a crash would leave.
fn resumed_record(mut record: Record, settings: SampleSettings, salvaged: Vec<String>) -> Record {
    if !salvaged.is_empty() {
        record.finished = false;
        record.result = json!({});
    }
    record.settings = Settings::Sample(Box::new(settings));
    record.result = json::extended(record.result, json!({ "ended_by": End::Interrupted }));
    record.warnings.extend(salvaged);
    record
}
