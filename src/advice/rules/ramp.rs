//! The ramp that lowers fishing mortality when spawning biomass is low, as in the 40:10 rule.
//!
//! With spawning biomass `B` between a lower level `L` and an upper level `U`, F is multiplied by
//!
//! - `(B - L) / (U - L)`, for a ramp in the rate;
//! - `(B - L) / (U - L) U / B`, for a ramp in catch.
//!
//! The multiplier is 0 below `L`, and 1 above `U`. A harvest rule takes it exactly, as [`sharp`]. The model's own
//! projection takes it as Stock Synthesis does (Methot and Wetzel 2013), with [`smooth`] joins.

use autodiff::Array;

use crate::stock::{ControlRule, Ramp};

/// What a smooth ramp leaves of F at its lower level.
const CLOSED_SHARE: f64 = 1e-4;
/// The slope of the logistic at each of a smooth ramp's levels, per unit of spawning biomass.
const JOIN_SHARPNESS: f64 = 100.0;
/// The slope of the logistic at a closure, per unit of spawning biomass.
const CLOSURE_SHARPNESS: f64 = 20.0;

/// The multiplier on F. `level`, `lower` and `upper` are multiples of one anchor.
pub fn sharp(form: Ramp, lower: f64, upper: f64, level: Array<'_>) -> Array<'_> {
    let graph = level.graph();
    let line = (level - lower) / (upper - lower);
    let multiplier = match form {
        Ramp::Rate => line,
        Ramp::Catch => line / level.max(graph.scalar(f64::EPSILON)) * upper,
    };
    multiplier.min(graph.scalar(1.0)).max(graph.scalar(0.0))
}

/// The multiplier on F under a model's control rule, before any buffer. Below the lower level it is `0.0001 B / L`.
pub fn smooth<'g>(control_rule: &ControlRule, spawners: Array<'g>, anchor: Array<'g>) -> Array<'g> {
    let lower = control_rule.lower * anchor;
    let upper = control_rule.upper * anchor;
    let line = (spawners - lower) / (upper - lower);
    let ramp = match control_rule.ramp {
        Ramp::Rate => line,
        Ramp::Catch => line * upper / spawners,
    };
    let join = |level: Array<'g>, below: Array<'g>, above: Array<'g>| {
        let is_below = ((level - spawners) * JOIN_SHARPNESS).logistic();
        is_below * below + (1.0 - is_below) * above
    };
    let below_upper = join(lower, CLOSED_SHARE * spawners / lower, CLOSED_SHARE + (1.0 - CLOSED_SHARE) * ramp);
    join(upper, below_upper, spawners.graph().scalar(1.0))
}

/// A multiplier on F that falls to 0.0001 where spawning biomass is below `closure`.
pub fn with_smooth_closure<'g>(multiplier: Array<'g>, spawners: Array<'g>, closure: Array<'g>) -> Array<'g> {
    let is_closed = ((closure - spawners) * CLOSURE_SHARPNESS).logistic();
    CLOSED_SHARE * is_closed + (1.0 - CLOSED_SHARE) * (1.0 - is_closed) * multiplier
}
