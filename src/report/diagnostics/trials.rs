//! Several fits of one stock as a table and as a figure.

use std::collections::BTreeMap;

use crate::diagnose::{Fit, Trial};
use crate::report::figure::{Axis, BLACK, Figure, Layer, Mark, Panel, Point};
use crate::report::section::{Entry, Section, Table, known, row};
use crate::report::shapes::series_axis;
use crate::stock::{Stock, Year};

/// A fit whose series passes this multiple of the base's highest value is cut there.
const HIGHEST: f64 = 4.0;
/// A biomass above this multiple of the base's has run away.
const RUNAWAY: f64 = 20.0;
/// A sentence names no more parameters than this.
const MOST_NAMES: usize = 6;

/// The first few names, and a count of the rest.
pub(super) fn some_of(names: &[String]) -> String {
    match names.len().checked_sub(MOST_NAMES) {
        Some(others @ 1..) => format!("{} and {others} more", names[..MOST_NAMES].join(", ")),
        _ => names.join(", "),
    }
}

pub(super) fn outcome(failure: Option<&String>) -> String {
    failure.map_or("converged".into(), |failure| format!("FAILED: {failure}"))
}

/// How a trial ended, with any doubt about a fit that has converged.
pub(super) fn outcome_of(trial: &Trial) -> String {
    match trial.fit.as_ref() {
        Some(fit) if !fit.converged => "NOT CONVERGED".into(),
        Some(Fit { doubt: Some(doubt), .. }) => format!("converged, but {doubt}"),
        _ => outcome(trial.failure.as_ref()),
    }
}

/// A fit's name in a figure.
pub(super) fn label(name: &str, fit: &Fit) -> String {
    if fit.converged { name.into() } else { format!("{name} (not converged)") }
}

/// Why a fit's advice cannot be taken as it stands.
pub(super) fn warning(name: &str, fit: &Fit) -> Option<String> {
    if !fit.converged {
        return Some(format!("\"{name}\" has NOT converged, so its advice and any change from it cannot be trusted."));
    }
    fit.doubt.as_ref().map(|doubt| format!("\"{name}\" {doubt}."))
}

/// The value of a series in its last year.
pub(super) fn last_value(values: &BTreeMap<Year, f64>) -> Option<f64> {
    values.values().next_back().copied()
}

/// Why a trial cannot be read beside the base as the others are.
pub(super) fn doubt(trial: &Trial, base: &Trial) -> Option<String> {
    let name = &trial.name;
    let Some((fit, base)) = trial.fit.as_ref().zip(base.fit.as_ref()) else {
        return trial.failure.as_ref().map(|failure| format!("\"{name}\" FAILED: {failure}."));
    };
    if fit.year != base.year {
        return Some(format!("\"{name}\" gives the advice for {}, and the base for {}.", fit.year, base.year));
    }
    if known(fit.biomass) > RUNAWAY * known(base.biomass) {
        return Some(format!(
            "\"{name}\" has over {RUNAWAY} times the base's biomass: its data do not bound the size of the stock."
        ));
    }
    warning(name, fit)
}

/// Adds the table of trials, and a warning for each doubt. The first trial is the base.
pub(super) fn add_table(section: &mut Section, title: &str, remark: &str, trials: &[&Trial], stock: &Stock) {
    section.add(table(title, remark, trials, stock));
    for trial in trials {
        if let Some(doubt) = doubt(trial, trials[0]) {
            section.add_warning(doubt);
        }
    }
}

/// What is wrong with a trial, in a word or two, for the last column of a table.
fn flag(trial: &Trial) -> Option<&'static str> {
    match &trial.fit {
        None => Some("FAILED"),
        Some(fit) if !fit.converged => Some("NOT CONVERGED"),
        Some(fit) => fit.doubt.as_ref().map(|_| "in doubt"),
    }
}

fn table_row(trial: &Trial, base: &Trial) -> Vec<Entry> {
    let of_fit = |value: fn(&Fit) -> Option<f64>| known(trial.fit.as_ref().and_then(value));
    let ofl = of_fit(|fit| fit.ofl);
    let base_ofl = known(base.fit.as_ref().filter(|fit| fit.converged).and_then(|fit| fit.ofl));
    let change = if doubt(trial, base).is_some() { f64::NAN } else { ofl / base_ofl - 1.0 };
    row![
        trial.name.as_str(),
        Entry::Fixed(known(trial.objective()), 2),
        of_fit(|fit| fit.natural_mortality),
        of_fit(|fit| last_value(&fit.depletion)),
        of_fit(|fit| fit.biomass),
        ofl,
        Entry::Change(change),
        of_fit(|fit| fit.model_sigma),
        of_fit(|fit| fit.sigma),
        of_fit(|fit| fit.abc),
        flag(trial).unwrap_or("")
    ]
}

fn table(title: &str, remark: &str, trials: &[&Trial], stock: &Stock) -> Table {
    let mut header = vec!["Model", "Objective", "M", "Depletion", "Biomass", "OFL", "Change", "s", "Sigma", "ABC"];
    if trials.iter().any(|trial| flag(trial).is_some()) {
        header.push("Outcome");
    }
    let caption = format!(
        "At the mode. Depletion is the last year's, biomass is the one that the rule goes by, and s is the model's \
         own sigma. M is per year, and masses are in {}. {remark}",
        stock.units.mass
    );
    Table::new(title, caption, header, trials.iter().map(|trial| table_row(trial, trials[0])))
}

/// The line of the trial at some place in a list: black for the base, which comes first, and coloured for the others.
pub(super) fn line(place: usize, name: &str, points: impl IntoIterator<Item = impl Into<Point>>) -> Layer {
    if place == 0 { Layer::new(name, Mark::Line, BLACK, points) } else { Layer::nth(place - 1, name, points) }
}

/// One series of each trial. The axis suits the first trial that has a fit.
fn panel(trials: &[&Trial], axis: Axis, series: fn(&Fit) -> &BTreeMap<Year, f64>) -> Panel {
    let mut layers = Vec::new();
    for (place, trial) in trials.iter().enumerate() {
        if let Some(fit) = &trial.fit {
            layers.push(line(place, &label(&trial.name, fit), series(fit).clone()));
        }
    }
    let first_fit = trials.iter().find_map(|trial| trial.fit.as_ref());
    let values: Vec<f64> = first_fit.map_or(Vec::new(), |fit| series(fit).values().copied().collect());
    let ceiling = HIGHEST * values.iter().copied().fold(0.0, f64::max);
    Panel::new(Axis::years(), axis.up_to(ceiling).suited_to(values), layers)
}

/// The spawning biomass and the depletion of each trial. The first trial is the base.
pub(super) fn figure(title: &str, trials: &[&Trial], stock: &Stock) -> Figure {
    let panels = [
        panel(trials, series_axis(stock, "spawning_biomass"), |fit| &fit.spawning_biomass),
        panel(trials, series_axis(stock, "depletion"), |fit| &fit.depletion),
    ];
    let caption = format!("At the mode. A plain axis ends at no more than {HIGHEST} times the base's highest value.");
    Figure::new(title, caption, panels).of_height(640)
}
