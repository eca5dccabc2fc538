//! Starting values outside their bounds.

use crate::stock::Parameter;

/// ADMB starts such a value this far inside its bound, or at this share of the range if that is nearer.
const MARGIN: f64 = 0.001;
const MARGIN_SHARE: f64 = 0.01;

/// Moves an estimated parameter's starting values inside its bounds as ADMB does, and returns a warning if any moved.
/// SS3 stops instead if the parameter has a prior, so that one is left for the stock's checks to refuse.
pub(super) fn move_inside(parameter: &mut Parameter) -> Option<String> {
    let bounds = parameter.bounds;
    let scale = parameter.scale;
    if !parameter.is_estimated() || parameter.prior.is_some() || bounds.lower >= bounds.upper {
        return None;
    }
    let given = parameter.values.iter().find(|&&value| !bounds.contains(value)).map(|&value| scale.apply(value))?;
    let lower = scale.apply(bounds.lower);
    let upper = scale.apply(bounds.upper);
    let margin = MARGIN.min(MARGIN_SHARE * (upper - lower));
    for value in parameter.values.iter_mut().filter(|value| !bounds.contains(**value)) {
        *value = scale.undo(if *value < bounds.lower { lower + margin } else { upper - margin });
    }
    let side = if given < lower { "below its lower" } else { "above its upper" };
    Some(format!(
        "a starting value is {side} bound, so it starts just inside that bound, as in SS3 ({})",
        parameter.origin
    ))
}
