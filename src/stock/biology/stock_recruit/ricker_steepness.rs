//! A Ricker curve whose slope at the origin is that of a Beverton-Holt of the same steepness (Kimura 1989).

use autodiff::Array;

use super::Ricker;
use super::curve::{CurveParameter, Lift, StockRecruit, StockRecruitCurve};

#[derive(Debug)]
pub struct RickerSteepness;

impl StockRecruitCurve for RickerSteepness {
    fn word(&self) -> &'static str {
        "ricker_steepness"
    }

    fn description(&self) -> &'static str {
        Ricker.description()
    }

    fn parameters(&self) -> &'static [CurveParameter] {
        &[CurveParameter::STEEPNESS]
    }

    /// `beta = ln(4 h / (1 - h))`
    fn shape<'g>(&self, parameters: Vec<Array<'g>>, _unfished_per_recruit: Array<'g>) -> Vec<Array<'g>> {
        let steepness = parameters[0];
        vec![(4.0 * steepness / (1.0 - steepness)).ln()]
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
