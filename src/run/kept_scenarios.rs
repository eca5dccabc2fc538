//! The scenarios that `advise` keeps in a run's folder, each under its own name.

use std::fs;
use std::path::{Path, PathBuf};

use super::destination::{check_inputs_are_spared, numbered};
use super::disk::{remove, remove_folder, write_bytes};
use super::folder::SCENARIOS;
use super::stored::{StoredRun, read_json};
use crate::error::Error;
use crate::formats::{Input, Sources};
use crate::stock::{InputError, Origin};

pub const SCENARIO_RESULT: &str = "advice.json";
const INDEX: &str = "scenarios.csv";
/// The longest name of a folder on common file systems.
const MAX_NAME_BYTES: usize = 255;

/// Removes an earlier run's scenarios, and nothing else that stands beside them.
pub(super) fn clear_scenarios(run: &Path) -> Result<(), Error> {
    let all = run.join(SCENARIOS);
    for entry in all.read_dir().into_iter().flatten().flatten() {
        if entry.path().join(SCENARIO_RESULT).exists() {
            remove_folder(&entry.path())?;
        }
    }
    remove(&all.join(INDEX))?;
    // The folder goes only if it is empty.
    drop(fs::remove_dir(all));
    Ok(())
}

impl StoredRun {
    /// The run that keeps the scenario in a folder.
    pub fn of_scenario(scenario: &Path) -> Result<Self, InputError> {
        let folder = scenario.canonicalize().ok().filter(|folder| folder.join(SCENARIO_RESULT).exists());
        let run = folder.as_ref().and_then(|folder| folder.parent().filter(|all| all.ends_with(SCENARIOS))?.parent());
        let problem = Origin::file(scenario).error("this is not a scenario of a run");
        Self::open(run.ok_or(problem.help(format!("give a folder that `baranov advise` wrote under RUN/{SCENARIOS}")))?)
    }

    /// Checks that a scenario may be kept under a name, and changes nothing.
    pub fn check_scenario(&self, name: &str, force: bool, inputs: &[Input]) -> Result<(), InputError> {
        let origin = Origin::file("--name");
        let path = self.path.join(SCENARIOS).join(name);
        let plain = |character: char| character.is_alphanumeric() || "-_.".contains(character);
        if !name.starts_with(char::is_alphanumeric) || !name.chars().all(plain) || name.starts_with(INDEX) {
            return Err(origin
                .error(format!("\"{name}\" cannot name a scenario"))
                .help("use letters, digits, -, _ and ."));
        }
        if name.len() > MAX_NAME_BYTES {
            return Err(origin.error(format!("the name is longer than {MAX_NAME_BYTES} bytes")).help("shorten it"));
        }
        if path.exists() && !force {
            return Err(origin
                .error(format!("the run already has a scenario \"{name}\""))
                .help("choose another --name, or give --force"));
        }
        check_inputs_are_spared([path], inputs)
    }

    /// Writes a scenario's files in place of any of that name, or else under a new `<rule>-<n>`.
    pub fn keep_scenario(&self, name: Option<&str>, rule: &str, files: &[(PathBuf, String)]) -> Result<PathBuf, Error> {
        let all = self.path.join(SCENARIOS);
        let path = match name {
            Some(name) => all.join(name),
            None => numbered(&all, rule)?,
        };
        if name.is_some() && path.exists() {
            remove_folder(&path)?;
        }
        for (file, text) in files {
            write_bytes(&path.join(file), text)?;
        }
        Ok(path)
    }

    /// Writes the table that `list` makes of the kept scenarios.
    pub fn index_scenarios(&self, list: impl Fn(&[(String, serde_json::Value)]) -> String) -> Result<(), Error> {
        write_bytes(&self.path.join(SCENARIOS).join(INDEX), list(&self.scenarios()))
    }

    /// The name and result of each kept scenario.
    pub fn scenarios(&self) -> Vec<(String, serde_json::Value)> {
        let all = self.path.join(SCENARIOS);
        let result = |folder: &Path| read_json(&folder.join(SCENARIO_RESULT), &mut Sources::default()).ok();
        let entries = all.read_dir().into_iter().flatten().flatten();
        let mut found: Vec<_> = entries
            .filter_map(|entry| Some((entry.file_name().to_string_lossy().into_owned(), result(&entry.path())?)))
            .collect();
        found.sort_by(|(name, _), (other, _)| name.cmp(other));
        found
    }
}
