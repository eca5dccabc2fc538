//! The Ricker curve as `R = S exp(ln_slope - density S)` (Ricker 1954). It has no parameter for unfished recruitment.

use autodiff::Array;

use super::Ricker;
use super::curve::{CurveParameter, ImpliedR0, Lift, StockRecruit, StockRecruitCurve};
use crate::stock::Allowed;

const LN_SLOPE: CurveParameter = CurveParameter::new(
    "ricker_ln_slope",
    Allowed::Any,
    "The log of recruits for each unit of spawning biomass, where there is little of it.",
);

const DENSITY: CurveParameter = CurveParameter {
    key: "ricker_density",
    meaning: "The fall in that log with each unit of spawning biomass.",
    allowed: Allowed::Positive,
    sets_stock_size: true,
    without_surplus: None,
};

#[derive(Debug)]
pub struct RickerSlope;

impl StockRecruitCurve for RickerSlope {
    fn word(&self) -> &'static str {
        "ricker_slope"
    }

    fn description(&self) -> &'static str {
        Ricker.description()
    }

    fn parameters(&self) -> &'static [CurveParameter] {
        &[LN_SLOPE, DENSITY]
    }

    fn shape<'g>(&self, parameters: Vec<Array<'g>>, unfished_per_recruit: Array<'g>) -> Vec<Array<'g>> {
        vec![beta(&parameters, unfished_per_recruit)]
    }

    fn implied_r0(&self) -> Option<ImpliedR0> {
        Some(unfished_recruits)
    }

    fn recruits<'g>(&self, curve: &StockRecruit<'g>, spawners: Array<'g>) -> Array<'g> {
        Ricker.recruits(curve, spawners)
    }

    fn equilibrium_recruits<'g>(&self, curve: &StockRecruit<'g>, spawners_per_recruit: Array<'g>) -> Array<'g> {
        Ricker.equilibrium_recruits(curve, spawners_per_recruit)
    }

    fn lift(&self) -> Option<Lift> {
        Ricker.lift()
    }
}

/// `beta = ln_slope + ln phi0`
fn beta<'g>(parameters: &[Array<'g>], unfished_per_recruit: Array<'g>) -> Array<'g> {
    let ln_slope = parameters[0];
    ln_slope + unfished_per_recruit.ln()
}

/// `R0 = beta / (density phi0)`
fn unfished_recruits<'g>(parameters: &[Array<'g>], unfished_per_recruit: Array<'g>) -> Array<'g> {
    let density = parameters[1];
    beta(parameters, unfished_per_recruit) / (density * unfished_per_recruit)
}
