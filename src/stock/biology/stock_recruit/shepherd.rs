//! The Shepherd curve (Shepherd 1982), in terms of steepness, as in Stock Synthesis 3.30.

use autodiff::Array;

use super::curve::{CurveParameter, StockRecruit, StockRecruitCurve, signed_root};
use crate::stock::Allowed;

const SCALED_STEEPNESS: CurveParameter = CurveParameter::new(
    "shepherd_steepness",
    Allowed::Between(0.2, 1.0),
    "Steepness, rescaled so that 1 is the most that the Shepherd curve's power allows.",
)
.without_surplus_at(0.2);

const POWER: CurveParameter =
    CurveParameter::new("shepherd_power", Allowed::Positive, "Above 1, the Shepherd curve has a dome.");

#[derive(Debug)]
pub struct Shepherd;

impl StockRecruitCurve for Shepherd {
    fn word(&self) -> &'static str {
        "shepherd"
    }

    fn description(&self) -> &'static str {
        "follows a Shepherd curve"
    }

    fn parameters(&self) -> &'static [CurveParameter] {
        &[SCALED_STEEPNESS, POWER]
    }

    /// `R = R0 (a + b) d / (a + b d^c)`, where `d = S / S0`.
    fn recruits<'g>(&self, curve: &StockRecruit<'g>, spawners: Array<'g>) -> Array<'g> {
        let Coefficients { intercept, slope, power } = Coefficients::of(curve);
        let depletion = curve.depletion(spawners);
        curve.unfished_recruits * (intercept + slope) * depletion / (intercept + slope * depletion.powf(power))
    }

    /// `R = R0 d / SPR`, where `d^c = ((a + b) SPR - a) / b`.
    fn equilibrium_recruits<'g>(&self, curve: &StockRecruit<'g>, spawners_per_recruit: Array<'g>) -> Array<'g> {
        let Coefficients { intercept, slope, power } = Coefficients::of(curve);
        let spr = curve.spr(spawners_per_recruit);
        let depletion = signed_root(((intercept + slope) * spr - intercept) / slope, power);
        curve.unfished_recruits * depletion / spr
    }
}

/// `a = 1 - 5 h 0.2^c`, `b = 5 h - 1` and the power `c`.
struct Coefficients<'g> {
    intercept: Array<'g>,
    slope: Array<'g>,
    power: Array<'g>,
}

impl<'g> Coefficients<'g> {
    /// As the parameter runs from 0.2 to 1, steepness `h` runs from 0.2 to `0.2^(1 - c)`, at which `a` is 0.
    fn of(curve: &StockRecruit<'g>) -> Self {
        let share_of_range = (curve.shape[0] - 0.2) / 0.8;
        let power = curve.shape[1];
        let highest = ((1.0 - power) * 0.2_f64.ln()).exp();
        let steepness = 0.2 + share_of_range * (highest - 0.2);
        Self { intercept: 1.0 - steepness / highest, slope: 5.0 * steepness - 1.0, power }
    }
}
