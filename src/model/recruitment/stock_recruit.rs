//! The stock-recruit curves.

use autodiff::{Array, Value};

use crate::stock::{CurveForm, Stock};

/// The slope of the logistic that rounds a hockey stick's corner, per unit of depletion.
const CORNER_SHARPNESS: f64 = 1000.0;

/// A curve through the unfished point. Its arrays may hold a value for each of several years.
#[derive(Clone)]
pub struct StockRecruit<'g> {
    pub form: CurveForm,
    pub unfished_recruits: Array<'g>,
    pub unfished_spawners: Array<'g>,
    /// One for each of the form's parts. Every Ricker has that of the plain one.
    pub shape: Vec<Array<'g>>,
}

/// The unfished recruitment and steepness of the Beverton-Holt curve that is `factor` times as high at every spawning
/// biomass (Li et al. 2021, equations 11 to 14).
pub fn lifted_beverton_holt<X: Value>(recruits: X, steepness: X, factor: X) -> (X, X) {
    let (raised, rest) = (steepness * factor, -steepness + 1.0);
    (recruits * (raised * 4.0 - rest) / (steepness * 5.0 - 1.0), raised / (raised + rest))
}

impl<'g> StockRecruit<'g> {
    /// The curve that is `factor` times as high, through its own unfished point.
    pub fn lifted(&self, factor: Array<'g>) -> Self {
        let (recruits, shape) = match self.form {
            CurveForm::BevertonHolt => {
                let (recruits, steepness) = lifted_beverton_holt(self.unfished_recruits, self.shape[0], factor);
                (recruits, vec![steepness])
            }
            CurveForm::Ricker | CurveForm::RickerSteepness | CurveForm::RickerSlope => {
                let beta = self.shape[0] + factor.ln();
                (self.unfished_recruits * beta / self.shape[0], vec![beta])
            }
            // A checked stock lifts neither of the curves that have corners.
            CurveForm::Mean | CurveForm::FlatTop | CurveForm::HockeyStick => {
                (self.unfished_recruits * factor, self.shape.clone())
            }
        };
        Self {
            form: self.form,
            unfished_recruits: recruits,
            unfished_spawners: self.unfished_spawners * recruits / self.unfished_recruits,
            shape,
        }
    }

    /// The same curve with each array replaced, always in the same order.
    pub fn map<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> StockRecruit<'h> {
        StockRecruit {
            form: self.form,
            unfished_recruits: replace(self.unfished_recruits),
            unfished_spawners: replace(self.unfished_spawners),
            shape: self.shape.iter().map(|&part| replace(part)).collect(),
        }
    }

    /// Beverton-Holt in terms of steepness (Mace and Doonan 1988), as `scale * S / (intercept + slope * S)`.
    fn beverton_holt(&self) -> [Array<'g>; 3] {
        let steepness = self.shape[0];
        [4.0 * steepness * self.unfished_recruits, self.unfished_spawners * (1.0 - steepness), 5.0 * steepness - 1.0]
    }

    /// `below` short of a hockey stick's corner, and 1 past it.
    fn cornered(&self, place: Array<'g>, below: Array<'g>) -> Array<'g> {
        let share = ((self.shape[0] - place) * CORNER_SHARPNESS).logistic();
        share * below + (1.0 - share)
    }

    pub fn recruits(&self, spawners: Array<'g>) -> Array<'g> {
        let depletion = spawners / self.unfished_spawners;
        match self.form {
            CurveForm::BevertonHolt | CurveForm::FlatTop => {
                let [scale, intercept, slope] = self.beverton_holt();
                let spawners =
                    if self.form == CurveForm::FlatTop { spawners.min(self.unfished_spawners) } else { spawners };
                scale * spawners / (intercept + slope * spawners)
            }
            CurveForm::Ricker | CurveForm::RickerSteepness | CurveForm::RickerSlope => {
                self.unfished_recruits * depletion * (self.shape[0] * (1.0 - depletion)).exp()
            }
            CurveForm::HockeyStick => {
                let (corner, floor) = (self.shape[0], self.shape[1]);
                self.unfished_recruits * self.cornered(depletion, floor + (1.0 - floor) * depletion / corner)
            }
            CurveForm::Mean => self.unfished_recruits,
        }
    }

    /// The recruits that replace themselves at a spawning biomass per recruit. Negative if the stock cannot persist.
    pub fn equilibrium_recruits(&self, spawners_per_recruit: Array<'g>) -> Array<'g> {
        let spr = spawners_per_recruit * self.unfished_recruits / self.unfished_spawners;
        match self.form {
            CurveForm::BevertonHolt | CurveForm::FlatTop => {
                let [scale, intercept, slope] = self.beverton_holt();
                (scale - intercept / spawners_per_recruit) / slope
            }
            CurveForm::Ricker | CurveForm::RickerSteepness | CurveForm::RickerSlope => {
                self.unfished_recruits * (1.0 + spr.ln() / self.shape[0]) / spr
            }
            CurveForm::HockeyStick => {
                let (corner, floor) = (self.shape[0], self.shape[1]);
                // Past the corner the line has no equilibrium, and the guard keeps its unused value finite.
                let shortfall = (1.0 - (1.0 - floor) * spr / corner).max(0.5 * floor + f64::EPSILON);
                self.unfished_recruits * self.cornered(spr, floor / shortfall)
            }
            CurveForm::Mean => self.unfished_recruits,
        }
    }

    /// The spawning biomass per recruit at which the stock settles at `spawners`.
    pub fn spawners_per_recruit(&self, spawners: Array<'g>) -> Array<'g> {
        spawners / self.recruits(spawners)
    }
}

/// One year's recruits for any spawning biomass: a multiple of the curve, and a number apart from it.
#[derive(Clone)]
pub struct AnnualRecruitment<'g> {
    pub curve: StockRecruit<'g>,
    pub on_curve: Array<'g>,
    pub apart: Array<'g>,
}

impl<'g> AnnualRecruitment<'g> {
    pub fn recruits(&self, stock: &Stock, spawners: Array<'g>) -> Array<'g> {
        self.curve.recruits(spawners + stock.recruitment.spawner_offset) * self.on_curve + self.apart
    }

    pub fn times(&self, factor: Array<'g>) -> Self {
        Self { curve: self.curve.clone(), on_curve: self.on_curve * factor, apart: self.apart * factor }
    }

    /// The same with each array replaced, always in the same order.
    pub fn map<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> AnnualRecruitment<'h> {
        AnnualRecruitment {
            curve: self.curve.map(replace),
            on_curve: replace(self.on_curve),
            apart: replace(self.apart),
        }
    }
}
