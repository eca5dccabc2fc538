//! The tables of observations, and that of fixed projected catches.

use super::fleet::{DEFAULT_CATCH_LOG_SE, no_catchability};
use super::{compositions, covariances, removals};
use crate::formats::Sources;
use crate::formats::native::observations;
use crate::formats::native::tree::{Node, Value};
use crate::formats::table::{Row, Table};
use crate::stock::{
    Ageing, AgeingError, Calendar, Catch, Dimensions, FixedAmount, FixedFishing, Fleet, IndexObservation, InputError,
    Projection, Timing, YEAR_LIMIT, Year,
};

pub(super) struct Tables {
    catches: Table,
    pub weights: Table,
    indices: Option<Table>,
    compositions: Option<Table>,
    ageing_error: Option<Table>,
    projected_catches: Option<Table>,
    pub covariates: Option<Table>,
    covariances: Option<Table>,
    pub weight_samples: Option<Table>,
    discards: Option<Table>,
}

impl Tables {
    pub(super) fn read(node: &Node, sources: &mut Sources) -> Result<Self, InputError> {
        node.keys(&[
            "catches",
            "indices",
            "compositions",
            "weights",
            "ageing_error",
            "projected_catches",
            "covariates",
            "covariances",
            "weight_samples",
            "discards",
        ])?;
        let mut table = |node: &Node| {
            let table = read_table(node, sources)?;
            observations::screen(node.key.trim_start_matches("tables."), table, sources)
        };
        Ok(Self {
            catches: table(node.required("catches")?)?,
            weights: table(node.required("weights")?)?,
            indices: node.maybe("indices", &mut table)?,
            compositions: node.maybe("compositions", &mut table)?,
            ageing_error: node.maybe("ageing_error", &mut table)?,
            projected_catches: node.maybe("projected_catches", &mut table)?,
            covariates: node.maybe("covariates", &mut table)?,
            covariances: node.maybe("covariances", &mut table)?,
            weight_samples: node.maybe("weight_samples", &mut table)?,
            discards: node.maybe("discards", &mut table)?,
        })
    }

    /// Gives the fleets their observations and the projection its fixed catches.
    pub(super) fn fill(
        &self,
        fleets: &mut [Fleet],
        projection: &mut Projection,
        calendar: &Calendar,
        dimensions: &Dimensions,
        sources: &mut Sources,
    ) -> Result<Ageing, InputError> {
        let keys = RowKeys::new(fleets, calendar);
        keys.catches(&self.catches, fleets, sources)?;
        if let Some(table) = &self.covariances {
            covariances::fill(table, &keys, fleets)?;
        }
        if let Some(table) = &self.indices {
            keys.indices(table, fleets, sources)?;
        }
        if let Some(table) = &self.discards {
            removals::fill(table, fleets, calendar, dimensions)?;
        }
        let mut ageing = Ageing::default();
        if let Some(table) = &self.ageing_error {
            ageing.errors = compositions::ageing_errors(table, dimensions)?;
        }
        if let Some(table) = &self.compositions {
            ageing.bins = compositions::fill(table, &keys, fleets, &ageing.errors)?;
        }
        if let Some(table) = &self.projected_catches {
            projection.fixed = keys.projected_catches(table)?;
        }
        note_missing_data(fleets, &ageing, &mut sources.notes);
        Ok(ageing)
    }
}

/// A list of files is read as one table.
pub(in crate::formats::native) fn read_table(node: &Node, sources: &mut Sources) -> Result<Table, InputError> {
    match &node.value {
        Value::File(path) => Table::read(path, &node.origin, sources),
        Value::Rows(table) => Ok(table.clone()),
        Value::List(files) if !files.is_empty() => {
            let first = read_table(&files[0], sources)?;
            files[1..].iter().try_fold(first, |table, file| table.above(read_table(file, sources)?))
        }
        _ => Err(node.wrong("the name of a table's file, or a list of them")),
    }
}

pub(super) fn year(row: &Row) -> Result<Year, InputError> {
    row.whole("year", -YEAR_LIMIT, YEAR_LIMIT)
}

/// Absent if the row goes by its fleet's.
pub(super) fn timing(row: &Row) -> Result<Option<Timing>, InputError> {
    let given = (!row.is_missing("timing")).then(|| row.choice("timing", &["month", "season"])).transpose()?;
    Ok(given.map(|place| [Timing::Month, Timing::Season][place]))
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

    /// Counted from 0. Only a model with one season may leave it out.
    pub(super) fn season(&self, row: &Row) -> Result<usize, InputError> {
        let seasons = self.calendar.seasons();
        match (row.is_missing("season"), seasons) {
            (true, ..=1) => Ok(0),
            (true, _) => Err(row.origin.column("season").error(format!("the row names none of the {seasons} seasons"))),
            (false, _) => Ok(row.whole("season", 1, seasons.max(1) as i32)? as usize - 1),
        }
    }

    fn catches(&self, table: &Table, fleets: &mut [Fleet], sources: &mut Sources) -> Result<(), InputError> {
        table.expect(&["year", "fleet", "catch"], &["season", "log_se"])?;
        let mut last = Year::MIN;
        for row in table.rows() {
            let Fleet { name, catches, .. } = &mut fleets[self.fleet(&row)?];
            let catches = catches.as_mut().ok_or_else(|| {
                let problem = row.origin.column("fleet").error(format!("\"{name}\" is a survey, and takes no catch"));
                problem.help("give it type = \"fishery\", or delete the row")
            })?;
            last = last.max(year(&row)?);
            catches.records.push(Catch {
                year: year(&row)?,
                season: self.season(&row)?,
                amount: row.number("catch")?,
                log_se: row.optional_number("log_se")?.unwrap_or(DEFAULT_CATCH_LOG_SE),
                origin: row.origin.clone(),
            });
        }
        if let Some(file) = table.origin().file.as_ref().filter(|_| last < self.calendar.last_year) {
            let (file, year) = (file.display(), self.calendar.last_year);
            sources
                .warnings
                .push(format!("{file} has no row for the last year, {year}, so its catch is 0: is it cut off?"));
        }
        Ok(())
    }

    fn indices(&self, table: &Table, fleets: &mut [Fleet], sources: &mut Sources) -> Result<(), InputError> {
        table.expect(&["year", "month", "fleet", "value", "log_se"], &["used", "timing"])?;
        for row in table.rows() {
            let (year, Fleet { name, observed, .. }) = (year(&row)?, &mut fleets[self.fleet(&row)?]);
            let Some(value) = row.optional_number("value")? else {
                sources.notes.push(format!(
                    "the index \"{name}\" has no value in {year}, so the row is left out ({})",
                    row.origin
                ));
                continue;
            };
            let index = observed.index_mut().ok_or_else(|| no_catchability(&row.origin.column("fleet"), name))?;
            index.observations.push(IndexObservation {
                year,
                month: row.number("month")?,
                timing: timing(&row)?,
                value,
                log_se: covariances::standard_error(&row, index.covariance.as_ref(), &mut sources.warnings)?,
                used: row.flag("used", true)?,
                origin: row.origin.clone(),
            });
        }
        for row in table.rows().filter(|row| row.is_missing("value")) {
            let fleet = &fleets[self.fleet(&row)?];
            let name = &fleet.name;
            let year = year(&row)?;
            let is_same = |other: &&IndexObservation| other.year == year && row.number("month") == Ok(other.month);
            let mut repeated = fleet.index_rows().filter(is_same);
            sources.warnings.extend(repeated.find(|other| other.used).map(|fitted| {
                format!(
                    "possible slip: the index \"{name}\" in {year} is given again with no value, but is still fitted; \
                     to drop it, mark its first row as unused, and delete the other ({})",
                    fitted.origin
                )
            }));
        }
        Ok(())
    }

    fn projected_catches(&self, table: &Table) -> Result<Vec<FixedFishing>, InputError> {
        table.expect(&["year", "fleet"], &["season", "catch", "fishing_mortality"])?;
        let read = |row: Row| {
            let amount = match (row.optional_number("catch")?, row.optional_number("fishing_mortality")?) {
                (Some(catch), None) => FixedAmount::Catch(catch),
                (None, Some(rate)) => FixedAmount::Rate(rate),
                _ => {
                    return Err(row.origin.column("catch").error("the row needs one of catch and fishing_mortality"));
                }
            };
            let (season, fleet) = (self.season(&row)?, self.fleet(&row)?);
            Ok(FixedFishing { year: year(&row)?, season, fleet, amount, origin: row.origin.clone() })
        };
        table.rows().map(read).collect()
    }
}

fn note_missing_data(fleets: &[Fleet], ageing: &Ageing, notes: &mut Vec<String>) {
    for fleet @ Fleet { name, catches, .. } in fleets {
        let empty = [
            ("catches", catches.as_ref().is_some_and(|catches| catches.records.is_empty())),
            ("indices", fleet.index().is_some_and(|index| index.observations.is_empty())),
            ("compositions", fleet.compositions().is_some_and(|ages| ages.observations.is_empty())),
        ];
        let empty = empty.into_iter().filter(|&(_, is_empty)| is_empty);
        notes.extend(empty.map(|(table, _)| format!("\"{name}\" is set up for {table}, but has no rows of them")));
    }
    let observations = || fleets.iter().filter_map(|fleet| fleet.compositions()).flat_map(|ages| &ages.observations);
    let unused = |&(place, _): &(usize, &AgeingError)| !observations().any(|row| row.ageing_error == Some(place));
    let unused: Vec<&str> = ageing.errors.iter().enumerate().filter(unused).map(|(_, error)| &*error.name).collect();
    if !unused.is_empty() {
        notes.push(format!("no composition uses these ageing errors: {}", unused.join(", ")));
    }
}
