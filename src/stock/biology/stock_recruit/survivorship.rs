//! The survivorship curve for stocks of low fecundity (Taylor et al. 2013). Spawning output is the number of young, and
//! the curve gives their survival to recruitment.

use autodiff::Array;

use super::curve::{Ceiling, CurveParameter, StockRecruit, StockRecruitCurve, signed_root};
use crate::stock::Allowed;

const FRACTION: CurveParameter = CurveParameter::new(
    "survivorship_fraction",
    Allowed::Between(0.0, 1.0),
    "The share of the young's unfished mortality rate that goes as the stock falls to nothing.",
)
.without_surplus_at(0.0);

const POWER: CurveParameter = CurveParameter::new(
    "survivorship_power",
    Allowed::Positive,
    "Below 1, the survival of the young changes fastest in a small stock, and above 1 near the unfished one.",
);

/// How sharply survival is turned back at 1, as in Stock Synthesis 3.30.
const JOIN_SLOPE: f64 = 100.0;

#[derive(Debug)]
pub struct Survivorship;

impl StockRecruitCurve for Survivorship {
    fn word(&self) -> &'static str {
        "survivorship"
    }

    fn description(&self) -> &'static str {
        "follows a survivorship curve"
    }

    fn parameters(&self) -> &'static [CurveParameter] {
        &[FRACTION, POWER]
    }

    /// `R = S exp(-z0 (1 - fraction (1 - d^power)))`, where `d = S / S0`.
    fn recruits<'g>(&self, curve: &StockRecruit<'g>, spawners: Array<'g>) -> Array<'g> {
        let fraction = curve.shape[0];
        let power = curve.shape[1];
        let relief = fraction * (1.0 - curve.depletion(spawners).powf(power));
        spawners * (unfished_mortality(curve) * (relief - 1.0)).exp()
    }

    /// `R = R0 d / SPR`, where `d^power = 1 + ln(SPR) / (fraction z0)`.
    fn equilibrium_recruits<'g>(&self, curve: &StockRecruit<'g>, spawners_per_recruit: Array<'g>) -> Array<'g> {
        let fraction = curve.shape[0];
        let power = curve.shape[1];
        let spr = curve.spr(spawners_per_recruit);
        let depletion = signed_root(1.0 + spr.ln() / (fraction * unfished_mortality(curve)), power);
        curve.unfished_recruits * depletion / spr
    }

    fn ceiling(&self) -> Option<Ceiling> {
        Some(no_more_than_were_born)
    }
}

/// `z0 = ln(S0 / R0)`
fn unfished_mortality<'g>(curve: &StockRecruit<'g>) -> Array<'g> {
    (curve.unfished_spawners / curve.unfished_recruits).ln()
}

/// `R' = j R + (1 - j) S`, where `j = logistic(100 (1 - R / S))`.
fn no_more_than_were_born<'g>(spawners: Array<'g>, recruits: Array<'g>) -> Array<'g> {
    let join = (JOIN_SLOPE * (1.0 - recruits / spawners)).logistic();
    join * recruits + (1.0 - join) * spawners
}
