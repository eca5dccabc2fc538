//! A study's folder, which holds a file for each replicate that is done.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::error::Error;
use crate::formats::Sources;
use crate::run::{check_writable, read_json, write_bytes};
use crate::simulate::{Outcome, Study, Unit};
use crate::stock::{InputError, Origin};
use crate::workflow::Observer;
use crate::workflow::files::check_empty;

const RECORD: &str = "study.json";
pub const TABLES: &str = "tables";
const VERSION: &str = env!("CARGO_PKG_VERSION");
const FORMAT_VERSION: u64 = 1;

pub struct StudyFolder {
    /// An absolute path, which Slurm's tasks can use from anywhere.
    pub path: PathBuf,
}

/// All that decides a replicate's result. The first input is the study file, some of whose keys do not.
pub fn identity(study: &Study, sources: &Sources) -> Value {
    let inputs: Vec<_> = sources.inputs.iter().skip(1).map(|input| &input.sha256).collect();
    json!({ "settings": study.plan.settings, "inputs": inputs })
}

impl StudyFolder {
    /// Starts a study in a new or empty folder, or checks that the folder holds this one.
    pub fn open(path: &Path, identity: &Value, observer: &dyn Observer) -> Result<Self, Error> {
        let folder = Self { path: std::path::absolute(path).map_err(Error::writing(path))? };
        if !path.join(RECORD).exists() {
            check_empty(path, "--out")?;
            let record = json!({ "format_version": FORMAT_VERSION, "program_version": VERSION, "study": identity });
            folder.write(RECORD, &format!("{record:#}\n"))?;
        }
        let record: Value = folder.read(RECORD)?;
        check_is_same_study(&record, identity, Origin::file(path.join(RECORD)))?;
        check_writable(path)?;
        if let Some(other) = record["program_version"].as_str().filter(|&version| version != VERSION) {
            observer.warn_of_event(&format!("the study was started by Baranov {other}, whose results it keeps"));
        }
        Ok(folder)
    }

    pub fn write(&self, name: impl AsRef<Path>, text: &str) -> Result<(), Error> {
        write_bytes(&self.path.join(name), text)
    }

    pub fn read<T: DeserializeOwned>(&self, name: impl AsRef<Path>) -> Result<T, InputError> {
        read_json(&self.path.join(name), &mut Sources::default())
    }

    /// The name of a unit's result, within the folder.
    pub fn result(unit: Unit) -> PathBuf {
        Path::new("results")
            .join(format!("{}-{}", unit.case + 1, unit.model + 1))
            .join(format!("{}.json", unit.replicate))
    }

    pub fn has(&self, unit: Unit) -> bool {
        self.path.join(Self::result(unit)).exists()
    }

    /// The units whose results are absent or damaged. Damaged results are removed, to be made again.
    pub fn missing(&self, units: &[Unit]) -> Result<Vec<Unit>, Error> {
        let mut missing = Vec::new();
        for &unit in units {
            let path = self.path.join(Self::result(unit));
            match fs::read(&path) {
                Ok(bytes) if is_result(&bytes) => continue,
                Ok(_) => fs::remove_file(&path).map_err(Error::writing(&path))?,
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                Err(error) => return Err(Error::Failure(format!("cannot read {}: {error}", path.display()))),
            }
            missing.push(unit);
        }
        Ok(missing)
    }

    /// Removes the tables and figures of the last report, since the next may not have them all.
    pub fn clear_tables(&self) -> Result<(), Error> {
        let Ok(entries) = fs::read_dir(self.path.join(TABLES)) else { return Ok(()) };
        for entry in entries.flatten() {
            let path = entry.path();
            if path.extension().is_some_and(|extension| extension == "csv" || extension == "svg") {
                fs::remove_file(&path).map_err(Error::writing(&path))?;
            }
        }
        Ok(())
    }
}

fn check_is_same_study(record: &Value, identity: &Value, origin: Origin) -> Result<(), InputError> {
    if record["format_version"].as_u64() > Some(FORMAT_VERSION) {
        return Err(origin.key("format_version").error("the study has a newer format").help("use a newer Baranov"));
    }
    if record["study"] != *identity {
        let has_same_settings = record["study"]["settings"] == identity["settings"];
        let difference = if has_same_settings { "other models or data" } else { "other settings" };
        let help = "choose another --out; only name, replicates and [slurm] may change within a study";
        return Err(origin.error(format!("the folder holds a study with {difference}")).help(help));
    }
    Ok(())
}

/// Whether a file holds the whole result of a replicate, or of a real model's run.
fn is_result(bytes: &[u8]) -> bool {
    serde_json::from_slice::<Outcome>(bytes).is_ok()
        || serde_json::from_slice::<Value>(bytes).is_ok_and(|result| result["converged"].is_boolean())
}
