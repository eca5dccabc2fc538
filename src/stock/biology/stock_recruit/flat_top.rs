//! A Beverton-Holt curve that is level above unfished spawning biomass, as in Stock Synthesis 3.30.

use autodiff::Array;

use super::BevertonHolt;
use super::curve::{CurveParameter, StockRecruit, StockRecruitCurve};

#[derive(Debug)]
pub struct FlatTop;

impl StockRecruitCurve for FlatTop {
    fn word(&self) -> &'static str {
        "flat_top"
    }

    fn description(&self) -> &'static str {
        "follows a Beverton-Holt curve with a flat top"
    }

    fn parameters(&self) -> &'static [CurveParameter] {
        &[CurveParameter::STEEPNESS]
    }

    /// `R = BevertonHolt(min(S, S0))`
    fn recruits<'g>(&self, curve: &StockRecruit<'g>, spawners: Array<'g>) -> Array<'g> {
        BevertonHolt.recruits(curve, spawners.min(curve.unfished_spawners))
    }

    /// The Beverton-Holt's equilibrium, since a fished stock settles below the flat top.
    fn equilibrium_recruits<'g>(&self, curve: &StockRecruit<'g>, spawners_per_recruit: Array<'g>) -> Array<'g> {
        BevertonHolt.equilibrium_recruits(curve, spawners_per_recruit)
    }
}
