//! The densities of parameters' deviations, each with its draw.

use std::f64::consts::TAU;

use autodiff::Array;

use super::autoregression::Autoregression;
use crate::model::RecordedModel;
use crate::model::fishing::selectivity::deviation_sds;
use crate::stock::Dimension::{Age, Year};
use crate::stock::{Definition, DeviationPenalty, Deviations, ParameterId, SelectivityDeviations, Shape};

/// The inverse of the scale on which a mean square's distance from 1 is penalised.
const VARIANCE_PULL: f64 = 10.0;

pub fn total<'g>(model: &RecordedModel<'g>) -> Array<'g> {
    let stock = model.stock;
    let mut terms = Vec::new();
    for deviations in stock.varying().iter().flat_map(|varying| &varying.deviations) {
        terms.push(by_year(model, deviations));
    }
    for deviations in stock.fleets.iter().flat_map(|fleet| fleet.selectivity_deviations()) {
        terms.push(by_year_and_age(model, deviations));
    }
    model.graph.total(&terms) * model.weight(&stock.objective.weights.deviations)
}

/// On the `n` standardised deviations `e` of one parameter. With an autocorrelation `p`, and `e' = 0` before the first
/// year, as in Stock Synthesis (Methot and Wetzel 2013):
///
/// `sum of (e - p e')^2 / (2 (1 - p^2))`
///
/// `ln_sd` adds `n ln sd`, and `unit_variance` adds `(10 (1 - mean of e^2))^2`. `steps` has `sum of (e - e')^2 / 2` alone.
fn by_year<'g>(model: &RecordedModel<'g>, deviations: &Deviations) -> Array<'g> {
    let series = model.values.natural(deviations.values);
    let years = series.len();
    let kernel = match deviations.autocorrelation.map(|id| model.values.natural(id)) {
        None => 0.5 * series.dot(series),
        Some(correlation) => {
            let steps = series - correlation * Autoregression::over_years(years).previous(series);
            0.5 * steps.dot(steps) / (1.0 - correlation.square())
        }
    };
    match deviations.penalty {
        DeviationPenalty::Plain => kernel,
        DeviationPenalty::Steps if years > 1 => {
            0.5 * (series.slice(1..years) - series.slice(0..years - 1)).square().sum()
        }
        DeviationPenalty::Steps | DeviationPenalty::Free => model.graph.scalar(0.0),
        DeviationPenalty::LnSd => kernel + years as f64 * model.values.natural(deviations.sd).ln(),
        DeviationPenalty::UnitVariance => kernel + (VARIANCE_PULL * (1.0 - series.dot(series) / years as f64)).square(),
    }
}

/// A draw from [`by_year`], unless that leaves the level of the series free.
pub(super) fn draw_by_year(stock: &Definition, deviations: &Deviations, normals: Vec<f64>) -> Option<Vec<f64>> {
    if matches!(deviations.penalty, DeviationPenalty::Steps | DeviationPenalty::Free) {
        return None;
    }
    let correlation = deviations.autocorrelation.map_or(0.0, |id| stock.parameters[id].values[0]);
    let mut from_zero = [vec![0.0], normals].concat();
    Autoregression::over_years(from_zero.len()).correlate(&mut from_zero, correlation);
    Some(from_zero.split_off(1))
}

/// On selectivity's deviations over `Y` years and `A` ages: a separable autoregression (Xu et al. 2019). With its
/// innovations `e`, and the correlations `p` between years and `q` between ages:
///
/// `sum of [e^2 / (2 sd^2) + ln sd + ln(2 pi) / 2] + ((Y - 1) A ln(1 - p^2) + Y (A - 1) ln(1 - q^2)) / 2`
fn by_year_and_age<'g>(model: &RecordedModel<'g>, deviations: &SelectivityDeviations) -> Array<'g> {
    let values = &model.values;
    let compatibility = &model.stock.compatibility;
    let shape = shape_of(model.stock, deviations.values);
    let years = shape.size(Year);
    let ages = shape.size(Age);
    let mut innovations = values.natural(deviations.values);
    let mut ln_determinant = model.graph.scalar(0.0);
    if let Some([between_years, between_ages]) = deviations.correlations {
        let between_years = values.natural(between_years);
        let between_ages = values.natural(between_ages);
        if !compatibility.idle_correlations.contains(&deviations.values) {
            innovations = Autoregression { shape, along: Year }.innovations(innovations, between_years);
            innovations = Autoregression { shape, along: Age }.innovations(innovations, between_ages);
        }
        ln_determinant = ((years - 1) * ages) as f64 * (1.0 - between_years.square()).ln()
            + (years * (ages - 1)) as f64 * (1.0 - between_ages.square()).ln();
    }
    let sds = deviation_sds(values, deviations, ages);
    let squares = if sds.len() == 1 {
        innovations.dot(innovations) / sds.square()
    } else {
        (innovations / sds.tile(years)).square().sum()
    };
    let normalised_years = compatibility.normalised_years.get(&deviations.values).copied().unwrap_or(years);
    let deviations_per_sd = (normalised_years * ages / sds.len()) as f64;
    0.5 * (squares + ln_determinant) + deviations_per_sd * (sds.ln() + 0.5 * TAU.ln()).sum()
}

/// A draw from [`by_year_and_age`].
pub(super) fn draw_by_year_and_age(
    stock: &Definition,
    deviations: &SelectivityDeviations,
    mut normals: Vec<f64>,
) -> Vec<f64> {
    let value = |id: ParameterId| stock.parameters[id].values[0];
    let shape = shape_of(stock, deviations.values);
    if let Some([between_years, between_ages]) = deviations.correlations
        && !stock.compatibility.idle_correlations.contains(&deviations.values)
    {
        Autoregression { shape, along: Year }.correlate(&mut normals, value(between_years));
        Autoregression { shape, along: Age }.correlate(&mut normals, value(between_ages));
    }
    // The last SD holds for all older ages.
    let sds: Vec<f64> = [&deviations.sd].into_iter().chain(&deviations.older_sd).map(|&id| value(id)).collect();
    for (place, deviation) in normals.iter_mut().enumerate() {
        *deviation *= sds[shape.index(place, Age).min(sds.len() - 1)];
    }
    normals
}

fn shape_of(stock: &Definition, by_year_and_age: ParameterId) -> Shape {
    let parameter = &stock.parameters[by_year_and_age];
    let years = parameter.shape.years().map_or(1, Iterator::count);
    Shape::along(Year, years).with(Age, parameter.values.len() / years)
}
