//! The Ricker curve (Ricker 1954), in terms of unfished recruitment and the compensation `beta`.

use autodiff::Array;

use super::curve::{CurveParameter, Lift, StockRecruit, StockRecruitCurve};
use crate::stock::Allowed;

const BETA: CurveParameter = CurveParameter::new(
    "ricker_beta",
    Allowed::Positive,
    "The Ricker curve's compensation: the log of its slope at the origin over that of replacement.",
);

#[derive(Debug)]
pub struct Ricker;

impl StockRecruitCurve for Ricker {
    fn word(&self) -> &'static str {
        "ricker"
    }

    fn description(&self) -> &'static str {
        "follows a Ricker curve"
    }

    fn parameters(&self) -> &'static [CurveParameter] {
        &[BETA]
    }

    /// `R = R0 d exp(beta (1 - d))`, where `d = S / S0`.
    fn recruits<'g>(&self, curve: &StockRecruit<'g>, spawners: Array<'g>) -> Array<'g> {
        let beta = curve.shape[0];
        let depletion = curve.depletion(spawners);
        curve.unfished_recruits * depletion * (beta * (1.0 - depletion)).exp()
    }

    /// `R = R0 (1 + ln(SPR) / beta) / SPR`
    fn equilibrium_recruits<'g>(&self, curve: &StockRecruit<'g>, spawners_per_recruit: Array<'g>) -> Array<'g> {
        let beta = curve.shape[0];
        let spr = curve.spr(spawners_per_recruit);
        curve.unfished_recruits * (1.0 + spr.ln() / beta) / spr
    }

    fn lift(&self) -> Option<Lift> {
        Some(lifted)
    }
}

/// `beta' = beta + ln k` and `R0' = R0 beta' / beta`
fn lifted<'g>(curve: &StockRecruit<'g>, factor: Array<'g>) -> StockRecruit<'g> {
    let beta = curve.shape[0];
    let lifted_beta = beta + factor.ln();
    curve.with_unfished_recruits(curve.unfished_recruits * lifted_beta / beta, vec![lifted_beta])
}
