//! A scenario as CSV files.

use serde_json::{Value, json};

use super::findings::Findings;
use crate::advice::{AdviceDraws, DecisionRow, STATES};
use crate::estimate::Estimate;
use crate::report::json::extended;
use crate::report::sheet::{Cell, Csv};

const LIMITS: [&str; 11] =
    ["year", "biomass", "ofl", "sigma", "buffer", "abc", "acl", "harvest_guideline", "act", "allowed_catch", "emsy"];

/// A table with these keys of each row, or nothing if there are no rows.
fn table(keys: &[&str], rows: impl IntoIterator<Item = Value>, converged: bool) -> Option<String> {
    let mut rows = rows.into_iter().peekable();
    rows.peek()?;
    let mut csv = Csv::new(keys.iter().copied().chain(mark_heading(converged)));
    for row in rows {
        let cell = |key: &&str| match &row[*key] {
            Value::String(text) => Cell::Text(text),
            other => Cell::Number(other.as_f64().unwrap_or(f64::NAN)),
        };
        csv.row(keys.iter().map(cell).chain(mark(converged)));
    }
    Some(csv.finish())
}

/// A table with every key of the first row.
fn whole(rows: impl IntoIterator<Item = Value>, converged: bool) -> Option<String> {
    let rows: Vec<Value> = rows.into_iter().collect();
    let keys: Vec<String> = rows.first()?.as_object()?.keys().cloned().collect();
    table(&keys.iter().map(String::as_str).collect::<Vec<_>>(), rows, converged)
}

/// The tables of a run that has not converged end with one more column, which says so in every row.
fn mark_heading(converged: bool) -> Option<&'static str> {
    (!converged).then_some("converged")
}

fn mark<'a>(converged: bool) -> Option<Cell<'a>> {
    (!converged).then_some(Cell::Text("false"))
}

/// The name and contents of each table that has any rows.
pub fn files(findings: &Findings, draws: Option<&AdviceDraws>) -> Vec<(&'static str, String)> {
    let converged = findings.converged;
    let decisions = findings.decision_table.iter().map(|row| decision_row(row, findings.other_catch.is_some()));
    // States of nature and risks need draws.
    let sampled_rows: &[DecisionRow] = if draws.is_some() { &findings.decision_table } else { &[] };
    let states = sampled_rows.iter().map(states_row);
    let risks = sampled_rows.iter().filter_map(|row| Some(extended(decision_key(row), json!(row.risks?))));
    let tables = [
        ("specification.csv", table(&LIMITS, findings.years.iter().map(|year| json!(year)), converged)),
        ("abc.csv", whole(findings.abc_table.iter().map(|row| json!(row)), converged)),
        ("catch_target.csv", whole(findings.catch_target.map(|row| json!(row)), converged)),
        ("estimates.csv", whole(findings.estimates.iter().map(estimate_row), converged)),
        ("selectivity.csv", whole(findings.selectivity.iter().map(|row| json!(row)), converged)),
        ("decision_table.csv", whole(decisions, converged)),
        ("states_of_nature.csv", whole(states, converged)),
        ("risk_table.csv", whole(risks, converged)),
        ("draws.csv", draws.map(|draws| by_draw(draws, converged))),
    ];
    tables.into_iter().filter_map(|(name, text)| Some((name, text?))).collect()
}

fn estimate_row(estimate: &Estimate) -> Value {
    json!({
        "quantity": estimate.scalar.quantity,
        "year": estimate.scalar.year,
        "q2.5": estimate.interval.map(|[lower, _]| lower),
        "q50": estimate.value,
        "q97.5": estimate.interval.map(|[_, upper]| upper),
    })
}

/// The cells with which each row of a decision table starts.
fn decision_key(row: &DecisionRow) -> Value {
    json!({ "stream": row.stream, "year": row.year, "catch": row.catch })
}

fn decision_row(row: &DecisionRow, has_other_catch: bool) -> Value {
    let mut cells = decision_key(row);
    for (name, quantiles) in [
        ("depletion", Some(row.depletion)),
        ("spawning_biomass", Some(row.spawning_biomass)),
        ("fishing_intensity", row.fishing_intensity),
    ] {
        for (place, ending) in ["q5", "q50", "q95"].into_iter().enumerate() {
            cells[format!("{name}_{ending}")] = json!(quantiles.map(|quantiles| quantiles[place]));
        }
    }
    if has_other_catch {
        cells["other_catch"] = json!(row.other_catch);
    }
    cells
}

fn states_row(row: &DecisionRow) -> Value {
    let mut cells = decision_key(row);
    for (name, values) in [("depletion", row.depletion_by_state), ("spawning_biomass", row.spawning_biomass_by_state)] {
        for (state, value) in STATES.iter().zip(values) {
            cells[format!("{name}_{}", state.name)] = json!(value);
        }
    }
    cells
}

fn by_draw(draws: &AdviceDraws, converged: bool) -> String {
    let mut csv =
        Csv::new(["chain", "draw", "biomass", "ofl", "sigma", "abc"].into_iter().chain(mark_heading(converged)));
    for (chain, ofls) in draws.ofl.iter().enumerate() {
        for (draw, &ofl) in ofls.iter().enumerate() {
            let sigma = draws.sigma.as_ref().map_or(f64::NAN, |sigma| sigma[chain][draw]);
            let values = [chain as f64, draw as f64, draws.biomass[chain][draw], ofl, sigma, draws.abc[chain][draw]];
            csv.row(values.map(Cell::Number).into_iter().chain(mark(converged)));
        }
    }
    csv.finish()
}

/// Every scenario of a run, side by side.
pub fn index(scenarios: &[(String, Value)]) -> String {
    let rows = scenarios.iter().map(|(name, result)| extended(result.clone(), json!({ "scenario": name })));
    let converged = scenarios.iter().all(|(_, result)| result["converged"] != false);
    table(&[&["scenario", "rule", "category", "pstar"], &LIMITS[..]].concat(), rows, converged).unwrap_or_default()
}
