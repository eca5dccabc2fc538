//! Reference points, the projection and the harvest control rule.

pub mod economics;
pub mod mass_unit;
pub mod projection;
pub mod rules;
pub mod settings;
