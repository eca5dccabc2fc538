//! One fleet's catches in one region, with what is missing taken from the same month or season of an earlier year.

use std::collections::BTreeMap;

use super::prepared::cell;
use super::raw::{self, Read};
use super::seasons::Seasons;
use crate::formats::Sources;
use crate::formats::table::{Row, Table};
use crate::stock::{MAX_SEASONS, Origin, Year};

/// A note names at most this many periods.
const PERIODS_NAMED: usize = 12;

/// A month or a season of a model year.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Period {
    pub year: Year,
    /// The month or season, counted from 0.
    pub part: usize,
}

/// How a table of catches divides a year.
pub(super) struct Periods<'a> {
    /// The model's seasons, for a table by month. It is absent if the table's periods are those seasons already.
    pub by_month: Option<&'a Seasons>,
    pub per_year: usize,
}

impl Periods<'_> {
    pub fn of(&self, row: &Row, table: &Table) -> Read<Period> {
        let year = raw::year(row)?;
        if let Some(seasons) = self.by_month {
            let (year, month) = seasons.date(year, row.whole("month", 1, 12)?.into());
            return Ok(Period { year, part: month as usize - 1 });
        }
        let season = if table.has("season") { row.whole("season", 1, MAX_SEASONS as i32)? } else { 1 };
        Ok(Period { year, part: season as usize - 1 })
    }

    /// The model's season that holds a period, counted from 0.
    pub fn season(&self, period: Period) -> usize {
        self.by_month.map_or(period.part, |seasons| seasons.season_of(period.part as f64 + 1.0))
    }

    /// Names a period as the table has it, so that a month is the calendar's.
    pub fn describe(&self, Period { year, part }: Period) -> String {
        match self.by_month {
            Some(seasons) => {
                let since_january = seasons.first_month - 1 + part as i32;
                format!("month {} of {}", since_january % 12 + 1, year + since_january / 12)
            }
            None => format!("season {} of {year}", part + 1),
        }
    }
}

/// The row of one region and period. Its catch or its share may be missing.
pub(super) struct Entry {
    pub catch: Option<f64>,
    pub share: Option<f64>,
    pub origin: Origin,
}

/// The two factors of the subpopulation's catch.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Factor {
    Catch,
    Share,
}

impl Factor {
    fn column(self) -> &'static str {
        match self {
            Self::Catch => "catch",
            Self::Share => "share",
        }
    }

    fn of(self, entry: &Entry) -> Option<f64> {
        match self {
            Self::Catch => entry.catch,
            Self::Share => entry.share,
        }
    }
}

/// The most recent catch or share of one month or season.
#[derive(Clone, Copy)]
struct Latest {
    year: Year,
    value: f64,
}

pub(super) struct CatchSeries<'a> {
    pub periods: &'a Periods<'a>,
    pub entries: &'a BTreeMap<Period, Entry>,
    /// For a message: ` of FLEET of REGION`, with whichever of them the table names.
    pub of_whom: String,
}

impl CatchSeries<'_> {
    /// The subpopulation's catch, `catch x share`, in each of the `wanted` periods, which are in order.
    pub fn complete(&self, wanted: &[Period], absent_is_zero: bool, sources: &mut Sources) -> Read<Vec<f64>> {
        let mut latest_catches: Vec<Option<Latest>> = vec![None; self.periods.per_year];
        let mut latest_shares: Vec<Option<Latest>> = vec![None; self.periods.per_year];
        let mut zeros = Vec::new();
        let mut catches = Vec::new();
        for &period in wanted {
            let latest_catch = &mut latest_catches[period.part];
            let is_zero = !self.entries.contains_key(&period)
                && (latest_catch.is_none() || (absent_is_zero && self.continues_to(period)));
            if !is_zero {
                let catch = self.given_or_latest(Factor::Catch, period, latest_catch, sources)?;
                let share = self.given_or_latest(Factor::Share, period, &mut latest_shares[period.part], sources)?;
                catches.push(catch * share);
                continue;
            }
            catches.push(0.0);
            if latest_catch.is_some() {
                *latest_catch = Some(Latest { year: period.year, value: 0.0 });
            }
            if !absent_is_zero && self.should_have_row(period) {
                let period = self.describe(period);
                let warning = format!("{period} has no row, nor one in an earlier year, and counts as no catch");
                sources.warnings.push(warning);
            } else {
                zeros.push(self.periods.describe(period));
            }
        }
        if !zeros.is_empty() {
            sources.notes.push(self.note_of_zeros(&zeros));
        }
        Ok(catches)
    }

    fn describe(&self, period: Period) -> String {
        format!("{}{}", self.periods.describe(period), self.of_whom)
    }

    /// Whether the series has a row in this period or a later one.
    fn continues_to(&self, period: Period) -> bool {
        self.entries.range(period..).next().is_some()
    }

    /// Whether the series has begun, and has a row for the same month or season in some year.
    fn should_have_row(&self, period: Period) -> bool {
        let has_begun = self.entries.range(..period).next().is_some();
        has_begun && self.entries.keys().any(|other| other.part == period.part)
    }

    /// A period's catch or share, which becomes the `latest`. One that is missing takes the latest, with a remark.
    fn given_or_latest(
        &self,
        factor: Factor,
        period: Period,
        latest: &mut Option<Latest>,
        sources: &mut Sources,
    ) -> Read<f64> {
        let entry = self.entries.get(&period);
        if let Some(value) = entry.and_then(|entry| factor.of(entry)) {
            *latest = Some(Latest { year: period.year, value });
            return Ok(value);
        }
        let subject = format!("the {} of {}", factor.column(), self.describe(period));
        let Some(Latest { year, value }) = *latest else {
            let origin = entry.map(|entry| entry.origin.clone()).unwrap_or_default();
            let message = format!("{subject} is missing, and no earlier year has one");
            return Err(origin.column(factor.column()).error(message));
        };
        // A period with no row gets one remark, which is about its catch.
        if factor == Factor::Catch || entry.is_some() {
            let years_back = period.year - year;
            let interval = if years_back == 1 { "a year".into() } else { format!("{years_back} years") };
            let place = entry.map_or("it has no row".into(), |entry| entry.origin.to_string());
            let remark = format!("{subject} is filled with {}, from {interval} before ({place})", cell(value));
            let is_stale = !self.continues_to(period) && years_back > 1 && value > 0.0;
            if is_stale {
                sources.warnings.push(remark);
            } else {
                sources.notes.push(remark);
            }
        }
        Ok(value)
    }

    fn note_of_zeros(&self, periods: &[String]) -> String {
        let (named, rest) = periods.split_at(periods.len().min(PERIODS_NAMED));
        let more = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
        format!("these periods{} have no row, and count as no catch: {}{more}", self.of_whom, named.join(", "))
    }

    /// Warns of a series that only one year has, if its catch is filled in for later years. Its name may be another
    /// spelling of a fleet or region whose catch is then filled in too.
    pub fn lone_year_warning(&self, last_year: Year) -> Option<String> {
        let (&Period { year, .. }, entry) = self.entries.first_key_value()?;
        let has_catch = self.entries.values().any(|entry| entry.catch > Some(0.0));
        let is_lone = self.entries.keys().all(|period| period.year == year);
        (is_lone && has_catch && year < last_year).then(|| {
            format!(
                "possible slip: only {year} has rows{}, and their catch is repeated in every later year; check the \
                 name, or end the series with a year of zeros ({})",
                self.of_whom, entry.origin
            )
        })
    }
}
