//! Likelihood profiles, by component and by fleet.

use std::collections::BTreeSet;

use super::trials::{last_value, outcome_of};
use crate::diagnose::{Profile, ProfilePoint};
use crate::report::figure::{Axis, BLACK, Figure, GREY, Layer, Mark, Panel, RED};
use crate::report::section::{Entry, Section, Table, known, row};
use crate::stock::{COMPONENTS, Stock};

/// Half the 95% point of a chi-square with one degree of freedom.
const CUTOFF: f64 = 1.92;
/// A part that changes by less over the whole profile is not drawn.
const LEAST_CHANGE: f64 = 0.05;

const PRIOR_NOTE: &str = "The objective of each fit leaves out the held parameter's own prior. The total and its \
    change count it, as the base does.";

/// The components that most models have.
const COLOURED: [&str; 6] = ["index", "age_composition", "recruitment", "priors", "deviations", "catch"];

/// A component's place among the styles of line, so that it keeps its colour from one profile to the next. The rarer
/// components come after the places of the fleets.
fn line_style(component: &str) -> usize {
    let place_among = |names: &[&str]| names.iter().position(|&name| name == component);
    place_among(&COLOURED).unwrap_or(20 - place_among(&COMPONENTS).unwrap_or(0) % 9)
}

pub(super) fn section(profiles: &[Profile], stock: &Stock) -> Section {
    let mut section = Section::new("Likelihood profiles");
    for profile in profiles {
        if let Some(doubt) = doubt(profile) {
            section.add_warning(doubt);
        }
        section.add(figure(profile, stock));
        section.add(fits_table(profile, stock));
        if profile.drops_prior {
            section.add(PRIOR_NOTE);
        }
        section.add(components_table(profile));
    }
    section
}

pub(super) fn doubt(profile: &Profile) -> Option<String> {
    profile.doubt.as_ref().map(|doubt| format!("The profile over {} {doubt}.", profile.over))
}

/// A component of the negative log-likelihood along a profile.
struct Component<'a> {
    name: &'static str,
    total: Term,
    by_fleet: Vec<(&'a str, Term)>,
}

/// A term of the objective at each point of a profile. It is NaN where the fit failed.
struct Term(Vec<f64>);

impl Term {
    fn along(profile: &Profile, value: impl Fn(&ProfilePoint) -> Option<f64>) -> Self {
        let value_at =
            |point: &ProfilePoint| if point.trial.fit.is_some() { value(point).unwrap_or(0.0) } else { f64::NAN };
        Self(profile.points.iter().map(value_at).collect())
    }

    fn changes(&self) -> Vec<f64> {
        above_least(&self.0)
    }

    fn moves(&self) -> bool {
        self.changes().iter().any(|&change| change > LEAST_CHANGE)
    }

    fn row(&self, component: &str, fleet: &str) -> Vec<Entry> {
        let mut row = row![component, fleet];
        row.extend(self.0.iter().map(|&value| Entry::Fixed(value, 2)));
        row
    }
}

/// The components that any point of the profile has.
fn components(profile: &Profile) -> Vec<Component<'_>> {
    let mut components = Vec::new();
    for name in COMPONENTS {
        if !profile.points.iter().any(|point| point.components.contains_key(name)) {
            continue;
        }
        let values_by_fleet = profile.points.iter().filter_map(|point| point.fleets.get(name));
        let fleets: BTreeSet<&str> = values_by_fleet.flat_map(|values| values.keys().map(String::as_str)).collect();
        let mut by_fleet = Vec::new();
        for fleet in fleets {
            by_fleet.push((fleet, Term::along(profile, |point| point.fleets.get(name)?.get(fleet).copied())));
        }
        let total = Term::along(profile, |point| point.components.get(name).copied());
        components.push(Component { name, total, by_fleet });
    }
    components
}

fn above_least(values: &[f64]) -> Vec<f64> {
    let least = values.iter().copied().fold(f64::INFINITY, f64::min);
    values.iter().map(|value| value - least).collect()
}

/// The total objective at each value and then at the base's estimate, less the lowest of them.
fn total_changes(profile: &Profile) -> Vec<f64> {
    let at_estimate = profile.objective_at_estimate.map(|objective| objective + profile.prior_at_estimate);
    let totals: Vec<f64> = profile.points.iter().map(ProfilePoint::total).chain([at_estimate]).map(known).collect();
    above_least(&totals)
}

/// The points of a line, from left to right. `changes` are at each value, and may end with one at the base's estimate.
fn line(profile: &Profile, changes: Vec<f64>) -> Vec<(f64, f64)> {
    let values = profile.values.iter().copied().chain(profile.estimate);
    let mut points: Vec<(f64, f64)> = values.zip(changes).collect();
    points.sort_by(|(first, _), (second, _)| first.total_cmp(second));
    points
}

fn component_layers(profile: &Profile, components: &[Component]) -> Vec<Layer> {
    let fits = profile.values.iter().zip(&profile.objectives);
    let failed = fits.filter(|(_, objective)| objective.is_none()).map(|(&value, _)| (value, 0.0));
    let total = line(profile, total_changes(profile));
    let mut layers = vec![
        Layer::level("95% cutoff", 14, GREY, CUTOFF),
        Layer::upright("Base", 4, BLACK, known(profile.estimate)),
        Layer::new("total", Mark::Line, BLACK, total.clone()),
        Layer::new("total", Mark::Dots, BLACK, total),
        Layer::new("Failed", Mark::Crosses, RED, failed),
    ];
    for Component { name, total, .. } in components.iter().filter(|component| component.total.moves()) {
        layers.push(Layer::nth(line_style(name), name.replace('_', " "), line(profile, total.changes())));
    }
    if profile.drops_prior {
        let prior: Vec<f64> = profile.points.iter().map(|point| known(point.dropped_prior)).collect();
        layers.push(Layer::nth(COLOURED.len(), "its own prior", line(profile, above_least(&prior))));
    }
    layers
}

fn fleet_layers(profile: &Profile, component: &Component, stock: &Stock) -> Vec<Layer> {
    let mut layers = Vec::new();
    for (name, term) in &component.by_fleet {
        let place = stock.fleets.iter().position(|fleet| fleet.name == *name).unwrap_or(0);
        layers.push(Layer::nth(COLOURED.len() + 1 + place, format!("fleet {name}"), line(profile, term.changes())));
    }
    layers
}

fn figure(profile: &Profile, stock: &Stock) -> Figure {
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
    let components = components(profile);
    let mut panels = vec![panel("By component", component_layers(profile, &components))];
    for component in &components {
        if component.by_fleet.len() > 1 && component.by_fleet.iter().any(|(_, term)| term.moves()) {
            let title = format!("By fleet: {}", component.name.replace('_', " "));
            panels.push(panel(&title, fleet_layers(profile, component, stock)));
        }
    }
    let mut caption = String::from(
        "The total is measured from the best fit, and each part from its own lowest point. Parts with their minima \
         far apart are data that disagree.",
    );
    if profile.drops_prior {
        caption += &format!(" {PRIOR_NOTE}");
    }
    Figure::new(format!("Profile over {}", profile.over), caption, panels).of_height(620)
}

fn fits_table(profile: &Profile, stock: &Stock) -> Table {
    let mut rows = Vec::new();
    for ((&value, point), change) in profile.values.iter().zip(&profile.points).zip(total_changes(profile)) {
        let fit = point.trial.fit.as_ref();
        rows.push(row![
            Entry::Exact(value),
            Entry::Fixed(known(point.trial.objective()), 3),
            Entry::Fixed(change, 2),
            fit.and_then(|fit| last_value(&fit.depletion)),
            fit.and_then(|fit| fit.ofl),
            outcome_of(&point.trial)
        ]);
    }
    let caption = format!(
        "The change is from the best of these and the base. Depletion is the last year's, and the OFL is in {}.",
        stock.units.mass
    );
    let header = [&*profile.over, "Objective", "Change", "Depletion", "OFL", "Outcome"];
    Table::new(format!("Fits along {}", profile.over), caption, header, rows)
}

fn components_table(profile: &Profile) -> Table {
    let mut rows = Vec::new();
    for component in components(profile) {
        rows.push(component.total.row(component.name, "all"));
        for (fleet, term) in &component.by_fleet {
            rows.push(term.row(component.name, fleet));
        }
    }
    let header = ["Component".into(), "Fleet".into()].into_iter().chain(profile.values.iter().map(f64::to_string));
    let caption = "The weighted negative log-likelihood at each value.";
    Table::new(format!("Components along {}", profile.over), caption, header, rows).not_for_terminal()
}
