//! The sections of the steps that have been run, and the fits among them that failed.

use std::collections::BTreeSet;

use super::{jitter, peels, profile, refits, retro, skill, trials};
use crate::diagnose::{Diagnostics, Trial};
use crate::report::section::Section;
use crate::stock::Stock;

pub fn sections(diagnostics: &Diagnostics, stock: &Stock) -> Vec<Section> {
    let sections = [
        diagnostics.jitter.as_ref().map(|jitter| jitter::section(jitter, stock)),
        diagnostics.profile.as_ref().map(|profiles| profile::section(profiles, stock)),
        diagnostics.retro.as_ref().map(|retro| retro::section(retro, stock)),
        diagnostics.aspm.as_ref().map(|aspm| refits::aspm(aspm, stock)),
        diagnostics.hindcast.as_ref().map(skill::hindcast),
        diagnostics.residuals.as_ref().map(skill::residuals),
        diagnostics.reweight.as_ref().map(|reweightings| refits::reweight(reweightings, stock)),
        diagnostics.sensitivity.as_ref().map(|sensitivity| refits::sensitivity(sensitivity, stock)),
    ];
    sections.into_iter().flatten().collect()
}

/// A sentence for each fit that failed or is in doubt.
pub fn failures(diagnostics: &Diagnostics) -> Vec<String> {
    [failed_trials(diagnostics), doubts(diagnostics), failed_peels(diagnostics)].concat()
}

fn failures_in<'a>(step: &str, trials: impl IntoIterator<Item = &'a Trial>) -> Vec<String> {
    let sentence =
        |trial: &Trial| Some(format!("the fit \"{}\" of {step} failed: {}", trial.name, trial.failure.as_ref()?));
    trials.into_iter().filter_map(sentence).collect()
}

fn failed_trials(diagnostics: &Diagnostics) -> Vec<String> {
    let mut failures = Vec::new();
    if let Some(jitter) = &diagnostics.jitter {
        failures.extend(failures_in("the jitter", jitter.runs.iter().chain(&jitter.phase_orders)));
    }
    for profile in diagnostics.profile.iter().flatten() {
        let step = format!("the profile over {}", profile.over);
        failures.extend(failures_in(&step, profile.points.iter().map(|point| &point.trial)));
    }
    if let Some(aspm) = &diagnostics.aspm {
        failures.extend(failures_in("the production model", &aspm.trials));
    }
    if let Some(reweightings) = &diagnostics.reweight {
        failures.extend(failures_in("the reweighting", reweightings.iter().map(|reweighting| &reweighting.trial)));
    }
    if let Some(sensitivity) = &diagnostics.sensitivity {
        failures.extend(failures_in("the sensitivities", &sensitivity.trials));
    }
    failures
}

/// The doubts about the trials that have a fit. The first trial is the base.
fn doubts_beside_base(trials: &[Trial]) -> Vec<String> {
    let fitted = trials.iter().filter(|trial| trial.fit.is_some());
    fitted.filter_map(|trial| trials::doubt(trial, &trials[0])).collect()
}

fn doubts(diagnostics: &Diagnostics) -> Vec<String> {
    let mut doubts = Vec::new();
    if let Some(aspm) = &diagnostics.aspm {
        doubts.extend(doubts_beside_base(&aspm.trials));
    }
    if let Some(sensitivity) = &diagnostics.sensitivity {
        doubts.extend(doubts_beside_base(&sensitivity.trials));
    }
    if let Some(reweightings) = &diagnostics.reweight {
        let reweighted = reweightings.iter().map(|reweighting| &reweighting.trial);
        doubts.extend(reweighted.filter_map(|trial| trials::warning(&trial.name, trial.fit.as_ref()?)));
        doubts.extend(reweightings.iter().filter_map(refits::instability));
    }
    if let Some(profiles) = &diagnostics.profile {
        doubts.extend(profiles.iter().filter_map(profile::doubt));
    }
    if let Some(retro) = &diagnostics.retro {
        doubts.extend(retro::doubts(retro));
    }
    if let Some(hindcast) = &diagnostics.hindcast {
        doubts.extend(hindcast.doubts.iter().map(|(year, doubt)| peels::doubt(*year, doubt)));
    }
    doubts
}

/// The retrospective analysis and the hindcast fit the same peels, so a failure that both have is given once.
fn failed_peels(diagnostics: &Diagnostics) -> Vec<String> {
    let mut failures = BTreeSet::new();
    if let Some(retro) = &diagnostics.retro {
        for peel in retro.peels.iter().chain([&retro.base]) {
            if let Some(failure) = &peel.failure {
                failures.insert((peel.last_year, failure.clone()));
            }
        }
    }
    if let Some(hindcast) = &diagnostics.hindcast {
        failures.extend(hindcast.failures.iter().cloned());
    }
    failures.iter().map(|(year, failure)| format!("the fit to the data up to {year} failed: {failure}")).collect()
}
