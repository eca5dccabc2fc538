//! An index of the chance that a tow holds any eggs, by logistic regression on the year and other factors.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use autodiff::Graph;
use serde_json::json;

use super::labels;
use super::minimum::Minimum;
use super::prepared::{IndexRow, Prepared};
use super::raw::{self, Read};
use super::seasons::Survey;
use crate::formats::table::{Row, Table, column_name};
use crate::formats::{Sources, unknown};
use crate::stock::{Origin, Year};

/// The optimiser's Hessian is dense.
const MOST_EFFECTS: usize = 1000;
/// A logit with a larger standard error is not set by the data.
const LARGEST_ERROR: f64 = 30.0;

pub struct Settings {
    pub survey: Survey,
    /// Each factor, with the level at which the index is predicted.
    pub at: Vec<(String, String)>,
    /// Levels of any columns whose tows are left out.
    pub omitted: Vec<(String, String)>,
    pub percent: bool,
}

/// The tows and the positive tows of each year and set of levels. The year is the first level.
type Cells = BTreeMap<Vec<String>, [f64; 2]>;

fn is_positive(row: &Row, column: &str) -> Read<Option<bool>> {
    match row.number(column) {
        Ok(_) => Ok(raw::not_negative(row, column)?.map(|count| count > 0.0)),
        Err(_) => (!row.is_missing(column)).then(|| row.flag(column, false)).transpose(),
    }
}

fn count(table: &Table, factors: &[String], omitted: &[(String, String)], notes: &mut Vec<String>) -> Read<Cells> {
    let (mut cells, mut left_out) = (Cells::new(), vec![0; omitted.len()]);
    for row in table.rows() {
        raw::year(&row)?;
        if table.has("month") && !row.is_missing("month") && row.number("month").is_ok() {
            row.whole("month", 1, 12)?;
        }
        let (levels, found) =
            (Vec::from_iter(factors.iter().map(|own| row.meaning(own))), is_positive(&row, "positive")?);
        match (omitted.iter().position(|(column, level)| row.meaning(column) == *level), found) {
            (Some(place), _) => left_out[place] += 1,
            (None, Some(found)) if !levels.contains(&String::new()) => {
                let [tows, positive] = cells.entry(levels).or_default();
                (*tows, *positive) = (*tows + 1.0, *positive + f64::from(found));
            }
            _ => notes.push(format!("a tow lacks its result or a factor, and is dropped ({})", row.origin)),
        }
    }
    if let Some(((column, level), _)) = omitted.iter().zip(&left_out).find(|own| *own.1 == 0) {
        return Err(table
            .origin()
            .column(column)
            .error(format!("--omit leaves nothing out: no tow has {column} {level}")));
    }
    notes.extend(
        omitted
            .iter()
            .zip(left_out)
            .map(|((column, level), count)| format!("{count} tows of {column} {level} are left out")),
    );
    Ok(cells)
}

/// A level whose tows all have one result has no finite effect, and says nothing about the others.
fn drop_separated(cells: &mut Cells, factors: &[String], warnings: &mut Vec<String>) {
    loop {
        let mut totals: BTreeMap<(usize, String), [f64; 2]> = BTreeMap::new();
        for (levels, own) in &*cells {
            for sums in levels.iter().cloned().enumerate() {
                let [tows, positive] = totals.entry(sums).or_default();
                (*tows, *positive) = (*tows + own[0], *positive + own[1]);
            }
        }
        let Some(((factor, level), [tows, _])) =
            totals.into_iter().find(|(_, [tows, positive])| *positive == 0.0 || positive == tows)
        else {
            return;
        };
        warnings.push(format!("all {tows} tows of {} {level} have the same result, and are dropped", factors[factor]));
        cells.retain(|levels, _| levels[factor] != level);
    }
}

pub fn prepare(path: &Path, settings: &Settings, sources: &mut Sources) -> Read<Prepared> {
    let names = |given: &[(String, String)]| Vec::from_iter(given.iter().map(|own| column_name(&own.0)));
    let (factors, omitted) = ([vec!["year".to_owned()], names(&settings.at)].concat(), names(&settings.omitted));
    if BTreeSet::from_iter(&factors).len() < factors.len() {
        return Err(Origin::file("--at").error("a factor is given twice, or is the year"));
    }
    let required: Vec<&str> = factors.iter().chain(&omitted).map(String::as_str).chain(["positive"]).collect();
    let table = raw::open(path, &required, &[], sources)?;
    for column in BTreeSet::from_iter(factors[1..].iter().chain(&omitted)) {
        sources.warnings.extend(labels::misspelt(&table, column));
    }
    let omitted = Vec::from_iter(omitted.into_iter().zip(settings.omitted.iter().map(|own| table.meaning(&own.1))));
    let mut cells = count(&table, &factors, &omitted, &mut sources.notes)?;
    drop_separated(&mut cells, &factors, &mut sources.warnings);

    // Each year's effect is its logit at the levels of the prediction, which have none of their own.
    let mut effects: BTreeSet<(usize, &String)> = cells.keys().flat_map(|levels| levels.iter().enumerate()).collect();
    for ((_, level), factor) in settings.at.iter().zip(1..) {
        let known = Vec::from_iter(effects.iter().filter(|own| own.0 == factor).map(|own| own.1));
        let found = known.iter().find(|own| ***own == table.meaning(level));
        effects
            .remove(&(factor, found.ok_or_else(|| unknown(&Origin::file("--at"), &factors[factor], level, &known))?));
    }
    if !(1..=MOST_EFFECTS).contains(&effects.len()) {
        return Err(table
            .origin()
            .error(format!("the regression has {} effects, and takes 1 to {MOST_EFFECTS}", effects.len())));
    }
    let (graph, effects) = (Graph::new(), Vec::from_iter(effects));
    let design = |levels: &Vec<String>| {
        Vec::from_iter(levels.iter().enumerate().filter_map(|own| Some((effects.binary_search(&own).ok()?, 1.0))))
    };
    let logits = graph.input(effects.len()).linear(&Vec::from_iter(cells.keys().map(design)));
    let [tows, positive] = [0, 1].map(|place| graph.constant(&Vec::from_iter(cells.values().map(|own| own[place]))));
    let minimum = Minimum::unbounded(
        &mut graph.compile(logits.softplus().dot(tows) - logits.dot(positive), &[]),
        vec![0.0; effects.len()],
    );

    let (month, mut indices) =
        (settings.at.iter().find(|own| column_name(&own.0) == "month").and_then(|own| own.1.parse().ok()), Vec::new());
    let survey = Survey {
        month: settings.survey.month.or(month),
        fleet: settings.survey.fleet.clone(),
        seasons: settings.survey.seasons.clone(),
    };
    for ((&(_, year), logit), error) in
        effects.iter().zip(&minimum.position).zip(minimum.standard_errors()).filter(|own| own.0.0.0 == 0)
    {
        if error.is_nan() || error > LARGEST_ERROR {
            return Err(table
                .origin()
                .error(format!("the tows cannot tell {year} from the other factors"))
                .help("leave a factor out"));
        }
        let (chance, occasion) =
            (1.0 / (1.0 + (-logit).exp()), survey.in_year(year.parse::<Year>().unwrap_or_default(), table.origin())?);
        indices.push(IndexRow::new(
            occasion,
            chance * if settings.percent { 100.0 } else { 1.0 },
            error * (1.0 - chance),
        ));
    }
    indices.sort_by_key(|own| own.occasion.year);
    let json = json!({ "indices": indices, "deviance": 2.0 * minimum.value });
    Ok(Prepared { converged: minimum.converged, ..Prepared::new(&IndexRow::table(&indices), json) })
}
