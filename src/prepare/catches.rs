//! Catches by region to a fleet's catches of the subpopulation, with what is missing filled in.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::json;

use super::outliers::{self, Suspect};
use super::prepared::{Prepared, cell, push};
use super::raw::{self, Names, Read, Shares};
use super::seasons::Seasons;
use crate::formats::Sources;
use crate::formats::table::{Row, Table, text_cell};
use crate::stock::{MAX_SEASONS, Origin, Year};

/// A note names this many periods.
const PERIODS_NAMED: usize = 12;

pub struct Settings {
    /// For a table by month.
    pub seasons: Seasons,
    pub fleet: Option<String>,
    pub shares: Shares,
    /// The model year to the end of which catches are filled in.
    pub through: Option<Year>,
    /// Whether a period with no row, before a region's last, had no catch.
    pub absent_is_zero: bool,
}

/// A model year, and a month or season of it counted from 0.
type Period = (Year, usize);

/// What one region has for one period. Either may be missing.
struct Entry {
    catch: Option<f64>,
    share: Option<f64>,
    origin: Origin,
}

/// How the table divides a year.
struct Periods<'a> {
    /// Absent if its periods are the model's seasons already.
    by_month: Option<&'a Seasons>,
    count: usize,
}

impl Periods<'_> {
    fn of(&self, row: &Row, table: &Table) -> Read<Period> {
        let year = raw::year(row)?;
        Ok(match self.by_month {
            Some(seasons) => {
                let (year, month) = seasons.date(year, row.whole("month", 1, 12)?.into());
                (year, month as usize - 1)
            }
            None if table.has("season") => (year, row.whole("season", 1, MAX_SEASONS as i32)? as usize - 1),
            None => (year, 0),
        })
    }

    fn season(&self, place: usize) -> usize {
        self.by_month.map_or(place, |seasons| seasons.season_of(place as f64 + 1.0))
    }

    /// As the table has it.
    fn words(&self, (year, place): Period) -> String {
        match self.by_month.map(|seasons| seasons.first_month - 1 + place as i32) {
            Some(months) => format!("month {} of {}", months % 12 + 1, year + months / 12),
            None => format!("season {} of {year}", place + 1),
        }
    }
}

struct Series<'a> {
    periods: &'a Periods<'a>,
    entries: &'a BTreeMap<Period, Entry>,
    /// Names its fleet and region.
    words: String,
}

impl Series<'_> {
    /// The subpopulation's catch in each of `all`, which are in order.
    fn complete(&self, all: &[Period], absent_is_zero: bool, sources: &mut Sources) -> Read<Vec<f64>> {
        let mut zeros = Vec::new();
        // For each place in the year: the latest catch, and the latest share, with their years.
        let mut latest = vec![[None::<(Year, f64)>; 2]; self.periods.count];
        let each = |&period @ (year, place): &Period| {
            let (entry, words) = (self.entries.get(&period), format!("{}{}", self.periods.words(period), self.words));
            let is_within = self.entries.range(period..).next().is_some();
            if entry.is_none() && (latest[place][0].is_none() || (absent_is_zero && is_within)) {
                latest[place][0] = latest[place][0].map(|_| (year, 0.0));
                let has_begun = self.entries.range(..period).next().is_some();
                if !absent_is_zero && has_begun && self.entries.keys().any(|own| own.1 == place) {
                    sources
                        .warnings
                        .push(format!("{words} has no row, nor one in an earlier year, and counts as no catch"));
                } else {
                    zeros.push(self.periods.words(period));
                }
                return Ok(0.0);
            }
            let mut product = 1.0;
            for ((name, given), latest) in ["catch", "share"]
                .into_iter()
                .zip(entry.map_or([None; 2], |own| [own.catch, own.share]))
                .zip(&mut latest[place])
            {
                let origin = entry.map(|own| own.origin.clone()).unwrap_or_default();
                let problem = || {
                    origin.column(name).error(format!("the {name} of {words} is missing, and no earlier year has one"))
                };
                let (from, value) = given.map(|own| (year, own)).or(*latest).ok_or_else(problem)?;
                if given.is_none() && (name == "catch" || entry.is_some()) {
                    let place = entry.map_or("it has no row".into(), |own| own.origin.to_string());
                    let remark = format!(
                        "the {name} of {words} is filled with {}, from {} before ({place})",
                        cell(value),
                        years(year - from)
                    );
                    let is_stale = !is_within && year - from > 1 && value > 0.0;
                    if is_stale { &mut sources.warnings } else { &mut sources.notes }.push(remark);
                }
                (*latest, product) = (Some((from, value)), product * value);
            }
            Ok(product)
        };
        let catches = all.iter().map(each).collect();
        sources.notes.extend((!zeros.is_empty()).then(|| {
            let (named, rest) = zeros.split_at(zeros.len().min(PERIODS_NAMED));
            let more = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
            format!("these periods{} have no row, and count as no catch: {}{more}", self.words, named.join(", "))
        }));
        catches
    }
}

/// Warns of a name that only one year has, if its catch is filled in for later years. It may be another name for a
/// fleet or region whose own catch is then filled in too.
fn lone_year(series: &Series, last_given: Year) -> Option<String> {
    let (&(first, _), entry) = series.entries.first_key_value()?;
    let has_catch = series.entries.values().any(|entry| entry.catch > Some(0.0));
    let is_lone = series.entries.keys().all(|&(year, _)| year == first);
    (is_lone && has_catch && first < last_given).then(|| {
        format!(
            "possible slip: only {first} has rows{}, and their catch is repeated in every later year; check the \
             name, or end the series with a year of zeros ({})",
            series.words, entry.origin
        )
    })
}

fn years(count: Year) -> String {
    if count == 1 { "a year".into() } else { format!("{count} years") }
}

pub fn prepare(path: &Path, settings: &Settings, sources: &mut Sources) -> Read<Prepared> {
    let table =
        raw::open(path, &["year"], &["catch", "landings", "month", "season", "fleet", "region", "share"], sources)?;
    let column = raw::either(&table, ["catch", "landings"])?;
    sources.warnings.extend(outliers::units(&table, column, Suspect::Large));
    if table.has("month") {
        raw::either(&table, ["month", "season"])?;
    }
    if !table.has("month") && !settings.seasons.is_calendar_year() {
        return Err(table.origin().column("month").error("--first-month and --seasons are for a table by month"));
    }
    let mut periods = Periods {
        by_month: table.has("month").then_some(&settings.seasons),
        count: if table.has("month") { 12 } else { 1 },
    };
    let (mut fleets, mut regions, mut series) =
        (Names::of("fleet"), Names::of("region"), BTreeMap::<_, BTreeMap<_, Entry>>::new());
    for row in table.rows() {
        let (period, catch) = (periods.of(&row, &table)?, raw::not_negative(&row, column)?);
        let entry = Entry { catch, share: settings.shares.of(&table, &row)?, origin: row.origin.clone() };
        let own = series.entry((fleets.place(&table, &row)?, regions.place(&table, &row)?)).or_default();
        if let Some(earlier) = own.insert(period, entry) {
            let problem = row.locate("year").error(format!("the catch of {} is given twice", periods.words(period)));
            return Err(
                problem.help(format!("the other is at {}; add them, or tell them apart by region", earlier.origin))
            );
        }
        periods.count = periods.count.max(period.1 + 1);
    }
    settings.shares.check(&table, &regions.all, sources)?;
    let names = fleets.or_given(settings.fleet.as_deref(), "fishery")?;

    let given = || series.values().flat_map(|own| own.keys().copied());
    let (year, place) = given().max().unwrap_or_default();
    if settings.through.is_some_and(|through| through < year) {
        return Err(Origin::file("--through").error(format!("the table goes on to {year}")));
    }
    let start = given().min().map_or((year, 0), |(year, place)| (year, periods.season(place)));
    // A season that has begun is completed.
    let end = settings.through.map_or((year, periods.season(place)), |through| (through, usize::MAX));
    let all = raw::span(given().map(|own| own.0).chain([end.0]), &table)?
        .flat_map(|year| (0..periods.count).map(move |place| (year, place)));
    let (all, mut totals) = (
        Vec::from_iter(all.filter(|&(year, place)| (start..=end).contains(&(year, periods.season(place))))),
        BTreeMap::<_, f64>::new(),
    );
    for (&(fleet, region), entries) in &series {
        let own = Series { periods: &periods, entries, words: fleets.words(fleet) + &regions.words(region) };
        sources.warnings.extend(lone_year(&own, year));
        for (&(year, place), catch) in all.iter().zip(own.complete(&all, settings.absent_is_zero, sources)?) {
            *totals.entry((fleet, year, periods.season(place) + 1)).or_default() += catch;
        }
    }
    let (mut written, mut rows) = (Table::new(&["year", "season", "fleet", "catch"], []), Vec::new());
    for ((fleet, year, season), catch) in totals {
        push(&mut written, [year.to_string(), season.to_string(), text_cell(&names[fleet])], &[catch]);
        rows.push(json!({ "fleet": names[fleet], "year": year, "season": season, "catch": catch }));
    }
    Ok(Prepared::new(&written, json!({ "catches": rows })))
}
