//! From calendar dates to the model's years, seasons and months.

use std::collections::HashMap;

use super::prepared::Occasion;
use super::raw::{self, Names, Read};
use crate::formats::table::{Row, Table};
use crate::stock::{Origin, Year};

/// A model year is named for the calendar year in which it begins.
#[derive(Clone, PartialEq)]
pub struct Seasons {
    /// The calendar month in which the model year begins.
    pub first_month: i32,
    /// The length of each season; they sum to 12.
    pub months: Vec<i32>,
}

impl Seasons {
    pub(super) fn is_calendar_year(&self) -> bool {
        self.first_month == 1 && self.months.len() == 1
    }

    /// The model's year of a calendar date, and the month within that year, counted from 1.
    pub(super) fn date(&self, year: Year, month: f64) -> (Year, f64) {
        let elapsed = month - f64::from(self.first_month);
        if elapsed < 0.0 { (year - 1, elapsed + 13.0) } else { (year, elapsed + 1.0) }
    }

    /// The model's months before a season, which is counted from 0.
    pub(super) fn before(&self, season: usize) -> i32 {
        self.months[..season].iter().sum()
    }

    /// The season that holds one of the model's months.
    pub(super) fn season_of(&self, month: f64) -> usize {
        (1..self.months.len()).filter(|&season| f64::from(self.before(season) + 1) <= month).count()
    }

    /// The model's year and season of a calendar date.
    pub(super) fn place(&self, year: Year, month: i32) -> (Year, usize) {
        let (year, month) = self.date(year, month.into());
        (year, self.season_of(month))
    }

    /// The middle of a season, as one of the model's months.
    pub(super) fn middle(&self, season: usize) -> f64 {
        f64::from(self.before(season)) + 1.0 + 0.5 * f64::from(self.months[season])
    }
}

/// What a table of surveys may leave to options.
pub struct Survey {
    pub fleet: Option<String>,
    /// The calendar month of the survey.
    pub month: Option<f64>,
    pub seasons: Seasons,
}

impl Survey {
    /// The occasion in a calendar year, at the month that the options give.
    pub(super) fn in_year(&self, year: Year, origin: &Origin) -> Read<Occasion> {
        let problem = || origin.error("the month of the survey is not known").help("give --month");
        let (year, month) = self.seasons.date(year, self.month.ok_or_else(problem)?);
        Ok(Occasion { fleet: self.fleet.clone().unwrap_or("survey".into()), year, month })
    }

    /// The occasion of each row of a table.
    pub(super) fn occasions(&self, table: &Table) -> Read<Vec<Occasion>> {
        if self.month.is_some() && table.has("month") {
            return Err(Origin::file("--month").error("the table has its own months").help("leave the option out"));
        }
        let mut fleets = Names::of("fleet");
        let places = table.rows().map(|row| fleets.place(table, &row)).collect::<Read<Vec<_>>>()?;
        let names = fleets.or_given(self.fleet.as_deref(), "survey")?;
        let mut occasions = Vec::new();
        for (row, place) in table.rows().zip(places) {
            let year = raw::year(&row)?;
            let fleet = names[place].clone();
            if table.has("month") {
                let (year, month) = self.seasons.date(year, raw::needed(&row, "month", fractional_month)?);
                occasions.push(Occasion { fleet, year, month });
            } else {
                occasions.push(Occasion { fleet, ..self.in_year(year, &table.origin().column("month"))? });
            }
        }
        Ok(occasions)
    }

    /// The rows of each occasion. The occasions are in the order of their first rows.
    pub(super) fn groups<'a>(&self, table: &'a Table) -> Read<Vec<(Occasion, Vec<Row<'a>>)>> {
        let mut groups: Vec<(Occasion, Vec<Row>)> = Vec::new();
        let mut places = HashMap::new();
        for (row, occasion) in table.rows().zip(self.occasions(table)?) {
            let key = (occasion.fleet.clone(), occasion.year, occasion.month.to_bits());
            let place = *places.entry(key).or_insert(groups.len());
            if place == groups.len() {
                groups.push((occasion, Vec::new()));
            }
            let (_, rows) = &mut groups[place];
            rows.push(row);
        }
        Ok(groups)
    }
}

fn fractional_month(row: &Row, column: &str) -> Read<Option<f64>> {
    raw::optional(row, column, "a month of at least 1 and below 13", |month| (1.0..13.0).contains(&month))
}

/// Warns of each occasion that lacks a region which its fleet has in the same year, or `in_any_year`.
pub(super) fn lacking_regions(groups: &[(Occasion, Vec<Row>)], in_any_year: bool) -> Vec<String> {
    let mut warnings = Vec::new();
    for (occasion, rows) in groups {
        let is_comparable =
            |other: &Occasion| other.fleet == occasion.fleet && (in_any_year || other.year == occasion.year);
        let mut other_rows = groups.iter().filter(|(other, _)| is_comparable(other)).flat_map(|(_, rows)| rows);
        let has_region_of = |other: &Row| rows.iter().any(|row| row.meaning("region") == other.meaning("region"));
        if let Some(lacking) = other_rows.find(|other| !has_region_of(other)) {
            warnings.push(format!(
                "the survey has no row of the region {} in this month, and is summed without it ({})",
                lacking.text("region"),
                rows[0].origin
            ));
        }
    }
    warnings
}
