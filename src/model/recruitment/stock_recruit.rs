//! The stock's curve at the values of its parameters. `stock/biology/stock_recruit` has each curve's equations.

use autodiff::Array;

use crate::model::RecordedModel;
use crate::stock::{Stock, StockRecruit, Varying, kept_above_zero};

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

/// `curve(S + spawner_offset)`, with that biomass kept below the unfished by any `spawner_margin`.
pub(super) fn on_curve<'g>(stock: &Stock, curve: &StockRecruit<'g>, spawners: Array<'g>) -> Array<'g> {
    let spawners = spawners + stock.compatibility.spawner_offset;
    let margin = stock.compatibility.spawner_margin;
    if margin == 0.0 {
        return curve.recruits(spawners);
    }
    let shortfall = kept_above_zero(1.0 - spawners / curve.unfished_spawners, margin);
    curve.recruits(curve.unfished_spawners * (1.0 - shortfall))
}

/// Recruits that have a deviation, under any ceiling that the curve puts on them.
pub(super) fn under_ceiling<'g>(stock: &Stock, spawners: Array<'g>, recruits: Array<'g>) -> Array<'g> {
    match stock.recruitment.curve.ceiling() {
        Some(ceiling) => ceiling(spawners + stock.compatibility.spawner_offset, recruits),
        None => recruits,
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
    /// Whether these recruits have a deviation, and so meet any ceiling of the curve.
    pub deviates: bool,
}

impl<'g> AnnualRecruitment<'g> {
    /// `R = on_curve curve(S + spawner_offset) + apart`
    pub fn recruits(&self, stock: &Stock, spawners: Array<'g>) -> Array<'g> {
        let from_curve = on_curve(stock, &self.curve, spawners) * self.on_curve;
        self.apart + if self.deviates { under_ceiling(stock, spawners, from_curve) } else { from_curve }
    }

    pub fn times(&self, factor: Array<'g>) -> Self {
        Self { on_curve: self.on_curve * factor, apart: self.apart * factor, ..self.clone() }
    }

    /// With a deviation, which multiplies the mean recruits by `factor`.
    pub fn deviating(&self, factor: Array<'g>) -> Self {
        Self { deviates: true, ..self.times(factor) }
    }

    /// The same recruitment with each array replaced, always in the same order.
    pub fn map<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> AnnualRecruitment<'h> {
        AnnualRecruitment {
            curve: self.curve.map(replace),
            on_curve: replace(self.on_curve),
            apart: replace(self.apart),
            deviates: self.deviates,
        }
    }
}
