//! Each fleet's selectivity, retention and discard mortality.

use super::curves::{Curves, LAST_YEAR_REMARK};
use crate::model::{ByYear, Predictions, SelectivityPredictions};
use crate::report::figure::{Axis, Figure};
use crate::stock::{Fleet, Observed, Stock};

/// `quantiles` holds the 2.5%, 50% and 97.5% quantiles of the predictions.
pub(super) fn figures(stock: &Stock, quantiles: &[Predictions; 3]) -> [Figure; 4] {
    let figure = |title: &str, caption: &str, label: &str, curve: fn(&SelectivityPredictions) -> Option<&ByYear>| {
        let mut panels = Vec::new();
        for (place, fleet) in stock.fleets.iter().enumerate().filter(|(_, fleet)| uses_selectivity(fleet)) {
            if let Some(curves) = Curves::of(stock, quantiles, |predictions| curve(&predictions.selectivity[place])) {
                panels.extend(curves.panels(&fleet.name, &Axis::amount(label).including([0.0, 1.0])));
            }
        }
        Figure::new(title, format!("{caption}{LAST_YEAR_REMARK}"), panels)
    };
    let selects_by_length = stock.fleets.iter().any(|fleet| fleet.length_selectivity.is_some());
    let season = if stock.calendar.seasons() > 1 { "first season" } else { "year" };
    let (title, through_lengths) = if selects_by_length {
        let settlement = if stock.dimensions.settlements > 1 { ", for the first settlement" } else { "" };
        let platoon = if stock.dimensions.platoons > 1 { ", in the middle platoon" } else { "" };
        let words = "With selectivity at length, averaged over the lengths of each age in the middle of the";
        ("Selectivity at age", format!("{words} {season}{settlement}{platoon}. "))
    } else {
        ("Selectivity", String::new())
    };
    [
        figure("Selectivity at length", "", "Selectivity (relative)", |fleet| fleet.at_length.as_ref()),
        figure(title, &through_lengths, "Selectivity (relative)", |fleet| {
            fleet.combined.as_ref().or(Some(&fleet.at_age))
        }),
        figure("Retention", "The share of the selected fish that is kept. ", "Share kept", |fleet| {
            fleet.retention.as_ref()
        }),
        figure("Discard mortality", "The share of the discarded fish that dies. ", "Share that dies", |fleet| {
            fleet.discard_mortality.as_ref()
        }),
    ]
}

fn uses_selectivity(fleet: &Fleet) -> bool {
    let needs_it = |observed: &Observed| match observed {
        Observed::Index(index) => index.units.needs_selectivity(),
        _ => true,
    };
    fleet.kills_fish() || fleet.observed.iter().any(needs_it)
}
