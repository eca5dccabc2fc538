//! The Beverton-Holt curve (Beverton and Holt 1957), in terms of steepness (Mace and Doonan 1988).

use autodiff::{Array, Value};

use super::curve::{CurveParameter, Lift, StockRecruit, StockRecruitCurve};

#[derive(Debug)]
pub struct BevertonHolt;

impl StockRecruitCurve for BevertonHolt {
    fn word(&self) -> &'static str {
        "beverton_holt"
    }

    fn description(&self) -> &'static str {
        "follows a Beverton-Holt curve"
    }

    fn parameters(&self) -> &'static [CurveParameter] {
        &[CurveParameter::STEEPNESS]
    }

    /// `R = 4 h R0 S / (S0 (1 - h) + (5 h - 1) S)`
    fn recruits<'g>(&self, curve: &StockRecruit<'g>, spawners: Array<'g>) -> Array<'g> {
        let Coefficients { scale, intercept, slope } = Coefficients::of(curve);
        scale * spawners / (intercept + slope * spawners)
    }

    /// `R = (4 h R0 - S0 (1 - h) / phi) / (5 h - 1)`
    fn equilibrium_recruits<'g>(&self, curve: &StockRecruit<'g>, spawners_per_recruit: Array<'g>) -> Array<'g> {
        let Coefficients { scale, intercept, slope } = Coefficients::of(curve);
        (scale - intercept / spawners_per_recruit) / slope
    }

    fn lift(&self) -> Option<Lift> {
        Some(lifted)
    }
}

/// The terms that do not depend on spawning biomass. A recorded model works them out once for all its years.
struct Coefficients<'g> {
    scale: Array<'g>,
    intercept: Array<'g>,
    slope: Array<'g>,
}

impl<'g> Coefficients<'g> {
    fn of(curve: &StockRecruit<'g>) -> Self {
        let steepness = curve.shape[0];
        Self {
            scale: 4.0 * steepness * curve.unfished_recruits,
            intercept: curve.unfished_spawners * (1.0 - steepness),
            slope: 5.0 * steepness - 1.0,
        }
    }
}

fn lifted<'g>(curve: &StockRecruit<'g>, factor: Array<'g>) -> StockRecruit<'g> {
    let (unfished_recruits, steepness) = lifted_beverton_holt(curve.unfished_recruits, curve.shape[0], factor);
    curve.with_unfished_recruits(unfished_recruits, vec![steepness])
}

/// The unfished recruitment and steepness of the curve that is `factor` times as high (Li et al. 2021, equations 11 to
/// 14):
///
/// `R0' = R0 (4 h k - (1 - h)) / (5 h - 1)` and `h' = h k / (h k + 1 - h)`
pub fn lifted_beverton_holt<X: Value>(unfished_recruits: X, steepness: X, factor: X) -> (X, X) {
    let raised = steepness * factor;
    let complement = -steepness + 1.0;
    (unfished_recruits * (raised * 4.0 - complement) / (steepness * 5.0 - 1.0), raised / (raised + complement))
}
