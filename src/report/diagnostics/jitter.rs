//! Whether other starts find the same optimum.

use super::trials::{label, last_value, outcome_of, some_of, warning};
use crate::diagnose::{Jitter, SAME_OPTIMUM, Trial};
use crate::report::figure::{Axis, BLUE, Figure, GREY, Layer, Mark, ORANGE, Panel, RED};
use crate::report::section::{Entry, Section, Table, known, row};
use crate::stock::Stock;

pub(super) fn section(jitter: &Jitter, stock: &Stock) -> Section {
    let mut section = Section::new("Jitter");
    add_tally(&mut section, jitter);
    if let Some(warning) = warning("base", &jitter.base) {
        section.add_warning(warning);
    }
    if !jitter.distant_bounds.is_empty() {
        section.add(format!(
            "Some bounds lie too far from the start to set the size of a jitter, and were taken as missing: those \
             of {}.",
            some_of(&jitter.distant_bounds)
        ));
    }
    section.add(figure(jitter, stock));
    section.add(table(jitter, stock));
    section
}

/// The jittered starts, and then the other orders of phases.
fn trials(jitter: &Jitter) -> impl Iterator<Item = &Trial> {
    jitter.runs.iter().chain(&jitter.phase_orders)
}

/// A trial's objective less the base's, which is NaN if the trial failed.
fn excess(trial: &Trial, jitter: &Jitter) -> f64 {
    known(trial.objective()) - jitter.base.objective
}

fn ofl(trial: &Trial) -> f64 {
    known(trial.fit.as_ref().and_then(|fit| fit.ofl))
}

fn add_tally(section: &mut Section, jitter: &Jitter) {
    let count = |holds: fn(f64) -> bool| trials(jitter).filter(|trial| holds(excess(trial, jitter))).count();
    let same = count(|excess| excess.abs() <= SAME_OPTIMUM);
    let worse = count(|excess| excess > SAME_OPTIMUM);
    let better = count(|excess| excess < -SAME_OPTIMUM);
    let failed = count(f64::is_nan);
    let mut tally = format!(
        "Of {} jittered starts and {} other orders of phases, {same} reached the base's objective of {:.3}, {worse} a \
         worse one and {better} a better one, and {failed} failed.",
        jitter.runs.len(),
        jitter.phase_orders.len(),
        jitter.base.objective
    );
    if better > 0 {
        tally += " The base is not the best fit: diagnostics/best-fit holds the model started from the best.";
    }
    section.add_finding(tally, better == 0 && same > 0);
}

/// One value of each trial, beside the base's. A failed trial is marked at the base's level.
fn panel(jitter: &Jitter, y_label: &str, base_value: f64, value: impl Fn(&Trial) -> f64) -> Panel {
    let mut points = Vec::new();
    let mut failed = Vec::new();
    for (trial, number) in trials(jitter).zip(1_i32..) {
        points.push((number, value(trial)));
        if trial.failure.is_some() {
            failed.push((number, base_value));
        }
    }
    let other_phases = points.split_off(jitter.runs.len());
    let layers = [
        Layer::level(label("Base", &jitter.base), 14, GREY, base_value),
        Layer::new("Jittered", Mark::Dots, BLUE, points),
        Layer::new("Other phases", Mark::Rings, ORANGE, other_phases),
        Layer::new("Failed", Mark::Crosses, RED, failed),
    ];
    Panel::new(Axis::whole("Fit"), Axis::amount(y_label), layers)
}

fn figure(jitter: &Jitter, stock: &Stock) -> Figure {
    let rounded_excess = |trial: &Trial| (excess(trial, jitter) / SAME_OPTIMUM).round() * SAME_OPTIMUM;
    let panels = [
        panel(jitter, "Objective less the base's", 0.0, rounded_excess),
        panel(jitter, &format!("OFL ({})", stock.units.mass), known(jitter.base.ofl), ofl),
    ];
    let caption = format!(
        "With a jitter fraction of {} and seed {}. The objective is a negative log density, so lower is better.",
        jitter.fraction, jitter.seed
    );
    Figure::new("Fits from other starts", caption, panels)
}

fn table(jitter: &Jitter, stock: &Stock) -> Table {
    let rows = trials(jitter).map(|trial| {
        row![
            trial.name.as_str(),
            Entry::Fixed(known(trial.objective()), 3),
            Entry::Fixed(excess(trial, jitter), 3),
            trial.fit.as_ref().and_then(|fit| last_value(&fit.spawning_biomass)),
            ofl(trial),
            outcome_of(trial)
        ]
    });
    let caption = format!(
        "{} is the last year's, in {}, and the OFL is in {}.",
        stock.spawning_title(),
        stock.spawning_units(),
        stock.units.mass
    );
    let header = ["Start", "Objective", "Less the base's", stock.spawning_title(), "OFL", "Outcome"];
    Table::new("Jitter", caption, header, rows)
}
