//! From a study file to the report of its results.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde_json::json;

use super::folder::{self, StudyFolder};
use super::local;
use super::slurm::{self, Round};
use crate::error::Error;
use crate::formats::Sources;
use crate::formats::native::study::Plan;
use crate::report;
use crate::report::command::StudyReport;
use crate::run::Lock;
use crate::simulate::{Outcome, Study, Summary, Unit};
use crate::stock::{InputError, Origin};
use crate::workflow::files::write_page;
use crate::workflow::{Observer, Progress};

pub struct Request {
    /// The study file.
    pub study: PathBuf,
    /// A new or empty folder, or one that holds this study.
    pub out: PathBuf,
    /// Whether to run it as a Slurm job array, and not on this machine.
    pub slurm: bool,
    /// The number of replicates, in place of the study file's.
    pub replicates: Option<usize>,
    /// The folder of stored replicates, in place of the study file's.
    pub stored: Option<PathBuf>,
}

/// Makes the fits that the folder lacks, and writes the report.
pub fn run(request: &Request, observer: &dyn Observer) -> Result<StudyReport, Error> {
    let (study, folder) = &open(request, observer)?;
    let units = study.units();
    let _lock = Lock::sole(&folder.path)?;
    let missing = folder.missing(&units)?;
    let total = units.len();
    let done = total - missing.len();
    if done > 0 {
        observer.note(&format!("{done} of the {total} fits are already done"));
    }
    if units.last().is_some_and(|&last| folder.has(Unit { replicate: last.replicate + 1, ..last })) {
        observer.note("the folder holds later replicates, which are kept but left out of the report");
    }
    observer.progress(Progress::CountedTask { name: "fitting", done, total });
    if request.slurm && !missing.is_empty() {
        slurm::run(&study.plan.slurm, folder, &units, &task_command(request, folder)?, observer)?;
    } else {
        local::run(study, folder, &missing, observer)?;
    }

    observer.progress(Progress::Task("writing the results"));
    let report =
        if study.plan.truth.is_some() { gather_replicates(study, folder)? } else { gather_runs(study, folder)? };
    folder.clear_tables()?;
    write_page(&report.page, &folder.path.join("report.html"), Some(&folder.path.join(folder::TABLES)))?;
    folder.write("summary.json", &format!("{:#}\n", report.json()))?;
    Ok(report)
}

/// Makes the fits of one task of a round that was submitted to Slurm. Both are counted from 1.
pub fn run_task(request: &Request, round: usize, task: usize, observer: &dyn Observer) -> Result<(), Error> {
    let (study, folder) = &open(request, observer)?;
    let units = study.units();
    let round: Round = folder.read(Round::file(round))?;
    let mut assigned = round.tasks.into_iter().nth(task.wrapping_sub(1)).unwrap_or_default();
    assigned.retain(|unit| units.contains(unit) && !folder.has(*unit));
    local::run(study, folder, &assigned, observer)
}

fn open(request: &Request, observer: &dyn Observer) -> Result<(Study, StudyFolder), Error> {
    let mut sources = Sources::default();
    let mut plan = Plan::read(&absolute(&request.study)?, request.stored.as_deref(), &mut sources)?;
    if request.replicates.is_some() && plan.truth.is_none() {
        return Err(Origin::file("--replicates").error("a study with no [truth] has no replicates").into());
    }
    plan.replicates = request.replicates.unwrap_or(plan.replicates);
    let study = Study::new(plan, &mut sources)?;
    sources.warnings.sort();
    sources.warnings.dedup();
    observer.warn(&sources.warnings);
    let folder = StudyFolder::open(&request.out, &folder::identity(&study, &sources), observer)?;
    observer.progress(Progress::Task("reading the results so far"));
    Ok((study, folder))
}

fn absolute(path: &Path) -> Result<PathBuf, InputError> {
    std::path::absolute(path).map_err(|error| Origin::file(path).error(error.to_string()))
}

/// The command line of a Slurm task, less its `--task`. Its paths are absolute, since a task may start anywhere.
fn task_command(request: &Request, folder: &StudyFolder) -> Result<Vec<OsString>, Error> {
    let program = std::env::current_exe().map_err(|error| Error::Failure(error.to_string()))?;
    let study = absolute(&request.study)?;
    let mut words = vec![program.into(), "study".into(), study.into(), "--out".into(), folder.path.clone().into()];
    if let Some(count) = request.replicates {
        words.push(format!("--replicates={count}").into());
    }
    if let Some(stored) = &request.stored {
        words.extend(["--stored".into(), absolute(stored)?.into()]);
    }
    Ok(words)
}

/// The first replicate of each model in each case.
fn first_replicates(study: &Study) -> Vec<Unit> {
    study.units().into_iter().take_while(|unit| unit.replicate == 1).collect()
}

/// Scores each model in each case over its replicates, and writes every replicate's estimates.
fn gather_replicates(study: &Study, folder: &StudyFolder) -> Result<StudyReport, Error> {
    let plan = &study.plan;
    let firsts = first_replicates(study);
    let read_replicates = |&first: &Unit| -> Result<Vec<Outcome>, InputError> {
        (1..=plan.replicates).map(|replicate| folder.read(StudyFolder::result(Unit { replicate, ..first }))).collect()
    };
    let outcomes: Vec<Vec<Outcome>> = firsts.par_iter().map(read_replicates).collect::<Result<_, _>>()?;
    let mut summaries = Vec::new();
    for (unit, replicates) in firsts.iter().zip(&outcomes) {
        summaries.push(Summary::new(&plan.cases[unit.case].name, &plan.models[unit.model].name, replicates));
    }
    let estimates = report::study::estimates(summaries.iter().zip(outcomes.iter().map(Vec::as_slice)));
    folder.write("estimates.csv", &estimates)?;
    Ok(StudyReport::of_replicates(plan, &summaries))
}

/// Lists the result of each model that was run on its own data.
fn gather_runs(study: &Study, folder: &StudyFolder) -> Result<StudyReport, Error> {
    let plan = &study.plan;
    let mut runs = Vec::new();
    for unit in first_replicates(study) {
        let result = if folder.has(unit) {
            folder.read(StudyFolder::result(unit))?
        } else {
            json!({ "failure": "it did not finish; the same command goes on with it", "converged": false })
        };
        runs.push((plan.cases[unit.case].name.as_str(), plan.models[unit.model].name.as_str(), result));
    }
    Ok(StudyReport::of_real_runs(plan, &runs))
}
