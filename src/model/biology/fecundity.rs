//! The sex ratio, and what each fish adds to spawning biomass.

use crate::model::recorded::mean_over;
use crate::model::{RecordedModel, Tensor};
use crate::stock::Dimension::Sex;
use crate::stock::Years;

/// The females' share of the recruits in a model with two sexes that does not give it.
const EVEN_SEX_RATIO: f64 = 0.5;

/// Spawning biomass for each fish at age: the table's maturity times weight or eggs, for females alone. With one sex,
/// the females are `female_fraction` of the fish, or all of them.
pub fn at_age<'g>(model: &RecordedModel<'g>, years: &Years) -> Tensor<'g> {
    let stock = model.stock;
    let fecundity = model.table(&stock.biology.fecundity, years, stock.calendar.spawning().season);
    if stock.dimensions.sexes == 1 {
        return female_fraction(model, years).map_or(fecundity, |fraction| fecundity * fraction);
    }
    let is_female = Tensor::along(Sex, model.graph.constant(&[1.0, 0.0]));
    fecundity * is_female
}

/// Each sex's share of the recruits.
pub fn sex_shares<'g>(model: &RecordedModel<'g>, years: &Years) -> Tensor<'g> {
    if model.stock.dimensions.sexes == 1 {
        return Tensor::along(Sex, model.graph.scalar(1.0));
    }
    let females = female_fraction(model, years).unwrap_or(model.graph.scalar(EVEN_SEX_RATIO).into());
    Tensor::concat(Sex, &[females, 1.0 - females])
}

fn female_fraction<'g>(model: &RecordedModel<'g>, years: &Years) -> Option<Tensor<'g>> {
    let fraction = model.stock.biology.female_fraction.as_ref()?;
    Some(mean_over(years, |year| model.values.in_year(fraction, year).into()))
}
