//! Checks that a run's files belong together, before anything is worked out from them.
//!
//! A result that is missing is left for its reader to report, so a run without its logs still gives advice.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::checkpoint::{checkpoint_path, log_path, read_checkpoint};
use super::checksums::{hash_numbers, text_matches};
use super::folder::{MODEL, RECORD};
use super::netcdf::REWRITE_HELP;
use super::{Kind, StoredRun};
use crate::estimate::LEAST_DRAWS;
use crate::stock::{InputError, Origin};

pub(super) const CHANGED_MODEL_HELP: &str =
    "restore the run's own files; to use the changed model, fit or sample it as a new run";

/// The part of a checkpoint that tells which run it is of.
#[derive(Deserialize)]
pub(super) struct Provenance {
    run: Option<String>,
    model: BTreeMap<String, String>,
    pub search_gradients: u64,
    pub warmup_gradients: u64,
}

/// The problem with a file that does not go with the run's record.
pub(super) fn foreign(path: &Path) -> InputError {
    Origin::file(path).error(format!("the file has been changed, or is from another run than {RECORD}"))
}

impl StoredRun {
    /// Checks the model, and the sampler's state if there is one.
    pub(super) fn check_model(&self) -> Result<(), InputError> {
        // A state that is damaged is reported by the commands that need it.
        let provenance: Option<Provenance> = read_checkpoint(&self.path);
        if provenance.as_ref().is_some_and(|provenance| !self.made(provenance)) {
            let help = "restore it from a copy, or sample the run's model/ as a new run";
            return Err(foreign(&checkpoint_path(&self.path)).help(help));
        }
        let recorded = &self.record.checksums.model;
        match provenance {
            _ if !recorded.is_empty() => self.check_model_files(recorded),
            Some(provenance) => self.check_model_files(&provenance.model),
            None if self.record.finished => self.check_model_by_results(),
            None => Ok(()),
        }
    }

    fn made(&self, provenance: &Provenance) -> bool {
        match &self.record.checksums.run {
            Some(run) => provenance.run.as_ref() == Some(run),
            None => self.could_have_made(provenance),
        }
    }

    fn check_model_files(&self, checksums: &BTreeMap<String, String>) -> Result<(), InputError> {
        for (name, sha256) in checksums {
            let path = self.path.join(MODEL).join(name);
            if !text_matches(&path, sha256) {
                let fault = if path.exists() { "changed or damaged" } else { "removed" };
                let problem = Origin::file(path).error(format!("the file has been {fault} since the run was made"));
                return Err(problem.help(CHANGED_MODEL_HELP));
            }
        }
        Ok(())
    }

    /// Checks the mode of a finished fit, or the draws and logs of a finished sample.
    pub(super) fn check_results(&self) -> Result<(), InputError> {
        match self.record.kind {
            Kind::Fit if self.mode_path().exists() => self.check_mode(),
            Kind::Sample if self.posterior_path().exists() => self.check_logs(&self.checked_log_densities()?),
            _ => Ok(()),
        }
    }

    pub(super) fn check_mode(&self) -> Result<(), InputError> {
        let path = self.mode_path();
        let is_recorded = match &self.record.checksums.mode {
            Some(sha256) => text_matches(&path, sha256),
            None => self.mode_repeats_record()?,
        };
        let help = "restore it, or fit the run's model/ again; for --par, edit a copy under another name";
        if is_recorded { Ok(()) } else { Err(foreign(&path).help(help)) }
    }

    /// The log density of each draw in `posterior.nc`, by chain, if those are the run's draws.
    pub(super) fn checked_log_densities(&self) -> Result<Vec<Vec<f64>>, InputError> {
        let log_densities = self.statistic("lp")?;
        let recorded = &self.record.checksums.chains;
        let is_recorded = if recorded.is_empty() {
            self.draws_repeat_record()?
        } else {
            log_densities.iter().map(|chain| hash_numbers(chain.iter().copied())).eq(recorded.iter().cloned())
        };
        if is_recorded { Ok(log_densities) } else { Err(foreign(&self.posterior_path()).help(REWRITE_HELP)) }
    }

    /// The path of `posterior.nc`, if the file is there and is damaged or not the run's.
    pub fn faulty_posterior(&self) -> Option<PathBuf> {
        let path = self.posterior_path();
        (self.record.finished && path.exists() && self.checked_log_densities().is_err()).then_some(path)
    }

    /// How many draws of each log are behind the results. The few of a run that was out of time in warm-up do not count,
    /// since a resumed run replaces them.
    pub(super) fn kept_draws(&self) -> usize {
        let count = |key: &str| self.record.result[key].as_u64().unwrap_or(0) as usize;
        count("draws").checked_div(count("chains")).filter(|&each| each > LEAST_DRAWS).unwrap_or(0)
    }

    /// Damage inside a log is left for `resume` to report, since nothing else needs the logs.
    fn check_logs(&self, log_densities: &[Vec<f64>]) -> Result<(), InputError> {
        let was_resumed = self.record.settings.of_sample().is_some_and(|settings| settings.resumed.is_some());
        if self.kept_draws() == 0 && was_resumed {
            return Ok(());
        }
        for (chain, stored) in log_densities.iter().enumerate() {
            let path = log_path(&self.path, chain);
            let Ok((logged, _)) = chains::salvage_log(&path) else { continue };
            if logged.iter().zip(stored).any(|(draw, log_density)| draw.lp.to_bits() != log_density.to_bits()) {
                return Err(foreign(&path).help("restore it from a copy, or delete it if the run will not be resumed"));
            }
        }
        Ok(())
    }
}
