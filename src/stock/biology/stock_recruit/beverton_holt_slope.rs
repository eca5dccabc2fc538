//! The Beverton-Holt curve as `R = alpha S / (1 + beta S)` (Beverton and Holt 1957). It has no parameter for unfished
//! recruitment, and stays where it is when the stock's biology changes.

use autodiff::Array;

use super::BevertonHolt;
use super::curve::{CurveParameter, ImpliedR0, Lift, StockRecruit, StockRecruitCurve};
use crate::stock::Allowed;

const LN_ALPHA: CurveParameter = CurveParameter::new(
    "beverton_holt_ln_alpha",
    Allowed::Any,
    "The log of recruits for each unit of spawning biomass, where there is little of it.",
);

const LN_BETA: CurveParameter = CurveParameter {
    key: "beverton_holt_ln_beta",
    meaning: "Minus the log of the spawning biomass that gives half of the greatest recruitment.",
    allowed: Allowed::Any,
    sets_stock_size: true,
    without_surplus: None,
};

#[derive(Debug)]
pub struct BevertonHoltSlope;

impl StockRecruitCurve for BevertonHoltSlope {
    fn word(&self) -> &'static str {
        "beverton_holt_slope"
    }

    fn description(&self) -> &'static str {
        BevertonHolt.description()
    }

    fn parameters(&self) -> &'static [CurveParameter] {
        &[LN_ALPHA, LN_BETA]
    }

    /// `alpha` and `beta`.
    fn shape<'g>(&self, parameters: Vec<Array<'g>>, _unfished_per_recruit: Array<'g>) -> Vec<Array<'g>> {
        parameters.into_iter().map(Array::exp).collect()
    }

    fn implied_r0(&self) -> Option<ImpliedR0> {
        Some(|parameters, unfished_per_recruit| {
            replacing_recruits(parameters[0].exp(), parameters[1].exp(), unfished_per_recruit)
        })
    }

    /// `R = alpha S / (1 + beta S)`
    fn recruits<'g>(&self, curve: &StockRecruit<'g>, spawners: Array<'g>) -> Array<'g> {
        let alpha = curve.shape[0];
        let beta = curve.shape[1];
        alpha * spawners / (1.0 + beta * spawners)
    }

    fn equilibrium_recruits<'g>(&self, curve: &StockRecruit<'g>, spawners_per_recruit: Array<'g>) -> Array<'g> {
        replacing_recruits(curve.shape[0], curve.shape[1], spawners_per_recruit)
    }

    fn lift(&self) -> Option<Lift> {
        Some(lifted)
    }
}

/// `R = (alpha - 1 / phi) / beta`
fn replacing_recruits<'g>(alpha: Array<'g>, beta: Array<'g>, spawners_per_recruit: Array<'g>) -> Array<'g> {
    (alpha - 1.0 / spawners_per_recruit) / beta
}

/// `alpha' = k alpha`
fn lifted<'g>(curve: &StockRecruit<'g>, factor: Array<'g>) -> StockRecruit<'g> {
    let alpha = factor * curve.shape[0];
    let beta = curve.shape[1];
    let unfished_per_recruit = curve.unfished_spawners / curve.unfished_recruits;
    curve.with_unfished_recruits(replacing_recruits(alpha, beta, unfished_per_recruit), vec![alpha, beta])
}
