//! The cells and columns that several tables share: year, season, fleet, timing, part, super-period and ages.

use crate::formats::native::vocabulary::{SUPER_PERIOD, SUPER_PERIOD_WEIGHT, Word};
use crate::formats::table::{Row, Table};
use crate::stock::{
    AgeingError, Calendar, CatchPart, Dimensions, Fleet, InputError, SuperPeriod, Timing, YEAR_LIMIT, Year,
};

pub(super) fn year(row: &Row) -> Result<Year, InputError> {
    row.whole("year", -YEAR_LIMIT, YEAR_LIMIT)
}

/// The choice that a cell names. Absent if the cell is empty.
pub(super) fn word<W: Word>(row: &Row, column: &str) -> Result<Option<W>, InputError> {
    if row.is_missing(column) {
        return Ok(None);
    }
    let words: Vec<&str> = W::WORDS.iter().map(|(word, _)| *word).collect();
    let (_, choice) = &W::WORDS[row.choice(column, &words)?];
    Ok(Some(choice.clone()))
}

/// Absent if the row goes by its fleet's timing.
pub(super) fn timing(row: &Row) -> Result<Option<Timing>, InputError> {
    word(row, "timing")
}

pub(super) fn part(row: &Row) -> Result<CatchPart, InputError> {
    Ok(word(row, "part")?.unwrap_or(CatchPart::All))
}

/// The place among `errors` of the one that the row names. Absent if its ages are read without error.
pub(super) fn ageing_error(row: &Row, errors: &[AgeingError]) -> Result<Option<usize>, InputError> {
    let names: Vec<&String> = errors.iter().map(|error| &error.name).collect();
    match row.choice("ageing_error", &names) {
        Err(_) if row.is_missing("ageing_error") => Ok(None),
        named => named.map(Some),
    }
}

pub(super) fn super_period(row: &Row) -> Result<Option<SuperPeriod>, InputError> {
    let weight = row.optional_number(SUPER_PERIOD_WEIGHT)?;
    if !row.is_missing(SUPER_PERIOD) {
        let number = row.whole(SUPER_PERIOD, 0, i32::MAX)? as usize;
        return Ok(Some(SuperPeriod { number, weight: weight.unwrap_or(1.0) }));
    }
    if weight.is_some() {
        return Err(row.locate(SUPER_PERIOD).error("the row has a weight in a super-period, but is in none"));
    }
    Ok(None)
}

/// Checks the header of a table that has a column for each of the model's ages, and returns them.
pub(super) fn all_ages(
    table: &Table,
    required: &[&str],
    optional: &[&str],
    dimensions: &Dimensions,
) -> Result<Vec<usize>, InputError> {
    let ages = table.expect_ages(required, optional)?;
    let missing = (0..dimensions.ages()).find(|age| !ages.contains(age)).map(|age| (age, "is missing"));
    let Some((age, fault)) = missing.or(ages.get(dimensions.ages()).map(|&age| (age, "is past the plus age"))) else {
        return Ok(ages);
    };
    let problem = table.origin().column(&age.to_string()).error(format!("the column for age {age} {fault}"));
    Err(problem.help(format!("give one column for each age from 0 to calendar.plus_age, {}", dimensions.plus_age)))
}

/// Reads the cells that say which fleet and season a row is for.
pub(super) struct RowKeys<'a> {
    names: Vec<String>,
    calendar: &'a Calendar,
}

impl<'a> RowKeys<'a> {
    pub(super) fn new(fleets: &[Fleet], calendar: &'a Calendar) -> Self {
        Self { names: fleets.iter().map(|fleet| fleet.name.clone()).collect(), calendar }
    }

    pub(super) fn fleet(&self, row: &Row) -> Result<usize, InputError> {
        row.choice("fleet", &self.names)
    }

    /// The row's season, counted from 0. Only a model with one season may leave it out.
    pub(super) fn season(&self, row: &Row) -> Result<usize, InputError> {
        let seasons = self.calendar.seasons();
        if !row.is_missing("season") {
            return Ok(row.whole("season", 1, seasons.max(1) as i32)? as usize - 1);
        }
        if seasons > 1 {
            return Err(row.origin.column("season").error(format!("the row names none of the {seasons} seasons")));
        }
        Ok(0)
    }
}
