//! Tables of the fit to tags and to morph compositions.

use super::fits::flag;
use crate::model::{MorphSample, Predictions};
use crate::report::sheet::Cell::{Number, Text};
use crate::report::sheet::Csv;
use crate::stock::Stock;

/// A row for each period of each release group, with the year and season in which it starts and Pearson's residual.
/// A period after the history has a row only if it has recaptures.
pub(super) fn recaptures(stock: &Stock, fitted: &Predictions) -> Option<String> {
    let (tags, fit) = stock.tags.as_ref().zip(fitted.tags.as_ref())?;
    let mut csv = Csv::new(["group", "used", "period", "year", "season", "observed", "predicted", "residual"]);
    for group in tags.histories(&stock.calendar) {
        for (period, &predicted) in fit.totals[group.place].iter().enumerate() {
            let (year, season) = group.release.time_after(&stock.calendar, period);
            let observed = group.total(period);
            if year <= stock.calendar.last_year || observed > 0.0 {
                let keys = [Text(&group.release.name), flag(period >= group.first_fitted)];
                let time = [period as f64, year.into(), season as f64 + 1.0];
                let numbers = time.into_iter().chain([observed, predicted, fit.residual(&group, period)]);
                csv.row(keys.into_iter().chain(numbers.map(Number)));
            }
        }
    }
    Some(csv.finish())
}

/// A row for each growth pattern of each sample.
pub(super) fn morphs(stock: &Stock, fitted: &Predictions) -> Option<String> {
    stock.morph_compositions.as_ref()?;
    let mut csv = Csv::new([
        "fleet",
        "used",
        "year",
        "month",
        "growth_pattern",
        "sample_size",
        "observed",
        "predicted",
        "residual",
    ]);
    for sample @ MorphSample { seen, .. } in MorphSample::all(stock) {
        for (pattern, (observed, residual)) in sample.observed().into_iter().zip(sample.residuals(fitted)).enumerate() {
            let keys = [Text(&stock.fleets[seen.fleet].name), flag(seen.used)];
            let predicted = sample.predicted(fitted)[pattern];
            let numbers =
                [seen.year.into(), seen.month, pattern as f64 + 1.0, seen.sample_size, observed, predicted, residual];
            csv.row(keys.into_iter().chain(numbers.map(Number)));
        }
    }
    Some(csv.finish())
}
