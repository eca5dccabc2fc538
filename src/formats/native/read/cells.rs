//! The cells and columns that several tables share: year, season, fleet, timing and ages.

use crate::formats::native::vocabulary::Word;
use crate::formats::table::{Row, Table};
use crate::stock::{Calendar, Dimensions, Fleet, InputError, Timing, YEAR_LIMIT, Year};

pub(super) fn year(row: &Row) -> Result<Year, InputError> {
    row.whole("year", -YEAR_LIMIT, YEAR_LIMIT)
}

/// Absent if the row goes by its fleet's timing.
pub(super) fn timing(row: &Row) -> Result<Option<Timing>, InputError> {
    if row.is_missing("timing") {
        return Ok(None);
    }
    let words: Vec<&str> = Timing::WORDS.iter().map(|(word, _)| *word).collect();
    let (_, timing) = Timing::WORDS[row.choice("timing", &words)?];
    Ok(Some(timing))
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
