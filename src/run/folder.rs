//! Claims a folder for a run, and writes the run's files.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use serde_json::json;

use super::checksums::hash;
use super::destination::holds_work;
use super::disk::{write_together, write_whole};
use super::staging::{Staged, finish_replacing, is_half_replaced};
use super::stored::read_json;
use super::{Destination, Kind, Lock, RUNS, Record, StoredRun, numbered};
use crate::error::Error;
use crate::formats::{Sources, native};
use crate::stock::{InputError, Stock};

pub(super) const RECORD: &str = "run.json";
pub(super) const MODE: &str = "mode.json";
pub(super) const POSTERIOR: &str = "posterior.nc";
pub(super) const MODEL: &str = "model";
pub(super) const SUMMARY: &str = "summary.csv";
pub(super) const TABLES: &str = "tables";
pub(super) const SCENARIOS: &str = "advice";
pub(super) const DIAGNOSTICS: &str = "diagnostics";
pub(super) const REPORT: &str = "report.html";
pub(super) const LOGS: &str = "chains";
pub const SS3_PAR: &str = "ss3.par";
pub const SS3_POSTERIORS: &str = "posteriors.sso";
pub const SS3_DERIVED_POSTERIORS: &str = "derived_posteriors.sso";

/// The results of a run that are built in memory.
pub struct ResultFiles {
    /// The text of `mode.json`, after a fit.
    pub mode: Option<String>,
    /// The text of `summary.csv`.
    pub summary: String,
    /// The name and the text of each file in `tables/`.
    pub tables: Vec<(String, String)>,
}

pub struct RunFolder {
    /// The folder that the user knows.
    home: PathBuf,
    /// Where the run's model and logs are. Until it replaces an earlier run, that is a hidden folder in `home`.
    path: PathBuf,
    /// Where the run's results are written. Until they replace earlier results, that is a hidden folder in `path`.
    results: PathBuf,
    lock: Lock,
}

impl RunFolder {
    /// Stores the model and the record of a new run, at a destination that has been checked. An earlier run there
    /// stays whole until [`publish`](Self::publish).
    pub fn create(destination: Destination<'_>, stock: &Stock, record: &mut Record) -> Result<Self, Error> {
        let home = match destination.out {
            Some(out) => {
                fs::create_dir_all(out).map_err(Error::writing(out))?;
                out.to_owned()
            }
            None => numbered(RUNS.as_ref(), &stock.name)?,
        };
        let lock = Lock::sole(&home)?;
        finish_replacing(&home)?;
        // Another process may have written a run here since the check.
        destination.check_is_free(&home)?;
        let path = Staged::Run.begin(&home)?;
        let mut folder = Self { home, results: path.clone(), path, lock };
        folder.write_model(stock, record).inspect_err(|_| folder.abandon_run())?;
        if !holds_work(&folder.home) {
            folder.publish()?;
        }
        Ok(folder)
    }

    fn write_model(&self, stock: &Stock, record: &mut Record) -> Result<(), Error> {
        let files = native::files(stock);
        record.checksums.model.extend(files.iter().map(|(name, text)| (name.clone(), hash(text))));
        record.checksums.run = Some(hash(json!([record.checksums.model, record.settings]).to_string()));
        self.write_with_record(self.in_folder(MODEL, &files), record)
    }

    /// Takes a run for this process alone, to go on with it. If a sample has begun to replace it, that is the one.
    pub fn reopen(home: &Path) -> Result<Self, Error> {
        if !is_half_replaced(home) {
            StoredRun::read(home)?;
        }
        let lock = Lock::sole(home)?;
        finish_replacing(home)?;
        let path = unfinished_replacement(home).unwrap_or(home.to_owned());
        finish_replacing(&path)?;
        Ok(Self { home: home.to_owned(), results: path.clone(), path, lock })
    }

    /// From now on, any results that the run has stay as they are until [`publish`](Self::publish).
    pub fn protect_results(&mut self, record: &Record) -> Result<(), Error> {
        if record.finished || self.path.join(POSTERIOR).exists() {
            self.results = Staged::Results.begin(&self.path)?;
        }
        Ok(())
    }

    /// Whether what is being written will take the place of earlier results.
    pub fn replaces_results(&self) -> bool {
        self.results != self.home
    }

    /// Puts what has been written in place of any earlier results or run.
    pub fn publish(&mut self) -> Result<(), Error> {
        if self.results != self.path {
            Staged::Results.commit(&self.path)?;
        }
        if self.path != self.home {
            Staged::Run.commit(&self.home)?;
        }
        self.path = self.home.clone();
        self.results = self.home.clone();
        Ok(())
    }

    /// Gives up a run that was to replace an earlier one.
    pub fn abandon_run(&self) {
        Staged::Run.abandon(&self.home);
    }

    /// Gives up results that were to replace earlier ones. The logs keep their draws.
    pub fn abandon_results(&self) {
        Staged::Results.abandon(&self.path);
    }

    pub fn home(&self) -> &Path {
        &self.home
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn results(&self) -> &Path {
        &self.results
    }

    /// The run, with the results that have been written, published or not.
    pub fn written(&self) -> Result<StoredRun, InputError> {
        StoredRun::with_results(&self.path, &self.results)
    }

    /// Hands over the lock, for a caller that goes on writing to the run.
    pub fn into_lock(self) -> Lock {
        self.lock
    }

    /// The path and the text of each of some named files in a folder of the run.
    fn in_folder<'a>(&self, folder: &str, files: &'a [(String, String)]) -> Vec<(PathBuf, &'a str)> {
        files.iter().map(|(name, text)| (self.results.join(folder).join(name), text.as_str())).collect()
    }

    /// The record comes last, since it vouches for the other files.
    fn write_with_record(&self, files: Vec<(PathBuf, &str)>, record: &Record) -> Result<(), Error> {
        let text = format!("{:#}\n", json!(record));
        write_together(&[files, vec![(self.results.join(RECORD), &text)]].concat())
    }

    /// Writes a file that may be too large to build in memory.
    pub fn write_with(&self, name: &str, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
        write_whole(&self.results.join(name), |temporary| {
            let mut file = BufWriter::new(File::create(temporary)?);
            write(&mut file).and_then(|()| file.flush())
        })
    }

    pub fn write_record(&self, record: &Record) -> Result<(), Error> {
        self.write_with_record(Vec::new(), record)
    }

    /// Writes the results, and then the record, with the checksum of any `mode.json`.
    pub fn write_results(&self, results: &ResultFiles, mut record: Record) -> Result<(), Error> {
        let mut files = self.in_folder(TABLES, &results.tables);
        files.push((self.results.join(SUMMARY), &results.summary));
        if let Some(mode) = &results.mode {
            record.checksums.mode = Some(hash(mode));
            files.push((self.results.join(MODE), mode));
        }
        self.write_with_record(files, &record)
    }
}

pub(super) fn earlier_record(folder: &Path) -> Option<Record> {
    read_json(&folder.join(RECORD), &mut Sources::default()).ok()
}

/// The folder of a sample that was begun with `--force`, and has not yet replaced the run.
pub(super) fn unfinished_replacement(run: &Path) -> Option<PathBuf> {
    let folder = Staged::Run.folder(run);
    earlier_record(&folder).filter(|record| record.kind == Kind::Sample).map(|_| folder)
}
