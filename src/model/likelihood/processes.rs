//! Finds the process that a series of parameters follows, in order to draw from it.

use super::{deviations, recruitment};
use crate::stock::{Definition, ParameterId};

/// Turns independent standard normals, one for each value of a series, into a draw from the series' own density at the
/// stock's values of the other parameters. It gives `None` if the model has no such density for the series.
pub fn draw_process(stock: &Definition, series: ParameterId, normals: Vec<f64>) -> Option<Vec<f64>> {
    let years = stock.parameters[series].shape.years()?;
    if stock.recruitment.deviations.all().any(|id| id == series) {
        return Some(recruitment::draw(stock, series, years, normals));
    }
    let mut by_year = stock.varying().into_iter().filter_map(|varying| varying.deviations);
    if let Some(by_year) = by_year.find(|by_year| by_year.values == series) {
        return deviations::draw_by_year(stock, &by_year, normals);
    }
    let mut by_year_and_age = stock.fleets.iter().flat_map(|fleet| fleet.selectivity_deviations());
    if let Some(by_year_and_age) = by_year_and_age.find(|by_year_and_age| by_year_and_age.values == series) {
        return Some(deviations::draw_by_year_and_age(stock, by_year_and_age, normals));
    }
    let catch_error = stock.projection.catch_error.filter(|error| error.values == series)?;
    Some(normals.into_iter().map(|normal| normal * catch_error.sd).collect())
}
