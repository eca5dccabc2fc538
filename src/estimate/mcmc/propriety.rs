//! Refuses a posterior that has no finite integral along a parameter with a flat prior.

use crate::model::{Objective, ParameterMap};
use crate::stock::{InputError, Parameter, ParameterShape, Stock};

/// A flat parameter is probed this far from the mode, and twice as far.
const PROBE_DISTANCE: f64 = 15.0;
/// The density has levelled off if its logarithm falls by less than this between the two probes.
const LEVEL_FALL: f64 = 0.1;

/// Whether a parameter has no prior, no penalty, and a range without end.
pub fn is_flat(parameter: &Parameter) -> bool {
    parameter.shape == ParameterShape::Scalar && parameter.prior.is_none() && !parameter.scaled_range().is_finite()
}

pub fn check_proper(
    stock: &Stock,
    coordinates: &ParameterMap,
    objective: &mut Objective,
    mode: &[f64],
) -> Result<(), InputError> {
    for (place, (id, _)) in coordinates.owners().into_iter().enumerate() {
        let parameter = &stock.parameters[id];
        if !is_flat(parameter) {
            continue;
        }
        let mut probe = |distance: f64| {
            let mut position = mode.to_vec();
            position[place] += distance;
            objective.program().value(&position)
        };
        for (distance, way) in [(PROBE_DISTANCE, "rises"), (-PROBE_DISTANCE, "falls")] {
            if probe(2.0 * distance) - probe(distance) < LEVEL_FALL {
                let message = format!("the posterior is improper: its density levels off as {} {way}", parameter.name);
                return Err(parameter.origin.error(message).help("give it a prior, or bounds"));
            }
        }
    }
    Ok(())
}
