//! What the steps have found so far, as a run keeps it.

use serde::Serialize;
use serde_json::Value;

use super::{Aspm, Hindcast, Jitter, Profile, Residuals, Retro, Reweighting, Sensitivity};
use crate::run::StoredRun;
use crate::stock::InputError;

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
    pub fn read(run: &StoredRun) -> Result<Self, InputError> {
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

    /// With the run's profiles over other quantities, its weights by other methods and its sensitivities of other
    /// names.
    pub fn with_earlier(&self, run: &StoredRun) -> Result<Self, InputError> {
        let mut kept = self.clone();
        if let Some(new) = &mut kept.profile {
            *new = merged(run.diagnostic("profile")?, new, |a, b| a.over == b.over);
        }
        if let Some(new) = &mut kept.reweight {
            *new = merged(run.diagnostic("reweight")?, new, |a, b| a.method == b.method);
        }
        if let Some(new) = &mut kept.sensitivity {
            let old = run.diagnostic::<Sensitivity>("sensitivity")?.into_iter().flat_map(|old| old.trials);
            let others: Vec<_> = old.filter(|old| new.trials.iter().all(|new| new.name != old.name)).collect();
            new.trials.extend(others);
        }
        Ok(kept)
    }

    /// Each step that it has, by name.
    pub fn steps(&self) -> impl Iterator<Item = (String, Value)> {
        let all = if let Value::Object(all) = serde_json::json!(self) { all } else { Default::default() };
        all.into_iter().filter(|(_, found)| !found.is_null())
    }
}

fn merged<T: Clone>(old: Option<Vec<T>>, new: &[T], same: impl Fn(&T, &T) -> bool) -> Vec<T> {
    let stays = |old: &T| !new.iter().any(|new| same(old, new));
    old.into_iter().flatten().filter(stays).chain(new.iter().cloned()).collect()
}
