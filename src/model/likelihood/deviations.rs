//! The penalties on parameters' deviations.

use std::f64::consts::TAU;

use autodiff::Array;

use crate::model::RecordedModel;
use crate::model::fishing::selectivity::deviation_sds;
use crate::model::parameters::recorded::gather_or_zero;
use crate::stock::{DeviationPenalty, Deviations, SelectivityDeviations};

/// The inverse of the scale on which a mean square's distance from 1 is penalised.
const VARIANCE_PULL: f64 = 10.0;

pub fn total<'g>(model: &RecordedModel<'g>) -> Array<'g> {
    let stock = model.stock;
    let mut terms: Vec<_> = stock.varying().iter().flat_map(|v| &v.deviations).map(|d| by_year(model, d)).collect();
    terms.extend(stock.fleets.iter().flat_map(|f| &f.selectivity.deviations).map(|d| by_year_and_age(model, d)));
    model.graph.total(&terms) * model.weight(&stock.objective.weights.deviations)
}

/// Each value less `correlation` times the one that `before` points to, over the spread that this leaves.
pub(super) fn innovations<'g>(
    values: Array<'g>,
    correlation: Array<'g>,
    before: impl Fn(usize) -> Option<usize>,
) -> Array<'g> {
    let places = || (0..values.len()).map(&before);
    let kept =
        values.graph().constant(&places().map(|place| f64::from(place.is_some())).collect::<Vec<_>>()) * correlation;
    (values - kept * gather_or_zero(values, places())) / (1.0 - kept.square()).sqrt()
}

fn by_year<'g>(model: &RecordedModel<'g>, deviations: &Deviations) -> Array<'g> {
    let (values, series) = (&model.values, model.values.natural(deviations.values));
    let count = series.len() as f64;
    let kernel = match deviations.autocorrelation.map(|id| values.natural(id)) {
        None => 0.5 * series.dot(series),
        Some(correlation) => {
            // The first year is scaled like the rest, although it has no year before it.
            let steps =
                series - correlation * gather_or_zero(series, (0..series.len()).map(|year| year.checked_sub(1)));
            0.5 * steps.dot(steps) / (1.0 - correlation.square())
        }
    };
    match deviations.penalty {
        DeviationPenalty::Plain => kernel,
        DeviationPenalty::Steps if series.len() > 1 => {
            0.5 * (series.slice(1..series.len()) - series.slice(0..series.len() - 1)).square().sum()
        }
        DeviationPenalty::Steps | DeviationPenalty::Free => model.graph.scalar(0.0),
        DeviationPenalty::LnSd => kernel + count * values.natural(deviations.sd).ln(),
        DeviationPenalty::UnitVariance => kernel + (VARIANCE_PULL * (1.0 - series.dot(series) / count)).square(),
    }
}

fn by_year_and_age<'g>(model: &RecordedModel<'g>, deviations: &SelectivityDeviations) -> Array<'g> {
    let (values, mut series) = (&model.values, model.values.natural(deviations.values));
    let years = model.stock.parameters[deviations.values].shape.years().map_or(1, Iterator::count);
    let ages = series.len() / years;
    let compatibility = &model.stock.compatibility;
    let counted = compatibility.normalised_years.get(&deviations.values).copied().unwrap_or(years);
    let mut ln_determinant = model.graph.scalar(0.0);
    if let Some([by_year, by_age]) = deviations.correlations.map(|ids| ids.map(|id| values.natural(id))) {
        if !compatibility.idle_correlations.contains(&deviations.values) {
            series = innovations(series, by_year, |cell| cell.checked_sub(ages));
            series = innovations(series, by_age, |cell| (cell % ages > 0).then(|| cell - 1));
        }
        ln_determinant = ((years - 1) * ages) as f64 * (1.0 - by_year.square()).ln()
            + (years * (ages - 1)) as f64 * (1.0 - by_age.square()).ln();
    }
    let sds = deviation_sds(values, deviations, ages);
    let squares =
        if sds.len() == 1 { series.dot(series) / sds.square() } else { (series / sds.tile(years)).square().sum() };
    0.5 * (squares + ln_determinant) + (counted * ages / sds.len()) as f64 * (sds.ln() + 0.5 * TAU.ln()).sum()
}
