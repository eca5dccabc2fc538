//! Whether other starts find the same optimum.

use super::trials::{caution, label, last, outcome_of, some_of};
use crate::diagnose::{Jitter, SAME_OPTIMUM, Trial};
use crate::report::figure::{Axis, BLUE, Figure, GREY, Layer, Mark, ORANGE, Panel, RED};
use crate::report::section::{Block, Entry, Section, Table, known, row};
use crate::stock::Stock;

pub(super) fn section(jitter: &Jitter, stock: &Stock) -> Section {
    let (mut section, base) = (Section::new("Jitter"), &jitter.base);
    let all: Vec<&Trial> = jitter.runs.iter().chain(&jitter.phase_orders).collect();
    let excess = |own: &Trial| known(own.objective()) - base.objective;
    let count = |holds: fn(f64) -> bool| all.iter().filter(|own| holds(excess(own))).count();
    let (same, worse, better) =
        (count(|by| by.abs() <= SAME_OPTIMUM), count(|by| by > SAME_OPTIMUM), count(|by| by < -SAME_OPTIMUM));
    let tally = format!(
        "Of {} jittered starts and {} other orders of phases, {same} reached the base's objective of {:.3}, {worse} a \
         worse one and {better} a better one, and {} failed.",
        jitter.runs.len(),
        jitter.phase_orders.len(),
        base.objective,
        count(f64::is_nan)
    );
    let advice = if better > 0 {
        " The base is not the best fit: diagnostics/best-fit holds the model started from the best."
    } else {
        ""
    };
    section.add(Block::Verdict(tally + advice, better == 0 && same > 0));
    if let Some(caution) = caution("base", base) {
        section.add(Block::Verdict(caution, false));
    }
    if !jitter.distant_bounds.is_empty() {
        section.add(format!(
            "Some bounds lie too far from the start to set the size of a jitter, and were taken as missing: those of {}.",
            some_of(&jitter.distant_bounds)
        ));
    }
    let panel = |axis: String, level: f64, value: &dyn Fn(&Trial) -> f64| {
        let points = |orders: bool| {
            (1..)
                .zip(&all)
                .filter(move |(place, _)| (*place > jitter.runs.len() as i32) == orders)
                .map(|(place, own)| (place, value(own)))
        };
        let failed =
            (1..).zip(&all).filter(|(_, own)| own.failure.is_some()).map(|(place, _): (i32, _)| (place, level));
        let layers = [
            Layer::level(label("Base", base), 14, GREY, level),
            Layer::new("Jittered", Mark::Dots, BLUE, points(false)),
            Layer::new("Other phases", Mark::Rings, ORANGE, points(true)),
            Layer::new("Failed", Mark::Crosses, RED, failed),
        ];
        Panel::new(Axis::whole("Fit"), Axis::amount(axis), layers)
    };
    let panels = [
        panel("Objective less the base's".into(), 0.0, &|own| (excess(own) / SAME_OPTIMUM).round() * SAME_OPTIMUM),
        panel(format!("OFL ({})", stock.units.mass), known(base.ofl), &|own| {
            known(own.fit.as_ref().and_then(|fit| fit.ofl))
        }),
    ];
    let caption = format!(
        "With a jitter fraction of {} and seed {}. The objective is a negative log density, so lower is better.",
        jitter.fraction, jitter.seed
    );
    section.add(Figure::new("Fits from other starts", caption, panels));
    let line = |own: &&Trial| {
        let (spawners, ofl) =
            (own.fit.as_ref().and_then(|fit| last(&fit.spawning_biomass)), own.fit.as_ref().and_then(|fit| fit.ofl));
        row![
            own.name.as_str(),
            Entry::Fixed(known(own.objective()), 3),
            Entry::Fixed(excess(own), 3),
            spawners,
            ofl,
            outcome_of(own)
        ]
    };
    let caption = format!(
        "Spawning biomass is the last year's, in {}, and the OFL is in {}.",
        stock.units.spawning, stock.units.mass
    );
    section.add(Table::new(
        "Jitter",
        caption,
        ["Start", "Objective", "Less the base's", "Spawning biomass", "OFL", "Outcome"],
        all.iter().map(line),
    ));
    section
}
