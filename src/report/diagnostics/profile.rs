//! Likelihood profiles, by component and by fleet.

use std::collections::BTreeSet;

use super::trials::{last, outcome_of};
use crate::diagnose::{Profile, ProfilePoint};
use crate::report::figure::{Axis, BLACK, Figure, GREY, Layer, Mark, Panel, RED};
use crate::report::section::{Block, Entry, Section, Table, known, row};
use crate::stock::{COMPONENTS, Stock};

/// Half the 95% point of a chi-square with one degree of freedom.
const CUTOFF: f64 = 1.92;
/// A part that changes by less over the whole profile is not drawn.
const LEAST_CHANGE: f64 = 0.05;

/// The components that most models have.
const COLOURED: [&str; 6] = ["index", "age_composition", "recruitment", "priors", "deviations", "catch"];

/// Its place among the lines of a figure. The others come after those of the fleets.
fn colour_of(component: &str) -> usize {
    let among = |all: &[&str]| all.iter().position(|&own| own == component);
    among(&COLOURED).unwrap_or(20 - among(&COMPONENTS).unwrap_or(0) % 9)
}

pub(super) fn section(profiles: &[Profile], stock: &Stock) -> Section {
    let mut section = Section::new("Likelihood profiles");
    for profile in profiles {
        if let Some(doubt) = doubt(profile) {
            section.add(Block::Verdict(doubt, false));
        }
        section.add(figure(profile, stock));
        section.add(table(profile, stock));
        if profile.drops_prior {
            section.add(prior_note(profile).trim().to_owned());
        }
        section.add(parts(profile));
    }
    section
}

pub(super) fn doubt(profile: &Profile) -> Option<String> {
    profile.doubt.as_ref().map(|doubt| format!("The profile over {} {doubt}.", profile.over))
}

/// By component, and then by component and fleet: each name with its value at each point.
fn terms(profile: &Profile, by_fleet: bool) -> Vec<(&'static str, Option<&str>, Vec<f64>)> {
    let mut all = Vec::new();
    for name in
        COMPONENTS.into_iter().filter(|&name| profile.points.iter().any(|point| point.components.contains_key(name)))
    {
        let fleets: BTreeSet<&str> = profile
            .points
            .iter()
            .filter_map(|point| point.fleets.get(name))
            .flat_map(|own| own.keys().map(String::as_str))
            .collect();
        for fleet in if by_fleet { fleets.into_iter().map(Some).collect() } else { vec![None] } {
            let values = profile.points.iter().map(|point| {
                let value = fleet.map_or(point.components.get(name), |fleet| point.fleets.get(name)?.get(fleet));
                if point.trial.fit.is_some() { value.copied().unwrap_or(0.0) } else { f64::NAN }
            });
            all.push((name, fleet, values.collect()));
        }
    }
    all
}

fn above_least(values: &[f64]) -> Vec<f64> {
    let least = values.iter().copied().fold(f64::INFINITY, f64::min);
    values.iter().map(|value| value - least).collect()
}

/// At each value and then at the base's estimate, above the lowest of them.
fn totals(profile: &Profile) -> Vec<f64> {
    let at_estimate = profile.objective_at_estimate.map(|objective| objective + profile.prior_at_estimate);
    let all: Vec<f64> = profile.points.iter().map(ProfilePoint::total).chain([at_estimate]).map(known).collect();
    above_least(&all)
}

fn figure(profile: &Profile, stock: &Stock) -> Figure {
    let along = |changes: &[f64]| {
        let values = profile.values.iter().copied().chain(profile.estimate);
        let mut points: Vec<(f64, f64)> = values.zip(changes.iter().copied()).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points
    };
    let label = match &*profile.over {
        "terminal_biomass" => format!(
            "Age-{}+ biomass in {} ({})",
            stock.calendar.summary_age, stock.calendar.last_year, stock.units.mass
        ),
        "natural_mortality" => "Natural mortality (per year)".into(),
        other => other.into(),
    };
    let panel = |title: &str, layers: Vec<Layer>| {
        Panel::new(Axis::free(&label), Axis::amount("Change in the negative log-likelihood"), layers).titled(title)
    };
    let moves = |own: &(_, _, Vec<f64>)| above_least(&own.2).iter().any(|&change| change > LEAST_CHANGE);
    let (components, fleets) = (terms(profile, false), terms(profile, true));
    let failed = profile.values.iter().zip(&profile.objectives).filter(|own| own.1.is_none()).map(|own| (*own.0, 0.0));
    let mut layers = vec![
        Layer::level("95% cutoff", 14, GREY, CUTOFF),
        Layer::upright("Base", 4, BLACK, known(profile.estimate)),
        Layer::new("total", Mark::Line, BLACK, along(&totals(profile))),
        Layer::new("total", Mark::Dots, BLACK, along(&totals(profile))),
        Layer::new("Failed", Mark::Crosses, RED, failed),
    ];
    // A component keeps its colour from one profile to the next, whether or not the others move.
    let moving = components.iter().filter(|own| moves(own));
    layers.extend(moving.map(|own| Layer::nth(colour_of(own.0), own.0.replace('_', " "), along(&above_least(&own.2)))));
    if profile.drops_prior {
        let prior: Vec<f64> = profile.points.iter().map(|point| known(point.dropped_prior)).collect();
        layers.push(Layer::nth(COLOURED.len(), "its own prior", along(&above_least(&prior))));
    }
    let mut panels = vec![panel("By component", layers)];
    for own in fleets.chunk_by(|a, b| a.0 == b.0).filter(|own| own.len() > 1 && own.iter().any(moves)) {
        let layer = |(_, fleet, values): &(_, Option<&str>, Vec<f64>)| {
            let place = stock.fleets.iter().position(|own| Some(&*own.name) == *fleet).unwrap_or(0);
            Layer::nth(
                COLOURED.len() + 1 + place,
                format!("fleet {}", fleet.unwrap_or("")),
                along(&above_least(values)),
            )
        };
        panels.push(panel(&format!("By fleet: {}", own[0].0.replace('_', " ")), own.iter().map(layer).collect()));
    }
    let caption = format!(
        "The total is measured from the best fit, and each part from its own lowest point. Parts with their minima \
         far apart are data that disagree.{}",
        prior_note(profile)
    );
    Figure::new(format!("Profile over {}", profile.over), caption, panels).of_height(620)
}

fn prior_note(profile: &Profile) -> &'static str {
    if profile.drops_prior {
        " The objective of each fit leaves out the held parameter's own prior. The total and its change count it, as \
         the base does."
    } else {
        ""
    }
}

fn table(profile: &Profile, stock: &Stock) -> Table {
    let rows = profile.values.iter().zip(&profile.points).zip(totals(profile)).map(|((&value, point), change)| {
        let (trial, fit) = (&point.trial, point.trial.fit.as_ref());
        let (depletion, ofl) = (fit.and_then(|own| last(&own.depletion)), fit.and_then(|own| own.ofl));
        row![
            Entry::Exact(value),
            Entry::Fixed(known(trial.objective()), 3),
            Entry::Fixed(change, 2),
            depletion,
            ofl,
            outcome_of(trial)
        ]
    });
    let caption = format!(
        "The change is from the best of these and the base. Depletion is the last year's, and the OFL is in {}.",
        stock.units.mass
    );
    Table::new(
        format!("Fits along {}", profile.over),
        caption,
        [&*profile.over, "Objective", "Change", "Depletion", "OFL", "Outcome"],
        rows,
    )
}

fn parts(profile: &Profile) -> Table {
    let mut all = [terms(profile, false), terms(profile, true)].concat();
    all.sort_by_key(|own| COMPONENTS.iter().position(|name| *name == own.0));
    let line = |(name, fleet, values): (&str, Option<&str>, Vec<f64>)| {
        row![name, fleet.unwrap_or("all")]
            .into_iter()
            .chain(values.into_iter().map(|value| Entry::Fixed(value, 2)))
            .collect()
    };
    let header = ["Component".into(), "Fleet".into()].into_iter().chain(profile.values.iter().map(f64::to_string));
    Table::new(
        format!("Components along {}", profile.over),
        "The weighted negative log-likelihood at each value.",
        header,
        all.into_iter().map(line),
    )
    .not_for_terminal()
}
