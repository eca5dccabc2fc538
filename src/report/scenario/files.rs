//! A scenario as CSV files.

use serde_json::{Value, json};

use super::findings::Findings;
use crate::advice::{AdviceDraws, STATES};
use crate::report::sheet::{Cell, Csv};

const LIMITS: [&str; 11] =
    ["year", "biomass", "ofl", "sigma", "buffer", "abc", "acl", "harvest_guideline", "act", "allowed_catch", "emsy"];

/// A table with these keys of each row, or nothing if there are no rows.
fn table(keys: &[&str], rows: impl IntoIterator<Item = Value>) -> Option<String> {
    let (mut csv, mut count) = (Csv::new(keys.iter().copied()), 0);
    for row in rows {
        csv.row(
            keys.iter()
                .map(|&key| row[key].as_str().map_or(Cell::Number(row[key].as_f64().unwrap_or(f64::NAN)), Cell::Text)),
        );
        count += 1;
    }
    (count > 0).then(|| csv.finish())
}

/// With every key of the first row.
fn whole(rows: impl IntoIterator<Item = Value>) -> Option<String> {
    let rows: Vec<Value> = rows.into_iter().collect();
    let keys: Vec<String> = rows.first()?.as_object()?.keys().cloned().collect();
    table(&keys.iter().map(String::as_str).collect::<Vec<_>>(), rows)
}

/// The name and contents of each table that has any rows.
pub fn files(findings: &Findings, draws: Option<&AdviceDraws>) -> Vec<(&'static str, String)> {
    let estimates = findings.estimates.iter().map(|own| {
        let (lower, upper) = own.interval.map(|[lower, upper]| (lower, upper)).unzip();
        json!({ "quantity": own.scalar.quantity, "year": own.scalar.year, "q2.5": lower, "q50": own.value, "q97.5": upper })
    });
    let rows = || {
        findings
            .decision_table
            .iter()
            .map(|row| (row, json!({ "stream": row.stream, "year": row.year, "catch": row.catch })))
    };
    let decisions = rows().map(|(row, mut cells)| {
        for (name, values) in [
            ("depletion", Some(row.depletion)),
            ("spawning_biomass", Some(row.spawning_biomass)),
            ("fishing_intensity", row.fishing_intensity),
        ] {
            (0..)
                .zip(["q5", "q50", "q95"])
                .for_each(|(place, ending)| cells[format!("{name}_{ending}")] = json!(values.map(|own| own[place])));
        }
        cells
    });
    let states = rows().filter(|_| draws.is_some()).map(|(row, mut cells)| {
        for (name, values) in
            [("depletion", row.depletion_by_state), ("spawning_biomass", row.spawning_biomass_by_state)]
        {
            STATES.iter().zip(values).for_each(|((state, ..), value)| cells[format!("{name}_{state}")] = json!(value));
        }
        cells
    });
    let risks = rows().filter_map(|(row, cells)| Some(crate::report::json::extended(cells, json!(row.risks?))));
    let tables = [
        ("specification.csv", table(&LIMITS, findings.years.iter().map(|year| json!(year)))),
        ("abc.csv", whole(findings.abc_table.iter().map(|row| json!(row)))),
        ("catch_target.csv", whole(findings.catch_target.map(|row| json!(row)))),
        ("estimates.csv", whole(estimates)),
        ("selectivity.csv", whole(findings.selectivity.iter().map(|row| json!(row)))),
        ("decision_table.csv", whole(decisions)),
        ("states_of_nature.csv", whole(states)),
        ("risk_table.csv", whole(risks)),
        ("draws.csv", draws.map(by_draw)),
    ];
    tables.into_iter().filter_map(|(name, text)| Some((name, text?))).collect()
}

fn by_draw(draws: &AdviceDraws) -> String {
    let mut csv = Csv::new(["chain", "draw", "biomass", "ofl", "sigma", "abc"]);
    for (chain, ofls) in draws.ofl.iter().enumerate() {
        for (draw, &ofl) in ofls.iter().enumerate() {
            let sigma = draws.sigma.as_ref().map_or(f64::NAN, |sigma| sigma[chain][draw]);
            csv.row(
                [chain as f64, draw as f64, draws.biomass[chain][draw], ofl, sigma, draws.abc[chain][draw]]
                    .map(Cell::Number),
            );
        }
    }
    csv.finish()
}

/// Every scenario of a run, side by side.
pub fn index(scenarios: &[(String, Value)]) -> String {
    let rows = scenarios
        .iter()
        .map(|(name, result)| crate::report::json::extended(result.clone(), json!({ "scenario": name })));
    table(&[&["scenario", "rule", "category", "pstar"], &LIMITS[..]].concat(), rows).unwrap_or_default()
}
