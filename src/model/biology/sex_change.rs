//! The share of the fish that changes sex.

use autodiff::Array;

use crate::model::recorded::mean_over;
use crate::model::{RecordedModel, Tensor};
use crate::stock::Dimension::Age;
use crate::stock::{Hermaphroditism, Year, Years};

/// By age, as the mean of some years.
pub fn shares<'g>(model: &RecordedModel<'g>, settings: &Hermaphroditism, years: &Years) -> Tensor<'g> {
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
