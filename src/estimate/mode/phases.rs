//! The first search for a mode, which frees the parameters phase by phase.

use std::collections::BTreeSet;

use priors::Bounds;

use super::phase_changes::changes_of_objective;
use crate::estimate::optimise::Optimiser;
use crate::model::{Objective, ObjectiveKind, ParameterMap, ParameterValues, Space, adopt_solved_rates};
use crate::stock::{InputError, ParameterId, Stock};

/// An early phase only has to bring the next one close.
const PHASE_TOLERANCE: f64 = 1e-3;
const PHASE_ITERATIONS: usize = 500;
/// A start on a bound is moved inside by this share of the range, since a prior may be infinite there.
const START_MARGIN: f64 = 1e-6;
/// The last phase is the whole model, with its last weights.
const WHOLE_MODEL: u32 = u32::MAX;

/// In what order the parameters are freed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phasing {
    AsGiven,
    AllAtOnce,
}

/// Frees the parameters phase by phase, each search starting where the last one ended.
#[cfg(feature = "internals")]
pub fn through_phases(stock: &Stock, purpose: ObjectiveKind) -> Result<ParameterValues, InputError> {
    let (point, _) = search_in_phases(stock, purpose, Space::Bounded, Phasing::AsGiven)?;
    Ok(point)
}

/// Frees the parameters phase by phase, and gives the values at the end with the count of gradients.
///
/// In [`Space::Unconstrained`] the Jacobians of the bounds act as a barrier, which keeps an early phase from driving a
/// curve into a degenerate shape that no later phase can leave.
pub fn search_in_phases(
    stock: &Stock,
    purpose: ObjectiveKind,
    space: Space,
    phasing: Phasing,
) -> Result<(ParameterValues, u64), InputError> {
    let whole = Objective::new(stock, &ParameterMap::new(stock, space), purpose);
    search_recorded_phases(stock, purpose, space, phasing, &whole)
}

/// As [`search_in_phases`], given the objective of the `whole` model in that space.
///
/// Recording an objective takes as long as a hundred gradients. So phases that differ only in the parameters that they
/// free share the objective of the last of them, and hold the coordinates whose phase is yet to come.
pub(super) fn search_recorded_phases(
    stock: &Stock,
    purpose: ObjectiveKind,
    space: Space,
    phasing: Phasing,
    whole: &Objective,
) -> Result<(ParameterValues, u64), InputError> {
    let mut point = ParameterValues::start(stock);
    let mut gradients = 0;
    let mut phases: BTreeSet<u32> = stock.estimated().filter_map(|(_, parameter)| parameter.phase).collect();
    let last = phases.pop_last().map(|_| WHOLE_MODEL);
    if phasing == Phasing::AllAtOnce {
        phases.clear();
    }
    let phases: Vec<u32> = phases.into_iter().chain(last).collect();
    let changes = changes_of_objective(stock);
    for stage in phases.chunk_by(|&phase, &next| changes.range(phase + 1..=next).next().is_none()) {
        let final_phase = stage[stage.len() - 1];
        let coordinates = ParameterMap::for_phase(stock, space, final_phase, point.clone());
        let mut objective =
            if final_phase == WHOLE_MODEL { whole.clone() } else { Objective::new(stock, &coordinates, purpose) };
        let mut position = coordinates.locate(stock, &point);
        for &phase in stage {
            let start = inside(position, &coordinates.bounds());
            let bounds = holding(&coordinates, &start, |id| stock.parameters[id].phase > Some(phase));
            let mut search = Optimiser::new(objective.program(), bounds, start.clone());
            if !search.is_finite() {
                return Err(not_finite(&mut objective, &start, "starting values"));
            }
            search.quasi_newton(PHASE_TOLERANCE, PHASE_ITERATIONS);
            gradients += search.evaluations;
            position = search.position.as_slice().to_vec();
        }
        point = coordinates.point(stock, &position);
        adopt_solved_rates(stock, final_phase, purpose, &mut point);
    }
    Ok((point, gradients))
}

/// The bounds of the coordinates, closed at `position` for the parameters that are held.
pub(super) fn holding(
    coordinates: &ParameterMap,
    position: &[f64],
    is_held: impl Fn(ParameterId) -> bool,
) -> Vec<Bounds> {
    let mut bounds = coordinates.bounds();
    for (place, (id, _)) in coordinates.owners().into_iter().enumerate() {
        if is_held(id) {
            bounds[place] = Bounds { lower: position[place], upper: position[place] };
        }
    }
    bounds
}

/// A starting position, with each coordinate that lies on or beyond a bound moved just inside it.
pub fn inside(mut position: Vec<f64>, bounds: &[Bounds]) -> Vec<f64> {
    for (value, bounds) in position.iter_mut().zip(bounds) {
        let margin = START_MARGIN * if bounds.is_finite() { bounds.upper - bounds.lower } else { 1.0 };
        *value = value.clamp(bounds.lower + margin, bounds.upper - margin);
    }
    position
}

/// The error for an objective that is not finite at `position`, which names the components that are to blame.
pub fn not_finite(objective: &mut Objective, position: &[f64], place: &str) -> InputError {
    let components = objective.components(position);
    let broken: Vec<&str> = components.iter().filter(|(_, value)| !value.is_finite()).map(|(name, _)| *name).collect();
    let what = if broken.is_empty() { "its gradient".into() } else { broken.join(", ") };
    let help = if broken.iter().any(|name| name.contains("selectivity")) {
        "the penalties on selectivity take its logarithm, so leave out of their ages any that are not selected"
    } else {
        "try a larger ln_r0, and check that each value lies where its prior has a density"
    };
    InputError::new(format!("the objective is not finite at the {place}: {what}")).help(help)
}
