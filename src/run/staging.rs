//! Replaces a run, or its results, only once all the new files are written.
//!
//! They are written to a hidden folder inside the run. An empty file there then marks them as complete, the earlier
//! files are removed, and the new ones are renamed into place, `run.json` last. If that is stopped part of the way,
//! readers refuse the run, and the next process that writes to it does the rest.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use super::checkpoint::{checkpoint_path, log_path};
use super::diagnostics::{check_page, clear_diagnostics};
use super::disk::{remove, remove_folder, rename, sync_folder};
use super::folder::{MODE, MODEL, POSTERIOR, RECORD, REPORT, SUMMARY, TABLES, earlier_record};
use super::kept_scenarios::clear_scenarios;
use super::overlay::clear_overlay;
use crate::error::Error;
use crate::formats::native;

/// The mark that all new files are written.
const COMPLETE: &str = ".complete";
/// The mark that the earlier files are gone.
const CLEARED: &str = ".cleared";
/// The one table that only some models have.
const DISCARDS_TABLE: &str = "discards.csv";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Staged {
    /// A whole new run.
    Run,
    /// The results of a run that has gone on.
    Results,
}

impl Staged {
    const ALL: [Self; 2] = [Self::Results, Self::Run];

    pub(super) fn folder(self, run: &Path) -> PathBuf {
        run.join(match self {
            Self::Run => ".replacement",
            Self::Results => ".results",
        })
    }

    /// Makes the folder, with nothing in it from an earlier attempt.
    pub(super) fn begin(self, run: &Path) -> Result<PathBuf, Error> {
        let folder = self.folder(run);
        remove_folder(&folder)?;
        fs::create_dir(&folder).map_err(Error::writing(&folder))?;
        Ok(folder)
    }

    /// Gives up the new files, unless they have begun to replace the earlier ones.
    pub(super) fn abandon(self, run: &Path) {
        if !self.is_complete(run) {
            // The failure that led here is the one to report, and the next attempt removes what is left.
            drop(remove_folder(&self.folder(run)));
        }
    }

    /// Puts the new files in place of the earlier ones.
    pub(super) fn commit(self, run: &Path) -> Result<(), Error> {
        mark(&self.folder(run), COMPLETE)?;
        self.move_in(run)
    }

    fn is_complete(self, run: &Path) -> bool {
        self.folder(run).join(COMPLETE).exists()
    }

    /// Each step can be done again after a stop.
    fn move_in(self, run: &Path) -> Result<(), Error> {
        let folder = self.folder(run);
        if !folder.join(CLEARED).exists() {
            match self {
                Self::Run => clear_run(run)?,
                Self::Results => clear_report(run)?,
            }
            mark(&folder, CLEARED)?;
        }
        move_contents(&folder, run)?;
        if folder.join(RECORD).exists() {
            rename(&folder.join(RECORD), &run.join(RECORD))?;
            sync_folder(run)?;
        }
        remove(&folder.join(COMPLETE))?;
        // On NFS, a file that is still open keeps its folder. The next attempt removes it.
        self.abandon(run);
        Ok(())
    }
}

/// Whether a folder holds some earlier files and some new ones.
pub(super) fn is_half_replaced(run: &Path) -> bool {
    Staged::ALL.iter().any(|staged| staged.is_complete(run))
}

/// Does the rest of a replacement that was stopped.
pub(super) fn finish_replacing(run: &Path) -> Result<(), Error> {
    for staged in Staged::ALL {
        if staged.is_complete(run) {
            staged.move_in(run)?;
        }
    }
    Ok(())
}

fn mark(folder: &Path, name: &str) -> Result<(), Error> {
    File::create(folder.join(name)).map_err(Error::writing(folder))?;
    sync_folder(folder)
}

/// Moves all but the record and what is hidden. Folders are merged, since users keep files of their own in them.
fn move_contents(from: &Path, to: &Path) -> Result<(), Error> {
    fs::create_dir_all(to).map_err(Error::writing(to))?;
    let entries = fs::read_dir(from).and_then(Iterator::collect::<Result<Vec<_>, _>>).map_err(Error::writing(from))?;
    for entry in entries {
        let name = entry.file_name();
        if name == RECORD || name.as_encoded_bytes().starts_with(b".") {
            continue;
        }
        if entry.path().is_dir() {
            move_contents(&entry.path(), &to.join(name))?;
        } else {
            rename(&entry.path(), &to.join(name))?;
        }
    }
    sync_folder(to)
}

/// Removes the files of an earlier run that a new one might not replace. Nothing else in the folder is touched.
fn clear_run(run: &Path) -> Result<(), Error> {
    let Some(earlier) = earlier_record(run) else { return Ok(()) };
    let results = [MODE, POSTERIOR, SUMMARY].iter().chain(earlier.ss3_files()).map(|name| run.join(name));
    let model_tables = earlier.checksums.model.keys().filter_map(|name| Path::new(name).file_name());
    let model = model_tables.chain([native::MODEL_FILE.as_ref()]).map(|name| run.join(MODEL).join(name));
    let others = [checkpoint_path(run), run.join(TABLES).join(DISCARDS_TABLE)];
    // The last log goes first, so that those that a stop leaves are still numbered from 1.
    let logs: Vec<_> = (0..).map(|chain| log_path(run, chain)).take_while(|log| log.exists()).collect();
    for path in results.chain(model).chain(others).chain(logs.into_iter().rev()) {
        remove(&path)?;
    }
    clear_report(run)?;
    clear_overlay(run, &earlier)?;
    clear_scenarios(run)?;
    clear_diagnostics(run)?;
    remove_folder(&Staged::Results.folder(run))
}

/// The earlier report does not describe the new draws.
fn clear_report(run: &Path) -> Result<(), Error> {
    let report = run.join(REPORT);
    if check_page(&report).is_ok() { remove(&report) } else { Ok(()) }
}
