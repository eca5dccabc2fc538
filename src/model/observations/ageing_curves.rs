//! The chance of reading each true age into each age bin, where that may depend on parameters and on the year.

use autodiff::Array;

use super::ageing;
use super::groups::in_groups;
use crate::model::parameters::time_variation::KindOfYear;
use crate::model::{RecordedModel, Tensor};
use crate::stock::Dimension::{Age, Observation};
use crate::stock::{AgeingCurve, AgeingCurves, Stock, Varying, Year};

/// The least SD of the age read. At 0 the chances would have no slope.
const LEAST_SD: f64 = 1e-10;

/// The curves of an ageing error, by its place, if it has parameters.
pub fn curves_of(stock: &Stock, error: Option<usize>) -> Option<&AgeingCurves> {
    stock.ageing.errors[error?].curves.as_ref()
}

/// From values by observation and true age to their sums by the age bin that is read. `readings` has the ageing error
/// and the year of each observation.
pub fn read_ages<'g>(model: &RecordedModel<'g>, at_age: Tensor<'g>, readings: &[(Option<usize>, Year)]) -> Tensor<'g> {
    let stock = model.stock;
    let periods = readings.iter().map(|&(error, year)| ageing_period(stock, error, year));
    let read = in_groups(model.graph, periods, |group| {
        let (error, year) = readings[group[0]];
        let rows: Vec<Array> = group.iter().map(|&row| at_age.select(Observation, row).values()).collect();
        model.graph.concat(&rows).matrix_product(ageing_matrix(model, error, year), stock.dimensions.ages())
    });
    Tensor::new(read, at_age.shape().with(Age, stock.ageing.bins.len()))
}

/// Samples for which this is the same have the same [`ageing_matrix`].
fn ageing_period(stock: &Stock, error: Option<usize>, year: Year) -> (Option<usize>, Vec<KindOfYear>) {
    let parts = curves_of(stock, error).map(AgeingCurves::parts).unwrap_or_default();
    (error, parts.into_iter().map(|(_, part)| KindOfYear::of(stock, part, year)).collect())
}

/// A row for each true age, with its chance of being read into each age bin. The age read is normal, and the end bins
/// take its tails (Methot and Wetzel 2013).
fn ageing_matrix<'g>(model: &RecordedModel<'g>, error: Option<usize>, year: Year) -> Array<'g> {
    let graph = model.graph;
    let Some(curves) = curves_of(model.stock, error) else {
        return graph.constant(&ageing::matrix(model.stock, error).concat());
    };
    let read = AgeRead::new(model, curves, year);
    let inner_edges = graph.constant(&model.stock.ageing.bins[1..]);
    let is_approximate = model.stock.compatibility.approximate_normal;
    let normal_cdf = if is_approximate { Array::normal_cdf_abramowitz_stegun } else { Array::normal_cdf };
    let mut rows = Vec::new();
    for age in 0..model.stock.dimensions.ages() {
        let below = normal_cdf((inner_edges - read.mean.at(age)) / read.sd.at(age));
        rows.push(graph.concat(&[below, graph.scalar(1.0)]) - graph.concat(&[graph.scalar(0.0), below]));
    }
    graph.concat(&rows)
}

/// The distribution of the age read, at each true age.
struct AgeRead<'g> {
    mean: Array<'g>,
    sd: Array<'g>,
}

impl<'g> AgeRead<'g> {
    /// From the first age `a1` to the plus age `A`, the bias and the SD each go from `v1` to `vA` with a power `k`:
    ///
    /// `v(a) = v1 + (vA - v1) (1 - exp(-k (a - a1))) / (1 - exp(-k (A - a1)))`
    ///
    /// The mean is `a + 0.5` plus the bias. Below the whole part of the starting value of `a1` there is no bias, and the
    /// SD is `v1 (a + 0.5) / (a1 + 0.5)`.
    fn new(model: &RecordedModel<'g>, curves: &AgeingCurves, year: Year) -> Self {
        let plus_age = model.stock.dimensions.plus_age;
        let value = |parameter: &Varying| model.values.in_year(parameter, year);
        let ages = Tensor::from_fn(model.graph, Age, plus_age + 1, |age| age as f64).values();
        let first_age = value(&curves.first_age);
        let along = |curve: &AgeingCurve| {
            let years = ages - first_age;
            let risen = years * (-value(&curve.power) * years).exprel();
            value(&curve.young) + (value(&curve.old) - value(&curve.young)) * risen / risen.at(plus_age)
        };
        let threshold = model.stock.parameters[curves.first_age.base].values[0].floor();
        let is_young = threshold - ages;
        let bias = is_young.select(model.graph.scalar(0.0), along(&curves.bias));
        let sd = is_young.select(value(&curves.sd.young) * (ages + 0.5) / (first_age + 0.5), along(&curves.sd));
        Self { mean: ages + 0.5 + bias, sd: sd.max(model.graph.scalar(LEAST_SD)) }
    }
}
