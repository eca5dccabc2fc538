//! Raw records of fish whose lengths were measured, as the steps for lengths and for age at length read them.

use super::expansion::Period;
use super::key::Classes;
use super::outliers;
use super::prepared::Occasion;
use super::raw::{self, Read};
use super::seasons::Seasons;
use super::strata::{Strata, Stratum};
use crate::formats::Sources;
use crate::formats::table::{Row, Table};
use crate::stock::{Origin, Sex};

/// With a larger share of the fish outside the bins, the two are likely to be in different units.
const MOST_OUTSIDE: f64 = 0.25;

const SEXES: [(&str, Option<Sex>); 7] = [
    ("female", Some(Sex::Female)),
    ("male", Some(Sex::Male)),
    ("unknown", None),
    ("F", Some(Sex::Female)),
    ("M", Some(Sex::Male)),
    ("U", None),
    ("combined", None),
];

/// The parts of a catch, as the model's tables name them.
pub(super) const PARTS: [&str; 3] = ["all", "retained", "discarded"];

/// How measured fish are sorted into the rows of a model's table.
pub struct Sampling {
    /// The lower edges of the bins of length.
    pub bins: Classes,
    pub seasons: Seasons,
    pub fleet: Option<String>,
    /// The calendar month of all the samples, for tables that have no months.
    pub month: Option<f64>,
}

impl Sampling {
    /// Refuses a table that has months beside `--month`, or has neither.
    pub(super) fn check_months(&self, table: &Table) -> Read<()> {
        match (self.month, table.has("month")) {
            (Some(_), true) => {
                Err(table.origin().column("month").error("the table has its own months").help("leave out --month"))
            }
            (None, false) => {
                let problem = table.origin().column("month").error("the month of the samples is not known");
                Err(problem.help("add a column of months, or give --month"))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn whole_month(&self) -> Option<i32> {
        self.month.map(|month| month as i32)
    }

    /// A period's samples are dated at the month that was given, or else at the middle of their season.
    pub(super) fn occasion(&self, period: &Period, fleets: &[String]) -> Occasion {
        let month = match self.month {
            Some(month) => self.seasons.date(period.year, month).1,
            None => self.seasons.middle(period.season),
        };
        Occasion { fleet: fleets[period.fleet].clone(), year: period.year, month }
    }
}

/// The fish of one row, which are alike in all that was recorded.
pub(super) struct MeasuredFish<'a> {
    pub stratum: Stratum,
    /// A place in [`PARTS`].
    pub part: usize,
    /// Absent if the fish were not sexed.
    pub sex: Option<Sex>,
    pub length: f64,
    /// A place among the bins of length.
    pub bin: usize,
    pub count: f64,
    pub row: Row<'a>,
}

/// The rows that have a length, and at least part of a fish.
pub(super) fn read<'a>(
    table: &'a Table,
    strata: &mut Strata,
    sampling: &Sampling,
    sources: &mut Sources,
) -> Read<Vec<MeasuredFish<'a>>> {
    sampling.check_months(table)?;
    let mut fish = Vec::new();
    for row in table.rows() {
        let stratum = strata.of(table, &row)?;
        let part = part(&row)?;
        let sex = if row.is_missing("sex") { None } else { SEXES[row.choice("sex", &SEXES.map(|(word, _)| word))?].1 };
        let count = if table.has("count") { raw::needed(&row, "count", raw::not_negative)? } else { 1.0 };
        let Some(length) = raw::positive(&row, "length")? else {
            sources.notes.push(format!("a fish has no length, and is dropped ({})", row.origin));
            continue;
        };
        if count > 0.0 {
            fish.push(MeasuredFish { stratum, part, sex, length, bin: sampling.bins.bin(length), count, row });
        }
    }
    if fish.is_empty() {
        return Err(table.origin().column("length").error("no fish has a length"));
    }
    sources.warnings.extend(outliers::length(fish.iter().map(|fish| (fish.length, fish.row.origin))));
    report_outside(&fish, sampling.bins, table.origin(), sources);
    Ok(fish)
}

/// A row's place in [`PARTS`]. A row that names no part is of the whole catch.
pub(super) fn part(row: &Row) -> Read<usize> {
    if row.is_missing("part") { Ok(0) } else { row.choice("part", &PARTS) }
}

/// Says how many fish the first and last bins take from beyond their own widths.
fn report_outside(fish: &[MeasuredFish], bins: Classes, origin: &Origin, sources: &mut Sources) {
    let covered = bins.length(0)..bins.length(bins.count);
    let total: f64 = fish.iter().map(|fish| fish.count).sum();
    let outside: f64 = fish.iter().filter(|fish| !covered.contains(&fish.length)).map(|fish| fish.count).sum();
    let finding = format!(
        "{outside} of {total} fish are outside the lengths {} to {}, and are counted in the first or last bin",
        covered.start, covered.end
    );
    if outside > MOST_OUTSIDE * total {
        sources.warnings.push(format!("possible slip: {finding}; check the units of --bins ({origin})"));
    } else if outside > 0.0 {
        sources.notes.push(format!("{finding} ({origin})"));
    }
}
