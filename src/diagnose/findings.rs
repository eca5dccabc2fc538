//! What the steps have found so far, as a run keeps it.

use serde::Serialize;

use super::{Aspm, Hindcast, Jitter, Profile, Residuals, Retro, Reweighting, Sensitivity};
use crate::error::Error;
use crate::estimate::run::StoredRun;
use crate::stock::Problem;

#[derive(Clone, Debug, Default, Serialize)]
pub struct Diagnostics {
    pub jitter: Option<Jitter>,
    pub profile: Option<Vec<Profile>>,
    pub retro: Option<Retro>,
    pub aspm: Option<Aspm>,
    pub hindcast: Option<Hindcast>,
    pub residuals: Option<Residuals>,
    pub reweight: Option<Vec<Reweighting>>,
    pub sensitivity: Option<Sensitivity>,
}

impl Diagnostics {
    pub fn read(run: &StoredRun) -> Result<Self, Problem> {
        Ok(Self {
            jitter: run.diagnostic("jitter")?,
            profile: run.diagnostic("profile")?,
            retro: run.diagnostic("retro")?,
            aspm: run.diagnostic("aspm")?,
            hindcast: run.diagnostic("hindcast")?,
            residuals: run.diagnostic("residuals")?,
            reweight: run.diagnostic("reweight")?,
            sensitivity: run.diagnostic("sensitivity")?,
        })
    }

    /// Writes each step that it has in place of the run's. Profiles over other quantities stay, and so do weights by
    /// other methods. Returns what it wrote.
    pub fn keep(&self, run: &StoredRun) -> Result<Self, Error> {
        let mut kept = self.clone();
        if let Some(new) = &mut kept.profile {
            *new = merged(run.diagnostic("profile")?, new, |a, b| a.over == b.over);
        }
        if let Some(new) = &mut kept.reweight {
            *new = merged(run.diagnostic("reweight")?, new, |a, b| a.method == b.method);
        }
        let steps = serde_json::json!(kept);
        for (step, found) in steps.as_object().into_iter().flatten().filter(|(_, found)| !found.is_null()) {
            run.write_diagnostic(format!("{step}.json"), &format!("{found:#}\n"))?;
        }
        Ok(kept)
    }
}

fn merged<T: Clone>(old: Option<Vec<T>>, new: &[T], same: impl Fn(&T, &T) -> bool) -> Vec<T> {
    let stays = |old: &T| !new.iter().any(|new| same(old, new));
    old.into_iter().flatten().filter(stays).chain(new.iter().cloned()).collect()
}
