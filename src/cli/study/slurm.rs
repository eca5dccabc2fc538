//! Has Slurm run what a study lacks, as a job array, and again for whatever that leaves undone.

use std::ffi::OsString;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::folder::Folder;
use crate::cli::output::tell;
use crate::cli::progress::Progress;
use crate::error::Error;
use crate::formats::native::study::Slurm;
use crate::simulate::Unit;
use crate::stock::Origin;

/// The pause between looks at the queue grows from the first of these to the second, to spare a shared controller.
const PAUSES: [Duration; 2] = [Duration::from_millis(500), Duration::from_secs(30)];
/// So many looks in a row may fail, as while a controller restarts.
const FAILED_LOOKS: usize = 20;

/// One submission.
#[derive(Serialize, Deserialize)]
pub struct Round {
    /// Its number and, after a semicolon, its cluster if that is not the local one.
    job: Option<String>,
    /// What each task of the array runs.
    pub tasks: Vec<Vec<Unit>>,
}

impl Round {
    pub fn file(number: usize) -> String {
        format!("slurm/round-{number}.json")
    }
}

/// What a command printed, or what it said of its failure.
fn ask(command: &mut Command) -> Result<String, String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let output = command.stdin(Stdio::null()).output().map_err(|error| format!("cannot run {name}: {error}"))?;
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim().to_owned();
    if output.status.success() {
        Ok(text(&output.stdout))
    } else {
        Err(format!("{name} failed: {}", text(&output.stderr)))
    }
}

/// `worker` is the command line that runs a task, less its `--task`.
pub fn run(
    settings: &Slurm,
    folder: &Folder,
    units: &[Unit],
    worker: &[OsString],
    progress: &Progress,
) -> Result<(), Error> {
    let earlier = (1..).take_while(|&number| folder.0.join(Round::file(number)).exists()).count();
    // The command may have been stopped while its last array went on.
    if let Some(job) = folder.read::<Round>(Round::file(earlier)).ok().and_then(|round| round.job) {
        wait(&job, folder, units, progress)?;
    }
    for number in earlier + 1..=earlier + 1 + settings.retries {
        let missing = folder.missing(units)?;
        if missing.is_empty() {
            return Ok(());
        }
        let count = missing.len().min(settings.tasks);
        let mut round =
            Round { job: None, tasks: missing.chunks(missing.len().div_ceil(count)).map(<[Unit]>::to_vec).collect() };
        let keep = |round: &Round| folder.write(Round::file(number), &serde_json::json!(round).to_string());
        keep(&round)?;
        let job = round.job.insert(submit(settings, folder, number, round.tasks.len(), worker)?).clone();
        keep(&round)?;
        progress
            .suspend(|| tell("note", &format!("job {job} has {} tasks for {} fits", round.tasks.len(), missing.len())));
        wait(&job, folder, units, progress)?;
    }
    match folder.missing(units)?.len() {
        0 => Ok(()),
        left => {
            let cause = last_complaint(folder, earlier + 1 + settings.retries).map(|line| format!("\n  {line}"));
            Err(Error::Failure(format!(
                "{left} fits are still missing{}\n  help: see the logs in {}, and run the same command to go on",
                cause.unwrap_or_default(),
                folder.0.join("slurm").display()
            )))
        }
    }
}

/// The start of the name of each task's log, which goes on with the task's number.
fn log_stem(round: usize) -> String {
    format!("round-{round}-task-")
}

/// The last error in the first of a round's logs that has one, such as Slurm's about a limit on time or memory.
fn last_complaint(folder: &Folder, round: usize) -> Option<String> {
    let tasks = folder.read::<Round>(Round::file(round)).ok()?.tasks.len();
    (1..=tasks).find_map(|task| {
        let name = format!("{}{task}.log", log_stem(round));
        let log = fs::read(folder.0.join("slurm").join(&name)).ok()?;
        let log = String::from_utf8_lossy(&log);
        Some(format!("{name} says: {}", log.lines().rfind(|line| line.contains("error:"))?))
    })
}

/// Has Slurm add its own messages to each task's log, whose name starts with `logs`.
fn output_option(logs: &Path) -> String {
    let stem = logs.to_string_lossy();
    // Slurm drops a backslash from the name, and then cannot open the log, which fails the task.
    if stem.contains('\\') {
        tell("warning", "the logs will lack Slurm's own messages, since it cannot write to a path with a backslash");
        return "--output=/dev/null".into();
    }
    // In the name, %a is the task's number, and %% is a plain %.
    format!("--output={}%a.log", stem.replace('%', "%%"))
}

fn submit(
    settings: &Slurm,
    folder: &Folder,
    number: usize,
    tasks: usize,
    worker: &[OsString],
) -> Result<String, Error> {
    let script = format!("slurm/round-{number}.sh");
    let logs = folder.0.join("slurm").join(log_stem(number));
    let quoted = |word: &std::ffi::OsStr| {
        let unusable = || Origin::file(word).error("a job script cannot hold this path, which is not plain Unicode");
        word.to_str().and_then(|word| shlex::try_quote(word).ok()).map(String::from).ok_or_else(unusable)
    };
    let words = worker.iter().map(|word| quoted(word)).collect::<Result<Vec<_>, _>>()?.join(" ");
    // The script also names its own log, in case the study's options give Slurm another --output.
    let text = format!(
        "#!/bin/sh\nexec >>{}\"$SLURM_ARRAY_TASK_ID.log\" 2>&1\n\
         exec {words} --threads \"${{SLURM_CPUS_PER_TASK:-1}}\" --task {number} \"$SLURM_ARRAY_TASK_ID\"\n",
        quoted(logs.as_os_str())?
    );
    folder.write(&script, &text)?;
    let mut sbatch = Command::new("sbatch");
    sbatch.args(["--job-name=baranov", "--open-mode=append", &output_option(&logs)]).args(&settings.options);
    let limit = settings.at_once.map_or(String::new(), |count| format!("%{count}"));
    sbatch.args(["--parsable", &format!("--array=1-{tasks}{limit}")]).arg(folder.0.join(script));
    let printed = ask(&mut sbatch)
        .map_err(|words| Error::Failure(format!("{words}\n  help: without --slurm, the study runs on this machine")))?;
    let job =
        printed.lines().last().filter(|job| job.split(';').next().is_some_and(|number| number.parse::<u64>().is_ok()));
    job.map(String::from).ok_or_else(|| Error::Failure(format!("sbatch gave no job number: {printed}")))
}

fn wait(job: &str, folder: &Folder, units: &[Unit], progress: &Progress) -> Result<(), Error> {
    let (mut pause, mut failures, mut left) = (PAUSES[0], 0, units.to_vec());
    let mut squeue = Command::new("squeue");
    squeue.args(["--noheader", "--format=%i"]);
    squeue.args(["--jobs", "--clusters"].into_iter().zip(job.split(';')).map(|(key, own)| format!("{key}={own}")));
    loop {
        left.retain(|&unit| !folder.has(unit));
        progress.reach(units.len() - left.len());
        match ask(&mut squeue) {
            Ok(listed) if listed.lines().all(|line| line.starts_with("CLUSTER")) => return Ok(()),
            Ok(_) => failures = 0,
            // A job that ended a while ago is forgotten.
            Err(words) if words.contains("Invalid job id") => return Ok(()),
            Err(words) if failures == FAILED_LOOKS || words.starts_with("cannot run") => {
                return Err(Error::Failure(words));
            }
            Err(_) => failures += 1,
        }
        sleep(pause);
        pause = pause.mul_f64(1.1).min(PAUSES[1]);
    }
}
