//! The coming years under the rule and under other catches.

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
             rule allows \
             (rule) or a multiple of that, the ABC (abc), the catch at the target fishing intensity, and the catch \
             that the rule \
             would allow twice running (stable). `baranov advise` takes others.",
        );
        let rows = distinct(&results.decision_table);
        section.add(streams(results, &rows));
        section.add(decisions(results, &rows));
        section.add(risks(results, &rows));
    }
    section.add(scenarios(results));
    marked(section, results)
}

/// Streams with the same catches stand once, under all their names.
fn distinct(table: &[DecisionRow]) -> Vec<DecisionRow> {
    let mut all: Vec<Vec<DecisionRow>> = Vec::new();
    for stream in table.chunk_by(|a, b| a.stream == b.stream) {
        match all.iter_mut().find(|other| other.iter().zip(stream).all(|(a, b)| a.catch == b.catch)) {
            Some(other) => other.iter_mut().for_each(|row| row.stream += &format!(", {}", stream[0].stream)),
            None => all.push(stream.to_vec()),
        }
    }
    all.concat()
}

fn by_years(results: &Results) -> Table {
    let rows = results.years.iter().map(|year| &year.specification).map(|own| {
        row![
            own.year,
            own.biomass,
            own.limits.ofl,
            Entry::Fixed(known(own.sigma), 3),
            own.limits.abc,
            own.limits.allowed_catch
        ]
    });
    let caption = format!("If each year's allowed catch is taken. Masses are in {}.", results.stock.units.mass);
    Table::new("Advice by year", caption, ["Year", "Biomass", "OFL", "Sigma", "ABC", "Allowed"], rows)
}

fn streams(results: &Results, rows: &[DecisionRow]) -> Figure {
    let (stock, first) = (&results.stock, results.policy.year);
    let past = by_year(results, "depletion", stock.calendar.first_year.max(first - YEARS_BEFORE)..=first - 1);
    // Fishing before spawning already parts the streams in their first year.
    let joined =
        results.decision_table.iter().find(|own| own.stream == "rule").map(|own| (first.into(), own.depletion[1]));
    let all: Vec<&[DecisionRow]> = rows.chunk_by(|a, b| a.stream == b.stream).collect();
    let under_rule = results.decision_table.iter().filter(|own| own.stream == "rule" && results.draws.is_some());
    let mut stocks = vec![
        band(
            "90% interval under the rule",
            GREY,
            0.2,
            under_rule.map(|own| (own.year.into(), [own.depletion[0], own.depletion[2]])),
        ),
        Layer::new("History", Mark::Line, BLACK, past.iter().map(|(year, own)| (*year, own.centre)).chain(joined)),
    ];
    let mut catches = Vec::new();
    for (place, stream) in all.iter().enumerate() {
        let name = &stream[0].stream;
        stocks.push(Layer::nth(place, name, stream.iter().map(|own| (own.year, own.depletion[1]))));
        catches.push(Layer::nth(place, name, stream.iter().map(|own| (own.year, known(own.catch)))));
    }
    let panels = [
        Panel::new(Axis::years(), Axis::amount(format!("Catch ({})", stock.units.mass)), catches),
        Panel::new(Axis::years(), series_axis(stock, "depletion"), stocks),
    ];
    let caption = format!("The catch, and the {} of depletion that it leaves.", centre(results).to_lowercase());
    Figure::new("Projections by stream of catch", caption, panels).of_height(680)
}

fn keys(own: &DecisionRow) -> Vec<Entry> {
    row![own.stream.as_str(), own.year, own.catch.map_or("".into(), Entry::from)]
}

fn decisions(results: &Results, rows: &[DecisionRow]) -> Table {
    let sampled = results.draws.is_some();
    let line = |own: &DecisionRow| {
        let intensity = own.fishing_intensity.map(|own| own[1]);
        let shares = if sampled { [own.depletion, own.depletion_by_state].concat() } else { vec![own.depletion[1]] };
        keys(own).into_iter().chain(shares.into_iter().chain(intensity).map(Entry::Share)).collect()
    };
    let middle: &[&str] =
        if sampled { &["Depletion 5%", "50%", "95%", "Low state", "Base state", "High state"] } else { &["Depletion"] };
    let catch = format!("Catch ({})", results.stock.units.mass);
    let caption = if sampled {
        "Quantiles of depletion, its median in the lowest quarter, middle half and highest quarter of the draws by \
         the last year's spawning biomass, and the median fishing intensity."
    } else {
        "At the mode. Sampling adds the uncertainty and the risks."
    };
    Table::new(
        "Decision table",
        caption,
        [&["Stream", "Year", &catch], middle, &["Fishing intensity"]].concat(),
        rows.iter().map(line),
    )
}

fn risks(results: &Results, rows: &[DecisionRow]) -> Table {
    let line = |own: &DecisionRow| {
        let risks = own.risks.filter(|_| results.draws.is_some())?;
        let shares = [
            risks.decline,
            risks.below_b40,
            risks.below_b25,
            risks.below_b10,
            risks.intensity_above_100,
            risks.lower_catch_next,
            risks.short_of_catch,
        ];
        Some(keys(own).into_iter().chain(shares.map(Entry::Share)).collect())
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
    let caption =
        "Shares of the draws. Biomass is the next year's spawning biomass, and the levels are shares of unfished.";
    Table::new("Risks", caption, header, rows.iter().filter_map(line))
}

fn scenarios(results: &Results) -> Table {
    let line = |(name, own): (String, serde_json::Value)| {
        let (number, exact) =
            (|key: &str| Entry::from(own[key].as_f64()), |key: &str| Entry::Exact(known(own[key].as_f64())));
        let settings = row![name, own["rule"].as_str().unwrap_or(""), exact("year"), exact("category"), exact("pstar")];
        settings.into_iter().chain(["biomass", "ofl", "sigma", "abc", "allowed_catch"].map(number)).collect()
    };
    let header = ["Scenario", "Rule", "Year", "Category", "P*", "Biomass", "OFL", "Sigma", "ABC", "Allowed"];
    let caption =
        format!("Those that `baranov advise` has kept in the run. Masses are in {}.", results.stock.units.mass);
    Table::new("Scenarios", caption, header, results.run.scenarios().into_iter().map(line))
}
