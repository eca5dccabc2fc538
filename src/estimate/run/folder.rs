//! Claims a folder for a run, and writes each of its files whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::Lock;
use super::checkpoint::CHECKPOINT;
use super::evidence::{check_page, clear_diagnostics};
use super::scenarios::clear_scenarios;
use super::stored::{check_version, read_json};
use crate::error::Error;
use crate::formats::{Input, Sources, native};
use crate::stock::{Origin, Problem, Stock};

pub(super) const RECORD: &str = "run.json";
pub(super) const MODE: &str = "mode.json";
pub(super) const POSTERIOR: &str = "posterior.nc";
pub(super) const MODEL: &str = "model";
const SUMMARY: &str = "summary.csv";
const TABLES: &str = "tables";
pub(super) const SCENARIOS: &str = "advice";
pub(super) const DIAGNOSTICS: &str = "diagnostics";
pub(super) const REPORT: &str = "report.html";
pub(super) const LOGS: &str = "chains";
pub const SS3_PAR: &str = "ss3.par";
pub const SS3_POSTERIORS: &str = "posteriors.sso";
pub const SS3_DERIVED_POSTERIORS: &str = "derived_posteriors.sso";
/// All that a run puts in its folder, but for the files above. SS3 writes those too, so they belong to a run only if
/// its record says so.
const CONTENTS: [&str; 10] = [SCENARIOS, DIAGNOSTICS, REPORT, MODE, POSTERIOR, SUMMARY, TABLES, LOGS, MODEL, RECORD];

pub struct RunFolder {
    path: PathBuf,
    lock: Lock,
}

impl RunFolder {
    /// Checks that a run may be written to `out`, and changes nothing.
    pub fn check(out: &Path, force: bool, record: &super::Record, inputs: &[Input]) -> Result<(), Problem> {
        let origin = Origin::file(out);
        if out.exists() && !out.is_dir() {
            return Err(origin.problem("--out names a file, not a folder"));
        }
        check_version(out)?;
        let earlier = earlier_record(out);
        let (holds_run, replaced) = (earlier.is_some(), earlier.map_or(&[][..], |earlier| earlier.ss3_files()));
        let touched = CONTENTS.iter().chain(record.ss3_files()).chain(replaced);
        check_inputs_are_spared(touched.map(|name| out.join(name)), inputs)?;
        if let Some(name) = record.ss3_files().iter().find(|name| !replaced.contains(name) && out.join(name).exists()) {
            let problem =
                origin.problem(format!("the folder's \"{name}\" is not from a run, and would be overwritten"));
            return Err(problem.help("move it, or choose another --out"));
        }
        match CONTENTS.iter().find(|name| out.join(name).exists()) {
            Some(_) if holds_run && !force => Err(origin
                .problem("the folder already holds a run")
                .help("choose another --out, go on with `baranov resume`, or give --force")),
            Some(name) if !holds_run => Err(origin
                .problem(format!("the folder is not a run, and its \"{name}\" would be overwritten"))
                .help("choose another --out")),
            _ => check_page(&out.join(REPORT)),
        }
    }

    /// Clears any run from `out`, which has passed [`check`](Self::check), or else makes a new `runs/<model>-<n>`.
    /// Then stores the record and the model.
    pub fn create(out: Option<&Path>, stock: &Stock, record: &super::Record) -> Result<Self, Error> {
        let path = match out {
            Some(path) => {
                fs::create_dir_all(path).map_err(Error::writing(path))?;
                path.to_owned()
            }
            None => numbered(Path::new("runs"), &stock.name)?,
        };
        let replaced = earlier_record(&path).map_or(&[][..], |earlier| earlier.ss3_files());
        let folder = Self::open(&path)?;
        // In this order, a stop at any point leaves nothing of an earlier run that could pass for this one's.
        folder.clear_results(replaced)?;
        folder.write_record(record)?;
        for (name, text) in native::files(stock).into_iter().rev() {
            folder.write(&Path::new(MODEL).join(name), &text)?;
        }
        if record.kind == super::Kind::Sample {
            let logs = folder.path.join(LOGS);
            fs::create_dir_all(&logs).map_err(Error::writing(&logs))?;
        }
        Ok(folder)
    }

    /// Takes a folder that exists for this process alone.
    pub fn open(path: &Path) -> Result<Self, Problem> {
        Ok(Self { path: path.to_owned(), lock: Lock::sole(path)? })
    }

    /// Removes the results of an earlier run that this one might not replace. Nothing else in the folder is touched.
    fn clear_results(&self, ss3_files: &[&str]) -> Result<(), Error> {
        let logs = (0..).map(|chain| self.log(chain)).take_while(|log| log.exists());
        let files = [MODE, POSTERIOR, SUMMARY, REPORT].iter().chain(ss3_files).map(|name| self.path.join(name));
        let state = [self.path.join(LOGS).join(CHECKPOINT), self.path.join(MODEL).join(native::MODEL_FILE)];
        files.chain(state).chain(logs).try_for_each(|path| remove(&path))?;
        clear_scenarios(&self.path).and_then(|()| clear_diagnostics(&self.path))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// For whoever goes on writing to the run.
    pub fn into_lock(self) -> Lock {
        self.lock
    }

    fn write(&self, name: &Path, text: &str) -> Result<(), Error> {
        write_whole(&self.path.join(name), |temporary| fs::write(temporary, text))
    }

    /// For a file that may be too large to build in memory.
    pub fn write_with(&self, name: &str, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
        write_whole(&self.path.join(name), |temporary| {
            let mut file = BufWriter::new(File::create(temporary)?);
            write(&mut file).and_then(|()| file.flush())
        })
    }

    /// For a report that no longer fits the draws.
    pub fn remove_report(&self) -> Result<(), Error> {
        let path = self.path.join(REPORT);
        if check_page(&path).is_ok() { remove(&path) } else { Ok(()) }
    }

    pub fn write_record(&self, record: &super::Record) -> Result<(), Error> {
        self.write(RECORD.as_ref(), &format!("{:#}\n", serde_json::json!(record)))
    }

    pub fn write_mode(&self, mode: &serde_json::Value) -> Result<(), Error> {
        self.write(MODE.as_ref(), &format!("{mode:#}\n"))
    }

    pub fn write_summary(&self, text: &str) -> Result<(), Error> {
        self.write(SUMMARY.as_ref(), text)
    }

    pub fn write_tables(&self, tables: &[(&str, String)]) -> Result<(), Error> {
        tables.iter().try_for_each(|(name, text)| self.write(&Path::new(TABLES).join(name), text))
    }
}

/// A file that is not there needs no removing.
pub(super) fn remove(path: &Path) -> Result<(), Error> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(Error::writing(path)(error)),
        _ => Ok(()),
    }
}

fn earlier_record(folder: &Path) -> Option<super::Record> {
    read_json(&folder.join(RECORD), &mut Sources::default()).ok()
}

/// Makes the first `<name>-<n>` that `runs` does not hold yet.
pub fn numbered(runs: &Path, name: &str) -> Result<PathBuf, Error> {
    fs::create_dir_all(runs).map_err(Error::writing(runs))?;
    let safe: String = name.chars().take(60).map(|c| if c.is_alphanumeric() || c == '_' { c } else { '-' }).collect();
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
pub fn check_inputs_are_spared(outputs: impl IntoIterator<Item = PathBuf>, inputs: &[Input]) -> Result<(), Problem> {
    let outputs: Vec<PathBuf> = outputs.into_iter().filter_map(|path| path.canonicalize().ok()).collect();
    let at_risk =
        |input: &&Input| input.path.canonicalize().is_ok_and(|path| outputs.iter().any(|out| path.starts_with(out)));
    inputs.iter().find(at_risk).map_or(Ok(()), |input| {
        Err(Origin::file(&input.path).problem("writing to --out would replace this input").help("choose another --out"))
    })
}

/// Has `write` fill a temporary file beside `path`, then syncs it and renames it.
pub fn write_whole<E: std::fmt::Display>(path: &Path, write: impl FnOnce(&Path) -> Result<(), E>) -> Result<(), Error> {
    let mut name = path.as_os_str().to_owned();
    name.push(".partial");
    let temporary = PathBuf::from(name);
    let steps = || {
        path.parent().map_or(Ok(()), fs::create_dir_all).map_err(Error::writing(path))?;
        write(&temporary).map_err(Error::writing(path))?;
        File::options().write(true).open(&temporary).and_then(|file| file.sync_all()).map_err(Error::writing(path))?;
        fs::rename(&temporary, path).map_err(Error::writing(path))
    };
    // The first failure is the one to report, whether or not its leavings can be removed.
    steps().inspect_err(|_| drop(fs::remove_file(&temporary)))
}
