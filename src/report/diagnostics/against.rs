//! Baranov's values beside those of a report of Stock Synthesis (SS3).

use crate::diagnose::{Agreement, Comparison, Pair};
use crate::report::figure::{Axis, Figure, Layer, Panel};
use crate::report::section::{Entry, Section, Table, known, row};

pub fn against(comparison: &Comparison) -> Section {
    let mut section = Section::new("Comparison with Stock Synthesis");
    let version = comparison.ss3_version.as_ref().map_or(String::new(), |version| format!(", from SS3 {version}"));
    let source =
        if comparison.parameters_from == comparison.report { "that file" } else { &comparison.parameters_from };
    section.add(format!(
        "Baranov's values stand beside those of {}{version}, at the parameters of {source}.",
        comparison.report
    ));
    section.add(likelihood_table(comparison));
    section.add(series_figure(&comparison.series));
    section.add(series_table("Series", &comparison.series));
    section.add(reference_point_table(&comparison.reference_points));
    section.add(series_table("Forecast", &comparison.forecast));
    section.add(stage_table(comparison));
    section.add_finding(verdict(comparison), comparison.verdict == Agreement::Matches);
    for explanation in &comparison.explanations {
        section.add(explanation.as_str());
    }
    section
}

/// The verdict, with the first place where the two programs part.
fn verdict(comparison: &Comparison) -> String {
    let mut text = String::from(match comparison.verdict {
        Agreement::Matches => {
            "Baranov matches SS3: the objective and its components agree within 0.01, and the series, reference \
             points and forecast within 0.1%."
        }
        Agreement::HistoryMatches => {
            "Baranov matches SS3's objective and series, but NOT all of its reference points and forecast."
        }
        Agreement::Differs => "Baranov does NOT match SS3.",
    });
    let mut results = comparison.components.iter().chain(&comparison.reference_points).chain(&comparison.forecast);
    if comparison.verdict == Agreement::Matches && results.any(|pair| pair.remark.is_some()) {
        text += " The marked values differ, for a reason that lies with SS3.";
    }
    if let Some(stage) = &comparison.first_difference
        && let Some(pair) = &stage.first_difference
    {
        text += &format!(" They first part in the {}: {}.", stage.name, both_values(pair));
    }
    text
}

fn both_values(pair: &Pair) -> String {
    format!(
        "{} is {}, and {} in SS3",
        pair.place(),
        six_digits(known(pair.baranov)).text(),
        six_digits(pair.ss3).text()
    )
}

/// A number with as many digits as SS3 prints.
fn six_digits(value: f64) -> Entry {
    if value == 0.0 || !value.is_finite() {
        return Entry::Exact(value);
    }
    let decimals = 5.0 - value.abs().log10().floor();
    if decimals > 10.0 { Entry::Number(value) } else { Entry::Fixed(value, decimals.max(0.0) as usize) }
}

fn mark(pair: &Pair) -> Entry {
    if pair.agrees { "".into() } else { pair.remark.as_deref().unwrap_or("DIFFERS").into() }
}

fn likelihood_table(comparison: &Comparison) -> Table {
    let cells = |name: &str, pair: &Pair| {
        let [baranov, ss3, difference] =
            [known(pair.baranov), pair.ss3, pair.difference()].map(|value| Entry::Fixed(value, 4));
        row![name, pair.fleet.as_deref().unwrap_or(""), baranov, ss3, difference, mark(pair)]
    };
    let mut rows = vec![cells("objective", &comparison.objective)];
    for component in &comparison.components {
        let name = component.name.replace('_', " ");
        rows.push(cells(&name, component));
        let parts = comparison.components_by_fleet.iter().filter(|part| part.name == component.name);
        // A part that rounds to nothing in both programs tells the reader nothing.
        let shown = parts.filter(|part| !part.agrees || part.ss3.abs() >= 5e-5);
        rows.extend(shown.map(|part| cells(&name, part)));
    }
    let header = ["component", "fleet", "Baranov", "SS3", "difference", "agreement"];
    Table::new("Objective", "The weighted components, in total and by fleet.", header, rows)
}

fn value_cells(pair: &Pair) -> Vec<Entry> {
    let percent = Entry::Fixed(100.0 * pair.relative_difference(), 4);
    row![six_digits(known(pair.baranov)), six_digits(pair.ss3), percent, mark(pair)]
}

fn by_name(pairs: &[Pair]) -> impl Iterator<Item = &[Pair]> {
    pairs.chunk_by(|first, second| first.name == second.name)
}

fn series_name(pair: &Pair) -> String {
    pair.name.replace('_', " ")
}

fn series_table(title: &str, pairs: &[Pair]) -> Table {
    let mut rows = Vec::new();
    for series in by_name(pairs) {
        let last = series.len() - 1;
        let size = |place: &usize| (!series[*place].agrees, series[*place].relative_difference().abs());
        let furthest = (0..=last).max_by(|a, b| size(a).partial_cmp(&size(b)).unwrap_or(std::cmp::Ordering::Equal));
        let mut shown = vec![0, furthest.unwrap_or(0), last];
        shown.dedup();
        for pair in shown.into_iter().map(|place| &series[place]) {
            rows.push([row![series_name(pair), pair.year.unwrap_or_default()], value_cells(pair)].concat());
        }
    }
    let caption = "The first year, the last, and the one in which the two programs are furthest apart.";
    Table::new(title, caption, ["quantity", "year", "Baranov", "SS3", "difference (%)", "agreement"], rows)
}

fn series_figure(pairs: &[Pair]) -> Figure {
    let panels = by_name(pairs).map(|series| {
        let line = |value: fn(&Pair) -> f64| -> Vec<(f64, f64)> {
            series.iter().map(|pair| (f64::from(pair.year.unwrap_or_default()), value(pair))).collect()
        };
        let layers =
            [Layer::nth(0, "Baranov", line(|pair| known(pair.baranov))), Layer::nth(1, "SS3", line(|pair| pair.ss3))];
        Panel::new(Axis::years(), Axis::amount(series_name(&series[0])), layers)
    });
    Figure::new("Series of Baranov and SS3", "Both programs at the same parameters.", panels).of_height(600)
}

fn reference_point_table(pairs: &[Pair]) -> Table {
    let rows = pairs.iter().map(|pair| [row![pair.name.as_str()], value_cells(pair)].concat());
    let header = ["quantity", "Baranov", "SS3", "difference (%)", "agreement"];
    Table::new("Reference points", "Under SS3's labels.", header, rows)
}

fn stage_table(comparison: &Comparison) -> Table {
    let rows = comparison.stages.iter().map(|stage| {
        let first = stage.first_difference.as_ref().map_or(String::new(), both_values);
        row![stage.name.as_str(), Entry::count(stage.compared), Entry::count(stage.differing), first]
    });
    let caption = "Each stage follows from those above it, so the first that differs points at the cause.";
    Table::new("Stages of the computation", caption, ["stage", "compared", "differing", "first difference"], rows)
}
