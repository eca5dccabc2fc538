//! The hockey stick (Barrowman and Myers 2000), with the floor and the rounded corner of Stock Synthesis 3.30.

use autodiff::Array;

use super::curve::{CurveParameter, StockRecruit, StockRecruitCurve};
use crate::stock::Allowed;

/// The slope of the logistic that rounds the corner, per unit of depletion.
const CORNER_SHARPNESS: f64 = 1000.0;

const CORNER: CurveParameter = CurveParameter::new(
    "hockey_corner",
    Allowed::Positive,
    "The share of unfished spawning biomass below which recruitment falls.",
);

const FLOOR: CurveParameter = CurveParameter::new(
    "hockey_floor",
    Allowed::Any,
    "The share of unfished recruitment that is left at no spawning biomass.",
);

#[derive(Debug)]
pub struct HockeyStick;

impl StockRecruitCurve for HockeyStick {
    fn word(&self) -> &'static str {
        "hockey_stick"
    }

    fn description(&self) -> &'static str {
        "follows a hockey stick"
    }

    fn parameters(&self) -> &'static [CurveParameter] {
        &[CORNER, FLOOR]
    }

    /// `R = R0 (floor + (1 - floor) d / corner)` where `d = S / S0` is below the corner, and `R0` above it.
    fn recruits<'g>(&self, curve: &StockRecruit<'g>, spawners: Array<'g>) -> Array<'g> {
        let corner = curve.shape[0];
        let floor = curve.shape[1];
        let depletion = curve.depletion(spawners);
        let on_line = floor + (1.0 - floor) * depletion / corner;
        curve.unfished_recruits * joined_at(corner, depletion, on_line)
    }

    /// `R = R0 floor / (1 - (1 - floor) SPR / corner)` where SPR is below the corner, and `R0` above it.
    fn equilibrium_recruits<'g>(&self, curve: &StockRecruit<'g>, spawners_per_recruit: Array<'g>) -> Array<'g> {
        let corner = curve.shape[0];
        let floor = curve.shape[1];
        let spr = curve.spr(spawners_per_recruit);
        // Past the corner the line has no equilibrium, and the guard keeps its unused value finite.
        let shortfall = (1.0 - (1.0 - floor) * spr / corner).max(0.5 * floor + f64::EPSILON);
        curve.unfished_recruits * joined_at(corner, spr, floor / shortfall)
    }
}

/// `j below + (1 - j)`, where `j = logistic(1000 (corner - position))` falls from 1 to 0 at the corner.
fn joined_at<'g>(corner: Array<'g>, position: Array<'g>, below: Array<'g>) -> Array<'g> {
    let is_below = ((corner - position) * CORNER_SHARPNESS).logistic();
    is_below * below + (1.0 - is_below)
}
