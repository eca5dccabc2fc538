//! The objective with one quantity held at each of several values, by component and fleet.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::edit;
use super::jitter::SAME_OPTIMUM;
use super::profiled::Profiled;
use super::trial::{Base, Trial};
use crate::stock::{Fleet, LikelihoodWeight, Observed};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Profile {
    pub over: String,
    pub values: Vec<f64>,
    /// Absent where the fit failed.
    pub objectives: Vec<Option<f64>>,
    /// The base model's value.
    pub estimate: Option<f64>,
    /// The objective with it held there.
    pub objective_at_estimate: Option<f64>,
    /// Whether holding it takes its prior out of the objective.
    pub drops_prior: bool,
    /// What that prior adds at the estimate.
    #[serde(default)]
    pub prior_at_estimate: f64,
    /// How the profile and the base's fit disagree, if they do.
    pub doubt: Option<String>,
    pub points: Vec<ProfilePoint>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ProfilePoint {
    pub trial: Trial,
    /// What the held parameter's prior would add, where the objective leaves it out. Absent where it has no density.
    #[serde(default = "no_prior")]
    pub dropped_prior: Option<f64>,
    pub components: BTreeMap<String, f64>,
    /// By component, then fleet.
    pub fleets: BTreeMap<String, BTreeMap<String, f64>>,
}

/// For runs from before the key was kept.
fn no_prior() -> Option<f64> {
    Some(0.0)
}

impl ProfilePoint {
    /// The objective with the held parameter's prior, which is what the base minimised.
    pub fn total(&self) -> Option<f64> {
        Some(self.trial.objective()? + self.dropped_prior?)
    }
}

impl Profile {
    /// With no `values`, over a span about the estimate.
    pub fn new(base: &Base, over: Profiled, values: &[f64]) -> Self {
        let stock = &base.stock;
        let estimate = over.estimate(base);
        let values = if values.is_empty() { over.values(base, estimate.unwrap_or(1.0)) } else { values.to_vec() };
        let points: Vec<ProfilePoint> =
            values.par_iter().with_max_len(1).map(|&value| point(base, over, value)).collect();
        let objectives = points.iter().map(|point| point.trial.objective()).collect();
        let at_estimate = estimate.map(|value| point(base, over, value));
        Self {
            over: over.name(stock),
            values,
            objectives,
            estimate,
            objective_at_estimate: at_estimate.as_ref().and_then(|point| point.trial.objective()),
            drops_prior: over.drops_prior(stock),
            prior_at_estimate: at_estimate.as_ref().and_then(|point| point.dropped_prior).unwrap_or(0.0),
            doubt: doubt(base, over, at_estimate.as_ref(), &points),
            points,
        }
    }
}

/// A profile must have the base's objective at the base's estimate and, unless the base fixes the quantity, none lower.
fn doubt(base: &Base, over: Profiled, at_estimate: Option<&ProfilePoint>, points: &[ProfilePoint]) -> Option<String> {
    let optimum = base.objective();
    let Some(total) = at_estimate.and_then(ProfilePoint::total) else {
        return Some("cannot be shown to pass through the fit: with the estimate held, the fit failed".into());
    };
    if (total - optimum).abs() > SAME_OPTIMUM {
        return Some(format!(
            "does not pass through the fit: at the estimate its objective is {total:.3}, and the base's is {optimum:.3}"
        ));
    }
    let is_fixed = matches!(over, Profiled::Parameter(id) if !base.stock.parameters[id].is_estimated());
    let totals = points.iter().filter_map(|point| Some((&point.trial.name, point.total()?)));
    let (value, lowest) = totals.min_by(|a, b| a.1.total_cmp(&b.1))?;
    (!is_fixed && lowest < optimum - SAME_OPTIMUM)
        .then(|| format!("has a better fit than the base's: {lowest:.3} at {value}, against {optimum:.3}"))
}

/// The fit at one value. A fleet's share of a component is the component less its value without that fleet's data.
fn point(base: &Base, over: Profiled, value: f64) -> ProfilePoint {
    let attempt = over.fit(base, value);
    let trial = Trial::new(value.to_string(), &attempt);
    let mut point = ProfilePoint { trial, dropped_prior: None, components: BTreeMap::new(), fleets: BTreeMap::new() };
    let Ok(fit) = attempt else { return point };
    point.dropped_prior = Some(over.dropped_prior(base, &fit)).filter(|term| term.is_finite());
    // An invented survey has no part in the result.
    let mut real_fleets = fit.definition();
    real_fleets.fleets.truncate(base.stock.fleets.len());
    point.components = fit.components(real_fleets.clone());
    if let Some(kept) = &mut point.trial.fit {
        kept.objective = point.components.values().sum();
    }
    for (place, fleet) in real_fleets.fleets.iter().enumerate() {
        let mut without = real_fleets.clone();
        silence(&mut without.fleets[place]);
        for (name, rest) in fit.components(without).into_iter().filter(|(name, rest)| *rest != point.components[name]) {
            let share = point.components[&name] - rest;
            point.fleets.entry(name).or_default().insert(fleet.name.clone(), share);
        }
    }
    point.components.retain(|_, term| *term != 0.0);
    point
}

/// Takes all of a fleet's data out of the likelihood.
fn silence(fleet: &mut Fleet) {
    edit::silence_discards(fleet);
    let of_catches =
        fleet.catches.iter_mut().flat_map(|catches| [&mut catches.weight, &mut catches.equilibrium_weight]);
    let others = fleet.observed.iter_mut().map(Observed::weight_mut);
    for weight in of_catches.chain(others) {
        *weight = LikelihoodWeight::of(0.0);
    }
}
