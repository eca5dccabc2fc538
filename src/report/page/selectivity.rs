//! Each fleet's selectivity at age.

use crate::model::Predictions;
use crate::report::figure::{Axis, BLUE, Figure, GREY, Layer, Mark, Panel};
use crate::report::shapes::band;
use crate::stock::{Dimension, Fleet, Sex, Stock, Year};

/// `quantiles` holds the 2.5%, 50% and 97.5% quantiles of the predictions.
pub(super) fn figure(stock: &Stock, quantiles: &[Predictions; 3]) -> Figure {
    let sexes = stock.dimensions.sexes;
    let mut panels = Vec::new();
    for (place, fleet) in stock.fleets.iter().enumerate().filter(|(_, fleet)| uses_selectivity(fleet)) {
        for sex in 0..sexes {
            let title =
                if sexes > 1 { format!("{}, {}", fleet.name, Sex::BOTH[sex].name()) } else { fleet.name.clone() };
            let layers = layers(stock, quantiles, place, sex);
            panels.push(Panel::new(Axis::ages(), Axis::amount("Selectivity (relative)"), layers).titled(title));
        }
    }
    Figure::new("Selectivity", "In the last year. Any thin grey lines are the curves of earlier years.", panels)
}

fn uses_selectivity(fleet: &Fleet) -> bool {
    fleet.catches.is_some()
        || fleet.compositions().is_some()
        || fleet.index().is_some_and(|index| index.units.needs_selectivity())
}

/// The last year's curve with its interval, over each different curve of an earlier year.
fn layers(stock: &Stock, [lower, median, upper]: &[Predictions; 3], fleet: usize, sex: usize) -> Vec<Layer> {
    let calendar = &stock.calendar;
    let at_age = |predictions: &Predictions, year: Year| {
        let year = (year - calendar.first_year) as usize;
        predictions
            .selectivity
            .at(&[(Dimension::Fleet, fleet), (Dimension::Year, year), (Dimension::Sex, sex)])
            .to_vec()
    };
    let curve = |year: Year| at_age(median, year).into_iter().enumerate().map(|(age, value)| (age as f64, value));

    let mut layers = Vec::new();
    for year in calendar.first_year..calendar.last_year {
        if at_age(median, year) != at_age(median, year + 1) {
            layers.push(Layer::new(format!("Until {year}"), Mark::Thin, GREY, curve(year)).unlisted());
        }
    }
    let lower = at_age(lower, calendar.last_year);
    let upper = at_age(upper, calendar.last_year);
    if lower != upper {
        let ends = (0..lower.len()).map(|age| (age as f64, [lower[age], upper[age]]));
        layers.push(band("95% interval", BLUE, 0.25, ends));
    }
    layers.push(Layer::new(calendar.last_year.to_string(), Mark::Line, BLUE, curve(calendar.last_year)));
    layers
}
