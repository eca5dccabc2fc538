//! The tables of age compositions and of ageing error.

use std::collections::BTreeMap;

use super::data::{RowKeys, all_ages, timing, year};
use crate::formats::native::vocabulary::{READ_AS, ROW_SEXES};
use crate::formats::table::{Row, Table};
use crate::stock::{AgeRow, AgeingError, Composition, Compositions, Dimensions, Fleet, InputError, MAX_AGE, Sexes};

/// Gives the fleets their compositions, and returns the age bins.
pub(super) fn fill(
    table: &Table,
    keys: &RowKeys,
    fleets: &mut [Fleet],
    errors: &[AgeingError],
) -> Result<Vec<usize>, InputError> {
    let bins =
        table.expect_ages(&["year", "month", "fleet", "sample_size"], &["ageing_error", "used", "sex", "timing"])?;
    let names: Vec<&String> = errors.iter().map(|error| &error.name).collect();
    // The halves of joint compositions that wait for their other half, with their fleet and whether they are males.
    let mut halves: Vec<(usize, bool, Composition)> = Vec::new();
    for row in table.rows() {
        let sex = if row.is_missing("sex") { 0 } else { row.choice("sex", &ROW_SEXES)? };
        let sexes = [Sexes::Combined, Sexes::Female, Sexes::Male, Sexes::Joint, Sexes::Joint][sex];
        let (fleet, mut composition) = (keys.fleet(&row)?, composition(&row, sexes, &bins, &names)?);
        if sexes == Sexes::Joint {
            let males = ROW_SEXES[sex] == "joint_male";
            let matches = |(other, sex, half): &(usize, bool, Composition)| {
                (*other, !*sex) == (fleet, males)
                    && Composition { amounts: half.amounts.clone(), origin: half.origin.clone(), ..composition.clone() }
                        == *half
            };
            let Some(place) = halves.iter().position(matches) else {
                halves.push((fleet, males, composition));
                continue;
            };
            let other = halves.remove(place).2.amounts;
            composition.amounts =
                if males { [other, composition.amounts] } else { [composition.amounts, other] }.concat();
        }
        fleets[fleet].add_composition(composition, Compositions::PLAIN);
    }
    match halves.first() {
        Some((_, _, half)) => Err(half.origin.column("sex").error("this half of a joint composition has no other half").help(
            "give a joint_female and a joint_male row that agree in all but their ages, with the whole sample's size in both",
        )),
        None => Ok(bins),
    }
}

fn composition(row: &Row, sexes: Sexes, bins: &[usize], errors: &[&String]) -> Result<Composition, InputError> {
    let ageing_error = match row.choice("ageing_error", errors) {
        Err(_) if row.is_missing("ageing_error") => None,
        named => Some(named?),
    };
    Ok(Composition {
        year: year(row)?,
        month: row.number("month")?,
        timing: timing(row)?,
        sexes,
        sample_size: row.number("sample_size")?,
        ageing_error,
        amounts: row.by_age(bins)?,
        used: row.flag("used", true)?,
        origin: row.origin.clone(),
    })
}

/// Each has a row of SDs, and one of means unless it is unbiased; or else a row for each age read.
pub(super) fn ageing_errors(table: &Table, dimensions: &Dimensions) -> Result<Vec<AgeingError>, InputError> {
    let ages = all_ages(table, &["name", "quantity"], &[], dimensions)?;
    let mut errors: Vec<AgeingError> = Vec::new();
    for row in table.rows() {
        let name = row.text("name");
        if name.is_empty() {
            return Err(row.origin.column("name").error("an ageing error has no name"));
        }
        let place = errors.iter().position(|error| error.name == name).unwrap_or(errors.len());
        if place == errors.len() {
            errors.push(AgeingError {
                name: name.into(),
                mean: Vec::new(),
                sd: Vec::new(),
                read_as: BTreeMap::new(),
                origin: row.origin.clone(),
            });
        }
        let error = &mut errors[place];
        let values = match read_age(&row) {
            Some(age) => {
                &mut error
                    .read_as
                    .entry(age)
                    .or_insert(AgeRow { values: Vec::new(), origin: row.origin.clone() })
                    .values
            }
            None if row.choice("quantity", &["mean", "sd", "read_AGE"])? == 0 => &mut error.mean,
            None => {
                row.choice("quantity", &["mean", "sd"])?;
                error.origin = row.origin.clone();
                &mut error.sd
            }
        };
        if !std::mem::replace(values, row.by_age(&ages)?).is_empty() {
            let message = format!("the {} of the ageing error \"{name}\" is given twice", row.text("quantity"));
            return Err(row.origin.column("quantity").error(message));
        }
    }
    let is_mixed = |own: &&AgeingError| !(own.read_as.is_empty() || (own.mean.is_empty() && own.sd.is_empty()));
    if let Some(AgeingError { name, origin, .. }) = errors.iter().find(is_mixed) {
        let message = format!("the ageing error \"{name}\" has both rows of ages read, and a mean or sd");
        return Err(origin.column("quantity").error(message));
    }
    for error in errors.iter_mut().filter(|own| own.read_as.is_empty()) {
        if error.sd.is_empty() {
            let message = format!("the ageing error \"{}\" has no row of sd", error.name);
            return Err(error.origin.column("quantity").error(message));
        }
        if error.mean.is_empty() {
            error.mean = ages.iter().map(|&age| age as f64 + 0.5).collect();
        }
    }
    Ok(errors)
}

fn read_age(row: &Row) -> Option<usize> {
    row.text("quantity").to_lowercase().strip_prefix(READ_AS)?.parse().ok().filter(|&age| age <= MAX_AGE)
}
