//! Several fits of one stock as a table and as a figure.

use crate::diagnose::{Fit, Trial};
use crate::report::figure::{Axis, BLACK, Figure, Layer, Mark, Panel};
use crate::report::section::{Block, Entry, Section, Table, known, row};
use crate::report::shapes::series;
use crate::stock::Stock;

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

/// With any doubt about a fit that has converged.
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
pub(super) fn caution(name: &str, fit: &Fit) -> Option<String> {
    if !fit.converged {
        return Some(format!("\"{name}\" has NOT converged, so its advice and any change from it cannot be trusted."));
    }
    fit.doubt.as_ref().map(|doubt| format!("\"{name}\" {doubt}."))
}

pub(super) fn last(values: &std::collections::BTreeMap<i32, f64>) -> Option<f64> {
    values.values().next_back().copied()
}

/// Why a trial cannot be read beside the base as the others are.
pub(super) fn doubt(trial: &Trial, base: &Trial) -> Option<String> {
    let (name, Some((own, base))) = (&trial.name, trial.fit.as_ref().zip(base.fit.as_ref())) else {
        return trial.failure.as_ref().map(|failure| format!("\"{}\" FAILED: {failure}.", trial.name));
    };
    if own.year != base.year {
        return Some(format!("\"{name}\" gives the advice for {}, and the base for {}.", own.year, base.year));
    }
    if known(own.biomass) > RUNAWAY * known(base.biomass) {
        return Some(format!(
            "\"{name}\" has over {RUNAWAY} times the base's biomass: its data do not bound the size of the stock."
        ));
    }
    caution(name, own)
}

/// The table, and a verdict for each doubt. The first trial is the base.
pub(super) fn add_table(section: &mut Section, title: &str, remark: &str, trials: &[&Trial], stock: &Stock) {
    section.add(table(title, remark, trials, stock));
    trials.iter().filter_map(|own| doubt(own, trials[0])).for_each(|doubt| section.add(Block::Verdict(doubt, false)));
}

/// For the last column of a table.
fn mark(trial: &Trial) -> Option<&'static str> {
    match &trial.fit {
        None => Some("FAILED"),
        Some(fit) if !fit.converged => Some("NOT CONVERGED"),
        Some(fit) => fit.doubt.as_ref().map(|_| "in doubt"),
    }
}

fn table(title: &str, remark: &str, trials: &[&Trial], stock: &Stock) -> Table {
    let base = trials.first().and_then(|own| own.fit.as_ref().filter(|fit| fit.converged)?.ofl);
    let line = |trial: &&Trial| {
        let part = |part: fn(&Fit) -> Option<f64>| known(trial.fit.as_ref().and_then(part));
        let (ofl, objective) = (part(|own| own.ofl), Entry::Fixed(known(trial.objective()), 2));
        let stock = row![
            trial.name.as_str(),
            objective,
            part(|own| own.natural_mortality),
            part(|own| last(&own.depletion)),
            part(|own| own.biomass)
        ];
        let change = if doubt(trial, trials[0]).is_some() { f64::NAN } else { ofl / known(base) - 1.0 };
        let advice =
            row![ofl, Entry::Change(change), part(|own| own.model_sigma), part(|own| own.sigma), part(|own| own.abc)];
        [stock, advice, mark(trial).into_iter().map(Entry::from).collect()].concat()
    };
    let failed = trials.iter().any(|own| mark(own).is_some()).then_some("Outcome");
    let header = ["Model", "Objective", "M", "Depletion", "Biomass", "OFL", "Change", "s", "Sigma", "ABC"]
        .into_iter()
        .chain(failed);
    let caption = format!(
        "At the mode. Depletion is the last year's, biomass is the one that the rule goes by, and s is the model's \
         own sigma. M is per year, and masses are in {}. {remark}",
        stock.units.mass
    );
    Table::new(title, caption, header, trials.iter().map(line))
}

/// The first is the base.
pub(super) fn figure(title: &str, trials: &[&Trial], stock: &Stock) -> Figure {
    let panel = |name: &str, values: fn(&Fit) -> &std::collections::BTreeMap<i32, f64>| {
        let fits = || {
            trials.iter().enumerate().filter_map(|(place, own)| {
                own.fit.as_ref().map(|fit| (place, label(&own.name, fit), values(fit).clone()))
            })
        };
        let layers = fits().map(|(place, name, points)| match place {
            0 => Layer::new(name, Mark::Line, BLACK, points),
            _ => Layer::nth(place - 1, name, points),
        });
        let most = HIGHEST * fits().take(1).flat_map(|own| own.2.into_values()).fold(0.0, f64::max);
        Panel::new(
            Axis::years(),
            series(stock, name).1.up_to(most).suited_to(fits().take(1).flat_map(|own| own.2.into_values())),
            layers,
        )
    };
    let panels = [panel("spawning_biomass", |own| &own.spawning_biomass), panel("depletion", |own| &own.depletion)];
    Figure::new(
        title,
        format!("At the mode. A plain axis ends at no more than {HIGHEST} times the base's highest value."),
        panels,
    )
    .of_height(640)
}
