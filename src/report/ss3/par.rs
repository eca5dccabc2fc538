//! `ss3.par`: every parameter of the SS3 model, in the order in which SS3 reads them.

use std::collections::BTreeSet;

use super::places::{Place, places, unplaced};
use crate::estimate::Mode;
use crate::formats::Sources;
use crate::model::ParameterValues;
use crate::stock::{InputError, Origin, Stock};

/// Refuses a model that SS3 has no par file for, and gives a warning if some estimates have no place in it.
pub fn check_par(stock: &Stock, sources: &Sources) -> Result<Option<String>, InputError> {
    if sources.ss3.parameters.is_empty() {
        return Err(Origin::file("--ss3-output")
            .error("ss3.par can be written only for a model that comes from a Stock Synthesis folder")
            .help("give that folder, or a model file that names it as its base"));
    }
    let cells = unplaced(stock, &places(stock, sources));
    let names: BTreeSet<&str> = cells.iter().map(|&(id, _)| stock.parameters[id].name.as_str()).collect();
    let names = Vec::from_iter(names).join(", ");
    Ok((!cells.is_empty())
        .then(|| format!("ss3.par leaves out the values that the SS3 model has no place for: {names}")))
}

pub fn par(stock: &Stock, sources: &Sources, mode: &Mode) -> String {
    let point = mode.coordinates.point(stock, &mode.position);
    let mut text = format!(
        "# Number of parameters = {} Objective function value = {}  Maximum gradient component = {:e}\n",
        stock.estimated_count(),
        mode.evaluation.objective,
        mode.evaluation.max_gradient
    );
    text += "# dummy_parm:\n1\n";
    for place in places(stock, sources) {
        // Twelve digits, as SS3 writes. More could carry a value on a bound past it, by the rounding of a logarithm.
        let values: Vec<String> = values(&place, &point).map(|value| format!("{value:.11e}")).collect();
        text += &format!("# {}:\n{}\n", place.slot.label, values.join(" "));
    }
    text + "# checksum999:\n999\n"
}

/// The values of one of SS3's parameters, on SS3's scale. One that the stock lacks keeps its values as read.
fn values(place: &Place, point: &ParameterValues) -> impl Iterator<Item = f64> {
    place.cells.iter().zip(&place.slot.values).map(|(cell, &as_read)| match *cell {
        Some((id, index)) => place.scale.apply(point.values(id)[index]),
        // A deviation for a year that an overlay took out of its series.
        None if place.is_kept => 0.0,
        None => as_read,
    })
}
