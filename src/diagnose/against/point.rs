//! The stock at the parameters of a report.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::pair::{Pair, Tolerance};
use crate::formats::Sources;
use crate::formats::ss3::report::{Report, ReportedParameter, agrees_when_rounded, estimates_for};
use crate::formats::ss3::{Slot, par_files, par_values};
use crate::run::{is_fixed_by_user, stock_at};
use crate::stock::{InputError, Origin, Parameter, ParameterId, Stock};

/// For a parameter, which should differ only by the rounding of the report.
const TOLERANCE: Tolerance = Tolerance { absolute: 1e-10, relative: 1e-5 };
const OTHER_MODEL: &str = "the report may be of another model; give the one that SS3 wrote for these files";

/// The report's row for each value of one of SS3's parameters.
type Rows<'a> = Vec<Option<&'a ReportedParameter>>;

pub(super) struct Point {
    pub stock: Stock,
    /// The file that gave the values.
    pub source: PathBuf,
    /// The stock's parameters beside the report's.
    pub parameters: Vec<Pair>,
    pub notes: Vec<String>,
}

impl Point {
    /// Without a par file, the values are the report's, with the fuller digits of any par file that agrees with them.
    /// A parameter that the model fixes keeps its value, so that a report of other settings shows as such.
    pub fn new(stock: Stock, sources: &Sources, report: &Report, par: Option<&Path>) -> Result<Self, InputError> {
        let slots = &sources.ss3.parameters;
        let rows = estimates_for(slots, &report.parameters);
        let mut par_sources = Sources { ss3: sources.ss3.clone(), ..Sources::default() };
        let (stock, source) = match par {
            Some(par) => (stock_at(stock, par, &mut par_sources)?, par.to_owned()),
            None if slots.is_empty() => {
                return Err(Origin::file(&report.path)
                    .error("the report's parameters can be matched only to a model from a Stock Synthesis folder")
                    .help("give that folder, or give SS3's par file with --par"));
            }
            None => at_reported_values(stock, sources, report, &rows)?,
        };
        let parameters = pairs(&stock, slots, &rows);
        Ok(Self { stock, source, parameters, notes: par_sources.warnings })
    }
}

/// The stock's parameters by SS3's labels, apart from floating catchabilities, which SS3 reports as it solves them.
fn labelled(stock: &Stock) -> BTreeMap<&str, ParameterId> {
    let floating_indices = stock.fleets.iter().filter_map(|fleet| fleet.index()).filter(|index| index.floating);
    let floating: Vec<ParameterId> = floating_indices.map(|index| index.catchability.base).collect();
    let given = stock.ordered().filter(|(id, _)| !floating.contains(id));
    given.filter_map(|(id, parameter)| Some((parameter.label.as_deref()?, id))).collect()
}

/// One of SS3's parameters that takes its values from the report.
struct Estimate<'a> {
    id: ParameterId,
    /// The place of its slot.
    place: usize,
    rows: &'a Rows<'a>,
}

fn at_reported_values(
    stock: Stock,
    sources: &Sources,
    report: &Report,
    rows: &[Rows],
) -> Result<(Stock, PathBuf), InputError> {
    let slots = &sources.ss3.parameters;
    let ids = labelled(&stock);
    let mut estimates = Vec::new();
    for (place, (slot, rows)) in slots.iter().zip(rows).enumerate() {
        if let Some(&id) = ids.get(&*slot.label) {
            let parameter = &stock.parameters[id];
            // The starter's last phase may leave out a parameter that the report's run estimated.
            let is_fixed =
                !parameter.is_estimated() && (slot.is_fixed || slot.is_setting || is_fixed_by_user(parameter));
            if !is_fixed && parameter.values.len() == rows.len() {
                estimates.push(Estimate { id, place, rows });
            }
        }
    }
    let par = agreeing_par(sources, report, &estimates);
    let mut definition = stock.into_definition();
    for Estimate { id, place, rows } in estimates {
        let parameter = &mut definition.parameters[id];
        let from_par = par.as_ref().and_then(|par| par.values[place].as_ref());
        for (index, row) in rows.iter().enumerate() {
            match from_par.map(|values| values[index]).or(row.map(|row| row.value)) {
                Some(value) => set(parameter, index, value),
                None if parameter.is_estimated() => {
                    let title = &slots[place].titles[index];
                    let message = format!("the report has no value for the estimated parameter {title}");
                    return Err(Origin::file(&report.path).error(message).help(OTHER_MODEL));
                }
                None => {}
            }
        }
    }
    Ok((Stock::new(definition)?, par.map_or(report.path.clone(), |par| par.path)))
}

/// Rounding may have carried an estimate past its bound.
fn set(parameter: &mut Parameter, index: usize, scaled: f64) {
    let range = parameter.range();
    let value = parameter.scale.undo(scaled);
    parameter.values[index] = if parameter.is_estimated() { value.max(range.lower).min(range.upper) } else { value };
}

struct Par {
    path: PathBuf,
    /// For each of SS3's parameters.
    values: Vec<Option<Vec<f64>>>,
}

/// The first par file, beside the report or in the model's folder, whose estimates round to the report's.
fn agreeing_par(sources: &Sources, report: &Report, estimates: &[Estimate]) -> Option<Par> {
    let folders = report.path.parent().into_iter().chain(sources.ss3.folder.as_deref());
    for path in folders.flat_map(par_files) {
        let Ok(values) = par_values(&path, &sources.ss3.parameters) else { continue };
        let mut agreements = Vec::new();
        for estimate in estimates {
            for (&value, row) in values[estimate.place].iter().flatten().zip(estimate.rows) {
                agreements.extend(row.map(|row| agrees_when_rounded(value, row.value)));
            }
        }
        if !agreements.is_empty() && !agreements.contains(&false) {
            return Some(Par { path, values });
        }
    }
    None
}

fn pairs(stock: &Stock, slots: &[Slot], rows: &[Rows]) -> Vec<Pair> {
    let ids = labelled(stock);
    let mut pairs = Vec::new();
    for (slot, rows) in slots.iter().zip(rows) {
        let values: Vec<f64> = match ids.get(&*slot.label).map(|&id| &stock.parameters[id]) {
            Some(parameter) => parameter.values.iter().map(|&value| parameter.scale.apply(value)).collect(),
            None if slot.is_setting => slot.values.clone(),
            None => continue,
        };
        for (value, row) in values.into_iter().zip(rows) {
            pairs.extend(row.map(|row| Pair::new(&row.title, value, row.value, TOLERANCE)));
        }
    }
    pairs
}
