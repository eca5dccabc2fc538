//! The penalties on recruitment deviations and on the initial regime.

use autodiff::Array;

use super::deviations::innovations;
use super::mean_recruitment;
use crate::model::recruitment::annual::{bias_adjustments, deviations_in, fitted_years};
use crate::model::{History, ObjectiveKind, RecordedModel};
use crate::stock::{Dimension, Parameter, ParameterId, SigmaRTerm, Stock, Year};

/// The departures from the curve in the years of the early and main deviations.
fn residuals<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let residual = |year: Year| history.deviation_from_curve(model, year);
    model.graph.concat(&fitted_years(model.stock).map(residual).collect::<Vec<_>>())
}

/// A series over each year's relative SD.
fn standardised<'g>(model: &RecordedModel<'g>, id: ParameterId) -> Array<'g> {
    let (series, relative) = (model.values.natural(id), &model.stock.recruitment.relative_sd);
    let years = model.stock.parameters[id].shape.years().into_iter().flatten();
    let factors: Vec<f64> = years.map(|year| relative.get(&year).map_or(1.0, |share| share.recip())).collect();
    if relative.is_empty() { series } else { series * model.graph.constant(&factors) }
}

/// The sum over the fitted years, which a density on the recruits themselves has.
fn ln_expected<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let calendar = &model.stock.calendar;
    let expected = |year: Year| match year < calendar.first_year {
        true => history.initial_recruits,
        false => history.recruits.expected(&history.years, year, history.year(year).spawning_biomass),
    };
    let years = fitted_years(model.stock).filter(|&year| year <= calendar.last_year);
    model.graph.concat(&years.map(expected).collect::<Vec<_>>()).ln().sum()
}

/// How many times the objective counts `ln sigma_r`. A normal density counts it once for each free deviation.
pub fn ln_sigma_r_terms(stock: &Stock, purpose: ObjectiveKind) -> f64 {
    let freedom = |series: &Parameter| (series.values.len() - usize::from(series.sum_to_zero)) as f64;
    let all_series = stock.recruitment.deviations.all().map(|id| &stock.parameters[id]);
    match stock.compatibility.sigma_r_term {
        _ if !stock.compatibility.log_sd_terms => 0.0,
        SigmaRTerm::ByBiasAdjustment => bias_adjustments(stock, purpose).iter().sum(),
        SigmaRTerm::PerDeviation => all_series.filter(|series| series.is_estimated()).map(freedom).sum(),
    }
}

/// On the early and main deviations, with the `ln sigma_r` terms of all.
pub fn main<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let (stock, values) = (model.stock, &model.values);
    if let Some(mean) = &stock.recruitment.about_mean {
        return mean_recruitment::main(model, history, mean) * model.weight(&stock.objective.weights.recruitment);
    }
    let deviations = &stock.recruitment.deviations;
    let sigma = values.natural(stock.recruitment.sigma_r);
    let correlation = stock.recruitment.autocorrelation.map(|id| values.natural(id));
    let series = match correlation {
        Some(correlation) => vec![innovations(residuals(model, history), correlation, |year| year.checked_sub(1))],
        None if stock.recruitment.deviations_from_r0 => vec![residuals(model, history)],
        None => [deviations.early, deviations.main].into_iter().flatten().map(|id| standardised(model, id)).collect(),
    };
    let squares = model.graph.total(&series.into_iter().map(|series| series.dot(series)).collect::<Vec<_>>());
    let count = ln_sigma_r_terms(stock, model.purpose);
    let mut total = 0.5 * squares / sigma.square() + count * sigma.ln();
    if let (Some(correlation), SigmaRTerm::PerDeviation) = (correlation, stock.compatibility.sigma_r_term) {
        total = total + 0.5 * (count - 1.0).max(0.0) * (1.0 - correlation.square()).ln();
    }
    if stock.compatibility.ln_expected_term && model.purpose != ObjectiveKind::Posterior {
        total = total + ln_expected(model, history);
    }
    total * model.weight(&stock.objective.weights.recruitment)
}

/// On the late deviations, and on any error in the projected catches.
pub fn projected<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let errors = model.stock.projection.catch_error.map(|error| model.values.natural(error.values) / error.sd);
    let late = late(model, history);
    errors.map_or(late, |errors| late + 0.5 * errors.dot(errors))
}

/// On the late deviations. Those in the projection always have a weight of 1.
fn late<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let (stock, values, recruitment) = (model.stock, &model.values, &model.stock.recruitment);
    let Some(id) = recruitment.deviations.late else { return model.graph.scalar(0.0) };
    if let Some(mean) = recruitment.about_mean.as_ref().filter(|mean| mean.late_like_main) {
        return mean_recruitment::late(model, mean, id);
    }
    let years: Vec<Year> = stock.parameters[id].shape.years().into_iter().flatten().collect();
    let weighted = |series: Array<'g>, in_history: f64, projected: f64| {
        let weights = years.iter().map(|&year| if year <= stock.calendar.last_year { in_history } else { projected });
        series.square().dot(model.graph.constant(&weights.collect::<Vec<_>>()))
    };
    let (series, weight) = (values.natural(id), model.weight(&stock.objective.weights.late_recruitment));
    let squares = match recruitment.autocorrelation {
        None => weighted(series, weight, 1.0),
        Some(correlation) => {
            // Stock Synthesis's form of this penalty follows on from the parameter, even if that is measured from R0.
            let before = if stock.compatibility.late_penalty_twice {
                deviations_in(model, &[years[0] - 1])
            } else {
                history.deviation_from_curve(model, years[0] - 1)
            };
            let linked = model.graph.concat(&[before, series]);
            let steps =
                innovations(linked, values.natural(correlation), |year| year.checked_sub(1)).slice(1..linked.len());
            if stock.compatibility.late_penalty_twice {
                steps.dot(steps) + weighted(series, weight, 0.0)
            } else {
                weighted(steps, weight, 1.0)
            }
        }
    };
    0.5 * squares / values.natural(recruitment.sigma_r).square()
}

/// The initial regime stands for the mean of many years' deviations, so its SD is `sigma_r` over the mean age. Any
/// penalty on the deviations' sum is counted with it.
pub fn initial_regime<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let (stock, values) = (model.stock, &model.values);
    let (calendar, weight) = (&stock.calendar, model.weight(&stock.objective.weights.initial_regime));
    let mut terms = Vec::new();
    if let Some(regime) = stock.recruitment.regime.as_ref().filter(|_| weight > 0.0) {
        let natural_mortality = history.year(calendar.last_year).conditions.natural_mortality[0];
        let mean_age =
            1.0 / natural_mortality.select(Dimension::Age, stock.dimensions.plus_age / 2).values().at(0) - 0.5;
        let sd = values.natural(stock.recruitment.sigma_r) / mean_age;
        terms.push(0.5 * weight * (values.in_year(regime, calendar.first_year - 1) / sd).square());
    }
    if stock.compatibility.sum_penalty {
        terms.push(weight * residuals(model, history).sum().square());
    }
    model.graph.total(&terms)
}
