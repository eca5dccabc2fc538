//! The density of recruitment deviations with its draw, and the penalty on the initial regime.

use autodiff::Array;

use super::autoregression::Autoregression;
use super::mean_recruitment;
use crate::model::recruitment::deviations::{bias_adjustments, deviations_in, fitted_years};
use crate::model::{History, ObjectiveKind, RecordedModel};
use crate::stock::{Definition, Dimension, Parameter, ParameterId, SigmaRTerm, Stock, Year, Years};

/// On the early and main deviations `d`, with the `ln sigma_r` terms of all (Methot and Taylor 2011):
///
/// `sum of d^2 / (2 sigma_r^2) + k ln sigma_r`
///
/// With an autocorrelation `p`, each `d` gives way to its [innovation](Autoregression), and the normal density gains
/// `(k - 1) ln(1 - p^2) / 2`.
pub fn main<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let stock = model.stock;
    let recruitment = &stock.recruitment;
    let weight = model.weight(&stock.objective.weights.recruitment);
    if let Some(mean) = &recruitment.about_mean {
        return mean_recruitment::main(model, history, mean) * weight;
    }
    let sigma_r = model.values.natural(recruitment.sigma_r);
    let correlation = recruitment.autocorrelation.map(|id| model.values.natural(id));
    let all_series = match correlation {
        Some(correlation) => vec![innovations(departures_from_curve(model, history), correlation)],
        None if recruitment.deviations_from_r0 => vec![departures_from_curve(model, history)],
        None => {
            let fitted = [recruitment.deviations.early, recruitment.deviations.main].into_iter().flatten();
            fitted.map(|id| over_relative_sd(model, id)).collect()
        }
    };
    let squares: Vec<Array> = all_series.into_iter().map(|series| series.dot(series)).collect();
    let count = ln_sigma_r_terms(stock, model.purpose);
    let mut total = 0.5 * model.graph.total(&squares) / sigma_r.square() + count * sigma_r.ln();
    if let Some(correlation) = correlation
        && stock.compatibility.sigma_r_term == SigmaRTerm::PerDeviation
    {
        total = total + 0.5 * (count - 1.0).max(0.0) * (1.0 - correlation.square()).ln();
    }
    if stock.compatibility.ln_expected_term && model.purpose != ObjectiveKind::Posterior {
        total = total + ln_expected_recruits(model, history);
    }
    total * weight
}

/// A draw of one series from [`main`] or [`late`]. It follows on from any series that ends in the year before.
pub(super) fn draw(stock: &Definition, series: ParameterId, years: Years, normals: Vec<f64>) -> Vec<f64> {
    let recruitment = &stock.recruitment;
    let value = |id: ParameterId| stock.parameters[id].values[0];
    let sigma = match &recruitment.about_mean {
        Some(mean) if mean.late_like_main || recruitment.deviations.main == Some(series) => mean.sd,
        _ => value(recruitment.sigma_r),
    };
    let Some(correlation) = recruitment.autocorrelation.map(value) else {
        let sd = |year: Year| sigma * recruitment.relative_sd.get(&year).unwrap_or(&1.0);
        return normals.into_iter().zip(years).map(|(normal, year)| normal * sd(year)).collect();
    };
    let ends_before = |other: &&Parameter| other.shape.years().is_some_and(|other| other.end() + 1 == *years.start());
    let earlier = recruitment.deviations.all().map(|id| &stock.parameters[id]).find(ends_before);
    let previous = earlier.and_then(|earlier| earlier.values.last()).map(|last| last / sigma);
    let mut linked: Vec<f64> = previous.into_iter().chain(normals).collect();
    Autoregression::over_years(linked.len()).correlate(&mut linked, correlation);
    linked.into_iter().skip(usize::from(previous.is_some())).map(|standardised| standardised * sigma).collect()
}

/// How many times the objective counts `ln sigma_r`. A normal density counts it once for each free deviation.
pub fn ln_sigma_r_terms(stock: &Stock, kind: ObjectiveKind) -> f64 {
    if !stock.compatibility.log_sd_terms {
        return 0.0;
    }
    let freedom = |series: &Parameter| (series.values.len() - usize::from(series.sum_to_zero)) as f64;
    let all_series = stock.recruitment.deviations.all().map(|id| &stock.parameters[id]);
    let count: f64 = match stock.compatibility.sigma_r_term {
        SigmaRTerm::ByBiasAdjustment => bias_adjustments(stock, kind).iter().sum(),
        SigmaRTerm::PerDeviation => all_series.filter(|series| series.is_estimated()).map(freedom).sum(),
    };
    count * stock.compatibility.log_sd_weight
}

/// On the [late] deviations, plus `sum of e^2 / (2 sd^2)` on any errors `e` in the projected catches.
pub fn projected<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let errors = model.stock.projection.catch_error.map(|error| model.values.natural(error.values) / error.sd);
    let late = late(model, history);
    errors.map_or(late, |errors| late + 0.5 * errors.dot(errors))
}

/// `sum of weight d^2 / (2 sigma_r^2)`, on the late deviations `d` or on their innovations. Those in the projection
/// always have a weight of 1.
fn late<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let stock = model.stock;
    let recruitment = &stock.recruitment;
    let Some(id) = recruitment.deviations.late else { return model.graph.scalar(0.0) };
    if let Some(mean) = recruitment.about_mean.as_ref().filter(|mean| mean.late_like_main) {
        return mean_recruitment::late(model, mean, id);
    }
    let years: Vec<Year> = stock.parameters[id].shape.years().into_iter().flatten().collect();
    let in_history = model.weight(&stock.objective.weights.late_recruitment);
    let weighted_squares = |series: Array<'g>, in_projection: f64| {
        let weight = |&year: &Year| if year <= stock.calendar.last_year { in_history } else { in_projection };
        series.square().dot(model.graph.constant(&years.iter().map(weight).collect::<Vec<_>>()))
    };
    let series = model.values.natural(id);
    let following_on = |previous: Array<'g>, correlation: ParameterId| {
        let linked = model.graph.concat(&[previous, series]);
        innovations(linked, model.values.natural(correlation)).slice(1..linked.len())
    };
    let squares = match recruitment.autocorrelation {
        None => weighted_squares(series, 1.0),
        Some(correlation) if stock.compatibility.late_penalty_twice => {
            // Stock Synthesis's form of this penalty follows on from the parameter, even if that is measured from R0.
            let steps = following_on(deviations_in(model, &[years[0] - 1]), correlation);
            steps.dot(steps) + weighted_squares(series, 0.0)
        }
        Some(correlation) => {
            weighted_squares(following_on(history.deviation_from_curve(model, years[0] - 1), correlation), 1.0)
        }
    };
    0.5 * squares / model.values.natural(recruitment.sigma_r).square()
}

/// The initial regime stands for the mean of many years' deviations, so its SD is `sigma_r` over the mean age `m`, as in
/// Stock Synthesis (Methot and Wetzel 2013):
///
/// `(regime m / sigma_r)^2 / 2`, with `m = 1 / M(A / 2) - 0.5`
///
/// Any penalty `(sum of d)^2` on the deviations is counted with it.
pub fn initial_regime<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let stock = model.stock;
    let weight = model.weight(&stock.objective.weights.initial_regime);
    let mut terms = Vec::new();
    if let Some(regime) = stock.recruitment.regime.as_ref().filter(|_| weight > 0.0) {
        let at_age = history.year(stock.calendar.last_year).conditions.mortality_with_predation(0);
        let natural_mortality = at_age.select(Dimension::Age, stock.dimensions.plus_age / 2).values().at(0);
        let mean_age = 1.0 / natural_mortality - 0.5;
        let sd = model.values.natural(stock.recruitment.sigma_r) / mean_age;
        terms.push(0.5 * weight * (model.values.in_year(regime, stock.calendar.first_year - 1) / sd).square());
    }
    if stock.compatibility.sum_penalty {
        terms.push(weight * departures_from_curve(model, history).sum().square());
    }
    model.graph.total(&terms)
}

fn innovations<'g>(series: Array<'g>, correlation: Array<'g>) -> Array<'g> {
    Autoregression::over_years(series.len()).innovations(series, correlation)
}

/// In the years of the early and main deviations.
fn departures_from_curve<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let departure = |year: Year| history.deviation_from_curve(model, year);
    model.graph.concat(&fitted_years(model.stock).map(departure).collect::<Vec<_>>())
}

/// A series of deviations, over each year's SD relative to `sigma_r`.
fn over_relative_sd<'g>(model: &RecordedModel<'g>, id: ParameterId) -> Array<'g> {
    let series = model.values.natural(id);
    let relative_sd = &model.stock.recruitment.relative_sd;
    if relative_sd.is_empty() {
        return series;
    }
    let years = model.stock.parameters[id].shape.years().into_iter().flatten();
    let factors: Vec<f64> = years.map(|year| relative_sd.get(&year).map_or(1.0, |share| share.recip())).collect();
    series * model.graph.constant(&factors)
}

/// `sum of ln(expected recruits)` over the fitted years, which ASAP's objective has (Legault and Restrepo 1998).
fn ln_expected_recruits<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let calendar = &model.stock.calendar;
    let mut expected = Vec::new();
    for year in fitted_years(model.stock).filter(|&year| year <= calendar.last_year) {
        expected.push(if year < calendar.first_year {
            history.initial_recruits
        } else {
            history.recruits.expected(&history.years, year, history.year(year).spawning_biomass)
        });
    }
    model.graph.concat(&expected).ln().sum()
}
