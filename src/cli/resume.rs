//! `baranov resume`

use std::path::PathBuf;
use std::time::Instant;

use serde_json::json;

use super::options::{count, on_threads};
use super::output::{Output, tell, warn};
use super::progress::Progress;
use super::sitting::Sitting;
use super::stopping::GoalOptions;
use crate::advice::HarvestControlRule;
use crate::diagnose::Diagnostics;
use crate::error::Error;
use crate::estimate::{End, MAX_DEPTH, Sampling, Start, Target, WARMUP};
use crate::formats::Sources;
use crate::report::json;
use crate::run::{Kind, Record, RunFolder, StoredRun, check_page};
use crate::stock::{InputError, Origin, Stock};

#[derive(clap::Args)]
#[command(
    after_help = "With no goal, a run that was stopped keeps its own, and a finished one goes on until it has converged.

Examples:
  baranov resume runs/hake-1 --ess 4000 --budget 2h
  baranov resume runs/hake-1 --budget 0s"
)]
pub struct Arguments {
    /// A folder that sample wrote, finished or not
    run: PathBuf,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = count(1, 1024))]
    threads: Option<usize>,
    /// Go on from the draws before any damage in a chain's log, which is first copied aside
    #[arg(long)]
    salvage: bool,
    /// Leave out report.html and the Bayesian checks
    #[arg(long)]
    no_report: bool,
    #[command(flatten)]
    goals: GoalOptions,
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    on_threads(arguments.threads, || resume(arguments))
}

fn resume(arguments: &Arguments) -> Result<Output, Error> {
    let (began, origin) = (Instant::now(), Origin::file(&arguments.run));
    let folder = RunFolder::reopen(&arguments.run)?;
    let run = StoredRun::open_without_results(folder.path())?;
    if run.record.kind == Kind::Fit {
        return Err(origin
            .error("a fit has no draws to go on from")
            .help("`baranov sample RUN/model --from RUN` samples from its mode")
            .into());
    }
    if folder.replaces_results() {
        let note = format!(
            "going on with the run that was begun with --force; to keep the earlier run, stop now and delete {}",
            folder.path().display()
        );
        tell("note", &note);
    }
    warn(&run.warnings);
    if let Some(path) = run.faulty_posterior() {
        warn(&[format!("{} is damaged or from another run, and will be written again from the logs", path.display())]);
    }
    if !arguments.no_report {
        check_page(&run.report_path())?;
        Diagnostics::read(&run)?;
    }
    let checkpoint = run.checkpoint()?;
    let stock = &Stock::new(run.model(None, &[], &mut Sources::default())?)?;
    let (policy, checkpoint) = (&HarvestControlRule::new(stock)?, checkpoint.filter(|own| own.warmed_up));
    let pending = pending_goals(&run.record, checkpoint.is_some());
    let goals = if arguments.goals == GoalOptions::default() { pending } else { arguments.goals };
    tell("note", &format!("going on {}", goals.words()));
    let sampling = &sampling(&run, &goals, began)?;
    goals.check_size(stock, sampling.chains, sampling.warmup)?;

    let progress = &Progress::new("reading the draws").until(sampling.goals.deadline);
    let (mut record, mut salvaged) = (run.record.clone(), Vec::new());
    let (target, start) = match checkpoint {
        Some(stored) => {
            let target =
                Target::restored(stock, run.purpose(), &stored).filter(|_| stored.positions.len() == sampling.chains);
            let target =
                target.ok_or_else(|| origin.error("the sampler's state does not fit the run's model and settings"))?;
            let logs = run.read_logs(&stored, &target, arguments.salvage, &mut salvaged)?;
            let (fewest, most) =
                (logs.iter().map(Vec::len).min().unwrap_or(0), logs.iter().map(Vec::len).max().unwrap_or(0));
            if !salvaged.is_empty() {
                tell(
                    "note",
                    &format!("results are of chains of one length: --draws {most} brings back all the others' draws"),
                );
            }
            if sampling.goals.draws.is_some_and(|asked| asked < fewest) {
                tell("note", &format!("the chains already have {fewest} draws each, and all are kept"));
            }
            (target, Start::Logged(Box::new(stored), logs))
        }
        None => {
            tell("note", "the run had not finished its warm-up, which starts again");
            (Target::new(stock, run.purpose())?, Start::Again)
        }
    };
    warn(&salvaged);
    if !run.scenarios().is_empty() {
        tell("warning", "the scenarios under advice/ are from the earlier draws: run `baranov advise` again");
    }
    if !salvaged.is_empty() {
        (record.finished, record.result) = (false, json!({}));
    }
    // Asking only for the results so far leaves a run the goals that it had.
    let record = begun(record, if goals.is_immediate() { &pending } else { &goals }, goals.is_immediate(), salvaged);
    folder.write_record(&record)?;
    let (target, no_report) = (&target, arguments.no_report);
    Sitting { stock, policy, target, sampling, folder, progress, began, no_report }.run(start, record)
}

/// Those that a run has yet to reach. A budget that has run out, or that was too short for warm-up, is not among them.
fn pending_goals(record: &Record, warmed_up: bool) -> GoalOptions {
    let (own, ended_by) = (GoalOptions::of_settings(&record.settings), &record.result["ended_by"]);
    let was_stopped = !record.finished || *ended_by == json!(End::Interrupted) || record.settings["paused"] == true;
    match was_stopped {
        true if warmed_up && !own.is_immediate() => own,
        false if *ended_by != json!(End::Budget) => GoalOptions::default(),
        _ => own.without_budget(),
    }
}

fn sampling(run: &StoredRun, goals: &GoalOptions, began: Instant) -> Result<Sampling, InputError> {
    let settings = &run.record.settings;
    let whole = |key: &str, allowed: std::ops::RangeInclusive<u64>| {
        let fault = || {
            Origin::file(run.path.join("run.json"))
                .key(&format!("settings.{key}"))
                .error(format!("{key} is {}", settings[key]))
        };
        settings[key].as_u64().filter(|own| allowed.contains(own)).map(|own| own as usize).ok_or_else(fault)
    };
    // The run that guided a short warm-up is not at hand to guide it again.
    let warmup = whole("warmup", 0..=100_000)?.max(if settings["from"].is_null() { 0 } else { WARMUP });
    let (chains, thin, target_accept) =
        (whole("chains", 1..=256)?, whole("thin", 1..=100_000)?, settings["target_accept"].as_f64());
    let max_depth = if settings["max_depth"].is_null() { MAX_DEPTH } else { whole("max_depth", 1..=20)? as u32 };
    Ok(Sampling { chains, warmup, seed: run.seed(), target_accept, thin, max_depth, goals: goals.goals(began) })
}

/// The record of a sitting that has begun, and that a later one takes up with `goals` if it is stopped or `paused`.
fn begun(mut record: Record, goals: &GoalOptions, paused: bool, warnings: Vec<String>) -> Record {
    let sittings = record.settings["resumed"].as_u64().unwrap_or(0).saturating_add(1);
    let own = json::extended(goals.settings(), json!({ "resumed": sittings, "paused": paused }));
    record.settings = json::extended(record.settings, own);
    record.result = json::extended(record.result, json!({ "ended_by": End::Interrupted }));
    record.warnings.extend(warnings);
    record
}
