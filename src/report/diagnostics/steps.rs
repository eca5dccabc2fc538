//! The sections of the steps that have been run, and the fits among them that failed.

use super::{jitter, peels, profile, refits, retro, skill, trials};
use crate::diagnose::{Diagnostics, Trial};
use crate::report::section::Section;
use crate::stock::Stock;

pub fn sections(found: &Diagnostics, stock: &Stock) -> Vec<Section> {
    let all = [
        found.jitter.as_ref().map(|own| jitter::section(own, stock)),
        found.profile.as_ref().map(|own| profile::section(own, stock)),
        found.retro.as_ref().map(|own| retro::section(own, stock)),
        found.aspm.as_ref().map(|own| refits::aspm(own, stock)),
        found.hindcast.as_ref().map(skill::hindcast),
        found.residuals.as_ref().map(skill::residuals),
        found.reweight.as_ref().map(|own| refits::reweight(own, stock)),
        found.sensitivity.as_ref().map(|own| refits::sensitivity(own, stock)),
    ];
    all.into_iter().flatten().collect()
}

/// A sentence for each.
pub fn failures(found: &Diagnostics) -> Vec<String> {
    let mut all = Vec::new();
    let mut add =
        |step: &str, trials: &mut dyn Iterator<Item = &Trial>| {
            all.extend(trials.filter_map(|own| {
                Some(format!("the fit \"{}\" of {step} failed: {}", own.name, own.failure.as_ref()?))
            }));
        };
    add("the jitter", &mut found.jitter.iter().flat_map(|own| own.runs.iter().chain(&own.phase_orders)));
    for own in found.profile.iter().flatten() {
        add(&format!("the profile over {}", own.over), &mut own.points.iter().map(|point| &point.trial));
    }
    add("the production model", &mut found.aspm.iter().flat_map(|own| &own.trials));
    add("the reweighting", &mut found.reweight.iter().flatten().map(|own| &own.trial));
    add("the sensitivities", &mut found.sensitivity.iter().flat_map(|own| &own.trials));
    for own in found.aspm.iter().map(|own| &own.trials).chain(found.sensitivity.iter().map(|own| &own.trials)) {
        all.extend(own.iter().filter(|trial| trial.fit.is_some()).filter_map(|trial| trials::doubt(trial, &own[0])));
    }
    let reweighted = found.reweight.iter().flatten().map(|reweighting| &reweighting.trial);
    all.extend(reweighted.filter_map(|trial| trials::caution(&trial.name, trial.fit.as_ref()?)));
    all.extend(found.reweight.iter().flatten().filter_map(refits::instability));
    all.extend(found.profile.iter().flatten().filter_map(profile::doubt));
    all.extend(found.retro.iter().flat_map(retro::doubts));
    let of_hindcast = found.hindcast.iter().flat_map(|hindcast| &hindcast.doubts);
    all.extend(of_hindcast.map(|(year, doubt)| peels::doubt(*year, doubt)));
    let of_retro = found
        .retro
        .iter()
        .flat_map(|own| own.peels.iter().chain([&own.base]))
        .filter_map(|own| Some((own.last_year, own.failure.clone()?)));
    let mut peels: Vec<_> = of_retro.chain(found.hindcast.iter().flat_map(|own| own.failures.clone())).collect();
    peels.sort();
    peels.dedup();
    all.extend(peels.iter().map(|(year, failure)| format!("the fit to the data up to {year} failed: {failure}")));
    all
}
