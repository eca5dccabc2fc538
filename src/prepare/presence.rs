//! An index of the chance that a tow holds any eggs, by logistic regression on the year and other factors:
//!
//! `logit P(positive) = effect of the year + sum of the effects of the other factors' levels`
//!
//! The levels at which the index is predicted have no effects, so each year's effect is its logit there. The index is
//! that chance p. By the delta method, its CV is `(1 - p) SE(logit p)`.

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

/// The year is the first factor.
const YEAR_FACTOR: usize = 0;
/// The effects are limited, since the optimiser's Hessian is dense.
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

#[derive(Clone, Copy, Default)]
struct Tows {
    all: f64,
    positive: f64,
}

/// The tows at each combination of levels, which has one level for each factor.
type Cells = BTreeMap<Vec<String>, Tows>;

/// One level of one factor.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Level {
    factor: usize,
    name: String,
}

fn levels_of(cell: &[String]) -> impl Iterator<Item = Level> {
    cell.iter().enumerate().map(|(factor, name)| Level { factor, name: name.clone() })
}

/// Whether a tow held any eggs, from a count or from true or false. It is absent if the cell is empty.
fn is_positive(row: &Row) -> Read<Option<bool>> {
    if row.number("positive").is_ok() {
        Ok(raw::not_negative(row, "positive")?.map(|count| count > 0.0))
    } else if row.is_missing("positive") {
        Ok(None)
    } else {
        row.flag("positive", false).map(Some)
    }
}

/// Counts the tows, but for those at the `omitted` columns and levels.
fn count(table: &Table, factors: &[String], omitted: &[(String, String)], notes: &mut Vec<String>) -> Read<Cells> {
    let mut cells = Cells::new();
    let mut left_out = vec![0; omitted.len()];
    for row in table.rows() {
        raw::year(&row)?;
        if table.has("month") && !row.is_missing("month") && row.number("month").is_ok() {
            row.whole("month", 1, 12)?;
        }
        let levels: Vec<String> = factors.iter().map(|factor| row.meaning(factor)).collect();
        let is_positive = is_positive(&row)?;
        if let Some(place) = omitted.iter().position(|(column, level)| row.meaning(column) == *level) {
            left_out[place] += 1;
        } else if let Some(is_positive) = is_positive
            && !levels.iter().any(String::is_empty)
        {
            let tows = cells.entry(levels).or_default();
            tows.all += 1.0;
            tows.positive += f64::from(is_positive);
        } else {
            notes.push(format!("a tow lacks its result or a factor, and is dropped ({})", row.origin));
        }
    }
    for ((column, level), tows) in omitted.iter().zip(left_out) {
        if tows == 0 {
            let message = format!("--omit leaves nothing out: no tow has {column} {level}");
            return Err(table.origin().column(column).error(message));
        }
        notes.push(format!("{tows} tows of {column} {level} are left out"));
    }
    Ok(cells)
}

/// The first level whose tows all have the same result.
fn separated_level(cells: &Cells) -> Option<(Level, Tows)> {
    let mut totals: BTreeMap<Level, Tows> = BTreeMap::new();
    for (cell, tows) in cells {
        for level in levels_of(cell) {
            let total = totals.entry(level).or_default();
            total.all += tows.all;
            total.positive += tows.positive;
        }
    }
    totals.into_iter().find(|(_, tows)| tows.positive == 0.0 || tows.positive == tows.all)
}

/// A level whose tows all have one result has no finite effect, and says nothing about the others.
fn drop_separated(cells: &mut Cells, factors: &[String], warnings: &mut Vec<String>) {
    while let Some((Level { factor, name }, tows)) = separated_level(cells) {
        let level = format!("{} {name}", factors[factor]);
        warnings.push(format!("all {} tows of {level} have the same result, and are dropped", tows.all));
        cells.retain(|cell, _| cell[factor] != name);
    }
}

/// The levels that have an effect, in order: all but those at which the index is predicted.
fn effects(cells: &Cells, factors: &[String], settings: &Settings, table: &Table) -> Read<Vec<Level>> {
    let mut effects: BTreeSet<Level> = cells.keys().flat_map(|cell| levels_of(cell)).collect();
    for ((_, name), factor) in settings.at.iter().zip(YEAR_FACTOR + 1..) {
        if !effects.remove(&Level { factor, name: table.meaning(name) }) {
            let of_factor = effects.iter().filter(|level| level.factor == factor);
            let known: Vec<&String> = of_factor.map(|level| &level.name).collect();
            return Err(unknown(&Origin::file("--at"), &factors[factor], name, &known));
        }
    }
    if !(1..=MOST_EFFECTS).contains(&effects.len()) {
        let message = format!("the regression has {} effects, and takes 1 to {MOST_EFFECTS}", effects.len());
        return Err(table.origin().error(message));
    }
    Ok(effects.into_iter().collect())
}

/// Minimises the binomial `-ln L = sum over cells of tows x ln(1 + exp(logit)) - positive tows x logit`.
fn logistic_regression(cells: &Cells, effects: &[Level]) -> Minimum {
    let mut design: Vec<Vec<(usize, f64)>> = Vec::new();
    for cell in cells.keys() {
        let places = levels_of(cell).filter_map(|level| effects.binary_search(&level).ok());
        design.push(places.map(|place| (place, 1.0)).collect());
    }
    let graph = Graph::new();
    let logits = graph.input(effects.len()).linear(&design);
    let all = graph.constant(&Vec::from_iter(cells.values().map(|tows| tows.all)));
    let positive = graph.constant(&Vec::from_iter(cells.values().map(|tows| tows.positive)));
    let mut program = graph.compile(logits.softplus().dot(all) - logits.dot(positive), &[]);
    Minimum::unbounded(&mut program, vec![0.0; effects.len()])
}

/// Each year's index. Without `--month`, it is dated to the month at which it is predicted.
fn indices(effects: &[Level], fit: &Minimum, settings: &Settings, table: &Table) -> Read<Vec<IndexRow>> {
    let predicted_month = settings.at.iter().find(|(column, _)| column_name(column) == "month");
    let survey = Survey {
        month: settings.survey.month.or(predicted_month.and_then(|(_, month)| month.parse().ok())),
        fleet: settings.survey.fleet.clone(),
        seasons: settings.survey.seasons.clone(),
    };
    let scale = if settings.percent { 100.0 } else { 1.0 };
    let errors = fit.standard_errors();
    let mut indices = Vec::new();
    for (place, level) in effects.iter().enumerate().filter(|(_, level)| level.factor == YEAR_FACTOR) {
        let year = &level.name;
        let error = errors[place];
        if error.is_nan() || error > LARGEST_ERROR {
            let problem = table.origin().error(format!("the tows cannot tell {year} from the other factors"));
            return Err(problem.help("leave a factor out"));
        }
        let chance = 1.0 / (1.0 + (-fit.position[place]).exp());
        let occasion = survey.in_year(year.parse::<Year>().unwrap_or_default(), table.origin())?;
        indices.push(IndexRow::new(occasion, chance * scale, error * (1.0 - chance)));
    }
    indices.sort_by_key(|index| index.occasion.year);
    Ok(indices)
}

pub fn prepare(path: &Path, settings: &Settings, sources: &mut Sources) -> Read<Prepared> {
    let mut factors = vec!["year".to_owned()];
    factors.extend(settings.at.iter().map(|(column, _)| column_name(column)));
    if BTreeSet::from_iter(&factors).len() < factors.len() {
        return Err(Origin::file("--at").error("a factor is given twice, or is the year"));
    }
    let omitted_columns: Vec<String> = settings.omitted.iter().map(|(column, _)| column_name(column)).collect();
    let required: Vec<&str> = factors.iter().chain(&omitted_columns).map(String::as_str).chain(["positive"]).collect();
    let table = raw::open(path, &required, &[], sources)?;
    for column in BTreeSet::from_iter(factors[YEAR_FACTOR + 1..].iter().chain(&omitted_columns)) {
        sources.warnings.extend(labels::misspelt(&table, column));
    }
    let omitted: Vec<(String, String)> =
        settings.omitted.iter().map(|(column, level)| (column_name(column), table.meaning(level))).collect();
    let mut cells = count(&table, &factors, &omitted, &mut sources.notes)?;
    drop_separated(&mut cells, &factors, &mut sources.warnings);

    let effects = effects(&cells, &factors, settings, &table)?;
    let fit = logistic_regression(&cells, &effects);
    let indices = indices(&effects, &fit, settings, &table)?;
    let json = json!({ "indices": indices, "deviance": 2.0 * fit.value });
    Ok(Prepared { converged: fit.converged, ..Prepared::new(&IndexRow::table(&indices), json) })
}
