//! The stock's curve at the values of its parameters. `stock/biology/stock_recruit` has each curve's equations.

use autodiff::Array;

use crate::model::RecordedModel;
use crate::stock::{Stock, StockRecruit, Varying};

/// The curve for mean recruitment. `value_of` gives a parameter's value, in one year or in each of several.
pub(super) fn recorded_curve<'g>(
    model: &RecordedModel<'g>,
    unfished_per_recruit: Array<'g>,
    value_of: impl Fn(&Varying) -> Array<'g>,
) -> StockRecruit<'g> {
    let recruitment = &model.stock.recruitment;
    let form = recruitment.curve;
    let parameters: Vec<Array<'g>> = recruitment.shape.iter().map(&value_of).collect();
    let unfished_recruits = match form.implied_r0() {
        Some(implied_r0) => implied_r0(&parameters, unfished_per_recruit),
        None => value_of(recruitment.ln_r0.as_ref().expect("every reader gives ln_r0 to a curve that needs it")).exp(),
    };
    let shape = form.shape(parameters, unfished_per_recruit);
    let unfished_spawners = unfished_recruits * unfished_per_recruit;
    let curve = StockRecruit { form, unfished_recruits, unfished_spawners, shape };
    match form.lift().filter(|_| recruitment.median_curve) {
        // The mean of a lognormal is `exp(sigma_r^2 / 2)` times its median.
        Some(lift) => lift(&curve, (0.5 * model.values.natural(recruitment.sigma_r).square()).exp()),
        None => curve,
    }
}

/// One year's recruits for any spawning biomass: a multiple of the curve, and a number apart from it.
#[derive(Clone)]
pub struct AnnualRecruitment<'g> {
    pub curve: StockRecruit<'g>,
    /// Multiplies the curve's recruits.
    pub on_curve: Array<'g>,
    /// Recruits that do not depend on spawning biomass.
    pub apart: Array<'g>,
}

impl<'g> AnnualRecruitment<'g> {
    /// `R = on_curve curve(S + spawner_offset) + apart`
    pub fn recruits(&self, stock: &Stock, spawners: Array<'g>) -> Array<'g> {
        self.curve.recruits(spawners + stock.compatibility.spawner_offset) * self.on_curve + self.apart
    }

    pub fn times(&self, factor: Array<'g>) -> Self {
        Self { curve: self.curve.clone(), on_curve: self.on_curve * factor, apart: self.apart * factor }
    }

    /// The same recruitment with each array replaced, always in the same order.
    pub fn map<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> AnnualRecruitment<'h> {
        AnnualRecruitment {
            curve: self.curve.map(replace),
            on_curve: replace(self.on_curve),
            apart: replace(self.apart),
        }
    }
}
