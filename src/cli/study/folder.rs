//! A study's folder, which holds a file for each replicate that is done.

use std::fs;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::cli::report::check_empty;
use crate::error::Error;
use crate::estimate::run::write_whole;
use crate::formats::Sources;
use crate::simulate::{Study, Unit};
use crate::stock::{Origin, Problem};

const RECORD: &str = "study.json";
const FORMAT_VERSION: u64 = 1;

pub struct Folder(pub PathBuf);

/// All that decides a replicate's result. The first input is the study file, some of whose keys do not.
pub fn identity(study: &Study, sources: &Sources) -> Value {
    json!({ "settings": study.plan.settings, "inputs": sources.inputs.iter().skip(1).map(|own| &own.sha256).collect::<Vec<_>>() })
}

impl Folder {
    /// Starts a study in a new or empty folder, or checks that the folder holds this one.
    pub fn open(path: &Path, identity: &Value) -> Result<Self, Error> {
        let folder = Self(std::path::absolute(path).map_err(Error::writing(path))?);
        if !path.join(RECORD).exists() {
            check_empty(path, "--out")?;
            let record = json!({ "format_version": FORMAT_VERSION, "program_version": env!("CARGO_PKG_VERSION"), "study": identity });
            folder.write(RECORD, &format!("{record:#}\n"))?;
        }
        let (record, origin): (Value, _) = (folder.read(RECORD)?, Origin::file(path.join(RECORD)));
        if record["format_version"].as_u64() > Some(FORMAT_VERSION) {
            return Err(origin
                .key("format_version")
                .problem("the study has a newer format")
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
            return Err(origin.problem(format!("the folder holds a study with {what}")).help(help).into());
        }
        Ok(folder)
    }

    pub fn write(&self, name: impl AsRef<Path>, text: &str) -> Result<(), Error> {
        write_whole(&self.0.join(name), |temporary| fs::write(temporary, text))
    }

    pub fn read<T: DeserializeOwned>(&self, name: impl AsRef<Path>) -> Result<T, Problem> {
        let path = self.0.join(name);
        let text = Sources::default().read(&path, &Origin::default())?;
        serde_json::from_str(&text)
            .map_err(|error| Origin::file(&path).line(error.line()).problem(format!("cannot read it: {error}")))
    }

    pub fn result(unit: Unit) -> PathBuf {
        Path::new("results")
            .join(format!("{}-{}", unit.case + 1, unit.model + 1))
            .join(format!("{}.json", unit.replicate))
    }

    pub fn has(&self, unit: Unit) -> bool {
        self.0.join(Self::result(unit)).exists()
    }

    /// Those whose results are absent or cannot be read. The latter are removed, to be made again.
    pub fn missing(&self, units: &[Unit]) -> Vec<Unit> {
        let is_missing = |&unit: &Unit| {
            self.read::<Value>(Self::result(unit))
                .map_err(|_| fs::remove_file(self.0.join(Self::result(unit))))
                .is_err()
        };
        units.iter().copied().filter(is_missing).collect()
    }
}
