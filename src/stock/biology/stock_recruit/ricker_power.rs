//! The Ricker curve with a power on its density dependence, as in Stock Synthesis 3.30.

use autodiff::Array;

use super::curve::{CurveParameter, StockRecruit, StockRecruitCurve, kept_above_zero};
use crate::stock::Allowed;

const STEEPNESS: CurveParameter = CurveParameter::new(
    "ricker_power_steepness",
    Allowed::Between(0.2, f64::INFINITY),
    "Recruitment at 20% of unfished spawning biomass, over unfished recruitment. It may be above 1.",
)
.without_surplus_at(0.2);

const POWER: CurveParameter =
    CurveParameter::new("ricker_power", Allowed::Positive, "At 1, the curve is Ricker's up to the unfished stock.");

/// Keeps the power of `1 - d`, and its slope, finite at the unfished stock.
const LEAST_SHORTFALL: f64 = 1e-100;
/// Stock Synthesis keeps the equilibrium's `(1 - d)^power` positive from this value down.
const EQUILIBRIUM_MARGIN: f64 = 1e-6;

#[derive(Debug)]
pub struct RickerPower;

impl StockRecruitCurve for RickerPower {
    fn word(&self) -> &'static str {
        "ricker_power"
    }

    fn description(&self) -> &'static str {
        "follows a Ricker-power curve"
    }

    fn parameters(&self) -> &'static [CurveParameter] {
        &[STEEPNESS, POWER]
    }

    /// `R = R0 d exp(k (1 - d)^power)`, where `d = min(S / S0, 1)`.
    fn recruits<'g>(&self, curve: &StockRecruit<'g>, spawners: Array<'g>) -> Array<'g> {
        let power = curve.shape[1];
        let shortfall = (1.0 - curve.depletion(spawners)).max(spawners.graph().scalar(LEAST_SHORTFALL));
        curve.unfished_recruits * (1.0 - shortfall) * (compensation(curve) * shortfall.powf(power)).exp()
    }

    /// `R = R0 d / SPR`, where `(1 - d)^power = -ln(SPR) / k`. An SPR above 1 gives `d = 1`.
    fn equilibrium_recruits<'g>(&self, curve: &StockRecruit<'g>, spawners_per_recruit: Array<'g>) -> Array<'g> {
        let power = curve.shape[1];
        let spr = curve.spr(spawners_per_recruit);
        let shortfall = kept_above_zero(-spr.ln() / compensation(curve), EQUILIBRIUM_MARGIN).powf(1.0 / power);
        curve.unfished_recruits * (1.0 - shortfall) / spr
    }
}

/// `k = ln(5 h) / 0.8^power`
fn compensation<'g>(curve: &StockRecruit<'g>) -> Array<'g> {
    let steepness = curve.shape[0];
    let power = curve.shape[1];
    (5.0 * steepness).ln() / (power * 0.8_f64.ln()).exp()
}
