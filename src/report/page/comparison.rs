//! Several runs side by side.

use super::population::by_year;
use super::{Page, advice, parameters};
use crate::advice::Specification;
use crate::diagnose::{Checks, SERIES};
use crate::report::figure::{Axis, Figure, Layer, Mark, Panel};
use crate::report::section::{Block, Entry, Section, Table, row};
use crate::report::shapes::{band, ceiling, relative, series_axis, series_name};
use crate::run::Results;
use crate::stock::Stock;

/// With more runs than this, their intervals would hide each other.
const MOST_BANDS: usize = 3;

struct Run<'a> {
    name: &'a str,
    results: &'a Results,
    checks: &'a Checks,
}

/// Each run comes as its name, its results and their checks. The others are measured against the first.
pub fn comparison(runs: &[(String, Results, Checks)]) -> Page {
    let runs: Vec<Run> = runs.iter().map(|(name, results, checks)| Run { name, results, checks }).collect();
    let mut sections = vec![
        convergence(&runs),
        Section::of("Advice", [Block::from(specifications(&runs)), limits(&runs).into()]),
        Section::of("The stock", SERIES.map(|quantity| through_time(&runs, quantity))),
        Section::of("Parameters", [densities(&runs)]),
        Section::of("Predictive skill", [cross_validation(&runs)]),
        Section::of("Repeating the runs", [inputs(&runs)]),
    ];
    sections.retain(|section| !section.blocks.is_empty());
    let names: Vec<&str> = runs.iter().map(|run| run.name).collect();
    Page { title: "Comparison of runs".into(), subtitle: names.join(", "), sections }
}

/// Whether the same axes suit both stocks' results.
fn are_measured_alike(first: &Stock, second: &Stock) -> bool {
    first.units == second.units
        && first.counts_eggs() == second.counts_eggs()
        && first.calendar.summary_age == second.calendar.summary_age
        && first.fishing.measure == second.fishing.measure
}

fn convergence(runs: &[Run]) -> Section {
    let mut section = Section::new("Convergence");
    let failed: Vec<&str> = runs.iter().filter(|run| !run.results.run.record.converged).map(|run| run.name).collect();
    if failed.is_empty() {
        section.add_finding("Every run has converged.", true);
    } else {
        let names = failed.join(", ");
        section.add_warning(format!("These have NOT converged, so do not set catch limits from them: {names}."));
    }
    if !runs.iter().all(|run| are_measured_alike(&runs[0].results.stock, &run.results.stock)) {
        section.add_warning(
            "The runs differ in their units, summary age or measure of fishing. Series in different units have \
             panels of their own, and other axes are labelled as in the first.",
        );
    }
    section
}

fn inputs(runs: &[Run]) -> Table {
    let mut rows = Vec::new();
    for run in runs {
        for input in &run.results.run.record.inputs {
            rows.push(row![run.name, input.path.as_str(), input.sha256.as_str()]);
        }
    }
    Table::new("Inputs", "Each run's own report has its settings.", ["Run", "File", "SHA-256"], rows)
}

fn specifications(runs: &[Run]) -> Table {
    let first = runs[0].results;
    let rows = runs.iter().map(|&Run { name, results, .. }| {
        let advice = results.advice();
        let kind = if results.draws.is_some() { "posterior" } else { "mode" };
        row![
            name,
            format!("{kind}, {}", advice.settings()),
            advice.year,
            results.spread("depletion", results.stock.calendar.last_year).centre,
            advice.biomass,
            advice.limits.ofl,
            Entry::Change(advice.limits.ofl / first.advice().limits.ofl - 1.0),
            advice.model_sigma,
            advice.sigma,
            advice.limits.abc
        ]
    });
    let header =
        ["Run", "Basis", "Year", "Last depletion", "Biomass", "OFL", "Change", "Model's sigma", "Sigma", "ABC"];
    let caption = format!("Masses are in {}. The change is in the OFL, from the first run's.", first.stock.units.mass);
    Table::new("Specifications", caption, header, rows)
}

/// The distribution of the OFL or the ABC in each run. `specified` picks its value from a specification.
fn limit_panel(runs: &[Run], quantity: &str, specified: fn(&Specification) -> f64) -> Panel {
    let mut layers = Vec::new();
    for (place, run) in runs.iter().enumerate() {
        let density = advice::density(run.results, quantity, specified(run.results.advice()));
        layers.push(Layer::nth(place, run.name, relative(density.points)));
    }
    let x = Axis::free(format!("{} ({})", quantity.to_uppercase(), runs[0].results.stock.units.mass));
    Panel::new(x, Axis::amount("Relative density"), layers)
}

fn limits(runs: &[Run]) -> Figure {
    let panels =
        [limit_panel(runs, "ofl", |advice| advice.limits.ofl), limit_panel(runs, "abc", |advice| advice.limits.abc)];
    Figure::new("Distributions of the advice", "Of the draws or, after a fit, a lognormal about the estimate.", panels)
}

/// Runs that measure the quantity differently, as in eggs and in tonnes, have panels of their own.
fn through_time(runs: &[Run], quantity: &str) -> Figure {
    let mut labels = Vec::new();
    let mut panels = Vec::new();
    let mut cut = "";
    for run in runs {
        let axis = series_axis(&run.results.stock, quantity);
        if !labels.contains(&axis.label) {
            labels.push(axis.label.clone());
            let (panel, remark) = series_panel(runs, quantity, axis);
            panels.push(panel);
            cut = cut.max(remark);
        }
    }
    let ending = if runs.len() <= MOST_BANDS { format!(", with 95% intervals.{cut}") } else { ".".into() };
    let title = series_name(&runs[0].results.stock, quantity);
    Figure::new(title, format!("Medians, or estimates at the mode{ending}"), panels).in_columns(1)
}

/// The runs whose values belong on this axis, and a sentence if the axis cuts any of their intervals.
fn series_panel(runs: &[Run], quantity: &str, axis: Axis) -> (Panel, &'static str) {
    let has_bands = runs.len() <= MOST_BANDS;
    let mut bands = Vec::new();
    let mut lines = Vec::new();
    let mut spreads = Vec::new();
    for (place, &Run { name, results, .. }) in runs.iter().enumerate() {
        if series_axis(&results.stock, quantity).label != axis.label {
            continue;
        }
        let points = by_year(results, quantity, results.stock.calendar.years());
        if has_bands {
            let intervals = points.iter().map(|(year, spread)| (*year, spread.most));
            bands.push(band(&format!("{name}, 95% interval"), Layer::colour(place), 0.15, intervals).unlisted());
        }
        lines.push(Layer::nth(place, name, points.iter().map(|(year, spread)| (*year, spread.centre))));
        spreads.extend(points.into_iter().map(|(_, spread)| spread));
    }

    let (top, cut) = ceiling(spreads.iter());
    let mut axis = axis.up_to(top);
    if quantity.ends_with("biomass") || quantity == "depletion" {
        axis = axis.suited_to(spreads.iter().map(|spread| spread.centre));
    }
    (Panel::new(Axis::years(), axis, bands.into_iter().chain(lines)), cut)
}

fn densities(runs: &[Run]) -> Figure {
    let mut panels: Vec<Panel> = Vec::new();
    for (place, &Run { name, results, .. }) in runs.iter().enumerate() {
        for key in parameters::key_parameters(&results.stock) {
            let parameter = &results.stock.parameters[key.id];
            let mut layer = Layer::nth(place, name, relative(parameters::density(results, parameter).points));
            if layer.points.is_empty() {
                let dash = if let Mark::Dashed(dash) = layer.mark { dash } else { 0 };
                layer = Layer::upright(name, dash, layer.colour, parameters::value(results, parameter));
            }
            let new =
                Panel::new(Axis::free(key.axis_label), Axis::amount("Relative density"), [layer]).titled(key.title);
            match panels.iter_mut().find(|panel| panel.title == new.title) {
                Some(panel) => panel.layers.extend(new.layers),
                None => panels.push(new),
            }
        }
    }
    let caption = "Of the draws or, after a fit, the normal approximation. An upright line is a fixed value.";
    Figure::new("Main parameters", caption, panels)
}

fn cross_validation(runs: &[Run]) -> Table {
    let first_sampled = runs.iter().find(|run| run.checks.loo.is_some());
    let mut rows = Vec::new();
    for run in runs {
        let Some((loo, first)) = run.checks.loo.zip(first_sampled) else { continue };
        let (in_common, difference, error) = run.checks.against(first.checks).unwrap_or((0, f64::NAN, f64::NAN));
        rows.push(row![
            run.name,
            Entry::count(loo.observations),
            Entry::Fixed(loo.elpd_loo, 1),
            Entry::Fixed(loo.se, 1),
            Entry::Fixed(loo.p_loo, 1),
            Entry::count(loo.unreliable),
            Entry::count(in_common),
            Entry::Fixed(difference, 1),
            Entry::Fixed(error, 1)
        ]);
    }
    let header = [
        "Run",
        "Observations",
        "elpd",
        "SE",
        "Effective parameters",
        "Pareto k above 0.7",
        "In common",
        "Difference",
        "SE of it",
    ];
    let caption = "A higher expected log predictive density (elpd) is better. The difference is from the first \
        sampled run, over only the observations that both have with the same values and weights. One under twice its \
        standard error says little.";
    Table::new("Leave-one-out cross-validation", caption, header, rows)
}
