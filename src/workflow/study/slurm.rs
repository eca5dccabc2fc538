//! Has Slurm run what a study lacks, as a job array, and again for whatever that leaves undone.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::folder::StudyFolder;
use crate::error::Error;
use crate::formats::native::study::Slurm;
use crate::simulate::Unit;
use crate::stock::{InputError, Origin};
use crate::workflow::{Observer, Progress};

/// The pause between polls of the queue starts short and grows, to spare a shared controller.
const FIRST_PAUSE: Duration = Duration::from_millis(500);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
const PAUSE_GROWTH: f64 = 1.1;
/// So many polls in a row may fail, as while a controller restarts.
const MAX_FAILED_POLLS: usize = 20;

/// One submission of a job array.
#[derive(Serialize, Deserialize)]
pub struct Round {
    /// The job's number and, after a semicolon, its cluster if that is not the local one.
    job: Option<String>,
    /// What each task of the array runs.
    pub tasks: Vec<Vec<Unit>>,
}

impl Round {
    pub fn file(number: usize) -> String {
        format!("slurm/round-{number}.json")
    }

    fn store(&self, folder: &StudyFolder, number: usize) -> Result<(), Error> {
        folder.write(Self::file(number), &serde_json::json!(self).to_string())
    }
}

/// `task_command` is the command line that runs a task, less its `--task`.
pub fn run(
    settings: &Slurm,
    folder: &StudyFolder,
    units: &[Unit],
    task_command: &[OsString],
    observer: &dyn Observer,
) -> Result<(), Error> {
    let earlier_rounds = (1..).take_while(|&number| folder.path.join(Round::file(number)).exists()).count();
    // The command may have been stopped while its last array went on.
    if let Some(job) = folder.read::<Round>(Round::file(earlier_rounds)).ok().and_then(|round| round.job) {
        wait(&job, folder, units, observer)?;
    }
    let last_round = earlier_rounds + 1 + settings.retries;
    for number in earlier_rounds + 1..=last_round {
        let missing = folder.missing(units)?;
        if missing.is_empty() {
            return Ok(());
        }
        let units_per_task = missing.len().div_ceil(missing.len().min(settings.tasks));
        let mut round = Round { job: None, tasks: missing.chunks(units_per_task).map(<[Unit]>::to_vec).collect() };
        // The tasks read the round's file, so it must be there before they start.
        round.store(folder, number)?;
        let job = submit(settings, folder, number, round.tasks.len(), task_command, observer)?;
        round.job = Some(job.clone());
        round.store(folder, number)?;
        observer.note(&format!("job {job} has {} tasks for {} fits", round.tasks.len(), missing.len()));
        wait(&job, folder, units, observer)?;
    }
    let still_missing = folder.missing(units)?.len();
    if still_missing == 0 {
        return Ok(());
    }
    let cause = last_logged_error(folder, last_round).map(|line| format!("\n  {line}")).unwrap_or_default();
    Err(Error::Failure(format!(
        "{still_missing} fits are still missing{cause}\n  help: see the logs in {}, and run the same command to go on",
        folder.path.join("slurm").display()
    )))
}

/// What a command printed, or what it said of its failure.
fn output_of(command: &mut Command) -> Result<String, String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let output = command.stdin(Stdio::null()).output().map_err(|error| format!("cannot run {name}: {error}"))?;
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim().to_owned();
    if output.status.success() {
        Ok(text(&output.stdout))
    } else {
        Err(format!("{name} failed: {}", text(&output.stderr)))
    }
}

/// The start of the name of each task's log, which goes on with the task's number.
fn log_stem(round: usize) -> String {
    format!("round-{round}-task-")
}

/// The last error in the first of a round's logs that has one, such as Slurm's about a limit on time or memory.
fn last_logged_error(folder: &StudyFolder, round: usize) -> Option<String> {
    let tasks = folder.read::<Round>(Round::file(round)).ok()?.tasks.len();
    (1..=tasks).find_map(|task| {
        let name = format!("{}{task}.log", log_stem(round));
        let log = fs::read(folder.path.join("slurm").join(&name)).ok()?;
        let log = String::from_utf8_lossy(&log);
        Some(format!("{name} says: {}", log.lines().rfind(|line| line.contains("error:"))?))
    })
}

/// Has Slurm add its own messages to each task's log, whose name starts with `logs`.
fn output_option(logs: &Path, observer: &dyn Observer) -> String {
    let stem = logs.to_string_lossy();
    // Slurm drops a backslash from the name, and then cannot open the log, which fails the task.
    if stem.contains('\\') {
        observer
            .warn_of_event("the logs will lack Slurm's own messages, since it cannot write to a path with a backslash");
        return "--output=/dev/null".into();
    }
    // In the name, %a is the task's number, and %% is a plain %.
    format!("--output={}%a.log", stem.replace('%', "%%"))
}

fn shell_quoted(word: &OsStr) -> Result<String, InputError> {
    match word.to_str().and_then(|word| shlex::try_quote(word).ok()) {
        Some(quoted) => Ok(quoted.into()),
        None => Err(Origin::file(word).error("a job script cannot hold this path, which is not plain Unicode")),
    }
}

/// The script names its own log, in case the study's options give Slurm another `--output`.
fn job_script(round: usize, task_command: &[OsString], logs: &Path) -> Result<String, InputError> {
    let words = task_command.iter().map(|word| shell_quoted(word)).collect::<Result<Vec<_>, _>>()?.join(" ");
    Ok(format!(
        "#!/bin/sh\nexec >>{}\"$SLURM_ARRAY_TASK_ID.log\" 2>&1\n\
         exec {words} --threads \"${{SLURM_CPUS_PER_TASK:-1}}\" --task {round} \"$SLURM_ARRAY_TASK_ID\"\n",
        shell_quoted(logs.as_os_str())?
    ))
}

/// Submits a round's job array, and returns the job as `sbatch --parsable` names it.
fn submit(
    settings: &Slurm,
    folder: &StudyFolder,
    round: usize,
    tasks: usize,
    task_command: &[OsString],
    observer: &dyn Observer,
) -> Result<String, Error> {
    let script = format!("slurm/round-{round}.sh");
    let logs = folder.path.join("slurm").join(log_stem(round));
    folder.write(&script, &job_script(round, task_command, &logs)?)?;
    let mut sbatch = Command::new("sbatch");
    sbatch.args(["--job-name=baranov", "--open-mode=append", &output_option(&logs, observer)]).args(&settings.options);
    let limit = settings.at_once.map_or(String::new(), |count| format!("%{count}"));
    sbatch.args(["--parsable", &format!("--array=1-{tasks}{limit}")]).arg(folder.path.join(script));
    let printed = output_of(&mut sbatch)
        .map_err(|fault| Error::Failure(format!("{fault}\n  help: without --slurm, the study runs on this machine")))?;
    let starts_with_number = |line: &str| line.split(';').next().is_some_and(|number| number.parse::<u64>().is_ok());
    match printed.lines().last() {
        Some(job) if starts_with_number(job) => Ok(job.into()),
        _ => Err(Error::Failure(format!("sbatch gave no job number: {printed}"))),
    }
}

/// Polls the queue until the job has left it.
fn wait(job: &str, folder: &StudyFolder, units: &[Unit], observer: &dyn Observer) -> Result<(), Error> {
    let mut squeue = Command::new("squeue");
    squeue.args(["--noheader", "--format=%i"]);
    for (option, value) in ["--jobs", "--clusters"].into_iter().zip(job.split(';')) {
        squeue.arg(format!("{option}={value}"));
    }
    let mut pause = FIRST_PAUSE;
    let mut failed_polls = 0;
    let mut remaining = units.to_vec();
    loop {
        remaining.retain(|&unit| !folder.has(unit));
        observer.progress(Progress::Reached(units.len() - remaining.len()));
        match output_of(&mut squeue) {
            Ok(listed) if listed.lines().all(|line| line.starts_with("CLUSTER")) => return Ok(()),
            Ok(_) => failed_polls = 0,
            // A job that ended a while ago is forgotten.
            Err(fault) if fault.contains("Invalid job id") => return Ok(()),
            Err(fault) if failed_polls == MAX_FAILED_POLLS || fault.starts_with("cannot run") => {
                return Err(Error::Failure(fault));
            }
            Err(_) => failed_polls += 1,
        }
        sleep(pause);
        pause = pause.mul_f64(PAUSE_GROWTH).min(LONGEST_PAUSE);
    }
}
