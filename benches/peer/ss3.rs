//! Runs Stock Synthesis on a temporary copy of a model.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::command::run;

/// The place of a setting among those of `starter.ss`, and its value.
type Setting = (usize, &'static str);

const FROM_CONTROL_FILE: Setting = (2, "0");
const FROM_PAR_FILE: Setting = (2, "1");
/// A jitter would move the starting values, even those of a par file.
const NO_JITTER: Setting = (14, "0");
/// No display, a brief report, and no echo, parameter trace, cumulative report or new data files. Baranov writes none
/// of those either.
const QUIET: [Setting; 6] = [(3, "0"), (4, "2"), (5, "0"), (6, "0"), (7, "0"), (10, "0")];
/// ADMB takes a phase past the last for the last, in which every parameter is estimated.
const LAST_PHASE: &str = "50";

/// Two searches of different lengths, both too short to converge.
#[derive(Clone, Copy)]
pub struct Searches {
    /// The evaluations of the shorter one.
    pub short: usize,
    /// The evaluations of the longer one.
    pub long: usize,
    /// Each takes the fastest of so many runs.
    pub repeats: usize,
}

pub struct Ss3 {
    executable: PathBuf,
}

pub struct Outcome {
    pub seconds: f64,
    pub objective: f64,
    /// By SS3's own count.
    evaluations: f64,
}

impl Ss3 {
    pub fn new(executable: &Path) -> Self {
        Self { executable: executable.canonicalize().expect("BARANOV_SS3 names a file") }
    }

    /// From the control file's values, through the phases, to the Hessian and the standard errors.
    pub fn fit(&self, model: &Path) -> Outcome {
        let folder = copy(model, FROM_CONTROL_FILE);
        let outcome = self.run_in(folder.path(), &[]);
        assert!(folder.path().join("ss3.std").exists(), "SS3 gives no standard errors for {}", model.display());
        outcome
    }

    /// Two searches start from `par` in the last phase, and stop after different counts of evaluations. Reading and
    /// reporting cancel in their difference, which leaves the gradients and the quasi-Newton updates between them.
    pub fn seconds_per_gradient(&self, model: &Path, par: &Path, searches: Searches) -> f64 {
        let fastest = |evaluations| {
            let runs = (0..searches.repeats).map(|_| self.search(model, par, evaluations));
            runs.min_by(|first, second| first.seconds.total_cmp(&second.seconds)).expect("SS3 has run")
        };
        let short = fastest(searches.short);
        let long = fastest(searches.long);
        assert!(long.evaluations > short.evaluations, "SS3 converged before its limit of evaluations");
        (long.seconds - short.seconds) / (long.evaluations - short.evaluations)
    }

    /// A search from `par` in the last phase, which stops after so many evaluations.
    pub fn search(&self, model: &Path, par: &Path, evaluations: usize) -> Outcome {
        let folder = copy(model, FROM_PAR_FILE);
        fs::write(folder.path().join("ss3.par"), read(par)).expect("the parameters are copied");
        self.run_in(folder.path(), &["-nohess", "-phase", LAST_PHASE, "-maxfn", &evaluations.to_string()])
    }

    fn run_in(&self, folder: &Path, options: &[&str]) -> Outcome {
        let seconds = run(Command::new(&self.executable).current_dir(folder).arg("-nox").args(options)).seconds;
        let objective = number_after("Objective function value =", &folder.join("ss3.par"));
        Outcome { seconds, objective, evaluations: number_after("N_iterations:", &folder.join("ss_summary.sso")) }
    }
}

fn copy(model: &Path, start: Setting) -> TempDir {
    let folder = tempfile::tempdir().expect("a temporary folder is made");
    for entry in fs::read_dir(model).expect("the model is a folder").flatten() {
        fs::write(folder.path().join(entry.file_name()), read(&entry.path())).expect("the model is copied");
    }
    let starter = read(&model.join("starter.ss"));
    let mut settings: Vec<&str> =
        starter.lines().flat_map(|line| line.split('#').take(1)).flat_map(str::split_whitespace).collect();
    for (place, value) in QUIET.into_iter().chain([start, NO_JITTER]) {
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
