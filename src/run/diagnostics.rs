//! What is added to a finished run: the results of `diagnose`, and the report. Users keep files of their own beside
//! these, so only what Baranov wrote, as it wrote it, is ever replaced or removed.

use std::collections::BTreeMap;
use std::fs;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use serde::de::DeserializeOwned;

use super::checksums::{hash, text_matches};
use super::disk::{remove, rename, write_bytes};
use super::folder::{DIAGNOSTICS, REPORT};
use super::integrity::foreign;
use super::stored::{StoredRun, read_json};
use crate::error::Error;
use crate::formats::Sources;
use crate::stock::{InputError, Origin};

/// Every report starts with this.
pub const PAGE_MARK: &str = "<!DOCTYPE html><!-- A Baranov report -->";
/// In the folder of diagnostics: the SHA-256 of each file, by its name.
const WRITTEN: &str = "written.json";
/// The key in `written.json` for the checksum of the model that was diagnosed.
const DIAGNOSED_MODEL: &str = "../model";

/// Refuses a file that is there and is not a report.
pub fn check_page(path: &Path) -> Result<(), InputError> {
    let mut start = vec![0; PAGE_MARK.len()];
    let read = fs::File::open(path).and_then(|mut file| file.read_exact(&mut start));
    if !path.exists() || (read.is_ok() && start == PAGE_MARK.as_bytes()) {
        return Ok(());
    }
    Err(Origin::file(path)
        .error("this is not a report, and would be overwritten")
        .help("move it, or choose another --out"))
}

fn written(folder: &Path) -> BTreeMap<String, String> {
    read_json(&folder.join(WRITTEN), &mut Sources::default()).unwrap_or_default()
}

/// The first free name such as `retro.yours-1.csv`, beside a file.
fn name_for_users_file(path: &Path) -> Option<PathBuf> {
    let extension = path.extension().unwrap_or_default().display();
    (1..).map(|count| path.with_extension(format!("yours-{count}.{extension}"))).find(|name| !name.exists())
}

/// Removes the diagnostics of an earlier run. Its results go even if they were edited, as they would pass for the new
/// run's.
pub(super) fn clear_diagnostics(run: &Path) -> Result<(), Error> {
    let folder = run.join(DIAGNOSTICS);
    let is_inside = |name: &str| Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
    for (name, sha256) in written(&folder).into_iter().filter(|(name, _)| is_inside(name)) {
        let path = folder.join(&name);
        if name.ends_with(".json") || fs::read(&path).is_ok_and(|bytes| hash(bytes) == sha256) {
            remove(&path)?;
        }
        // A folder goes only if it is empty.
        if let Some(parent) = path.parent() {
            drop(fs::remove_dir(parent));
        }
    }
    remove(&folder.join(WRITTEN))?;
    drop(fs::remove_dir(folder));
    Ok(())
}

impl StoredRun {
    pub fn report_path(&self) -> PathBuf {
        self.results.join(REPORT)
    }

    /// A file of that name that a user wrote or changed is first moved aside. Returns a warning if one was.
    pub fn write_diagnostic(&self, name: &str, text: &str) -> Result<Option<String>, Error> {
        let folder = self.path.join(DIAGNOSTICS);
        let path = folder.join(name);
        let mut known = written(&folder);
        let is_users =
            fs::read(&path).is_ok_and(|bytes| bytes != text.as_bytes() && known.get(name) != Some(&hash(bytes)));
        let aside = if is_users { name_for_users_file(&path) } else { None };
        if let Some(aside) = &aside {
            rename(&path, aside)?;
        }
        write_bytes(&path, text)?;
        known.insert(name.into(), hash(text));
        if let Some(sha256) = self.model_checksum() {
            known.insert(DIAGNOSED_MODEL.into(), sha256);
        }
        write_bytes(&folder.join(WRITTEN), format!("{:#}\n", serde_json::json!(known)))?;
        Ok(aside.map(|aside| format!("{} had been changed, and is now {}", path.display(), aside.display())))
    }

    fn model_checksum(&self) -> Option<String> {
        let files = &self.record.checksums.model;
        (!files.is_empty()).then(|| hash(serde_json::json!(files).to_string()))
    }

    /// Refuses a folder of diagnostics that was made for another model.
    pub fn check_diagnostics(&self) -> Result<(), InputError> {
        let folder = self.path.join(DIAGNOSTICS);
        match written(&folder).remove(DIAGNOSED_MODEL) {
            Some(diagnosed) if self.model_checksum().is_some_and(|model| model != diagnosed) => {
                Err(Origin::file(folder)
                    .error("these diagnostics are of another run's model")
                    .help("move the folder away, and run `baranov diagnose` again"))
            }
            _ => Ok(()),
        }
    }

    /// The result of a step, if it has been run.
    pub fn diagnostic<T: DeserializeOwned>(&self, step: &str) -> Result<Option<T>, InputError> {
        const HELP: &str = "delete the file, and run that step of `baranov diagnose` again";
        let folder = self.path.join(DIAGNOSTICS);
        let name = format!("{step}.json");
        let path = folder.join(&name);
        if !path.exists() {
            return Ok(None);
        }
        self.check_diagnostics()?;
        let result = read_json(&path, &mut Sources::default()).map_err(|problem| problem.help(HELP))?;
        let is_as_written = written(&folder).get(&name).is_some_and(|sha256| text_matches(&path, sha256));
        if is_as_written { Ok(Some(result)) } else { Err(foreign(&path).help(HELP)) }
    }
}
