//! The penalties on recruitment deviations and on the initial regime.

use autodiff::Array;

use crate::model::Model;
use crate::model::recruitment::bias_adjustments;
use crate::stock::{Parameter, SigmaRTerm};

/// On the early and main deviations, with the `ln sigma_r` terms of all.
pub fn main<'g>(model: &Model<'g>) -> Array<'g> {
    let (stock, values) = (model.stock, &model.values);
    let deviations = &stock.recruitment.deviations;
    let sigma = values.natural(stock.recruitment.sigma_r);
    let series = [deviations.early, deviations.main].into_iter().flatten().map(|id| values.natural(id));
    let squares = model.graph.total(&series.map(|series| series.dot(series)).collect::<Vec<_>>());
    let freedom = |series: &Parameter| (series.values.len() - usize::from(series.sum_to_zero)) as f64;
    let count: f64 = match stock.recruitment.sigma_r_term {
        _ if !stock.objective.log_sd_terms => 0.0,
        SigmaRTerm::ByBiasAdjustment => bias_adjustments(stock, model.purpose).iter().sum(),
        SigmaRTerm::PerDeviation => {
            deviations.all().map(|id| &stock.parameters[id]).filter(|series| series.is_estimated()).map(freedom).sum()
        }
    };
    (0.5 * squares / sigma.square() + count * sigma.ln()) * stock.objective.weights.recruitment
}

/// On the late deviations. Those in the projection always have a weight of 1.
pub fn late<'g>(model: &Model<'g>) -> Array<'g> {
    let (stock, values) = (model.stock, &model.values);
    let Some(id) = stock.recruitment.deviations.late else { return model.graph.scalar(0.0) };
    let weight = |year| if year <= stock.calendar.last_year { stock.objective.weights.late_recruitment } else { 1.0 };
    let weights: Vec<f64> = stock.parameters[id].shape.years().into_iter().flatten().map(weight).collect();
    let squares = values.natural(id).square().dot(model.graph.constant(&weights));
    0.5 * squares / values.natural(stock.recruitment.sigma_r).square()
}

/// The initial regime stands for the mean of many years' deviations, so its SD is `sigma_r` over the mean age.
pub fn initial_regime<'g>(model: &Model<'g>) -> Array<'g> {
    let (stock, values) = (model.stock, &model.values);
    let (calendar, weight) = (&stock.calendar, stock.objective.weights.initial_regime);
    let Some(regime) = stock.recruitment.regime.as_ref().filter(|_| weight > 0.0) else {
        return model.graph.scalar(0.0);
    };
    let mean_age = 1.0 / model.natural_mortality(calendar.last_year, 0).at(calendar.plus_age / 2) - 0.5;
    let sd = values.natural(stock.recruitment.sigma_r) / mean_age;
    0.5 * weight * (values.in_year(regime, calendar.first_year - 1) / sd).square()
}
