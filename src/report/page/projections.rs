//! The coming years under the rule and under other catches.

use serde_json::Value;

use super::population::{by_year, centre};
use super::unconverged::marked;
use crate::advice::DecisionRow;
use crate::report::figure::{Axis, BLACK, Figure, GREY, Layer, Mark, Panel};
use crate::report::section::{Entry, Section, Table, known, row};
use crate::report::shapes::{band, series_axis};
use crate::run::Results;

/// The figure starts so many years before the management year.
const YEARS_BEFORE: i32 = 6;

pub(super) fn section(results: &Results) -> Section {
    let mut section = Section::new("Projections");
    if results.stride > 1 {
        section.add(format!(
            "The later years and the streams come from one draw in {}. `baranov advise` uses them all.",
            results.stride
        ));
    }
    if let Some(warning) = results.policy.other_catch_left_out() {
        section.add_warning(format!("Warning: {warning}."));
    }
    if let Some(words) = results.policy.other_catch_taken() {
        section.add(words);
    }
    section.add(by_years(results));
    if !results.decision_table.is_empty() {
        section.add(
            "A stream is a catch for each year, taken from every draw: none (0), the last year's (last), what the \
             rule allows (rule) or a multiple of that, the ABC (abc), the catch at the target fishing intensity, and \
             the catch that the rule would allow twice running (stable). `baranov advise` takes others.",
        );
        let rows = distinct(&results.decision_table);
        section.add(streams(results, &rows));
        section.add(decisions(results, &rows));
        section.add(risks(results, &rows));
    }
    section.add(scenarios(results));
    marked(section, results)
}

/// The rows of each stream of catch.
fn by_stream(rows: &[DecisionRow]) -> impl Iterator<Item = &[DecisionRow]> {
    rows.chunk_by(|row, next| row.stream == next.stream)
}

fn have_same_catches(first: &[DecisionRow], second: &[DecisionRow]) -> bool {
    first.iter().zip(second).all(|(first, second)| first.catch == second.catch)
}

/// Streams with the same catches stand once, under all their names.
fn distinct(table: &[DecisionRow]) -> Vec<DecisionRow> {
    let mut streams: Vec<Vec<DecisionRow>> = Vec::new();
    for stream in by_stream(table) {
        let Some(earlier) = streams.iter_mut().find(|earlier| have_same_catches(earlier, stream)) else {
            streams.push(stream.to_vec());
            continue;
        };
        for row in earlier {
            row.stream += &format!(", {}", stream[0].stream);
        }
    }
    streams.concat()
}

/// The middle one of the 5%, 50% and 95% quantiles.
fn median([_, median, _]: [f64; 3]) -> f64 {
    median
}

fn by_years(results: &Results) -> Table {
    let rows = results.years.iter().map(|year| &year.specification).map(|advice| {
        let limits = &advice.limits;
        let sigma = Entry::Fixed(known(advice.sigma), 3);
        row![advice.year, advice.biomass, limits.ofl, sigma, limits.abc, limits.allowed_catch]
    });
    let caption = format!("If each year's allowed catch is taken. Masses are in {}.", results.stock.units.mass);
    Table::new("Advice by year", caption, ["Year", "Biomass", "OFL", "Sigma", "ABC", "Allowed"], rows)
}

/// The depletion of the last years, and its interval in the years ahead under the rule.
fn depletion_background(results: &Results) -> Vec<Layer> {
    let first_year = results.policy.year;
    let past_years = results.stock.calendar.first_year.max(first_year - YEARS_BEFORE)..=first_year - 1;
    let past = by_year(results, "depletion", past_years);
    let mut history: Vec<(f64, f64)> = past.iter().map(|(year, spread)| (*year, spread.centre)).collect();
    let under_rule: Vec<&DecisionRow> = results.decision_table.iter().filter(|row| row.stream == "rule").collect();
    // Fishing before spawning already parts the streams in their first year, so the history joins the rule's stream.
    if let Some(first) = under_rule.first() {
        history.push((first_year.into(), median(first.depletion)));
    }
    let mut intervals = Vec::new();
    if results.draws.is_some() {
        for row in under_rule {
            let [lower, _, upper] = row.depletion;
            intervals.push((f64::from(row.year), [lower, upper]));
        }
    }
    vec![band("90% interval under the rule", GREY, 0.2, intervals), Layer::new("History", Mark::Line, BLACK, history)]
}

fn streams(results: &Results, rows: &[DecisionRow]) -> Figure {
    let stock = &results.stock;
    let mut depletions = depletion_background(results);
    let mut catches = Vec::new();
    for (place, stream) in by_stream(rows).enumerate() {
        let name = &stream[0].stream;
        depletions.push(Layer::nth(place, name, stream.iter().map(|row| (row.year, median(row.depletion)))));
        catches.push(Layer::nth(place, name, stream.iter().map(|row| (row.year, known(row.catch)))));
    }
    let panels = [
        Panel::new(Axis::years(), Axis::amount(format!("Catch ({})", stock.units.mass)), catches),
        Panel::new(Axis::years(), series_axis(stock, "depletion"), depletions),
    ];
    let caption = format!("The catch, and the {} of depletion that it leaves.", centre(results).to_lowercase());
    Figure::new("Projections by stream of catch", caption, panels).of_height(680)
}

/// A row of a table: the stream, the year and the catch, and then some shares.
fn table_row(decision: &DecisionRow, shares: impl IntoIterator<Item = f64>) -> Vec<Entry> {
    let mut row = row![decision.stream.as_str(), decision.year, decision.catch.map_or("".into(), Entry::from)];
    row.extend(shares.into_iter().map(Entry::Share));
    row
}

fn decisions(results: &Results, rows: &[DecisionRow]) -> Table {
    let sampled = results.draws.is_some();
    let line = |row: &DecisionRow| {
        let mut shares =
            if sampled { [row.depletion, row.depletion_by_state].concat() } else { vec![median(row.depletion)] };
        shares.extend(row.fishing_intensity.map(median));
        table_row(row, shares)
    };
    let middle: &[&str] =
        if sampled { &["Depletion 5%", "50%", "95%", "Low state", "Base state", "High state"] } else { &["Depletion"] };
    let catch = format!("Catch ({})", results.stock.units.mass);
    let caption = if sampled {
        format!(
            "Quantiles of depletion, its median in the lowest quarter, middle half and highest quarter of the draws \
             by the last year's {}, and the median fishing intensity.",
            results.stock.spawning_name()
        )
    } else {
        "At the mode. Sampling adds the uncertainty and the risks.".into()
    };
    Table::new(
        "Decision table",
        caption,
        [&["Stream", "Year", &catch], middle, &["Fishing intensity"]].concat(),
        rows.iter().map(line),
    )
}

fn risks(results: &Results, rows: &[DecisionRow]) -> Table {
    let line = |row: &DecisionRow| {
        let risks = row.risks.filter(|_| results.draws.is_some())?;
        let shares = [
            risks.decline,
            risks.below_b40,
            risks.below_b25,
            risks.below_b10,
            risks.intensity_above_100,
            risks.lower_catch_next,
            risks.short_of_catch,
        ];
        Some(table_row(row, shares))
    };
    let catch = format!("Catch ({})", results.stock.units.mass);
    let header = [
        "Stream",
        "Year",
        &catch,
        "Biomass falls",
        "Below 40%",
        "Below 25%",
        "Below 10%",
        "Intensity above 100%",
        "Less allowed next",
        "Catch not yielded",
    ];
    let caption = format!(
        "Shares of the draws. Biomass is the next year's {}, and the levels are shares of unfished.",
        results.stock.spawning_name()
    );
    Table::new("Risks", caption, header, rows.iter().filter_map(line))
}

fn scenarios(results: &Results) -> Table {
    let line = |(name, result): (String, Value)| {
        let number = |key: &str| known(result[key].as_f64());
        let mut row = row![name, result["rule"].as_str().unwrap_or("")];
        row.extend(["year", "category", "pstar"].map(number).map(Entry::Exact));
        row.extend(["biomass", "ofl", "sigma", "abc", "allowed_catch"].map(number).map(Entry::Number));
        row
    };
    let header = ["Scenario", "Rule", "Year", "Category", "P*", "Biomass", "OFL", "Sigma", "ABC", "Allowed"];
    let caption =
        format!("Those that `baranov advise` has kept in the run. Masses are in {}.", results.stock.units.mass);
    Table::new("Scenarios", caption, header, results.run.scenarios().into_iter().map(line))
}
