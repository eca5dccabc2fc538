//! A harvest rule with its inputs settled, applied to one parameter vector. The formulas of each rule are in
//! `stock::management::rules`.

pub mod checks;
pub mod departures;
pub mod harvest_control_rule;
pub mod inputs;
pub mod masses;
pub mod model_settings;
pub mod other_catch;
pub mod ramp;
pub mod terms;
