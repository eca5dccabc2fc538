//! Several runs side by side.

use super::population::by_year;
use super::{Page, advice, parameters};
use crate::diagnose::{Checks, SERIES};
use crate::report::figure::{Axis, Figure, Layer, Mark, Panel};
use crate::report::section::{Entry, Section, Table, known, row};
use crate::report::shapes::{band, ceiling, relative, series_axis, series_name};
use crate::run::Results;

/// With more runs than this, their intervals would hide each other.
const MOST_BANDS: usize = 3;

/// A run's name, its results and their checks.
type Run = (String, Results, Checks);

/// The first run is the one that the others are measured against.
pub fn comparison(runs: &[Run]) -> Page {
    let mut sections = ["Convergence", "Advice", "The stock", "Parameters", "Predictive skill", "Repeating the runs"]
        .map(Section::new);
    let [verdict, advised, stock, estimated, skill, provenance] = &mut sections;
    let failed: Vec<&str> = runs.iter().filter(|run| !run.1.run.record.converged).map(|run| &*run.0).collect();
    if failed.is_empty() {
        verdict.add_finding("Every run has converged.", true);
    } else {
        verdict.add_warning(format!(
            "These have NOT converged, so do not set catch limits from them: {}.",
            failed.join(", ")
        ));
    }
    let first = &runs[0].1.stock;
    if runs.iter().any(|run| {
        run.1.stock.units != first.units
            || run.1.stock.calendar.summary_age != first.calendar.summary_age
            || run.1.stock.fishing.measure != first.fishing.measure
    }) {
        verdict.add_warning(
            "The runs differ in their units, summary age or measure of fishing. The axes are labelled as in the first.",
        );
    }
    advised.add(specifications(runs));
    advised.add(limits(runs));
    SERIES.iter().for_each(|name| stock.add(through_time(runs, name)));
    estimated.add(densities(runs));
    skill.add(predictive(runs));
    let inputs = runs.iter().flat_map(|(name, own, _)| {
        own.run.record.inputs.iter().map(|input| row![name.as_str(), input.path.as_str(), input.sha256.as_str()])
    });
    provenance.add(Table::new("Inputs", "Each run's own report has its settings.", ["Run", "File", "SHA-256"], inputs));
    let names: Vec<&str> = runs.iter().map(|run| &*run.0).collect();
    Page {
        title: "Comparison of runs".into(),
        subtitle: names.join(", "),
        sections: sections.into_iter().filter(|own| !own.blocks.is_empty()).collect(),
    }
}

fn specifications(runs: &[Run]) -> Table {
    let line = |(name, results, _): &Run| {
        let (own, last) = (results.advice(), results.stock.calendar.last_year);
        let kind = if results.draws.is_some() { "posterior" } else { "mode" };
        let change = Entry::Change(own.limits.ofl / runs[0].1.advice().limits.ofl - 1.0);
        let settings = format!("{kind}, {}", own.settings());
        row![
            name.as_str(),
            settings,
            own.year,
            results.spread("depletion", last).centre,
            own.biomass,
            own.limits.ofl,
            change,
            own.model_sigma,
            own.sigma,
            own.limits.abc
        ]
    };
    let header =
        ["Run", "Basis", "Year", "Last depletion", "Biomass", "OFL", "Change", "Model's sigma", "Sigma", "ABC"];
    Table::new(
        "Specifications",
        format!("Masses are in {}. The change is in the OFL, from the first run's.", runs[0].1.stock.units.mass),
        header,
        runs.iter().map(line),
    )
}

fn limits(runs: &[Run]) -> Figure {
    let panel = |name: &str, specified: fn(&Results) -> f64| {
        let layers = runs.iter().enumerate().map(|(place, (run, own, _))| {
            Layer::nth(place, run, relative(advice::density(own, name, specified(own)).0))
        });
        Panel::new(
            Axis::free(format!("{} ({})", name.to_uppercase(), runs[0].1.stock.units.mass)),
            Axis::amount("Relative density"),
            layers,
        )
    };
    let panels = [panel("ofl", |own| own.advice().limits.ofl), panel("abc", |own| own.advice().limits.abc)];
    Figure::new("Distributions of the advice", "Of the draws or, after a fit, a lognormal about the estimate.", panels)
}

fn through_time(runs: &[Run], name: &str) -> Figure {
    let all: Vec<_> = runs.iter().map(|(_, own, _)| by_year(own, name, own.stock.calendar.years())).collect();
    let (each, banded) = (|| runs.iter().zip(&all).enumerate(), runs.len() <= MOST_BANDS);
    let bands = each().filter(|_| banded).map(|(place, (run, points))| {
        band(
            &format!("{}, 95% interval", run.0),
            Layer::colour(place),
            0.15,
            points.iter().map(|(year, own)| (*year, own.most)),
        )
        .unlisted()
    });
    let lines = each()
        .map(|(place, (run, points))| Layer::nth(place, &run.0, points.iter().map(|(year, own)| (*year, own.centre))));
    let title = series_name(&runs[0].1.stock, name);
    let axis = series_axis(&runs[0].1.stock, name);
    let (most, cut) = ceiling(all.iter().flatten().map(|(_, own)| own));
    let axis = axis.up_to(most).suited_to(
        all.iter().flatten().map(|own| own.1.centre).filter(|_| name.ends_with("biomass") || name == "depletion"),
    );
    let caption = format!(
        "Medians, or estimates at the mode{}",
        if banded { format!(", with 95% intervals.{cut}") } else { ".".into() }
    );
    Figure::new(title, caption, [Panel::new(Axis::years(), axis, bands.chain(lines))])
}

fn densities(runs: &[Run]) -> Figure {
    let mut panels: Vec<Panel> = Vec::new();
    for (place, (run, results, _)) in runs.iter().enumerate() {
        for (id, title, label) in parameters::key_parameters(&results.stock) {
            let parameter = &results.stock.parameters[id];
            let mut layer = Layer::nth(place, run, relative(parameters::density(results, parameter).0));
            if layer.points.is_empty() {
                let dash = if let Mark::Dashed(dash) = layer.mark { dash } else { 0 };
                layer = Layer::upright(run, dash, layer.colour, parameters::value(results, parameter));
            }
            let new = Panel::new(Axis::free(label), Axis::amount("Relative density"), [layer]).titled(title);
            match panels.iter_mut().find(|panel| panel.title == new.title) {
                Some(panel) => panel.layers.extend(new.layers),
                None => panels.push(new),
            }
        }
    }
    Figure::new(
        "Main parameters",
        "Of the draws or, after a fit, the normal approximation. An upright line is a fixed value.",
        panels,
    )
}

fn predictive(runs: &[Run]) -> Table {
    let first = runs.iter().find(|run| run.2.loo.is_some());
    let line = |(name, _, checks): &Run| {
        let (own, against) = (checks.loo?, checks.against(&first?.2));
        let (difference, error) = (known(against.map(|own| own.1)), known(against.map(|own| own.2)));
        let numbers = [own.elpd_loo, own.se, own.p_loo].map(|value| Entry::Fixed(value, 1));
        let compared =
            row![Entry::count(against.map_or(0, |own| own.0)), Entry::Fixed(difference, 1), Entry::Fixed(error, 1)];
        Some(
            [
                &row![name.as_str(), Entry::count(own.observations)][..],
                &numbers,
                &[Entry::count(own.unreliable)],
                &compared,
            ]
            .concat(),
        )
    };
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
        sampled run, over only the \
                   observations that both have with the same values and weights. One under twice its standard error \
                   says little.";
    Table::new("Leave-one-out cross-validation", caption, header, runs.iter().filter_map(line))
}
