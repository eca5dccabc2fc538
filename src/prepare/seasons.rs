//! From calendar dates to the model's years, seasons and months.

use super::prepared::Occasion;
use super::raw::{self, Names, Read};
use crate::formats::table::{Row, Table};
use crate::stock::{Origin, Year};

/// A model year is named for the calendar year in which it begins.
#[derive(Clone, PartialEq)]
pub struct Seasons {
    /// The calendar month in which it does.
    pub first_month: i32,
    /// The length of each season; they sum to 12.
    pub months: Vec<i32>,
}

impl Seasons {
    pub(super) fn is_calendar_year(&self) -> bool {
        self.first_month == 1 && self.months.len() == 1
    }

    /// The model's year, and its month counted from 1 at the start of that.
    pub(super) fn date(&self, year: Year, month: f64) -> (Year, f64) {
        let elapsed = month - f64::from(self.first_month);
        if elapsed < 0.0 { (year - 1, elapsed + 13.0) } else { (year, elapsed + 1.0) }
    }

    /// The model's months before a season, which is counted from 0.
    pub(super) fn before(&self, season: usize) -> i32 {
        self.months[..season].iter().sum()
    }

    /// That of one of the model's months.
    pub(super) fn season_of(&self, month: f64) -> usize {
        (1..self.months.len()).filter(|&season| f64::from(self.before(season) + 1) <= month).count()
    }

    /// The model's year and season.
    pub(super) fn place(&self, year: Year, month: i32) -> (Year, usize) {
        let (year, month) = self.date(year, month.into());
        (year, self.season_of(month))
    }

    /// As one of the model's months.
    pub(super) fn middle(&self, season: usize) -> f64 {
        f64::from(self.before(season)) + 1.0 + 0.5 * f64::from(self.months[season])
    }
}

/// What a table of surveys may leave to options.
pub struct Survey {
    pub fleet: Option<String>,
    /// Of the calendar.
    pub month: Option<f64>,
    pub seasons: Seasons,
}

impl Survey {
    /// In a year of the calendar, at the month of the options.
    pub(super) fn in_year(&self, year: Year, origin: &Origin) -> Read<Occasion> {
        let problem = || origin.error("the month of the survey is not known").help("give --month");
        let (year, month) = self.seasons.date(year, self.month.ok_or_else(problem)?);
        Ok(Occasion { fleet: self.fleet.clone().unwrap_or("survey".into()), year, month })
    }

    /// For each row of a table.
    pub(super) fn occasions(&self, table: &Table) -> Read<Vec<Occasion>> {
        if self.month.is_some() && table.has("month") {
            return Err(Origin::file("--month").error("the table has its own months").help("leave the option out"));
        }
        let mut fleets = Names::of("fleet");
        let places = table.rows().map(|row| fleets.place(table, &row)).collect::<Read<Vec<_>>>()?;
        let names = fleets.or_given(self.fleet.as_deref(), "survey")?;
        let occasion = |(row, place): (Row, usize)| {
            let (year, fleet) = (raw::year(&row)?, names[place].clone());
            if !table.has("month") {
                return Ok(Occasion { fleet, ..self.in_year(year, &table.origin().column("month"))? });
            }
            let month = |row: &Row, column: &str| {
                raw::optional(row, column, "a month of at least 1 and below 13", |own| (1.0..13.0).contains(&own))
            };
            let (year, month) = self.seasons.date(year, raw::needed(&row, "month", month)?);
            Ok(Occasion { fleet, year, month })
        };
        table.rows().zip(places).map(occasion).collect()
    }

    /// The rows of each occasion, in order of their first.
    pub(super) fn groups<'a>(&self, table: &'a Table) -> Read<Vec<(Occasion, Vec<Row<'a>>)>> {
        let (mut groups, mut places) = (Vec::<(Occasion, Vec<Row>)>::new(), std::collections::HashMap::new());
        for (row, own) in table.rows().zip(self.occasions(table)?) {
            let place = *places.entry((own.fleet.clone(), own.year, own.month.to_bits())).or_insert(groups.len());
            groups.extend((place == groups.len()).then(|| (own, Vec::new())));
            groups[place].1.push(row);
        }
        Ok(groups)
    }
}

/// Warns of each occasion that lacks a region of its fleet: one that any year has, or else one that its own year has.
pub(super) fn lacking_regions(groups: &[(Occasion, Vec<Row>)], in_any_year: bool) -> Vec<String> {
    let lacking = |(own, rows): &(Occasion, Vec<Row>)| {
        let alike =
            groups.iter().filter(|(other, _)| other.fleet == own.fleet && (in_any_year || other.year == own.year));
        let is_absent = |other: &&Row| rows.iter().all(|row| row.meaning("region") != other.meaning("region"));
        let region = alike.flat_map(|(_, rows)| rows).find(is_absent)?.text("region");
        Some(format!(
            "the survey has no row of the region {region} in this month, and is summed without it ({})",
            rows[0].origin
        ))
    };
    groups.iter().filter_map(lacking).collect()
}
