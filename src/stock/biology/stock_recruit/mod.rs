//! The stock-recruit curves, one in each file.
//!
//! A new curve is a file that implements [`StockRecruitCurve`], and an entry in [`CURVES`]. The model file, the
//! checks, the model, the diagnostics and the report learn of it from there.
//!
//! | Symbol | Meaning |
//! |---|---|
//! | `R`, `S` | Recruits, and the spawning biomass that produces them |
//! | `R0`, `S0` | Their values in the unfished equilibrium |
//! | `phi`, `phi0` | Spawning biomass per recruit, fished and unfished |
//! | `h` | Steepness |
//! | `k` | The height of the mean curve over that of the median curve |

mod beverton_holt;
mod beverton_holt_slope;
mod curve;
mod flat_top;
mod hockey_stick;
mod mean;
mod ricker;
mod ricker_power;
mod ricker_slope;
mod ricker_steepness;
mod shepherd;
mod survivorship;
#[cfg(test)]
mod tests;

pub use beverton_holt::{BevertonHolt, lifted_beverton_holt};
pub use beverton_holt_slope::BevertonHoltSlope;
pub use curve::{CurveForm, CurveParameter, StockRecruit, StockRecruitCurve, curve_parameters, kept_above_zero};
pub use flat_top::FlatTop;
pub use hockey_stick::HockeyStick;
pub use mean::ConstantMean;
pub use ricker::Ricker;
pub use ricker_power::RickerPower;
pub use ricker_steepness::RickerSteepness;
pub use shepherd::Shepherd;
pub use survivorship::Survivorship;

/// Every curve that a model file can name.
pub const CURVES: &[CurveForm] = &[
    &beverton_holt::BevertonHolt,
    &flat_top::FlatTop,
    &ricker::Ricker,
    &ricker_steepness::RickerSteepness,
    &ricker_slope::RickerSlope,
    &hockey_stick::HockeyStick,
    &mean::ConstantMean,
    &beverton_holt_slope::BevertonHoltSlope,
    &ricker_power::RickerPower,
    &shepherd::Shepherd,
    &survivorship::Survivorship,
];
