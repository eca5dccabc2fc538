//! The arguments of `baranov study`, and its course.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde_json::{Value, json};

use super::folder::{self, Folder};
use super::real;
use super::slurm::{self, Round};
use crate::cli::options::{count, on_threads};
use crate::cli::output::{Output, tell, warn};
use crate::cli::progress::Progress;
use crate::cli::report;
use crate::error::Error;
use crate::formats::Sources;
use crate::formats::native::study::Plan;
use crate::report::page::Page;
use crate::report::{Section, json, study};
use crate::run::Lock;
use crate::simulate::{Outcome, Study, Summary, Unit};
use crate::stock::Origin;

#[derive(clap::Args)]
#[command(after_help = "The same command goes on with a study that was stopped.

Example:
  baranov study study.toml --out results --replicates 10")]
pub struct Arguments {
    /// The study file
    study: PathBuf,
    /// A new or empty folder, or one that holds this study
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Run it as a Slurm job array, and not on this machine
    #[arg(long, conflicts_with = "threads")]
    slurm: bool,
    /// In place of the file's count
    #[arg(long, value_name = "N", value_parser = count(1, 100_000))]
    replicates: Option<usize>,
    /// The folder of stored replicates, in place of the file's
    #[arg(long, value_name = "DIR")]
    stored: Option<PathBuf>,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = count(1, 1024))]
    threads: Option<usize>,
    /// Run one task of a round that was submitted
    #[arg(long, num_args = 2, value_names = ["ROUND", "TASK"], hide = true)]
    task: Vec<usize>,
}

fn absolute(path: &Path) -> Result<PathBuf, Error> {
    std::path::absolute(path).map_err(|error| Origin::file(path).error(error.to_string()).into())
}

impl Arguments {
    /// The command line of a task, wherever it starts.
    fn worker(&self, folder: &Folder) -> Result<Vec<OsString>, Error> {
        let program = std::env::current_exe().map_err(|error| Error::Failure(error.to_string()))?;
        let mut words = vec![
            program.into(),
            "study".into(),
            absolute(&self.study)?.into(),
            "--out".into(),
            folder.0.clone().into(),
        ];
        words.extend(self.replicates.map(|count| format!("--replicates={count}").into()));
        if let Some(stored) = &self.stored {
            words.extend(["--stored".into(), absolute(stored)?.into()]);
        }
        Ok(words)
    }
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    on_threads(arguments.threads, || carry_out(arguments))
}

fn carry_out(arguments: &Arguments) -> Result<Output, Error> {
    let mut sources = Sources::default();
    let mut plan = Plan::read(&absolute(&arguments.study)?, arguments.stored.as_deref(), &mut sources)?;
    if arguments.replicates.is_some() && plan.truth.is_none() {
        return Err(Origin::file("--replicates").error("a study with no [truth] has no replicates").into());
    }
    plan.replicates = arguments.replicates.unwrap_or(plan.replicates);
    let study = &Study::new(plan, &mut sources)?;
    sources.warnings.sort();
    sources.warnings.dedup();
    warn(&sources.warnings);
    let (folder, units) = (&Folder::open(&arguments.out, &folder::identity(study, &sources))?, study.units());
    let progress = &Progress::new("reading the results so far");
    if let [round, task] = arguments.task[..] {
        let own =
            folder.read::<Round>(Round::file(round))?.tasks.into_iter().nth(task.wrapping_sub(1)).unwrap_or_default();
        work(
            study,
            folder,
            &own.into_iter().filter(|unit| units.contains(unit) && !folder.has(*unit)).collect::<Vec<_>>(),
            progress,
        )?;
        return Ok(Output::new(String::new(), json!({})));
    }
    let (_lock, missing) = (Lock::sole(&folder.0)?, folder.missing(&units)?);
    if missing.len() < units.len() {
        tell("note", &format!("{} of the {} fits are already done", units.len() - missing.len(), units.len()));
    }
    if units.last().is_some_and(|&last| folder.has(Unit { replicate: last.replicate + 1, ..last })) {
        tell("note", "the folder holds later replicates, which are kept but left out of the report");
    }
    progress.count("fitting", units.len() - missing.len(), units.len());
    if arguments.slurm && !missing.is_empty() {
        slurm::run(&study.plan.slurm, folder, &units, &arguments.worker(folder)?, progress)?;
    } else {
        work(study, folder, &missing, progress)?;
    }
    progress.stage("writing the results");
    let (sections, json) =
        if study.plan.truth.is_some() { gather(study, folder)? } else { gather_runs(study, folder)? };
    let (out, plan) = (arguments.out.display().to_string(), &study.plan);
    let source = if plan.stored.is_some() { "stored".into() } else { format!("simulated from seed {}", plan.seed) };
    let subtitle =
        plan.truth.as_ref().map_or(String::new(), |_| format!("{} replicates of each case, {source}", plan.replicates));
    let heading = if subtitle.is_empty() { String::new() } else { format!("{subtitle}\n\n") };
    let text = heading + &sections.iter().map(Section::text).collect::<String>() + &format!("Written to {out}\n");
    folder.clear_tables()?;
    let page = Page { title: format!("Study: {}", plan.name), subtitle, sections };
    report::write(&page, &folder.0.join("report.html"), Some(&folder.0.join(folder::TABLES)))?;
    folder.write("summary.json", &format!("{json:#}\n"))?;
    Ok(Output { text, converged: json["failed"] == 0, json: json::extended(json, json!({ "out": out })) })
}

/// Each thread takes the next unit when it is free. A sampler's chains stay on that thread, so that none waits on
/// another's.
fn work(study: &Study, folder: &Folder, units: &[Unit], progress: &Progress) -> Result<(), Error> {
    let threads = (rayon::current_num_threads() / units.len().max(1)).max(1);
    let workers = rayon::current_num_threads().min(units.len());
    let (next, one) = (std::sync::Mutex::new(units.iter()), |&unit: &Unit| {
        match study.run(unit).map_or_else(|| real::run(study, unit, folder, threads), |own| Ok(json!(own))) {
            Ok(result) => folder.write(Folder::result(unit), &result.to_string())?,
            Err(unfinished) => progress.suspend(|| tell("warning", &unfinished.to_string())),
        }
        progress.step();
        Ok(())
    });
    let take = || next.lock().ok()?.next();
    std::thread::scope(|scope| {
        let handles: Vec<_> = (0..workers)
            .map(|_| scope.spawn(|| on_threads(Some(threads), || std::iter::from_fn(take).try_for_each(one))))
            .collect();
        handles
            .into_iter()
            .try_for_each(|handle| handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// The first replicate of each model in each case.
fn firsts(study: &Study) -> Vec<Unit> {
    study.units().into_iter().take_while(|unit| unit.replicate == 1).collect()
}

fn gather(study: &Study, folder: &Folder) -> Result<(Vec<Section>, Value), Error> {
    let (plan, firsts) = (&study.plan, firsts(study));
    let read = |&first: &Unit| {
        (1..=plan.replicates).map(|replicate| folder.read(Folder::result(Unit { replicate, ..first }))).collect()
    };
    let outcomes: Vec<Vec<Outcome>> = firsts.par_iter().map(read).collect::<Result<_, _>>()?;
    let summary = |(unit, own): (&Unit, &Vec<Outcome>)| {
        Summary::new(&plan.cases[unit.case].name, &plan.models[unit.model].name, own)
    };
    let summaries: Vec<Summary> = firsts.iter().zip(&outcomes).map(summary).collect();
    folder.write("estimates.csv", &study::estimates(summaries.iter().zip(outcomes.iter().map(Vec::as_slice))))?;
    let failed: usize = summaries.iter().map(|own| own.failures.len()).sum();
    Ok((study::simulated(&summaries), json!({ "failed": failed, "results": summaries })))
}

fn gather_runs(study: &Study, folder: &Folder) -> Result<(Vec<Section>, Value), Error> {
    let read = |unit: Unit| {
        let unfinished =
            json!({ "failure": "it did not finish; the same command goes on with it", "converged": false });
        let result = if folder.has(unit) { folder.read(Folder::result(unit))? } else { unfinished };
        Ok((&*study.plan.cases[unit.case].name, &*study.plan.models[unit.model].name, result))
    };
    let runs = firsts(study).into_iter().map(read).collect::<Result<Vec<(_, _, Value)>, Error>>()?;
    let each =
        runs.iter().map(|(case, model, own)| json::extended(json!({ "case": case, "model": model }), own.clone()));
    let failed = runs.iter().filter(|own| own.2["converged"] != true).count();
    Ok((study::real_runs(&runs), json!({ "failed": failed, "results": each.collect::<Value>() })))
}
