//! The share of the fish that changes sex, and what the males of such a stock add to spawning biomass.

use autodiff::Array;

use crate::model::recorded::mean_over;
use crate::model::{GrowthByYear, RecordedModel, Tensor};
use crate::stock::Dimension::{Age, Sex};
use crate::stock::{Hermaphroditism, Year, Years};

/// By age, as the mean of some years.
pub fn shares<'g>(model: &RecordedModel<'g>, settings: &Hermaphroditism, years: &Years) -> Tensor<'g> {
    if model.stock.compatibility.first_year_sex_change {
        return in_year(model, settings, model.stock.calendar.first_year);
    }
    mean_over(years, |year| in_year(model, settings, year))
}

/// With `P(a)` the cumulative normal at `(a - inflection) / sd`, and the plus age A (Methot and Wetzel 2013):
///
/// `h(a) = asymptote (P(a) - P(0)) / (P(A) - P(0))` from the first age on, and 0 below it.
fn in_year<'g>(model: &RecordedModel<'g>, settings: &Hermaphroditism, year: Year) -> Tensor<'g> {
    let dimensions = &model.stock.dimensions;
    let inflection_age = model.values.in_year(&settings.inflection_age, year);
    let sd = model.values.in_year(&settings.sd, year);
    let asymptote = model.values.in_year(&settings.asymptote, year);
    let ages = Tensor::from_fn(model.graph, Age, dimensions.ages(), |age| age as f64);
    let is_approximate = model.stock.compatibility.approximate_normal;
    let normal_cdf = if is_approximate { Array::normal_cdf_abramowitz_stegun } else { Array::normal_cdf };
    let cumulative = ((ages - inflection_age) / sd).map(normal_cdf);
    let rise = cumulative - cumulative.select(Age, 0);
    rise * (asymptote / rise.select(Age, dimensions.plus_age)) * model.age_indicator(|age| age >= settings.first_age)
}

/// What each fish adds to spawning biomass as a male: the males' share times its weight at the start of the spawning
/// season. All males count as mature. It is absent if they do not count.
pub fn spawning_males<'g>(model: &RecordedModel<'g>, years: &Years, growth: &GrowthByYear<'g>) -> Option<Tensor<'g>> {
    let stock = model.stock;
    let share = stock
        .biology
        .hermaphroditism
        .as_ref()
        .map(|settings| settings.male_spawning_share)
        .filter(|&share| share > 0.0)?;
    let season = stock.calendar.spawning().season;
    let weight = match growth.mean_size(stock, years) {
        Some(size) if stock.biology.weights_from_growth() => size.mean_weight(season, 0),
        _ => model.table(&stock.biology.weight, years, season),
    };
    Some(weight * Tensor::along(Sex, model.graph.constant(&[0.0, share])))
}
