//! The parameters of a report, and which of the model's each one is.

use std::collections::BTreeMap;

use super::text::{Text, number};
use crate::formats::ss3::Slot;
use crate::stock::{InputError, Origin};

/// A report has 6 digits, so it is off by at most half this share.
const ROUNDING: f64 = 1e-5;
/// A par file of an early release has 11 or 12 decimals, whatever the size of the value.
const LAST_DECIMAL: f64 = 1e-10;
/// Early releases list the forecast's implementation error even if the model has none.
const IMPLEMENTATION_ERROR: &str = "Impl_err_";

/// One value, on the scale on which SS3 estimates it.
pub struct ReportedParameter {
    pub title: String,
    pub value: f64,
}

/// Whether a report could have printed `value` as `reported`.
pub fn agrees_when_rounded(value: f64, reported: f64) -> bool {
    (value - reported).abs() <= ROUNDING * reported.abs() + LAST_DECIMAL
}

pub(super) fn read(text: &Text, file: &Origin) -> Result<Vec<ReportedParameter>, InputError> {
    let mut listed = Vec::new();
    if let Some(table) = text.table("PARAMETERS", &["num", "label", "value"]) {
        let numbered = table.rows.iter().filter(|(_, row)| table.number(row, "num").is_some());
        listed.extend(numbered.map(|(line, row)| (*line, row[1..].to_vec())));
    } else {
        listed = text.between("#_PARAMETERS", Some("#_Derived_Quantities"));
    }
    let mut parameters = Vec::new();
    for (line, row) in listed {
        let Some(title) = row.first().filter(|title| !title.starts_with('#')) else { continue };
        let origin = file.line(line).field(title);
        let value = row.get(1).and_then(|word| number(word));
        let value = value.ok_or_else(|| origin.error("the parameter's value is not a number"))?;
        parameters.push(ReportedParameter { title: (*title).to_owned(), value });
    }
    Ok(parameters)
}

/// For each value of each of the model's parameters, its row in the report, if it has one.
///
/// Values are matched by title. Releases differ in some titles, so a run of values that the report has no titles for
/// is matched by position, if the report has a run of the same length after the same parameter.
pub fn estimates_for<'a>(slots: &[Slot], reported: &'a [ReportedParameter]) -> Vec<Vec<Option<&'a ReportedParameter>>> {
    let titles: Vec<&String> = slots.iter().flat_map(|slot| &slot.titles).collect();
    let has_error = titles.iter().any(|title| title.starts_with(IMPLEMENTATION_ERROR));
    let rows: Vec<&ReportedParameter> =
        reported.iter().filter(|row| has_error || !row.title.starts_with(IMPLEMENTATION_ERROR)).collect();
    let mut places = by_title(&titles, &rows);
    fill_by_position(&mut places, rows.len());
    let mut matched = places.into_iter().map(|place| Some(rows[place?]));
    slots.iter().map(|slot| matched.by_ref().take(slot.titles.len()).collect()).collect()
}

/// Rows of the same title are taken in their order.
fn by_title(titles: &[&String], rows: &[&ReportedParameter]) -> Vec<Option<usize>> {
    let mut places: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (place, row) in rows.iter().enumerate().rev() {
        places.entry(row.title.to_lowercase()).or_default().push(place);
    }
    titles.iter().map(|title| places.get_mut(&title.to_lowercase())?.pop()).collect()
}

fn fill_by_position(places: &mut [Option<usize>], row_count: usize) {
    let mut is_free = vec![true; row_count];
    for &place in places.iter().flatten() {
        is_free[place] = false;
    }
    let mut next_row = 0;
    for run in places.chunk_by_mut(|first, second| first.is_none() && second.is_none()) {
        if let Some(place) = run[0] {
            next_row = place + 1;
        } else if is_free[next_row..].iter().take_while(|&&is_free| is_free).count() == run.len() {
            for (place, row) in run.iter_mut().zip(next_row..) {
                *place = Some(row);
            }
        }
    }
}
