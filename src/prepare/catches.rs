//! Catches by region to a fleet's catches of the subpopulation, with what is missing filled in:
//!
//! `catch of a season = sum over its months and the fleet's regions of catch x share`

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::json;

use super::catch_series::{CatchSeries, Entry, Period, Periods};
use super::outliers::{self, Suspect};
use super::prepared::{Prepared, push};
use super::raw::{self, Names, Read};
use super::seasons::Seasons;
use super::shares::Shares;
use crate::formats::Sources;
use crate::formats::table::{Table, text_cell};
use crate::stock::{Origin, Year};

pub struct Settings {
    /// The model's seasons, for a table by month.
    pub seasons: Seasons,
    pub fleet: Option<String>,
    pub shares: Shares,
    /// The model year to the end of which catches are filled in.
    pub through: Option<Year>,
    /// Whether a period with no row, before a region's last, had no catch.
    pub absent_is_zero: bool,
}

/// The rows of a table of catches.
struct Catches<'a> {
    periods: Periods<'a>,
    fleets: Names,
    regions: Names,
    /// By the places of the fleet and the region.
    series: BTreeMap<(usize, usize), BTreeMap<Period, Entry>>,
}

impl<'a> Catches<'a> {
    /// `column` holds the catches.
    fn read(table: &Table, column: &str, settings: &'a Settings) -> Read<Self> {
        let mut periods = if table.has("month") {
            raw::either(table, ["month", "season"])?;
            Periods { by_month: Some(&settings.seasons), per_year: 12 }
        } else if settings.seasons.is_calendar_year() {
            Periods { by_month: None, per_year: 1 }
        } else {
            return Err(table.origin().column("month").error("--first-month and --seasons are for a table by month"));
        };
        let mut fleets = Names::of("fleet");
        let mut regions = Names::of("region");
        let mut series: BTreeMap<_, BTreeMap<Period, Entry>> = BTreeMap::new();
        for row in table.rows() {
            let period = periods.of(&row, table)?;
            let catch = raw::not_negative(&row, column)?;
            let entry = Entry { catch, share: settings.shares.of(table, &row)?, origin: row.origin.clone() };
            let fleet = fleets.place(table, &row)?;
            let region = regions.place(table, &row)?;
            if let Some(earlier) = series.entry((fleet, region)).or_default().insert(period, entry) {
                let message = format!("the catch of {} is given twice", periods.describe(period));
                let help = format!("the other is at {}; add them, or tell them apart by region", earlier.origin);
                return Err(row.locate("year").error(message).help(help));
            }
            periods.per_year = periods.per_year.max(period.part + 1);
        }
        Ok(Self { periods, fleets, regions, series })
    }

    /// The period of each row.
    fn given(&self) -> impl Iterator<Item = Period> {
        self.series.values().flat_map(|entries| entries.keys().copied())
    }

    /// Every period from the start of the first season that has a row, to the end of the last or of the year `through`.
    fn wanted_periods(&self, through: Option<Year>, table: &Table) -> Read<Vec<Period>> {
        let first = self.given().min().unwrap_or_default();
        let last = self.given().max().unwrap_or_default();
        if through.is_some_and(|through| through < last.year) {
            return Err(Origin::file("--through").error(format!("the table goes on to {}", last.year)));
        }
        let year_and_season = |period: Period| (period.year, self.periods.season(period));
        let start = year_and_season(first);
        let end = through.map_or(year_and_season(last), |through| (through, usize::MAX));
        let mut wanted = Vec::new();
        for year in raw::span([first.year, through.unwrap_or(last.year)].into_iter(), table)? {
            let periods = (0..self.periods.per_year).map(|part| Period { year, part });
            wanted.extend(periods.filter(|&period| (start..=end).contains(&year_and_season(period))));
        }
        Ok(wanted)
    }
}

/// A row of the model's table of catches.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct FleetSeason {
    fleet: usize,
    year: Year,
    /// Counted from 1.
    season: usize,
}

pub fn prepare(path: &Path, settings: &Settings, sources: &mut Sources) -> Read<Prepared> {
    let optional = ["catch", "landings", "month", "season", "fleet", "region", "share"];
    let table = raw::open(path, &["year"], &optional, sources)?;
    let column = raw::either(&table, ["catch", "landings"])?;
    sources.warnings.extend(outliers::units(&table, column, Suspect::Large));
    let catches = Catches::read(&table, column, settings)?;
    settings.shares.check(&table, &catches.regions.all, sources)?;
    let names = catches.fleets.or_given(settings.fleet.as_deref(), "fishery")?;
    let wanted = catches.wanted_periods(settings.through, &table)?;
    let last_given = catches.given().max().unwrap_or_default();

    let mut totals: BTreeMap<FleetSeason, f64> = BTreeMap::new();
    for (&(fleet, region), entries) in &catches.series {
        let of_whom = catches.fleets.words(fleet) + &catches.regions.words(region);
        let series = CatchSeries { periods: &catches.periods, entries, of_whom };
        sources.warnings.extend(series.lone_year_warning(last_given.year));
        for (&period, catch) in wanted.iter().zip(series.complete(&wanted, settings.absent_is_zero, sources)?) {
            let season = catches.periods.season(period) + 1;
            *totals.entry(FleetSeason { fleet, year: period.year, season }).or_default() += catch;
        }
    }

    let mut written = Table::new(&["year", "season", "fleet", "catch"], []);
    let mut rows = Vec::new();
    for (FleetSeason { fleet, year, season }, catch) in totals {
        push(&mut written, [year.to_string(), season.to_string(), text_cell(&names[fleet])], &[catch]);
        rows.push(json!({ "fleet": names[fleet], "year": year, "season": season, "catch": catch }));
    }
    Ok(Prepared::new(&written, json!({ "catches": rows })))
}
