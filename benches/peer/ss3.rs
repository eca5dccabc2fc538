//! Runs Stock Synthesis on a temporary copy of a model.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use chains::quantile;
use tempfile::TempDir;

use crate::cases::{Case, Point};
use crate::command::{Finished, Process, Running};

/// The place of a setting among those of `starter.ss`, and its value.
type Setting = (usize, &'static str);

const FROM_CONTROL_FILE: Setting = (2, "0");
const FROM_PAR_FILE: Setting = (2, "1");
const LINE_PER_EVALUATION: Setting = (3, "1");
/// A jitter would move the starting values, even those of a par file.
const NO_JITTER: Setting = (14, "0");
/// No display, a brief report, and no echo, parameter trace, cumulative report or new data files. Baranov writes none
/// of those either.
const QUIET: [Setting; 6] = [(3, "0"), (4, "2"), (5, "0"), (6, "0"), (7, "0"), (10, "0")];
/// ADMB takes a phase past the last for the last, in which every parameter is estimated.
const LAST_PHASE: &str = "50";
const OBJECTIVE_LABEL: &str = "Objective function value =";
/// The first evaluations also claim the memory of the gradient's stack.
const UNTIMED_EVALUATIONS: usize = 2;
/// Gradients are timed for this long, and to this count at least.
const LEAST_TIME: Duration = Duration::from_secs(2);
const LEAST_EVALUATIONS: usize = 7;
/// ADMB takes each row of the Hessian from central differences of the gradient at two step sizes
/// (`hess_routine_noparallel` in `mod_hess.cpp`).
const HESSIAN_GRADIENTS_PER_PARAMETER: f64 = 4.0;

pub struct Ss3 {
    executable: PathBuf,
}

/// The seconds from one value and gradient to the next, in a search of the last phase.
#[derive(Clone, Copy)]
pub struct Pace {
    pub median: f64,
    lower_quartile: f64,
    /// Where the search starts, to six digits.
    pub first_objective: f64,
}

pub struct Fit {
    /// A lower bound, if the fit was stopped.
    pub seconds: f64,
    /// Where the fit was stopped, that of the mode that is stored with the case.
    pub objective: f64,
    pub ending: Ending,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Complete,
    /// The Hessian was computed, but could not be inverted.
    NoStandardErrors,
    StoppedInSearch,
    StoppedAfterSearch,
}

impl Fit {
    pub fn is_lower_bound(&self) -> bool {
        matches!(self.ending, Ending::StoppedInSearch | Ending::StoppedAfterSearch)
    }
}

impl Ss3 {
    pub fn new(executable: &Path) -> Self {
        Self { executable: executable.canonicalize().expect("BARANOV_SS3 names a file") }
    }

    /// From the control file's values, through the phases, to the Hessian and the standard errors.
    ///
    /// A fit that is stopped would have taken at least the `limit`. It would also have taken at least the time of its
    /// search so far, plus the gradients of its Hessian at a brisk `pace`, which is measured if it is not given.
    pub fn fit(&self, case: &Case, limit: Option<Duration>, pace: Option<Pace>) -> Fit {
        let folder = copy(&case.model(), &[FROM_CONTROL_FILE]);
        // ADMB opens this file as it begins the Hessian.
        let hessian = folder.path().join("admodel.hes");
        let mut running = Running::start(&mut self.command(folder.path()));
        let mut search = Duration::ZERO;
        let has_ended = running.watch(|elapsed| {
            if !hessian.exists() {
                search = elapsed;
            }
            limit.is_some_and(|limit| elapsed >= limit)
        });
        let Some(limit) = limit.filter(|_| !has_ended) else { return outcome(&running.wait(), folder.path()) };
        drop(running);

        let mode = case.par_file(Point::Mode);
        let gradients = HESSIAN_GRADIENTS_PER_PARAMETER * number_after("Number of parameters =", &mode);
        let pace = pace.unwrap_or_else(|| self.pace(case));
        Fit {
            seconds: limit.as_secs_f64().max(search.as_secs_f64() + gradients * pace.lower_quartile),
            objective: number_after(OBJECTIVE_LABEL, &mode),
            ending: if hessian.exists() { Ending::StoppedAfterSearch } else { Ending::StoppedInSearch },
        }
    }

    /// Starts a search off the mode, and times the line that SS3 prints for each evaluation. Reading and reporting thus
    /// have no part in it.
    pub fn pace(&self, case: &Case) -> Pace {
        let folder = copy(&case.model(), &[FROM_PAR_FILE, LINE_PER_EVALUATION]);
        fs::write(folder.path().join("ss3.par"), read(&case.par_file(Point::OffMode))).expect("the values are copied");
        let mut command = self.command(folder.path());
        command.args(["-nohess", "-phase", LAST_PHASE]).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut process = Process::start(&mut command);
        let printed = BufReader::new(process.0.stdout.take().expect("the output is piped"));
        let mut objectives = printed.split(b'\n').map_while(Result::ok).filter_map(|line| objective_in(&line));

        let first_objective = objectives.next().expect("SS3 evaluates the model");
        let mut moments = Vec::new();
        for _ in objectives.skip(UNTIMED_EVALUATIONS - 1) {
            moments.push(Instant::now());
            if moments.len() > LEAST_EVALUATIONS && moments[0].elapsed() >= LEAST_TIME {
                break;
            }
        }
        assert!(moments.len() > LEAST_EVALUATIONS, "SS3 ended after {} timed evaluations", moments.len());
        let seconds: Vec<f64> = moments.windows(2).map(|pair| (pair[1] - pair[0]).as_secs_f64()).collect();
        Pace { median: quantile(&seconds, 0.5), lower_quartile: quantile(&seconds, 0.25), first_objective }
    }

    fn command(&self, folder: &Path) -> Command {
        let mut command = Command::new(&self.executable);
        command.current_dir(folder).arg("-nox").stdin(Stdio::null());
        command
    }
}

fn outcome(finished: &Finished, folder: &Path) -> Fit {
    let has_hessian = folder.join("admodel.hes").exists();
    assert!(has_hessian, "SS3 ended with {} before its Hessian:\n{}", finished.status, finished.last_words());
    Fit {
        seconds: finished.seconds,
        objective: number_after(OBJECTIVE_LABEL, &folder.join("ss3.par")),
        ending: if folder.join("ss3.std").exists() { Ending::Complete } else { Ending::NoStandardErrors },
    }
}

/// The objective, if the line is that of an evaluation.
fn objective_in(line: &[u8]) -> Option<f64> {
    let line = String::from_utf8_lossy(line);
    let number = line.split_once("-log(L):")?.1.split_whitespace().next()?;
    Some(number.parse().unwrap_or(f64::NAN))
}

fn copy(model: &Path, own: &[Setting]) -> TempDir {
    let folder = tempfile::tempdir().expect("a temporary folder is made");
    for entry in fs::read_dir(model).expect("the model is a folder").flatten() {
        fs::write(folder.path().join(entry.file_name()), read(&entry.path())).expect("the model is copied");
    }
    let starter = read(&model.join("starter.ss"));
    let mut settings: Vec<&str> =
        starter.lines().flat_map(|line| line.split('#').take(1)).flat_map(str::split_whitespace).collect();
    for &(place, value) in QUIET.iter().chain([&NO_JITTER]).chain(own) {
        settings[place] = value;
    }
    fs::write(folder.path().join("starter.ss"), settings.join("\n") + "\n").expect("the starter file is written");
    folder
}

fn number_after(label: &str, file: &Path) -> f64 {
    let number = read(file).split_once(label).and_then(|(_, rest)| rest.split_whitespace().next()?.parse().ok());
    number.unwrap_or_else(|| panic!("{} has no number after {label:?}", file.display()))
}

fn read(file: &Path) -> String {
    let bytes = fs::read(file).unwrap_or_else(|error| panic!("{} cannot be read: {error}", file.display()));
    String::from_utf8_lossy(&bytes).into_owned()
}
