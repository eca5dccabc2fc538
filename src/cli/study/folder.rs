//! A study's folder, which holds a file for each replicate that is done.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::cli::output::tell;
use crate::cli::report::check_empty;
use crate::error::Error;
use crate::formats::Sources;
use crate::run::{check_writable, write_whole};
use crate::simulate::{Outcome, Study, Unit};
use crate::stock::{InputError, Origin};

const RECORD: &str = "study.json";
pub const TABLES: &str = "tables";
const VERSION: &str = env!("CARGO_PKG_VERSION");
const FORMAT_VERSION: u64 = 1;

pub struct Folder(pub PathBuf);

/// All that decides a replicate's result. The first input is the study file, some of whose keys do not.
pub fn identity(study: &Study, sources: &Sources) -> Value {
    let inputs: Vec<_> = sources.inputs.iter().skip(1).map(|own| &own.sha256).collect();
    json!({ "settings": study.plan.settings, "inputs": inputs })
}

impl Folder {
    /// Starts a study in a new or empty folder, or checks that the folder holds this one.
    pub fn open(path: &Path, identity: &Value) -> Result<Self, Error> {
        let folder = Self(std::path::absolute(path).map_err(Error::writing(path))?);
        if !path.join(RECORD).exists() {
            check_empty(path, "--out")?;
            let record = json!({ "format_version": FORMAT_VERSION, "program_version": VERSION, "study": identity });
            folder.write(RECORD, &format!("{record:#}\n"))?;
        }
        let (record, origin): (Value, _) = (folder.read(RECORD)?, Origin::file(path.join(RECORD)));
        if record["format_version"].as_u64() > Some(FORMAT_VERSION) {
            return Err(origin
                .key("format_version")
                .error("the study has a newer format")
                .help("use a newer Baranov")
                .into());
        }
        if record["study"] != *identity {
            let what = if record["study"]["settings"] == identity["settings"] {
                "other models or data"
            } else {
                "other settings"
            };
            let help = "choose another --out; only name, replicates and [slurm] may change within a study";
            return Err(origin.error(format!("the folder holds a study with {what}")).help(help).into());
        }
        check_writable(path)?;
        if let Some(other) = record["program_version"].as_str().filter(|&own| own != VERSION) {
            tell("warning", &format!("the study was started by Baranov {other}, whose results it keeps"));
        }
        Ok(folder)
    }

    pub fn write(&self, name: impl AsRef<Path>, text: &str) -> Result<(), Error> {
        write_whole(&self.0.join(name), |temporary| fs::write(temporary, text))
    }

    pub fn read<T: DeserializeOwned>(&self, name: impl AsRef<Path>) -> Result<T, InputError> {
        let path = self.0.join(name);
        let text = Sources::default().read(&path, &Origin::default())?;
        serde_json::from_str(&text)
            .map_err(|error| Origin::file(&path).line(error.line()).error(format!("cannot read it: {error}")))
    }

    pub fn result(unit: Unit) -> PathBuf {
        Path::new("results")
            .join(format!("{}-{}", unit.case + 1, unit.model + 1))
            .join(format!("{}.json", unit.replicate))
    }

    pub fn has(&self, unit: Unit) -> bool {
        self.0.join(Self::result(unit)).exists()
    }

    /// Those whose results are absent or damaged. The latter are removed, to be made again.
    pub fn missing(&self, units: &[Unit]) -> Result<Vec<Unit>, Error> {
        let mut missing = Vec::new();
        for &unit in units {
            let path = self.0.join(Self::result(unit));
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
        let files = fs::read_dir(self.0.join(TABLES)).into_iter().flatten().flatten().map(|own| own.path());
        files
            .filter(|path| path.extension().is_some_and(|own| own == "csv" || own == "svg"))
            .try_for_each(|path| fs::remove_file(&path).map_err(Error::writing(&path)))
    }
}

/// Of a replicate, or of a real model's run.
fn is_result(bytes: &[u8]) -> bool {
    serde_json::from_slice::<Outcome>(bytes).is_ok()
        || serde_json::from_slice::<Value>(bytes).is_ok_and(|own| own["converged"].is_boolean())
}
