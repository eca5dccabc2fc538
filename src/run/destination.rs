//! Where a new run goes, and what may stand in its way there.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::checkpoint::has_logged_draws;
use super::diagnostics::check_page;
use super::disk::{check_replaceable, check_writable};
use super::folder::{
    DIAGNOSTICS, LOGS, MODE, MODEL, POSTERIOR, RECORD, REPORT, SCENARIOS, SUMMARY, TABLES, earlier_record,
};
use super::opening::check_version;
use super::staging::{Staged, is_half_replaced};
use super::{Kind, Record};
use crate::error::Error;
use crate::formats::Input;
use crate::stock::{InputError, Origin};

/// All that a run puts in its folder, but for the files in the layouts of Stock Synthesis. Stock Synthesis writes
/// those too, so they belong to a run only if its record says so.
const CONTENTS: [&str; 10] = [SCENARIOS, DIAGNOSTICS, REPORT, MODE, POSTERIOR, SUMMARY, TABLES, LOGS, MODEL, RECORD];
/// Where results go that are given no `--out`.
pub const RUNS: &str = "runs";
/// A numbered folder takes no more than this of a long name.
const MAX_NAME_CHARACTERS: usize = 60;

/// Where a new run is to go.
#[derive(Clone, Copy)]
pub struct Destination<'a> {
    /// Without a folder, the run goes to a new `runs/<model>-<n>`.
    pub out: Option<&'a Path>,
    /// Whether it may replace a run.
    pub force: bool,
}

impl Destination<'_> {
    /// Checks that a run can be written there, and changes nothing.
    pub fn check(self, record: &Record, inputs: &[Input]) -> Result<(), Error> {
        let Some(out) = self.out else { return check_writable(RUNS.as_ref()) };
        let origin = Origin::file(out);
        if out.exists() && !out.is_dir() {
            return Err(origin.error("--out names a file, not a folder").into());
        }
        check_version(out)?;
        let replaced = earlier_record(out).map_or(&[][..], |earlier| earlier.ss3_files());
        let touched = CONTENTS.iter().chain(record.ss3_files()).chain(replaced).map(|name| out.join(name));
        check_inputs_are_spared(touched.chain([Staged::Run.folder(out)]), inputs)?;
        if let Some(name) = record.ss3_files().iter().find(|name| !replaced.contains(name) && out.join(name).exists()) {
            let problem = origin.error(format!("the folder's \"{name}\" is not from a run, and would be overwritten"));
            return Err(problem.help("move it, or choose another --out").into());
        }
        self.check_is_free(out)?;
        check_page(&out.join(REPORT))?;
        check_writable(&out.join(MODEL))?;
        check_writable(&out.join(LOGS))?;
        check_results_can_be_replaced(out, record)
    }

    pub(super) fn check_is_free(self, out: &Path) -> Result<(), InputError> {
        let origin = Origin::file(out);
        if holds_work(out) && !self.force {
            let can_resume = earlier_record(out).is_some_and(|earlier| earlier.kind == Kind::Sample);
            let resume = if can_resume { " go on with `baranov resume`," } else { "" };
            let problem = origin.error("the folder already holds a run");
            return Err(problem.help(format!("choose another --out,{resume} or give --force")));
        }
        let holds_run = earlier_record(out).is_some() || is_half_replaced(out);
        match CONTENTS.iter().find(|name| out.join(name).exists()) {
            Some(name) if !holds_run => Err(origin
                .error(format!("the folder is not a run, and its \"{name}\" would be overwritten"))
                .help("choose another --out")),
            _ => Ok(()),
        }
    }
}

/// Whether a folder holds a run with results or draws. One that stopped before it had any can simply be started again.
pub(super) fn holds_work(folder: &Path) -> bool {
    let has_work = |earlier: Record| earlier.finished || has_logged_draws(folder) || folder.join(POSTERIOR).exists();
    earlier_record(folder).is_some_and(has_work)
}

/// Fails if something in a folder stands in the way of a run's results, and changes nothing.
pub(super) fn check_results_can_be_replaced(run: &Path, record: &Record) -> Result<(), Error> {
    check_writable(run)?;
    check_writable(&run.join(TABLES))?;
    let files = [MODE, POSTERIOR, SUMMARY].iter().chain(record.ss3_files()).map(|name| run.join(name));
    let tables = run.join(TABLES).read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let tables = tables.filter(|path| path.extension().is_some_and(|extension| extension == "csv"));
    for path in files.chain(tables) {
        check_replaceable(&path)?;
    }
    Ok(())
}

/// Makes the first `<name>-<n>` that `runs` does not hold yet.
pub fn numbered(runs: &Path, name: &str) -> Result<PathBuf, Error> {
    fs::create_dir_all(runs).map_err(Error::writing(runs))?;
    let made_safe = |character: char| if character.is_alphanumeric() || character == '_' { character } else { '-' };
    let safe: String = name.chars().take(MAX_NAME_CHARACTERS).map(made_safe).collect();
    let mut number = 0;
    loop {
        number += 1;
        let path = runs.join(format!("{safe}-{number}"));
        match fs::create_dir(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            made => return made.map_err(Error::writing(&path)).map(|()| path.clone()),
        }
    }
}

/// Fails if any input is one of `outputs`, or lies inside one.
pub fn check_inputs_are_spared(outputs: impl IntoIterator<Item = PathBuf>, inputs: &[Input]) -> Result<(), InputError> {
    let outputs: Vec<PathBuf> = outputs.into_iter().filter_map(|path| path.canonicalize().ok()).collect();
    let at_risk =
        |input: &&Input| input.path.canonicalize().is_ok_and(|path| outputs.iter().any(|out| path.starts_with(out)));
    match inputs.iter().find(at_risk) {
        Some(input) => Err(Origin::file(&input.path)
            .error("writing to --out would replace this input")
            .help("choose another --out")),
        None => Ok(()),
    }
}
