//! The retrospective analysis.

use std::ops::RangeInclusive;

use super::peels;
use super::trials::outcome;
use crate::diagnose::{Peel, Retro, SERIES};
use crate::report::figure::{Axis, BLACK, Figure, GREY, Layer, Mark, Panel};
use crate::report::section::{Entry, Section, Table, known, row};
use crate::report::shapes::{band, series_axis, series_name};
use crate::stock::{Stock, Year};

/// The figure shows so many years before the earliest peel's last.
const YEARS_BEFORE: i32 = 10;
/// For a long-lived stock, Mohn's rho of spawning biomass in this range gives no concern (Hurtado-Ferro et al. 2015).
const LONG_LIVED_RHO: RangeInclusive<f64> = -0.15..=0.20;
/// For a short-lived stock, Mohn's rho of spawning biomass in this range gives no concern (Hurtado-Ferro et al. 2015).
const SHORT_LIVED_RHO: RangeInclusive<f64> = -0.22..=0.30;

pub(super) fn doubts(retro: &Retro) -> impl Iterator<Item = String> {
    let doubt = |peel: &Peel| Some(peels::doubt(peel.last_year, peel.doubt.as_ref()?));
    [&retro.base].into_iter().chain(&retro.peels).filter_map(doubt)
}

pub(super) fn section(retro: &Retro, stock: &Stock) -> Section {
    let mut section = Section::new("Retrospective analysis");
    let is_acceptable = SHORT_LIVED_RHO.contains(&mohns_rho(retro, "spawning_biomass"));
    section.add_finding(conclusion(retro, stock), is_acceptable && retro.base.failure.is_none());
    if retro.base.failure.is_some() {
        section.add_warning("The fit to all the data has NOT converged, so rho cannot be trusted.");
    }
    for doubt in doubts(retro) {
        section.add_warning(doubt);
    }
    peels::add_notes(&mut section, retro.bias_ramp, retro.peels.iter().map(|peel| &peel.without_data));
    section.add(figure(retro, stock));
    section.add(table(retro, stock));
    section
}

/// NaN if no peel gives one.
fn mohns_rho(retro: &Retro, quantity: &str) -> f64 {
    known(retro.mohns_rho.get(quantity).copied().flatten())
}

fn conclusion(retro: &Retro, stock: &Stock) -> String {
    let rho = mohns_rho(retro, "spawning_biomass");
    if !rho.is_finite() {
        return "There is no Mohn's rho: no peel both leaves out data and has a fit to compare.".into();
    }
    let judgement = if LONG_LIVED_RHO.contains(&rho) {
        "That is within the usual limits for any stock (-0.15 to 0.20)."
    } else if SHORT_LIVED_RHO.contains(&rho) {
        "That is within the usual limits for a short-lived stock (-0.22 to 0.30), but not for a long-lived one \
         (-0.15 to 0.20)."
    } else if rho > 0.0 {
        "That is beyond the usual limits: estimates have tended to fall as data were added."
    } else {
        "That is beyond the usual limits: estimates have tended to rise as data were added."
    };
    let compared = retro.peels.iter().filter(|peel| retro.difference(peel, "spawning_biomass").is_some()).count();
    format!(
        "Mohn's rho of {} is {rho:.3}, from {compared} of {} peels. {judgement}",
        stock.spawning_name(),
        retro.peels.len()
    )
}

fn series_from(first_year: Year, peel: &Peel, quantity: &str) -> Vec<(Year, f64)> {
    let Some(series) = peel.series.get(quantity) else { return Vec::new() };
    series.range(first_year..).map(|(&year, &value)| (year, value)).collect()
}

fn panel(retro: &Retro, quantity: &str, stock: &Stock) -> Panel {
    let first_year = retro.peels.last().map_or(stock.calendar.first_year, |peel| peel.last_year - YEARS_BEFORE);
    let base_name = if retro.base.failure.is_some() { "All data (not converged)" } else { "All data" };
    let base = series_from(first_year, &retro.base, quantity);
    let intervals = retro.base.intervals.get(quantity).into_iter().flat_map(|by_year| by_year.range(first_year..));
    let mut layers = vec![
        band("95% interval with all data", GREY, 0.2, intervals.map(|(&year, &ends)| (year.into(), ends))),
        Layer::new(base_name, Mark::Line, BLACK, base.clone()),
    ];
    for (place, peel) in retro.peels.iter().enumerate() {
        let name = format!("To {}", peel.last_year);
        let points = series_from(first_year, peel, quantity);
        layers.push(Layer::nth(place, &name, points.clone()));
        layers.push(Layer::new(name, Mark::Dots, Layer::colour(place), points.last().copied()));
    }
    let highest = layers.iter().flat_map(|layer| &layer.points).map(|point| point.y).fold(0.0, f64::max);
    let y = series_axis(stock, quantity).up_to(1.5 * highest).suited_to(base.into_iter().map(|(_, value)| value));
    let title = format!("Mohn's rho {}", Entry::Fixed(mohns_rho(retro, quantity), 3).text());
    Panel::new(Axis::years(), y, layers).titled(title)
}

fn figure(retro: &Retro, stock: &Stock) -> Figure {
    let basis = if retro.posterior { "Posterior medians" } else { "Estimates at the mode" };
    let caption = format!(
        "{basis}, with the indices and compositions after each year left out. Catches stay, unless F is penalised."
    );
    let quantities = ["spawning_biomass", "depletion", "recruitment", "fishing_mortality"];
    let panels = quantities.map(|quantity| panel(retro, quantity, stock));
    Figure::new("Retrospective patterns", caption, panels).of_height(600)
}

fn peel_row(retro: &Retro, peel: &Peel) -> Vec<Entry> {
    let mut row = row![peel.last_year.to_string()];
    row.extend(SERIES.map(|quantity| Entry::Fixed(known(retro.difference(peel, quantity)), 3)));
    if peel.left_out == 0 && peel.failure.is_none() {
        row.push("leaves out no data, so it does not count".into());
    } else {
        row.push(outcome(peel.failure.as_ref()).into());
    }
    row
}

fn table(retro: &Retro, stock: &Stock) -> Table {
    let mut rows: Vec<_> = retro.peels.iter().map(|peel| peel_row(retro, peel)).collect();
    if retro.base.failure.is_some() {
        rows.push(peel_row(retro, &retro.base));
    }
    let mut means = row!["Mohn's rho"];
    means.extend(SERIES.map(|quantity| Entry::Fixed(mohns_rho(retro, quantity), 3)));
    rows.push(means);

    let mut header = vec!["Data up to".to_owned()];
    header.extend(SERIES.map(|quantity| series_name(stock, quantity)));
    header.push("Outcome".into());
    let caption = "Each peel's value in its last year over that with all data, less 1. Mohn's rho is their mean.";
    Table::new("Peels", caption, header, rows)
}
