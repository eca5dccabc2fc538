//! Recruitment that does not depend on spawning biomass.

use autodiff::Array;

use super::curve::{CurveParameter, Lift, StockRecruit, StockRecruitCurve};

#[derive(Debug)]
pub struct ConstantMean;

impl StockRecruitCurve for ConstantMean {
    fn word(&self) -> &'static str {
        "mean"
    }

    fn description(&self) -> &'static str {
        "varies about a mean"
    }

    fn parameters(&self) -> &'static [CurveParameter] {
        &[]
    }

    /// `R = R0`
    fn recruits<'g>(&self, curve: &StockRecruit<'g>, _spawners: Array<'g>) -> Array<'g> {
        curve.unfished_recruits
    }

    /// `R = R0`
    fn equilibrium_recruits<'g>(&self, curve: &StockRecruit<'g>, _spawners_per_recruit: Array<'g>) -> Array<'g> {
        curve.unfished_recruits
    }

    fn lift(&self) -> Option<Lift> {
        Some(lifted)
    }
}

/// `R0' = k R0`
fn lifted<'g>(curve: &StockRecruit<'g>, factor: Array<'g>) -> StockRecruit<'g> {
    curve.with_unfished_recruits(curve.unfished_recruits * factor, Vec::new())
}
