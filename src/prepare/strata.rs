//! A fishery's sampled fish and its landings, by fleet, region and month.

use std::collections::BTreeMap;

use super::outliers::{self, Measured, SizeLimits};
use super::raw::{self, Names, Read};
use crate::formats::Sources;
use crate::formats::table::{Row, Table};
use crate::stock::{Origin, Year};

/// One fleet in one region, in one month of the calendar.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Stratum {
    pub fleet: usize,
    pub region: usize,
    pub year: Year,
    pub month: i32,
}

/// The sampled fish of one stratum, and of one age or one bin of length.
#[derive(Clone, Copy, Default)]
pub(super) struct Class {
    pub fish: f64,
    weighed_fish: f64,
    /// The total weight of the fish that were weighed.
    weight: f64,
}

/// The sampled fish of one stratum.
pub(super) struct StratumSample {
    /// From age 0, or the first bin of length, to the last that was sampled.
    pub classes: Vec<Class>,
    /// The row of the first fish.
    pub origin: Origin,
}

impl StratumSample {
    pub fn new(origin: &Origin) -> Self {
        Self { classes: Vec::new(), origin: origin.clone() }
    }

    /// Adds `count` fish, each of one `weight`, to the class at a place.
    pub fn add(&mut self, place: usize, count: f64, weight: Option<f64>) {
        if self.classes.len() <= place {
            self.classes.resize(place + 1, Class::default());
        }
        let class = &mut self.classes[place];
        class.fish += count;
        if let Some(weight) = weight {
            class.weighed_fish += count;
            class.weight += count * weight;
        }
    }

    pub fn fish(&self) -> f64 {
        self.classes.iter().map(|class| class.fish).sum()
    }

    /// The ages that any fish has.
    pub fn ages(&self) -> impl Iterator<Item = usize> {
        (0..self.classes.len()).filter(|&age| self.classes[age].fish > 0.0)
    }

    /// What the sampled fish weigh together, or nothing if none was weighed.
    /// A fish with no weight takes the mean of its class, or else of the whole sample.
    pub fn weight(&self) -> Option<f64> {
        let weighed_fish: f64 = self.classes.iter().map(|class| class.weighed_fish).sum();
        let weight: f64 = self.classes.iter().map(|class| class.weight).sum();
        let mean_weight = |class: &Class| {
            if class.weighed_fish > 0.0 { class.weight / class.weighed_fish } else { weight / weighed_fish }
        };
        (weighed_fish > 0.0).then(|| self.classes.iter().map(|class| class.fish * mean_weight(class)).sum())
    }
}

/// What the samples are expanded to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Totals {
    /// A fishery's catch in weight.
    Landings,
    /// A survey's estimate of the number of fish.
    Abundance,
}

impl Totals {
    /// A plural noun for messages.
    pub(super) fn words(self) -> &'static str {
        match self {
            Self::Landings => "landings",
            Self::Abundance => "numbers",
        }
    }
}

/// The landings or the abundance of one stratum.
pub(super) struct Total {
    pub amount: f64,
    /// The first row that gives any of them.
    pub origin: Origin,
}

/// The names of the fleets and regions, which the tables of samples and of landings share.
pub(super) struct Strata {
    pub fleets: Names,
    pub regions: Names,
    pub totals: Totals,
    by_region: bool,
    /// The calendar month of every row, for tables that have none.
    month: Option<i32>,
}

impl Strata {
    pub fn new(totals: Totals, by_region: bool, month: Option<i32>) -> Self {
        Self { fleets: Names::of("fleet"), regions: Names::of("region"), totals, by_region, month }
    }

    pub fn of(&mut self, table: &Table, row: &Row) -> Read<Stratum> {
        let region = if self.by_region { self.regions.place(table, row)? } else { 0 };
        let fleet = self.fleets.place(table, row)?;
        let year = raw::year(row)?;
        let month = match self.month {
            Some(month) => month,
            None => row.whole("month", 1, 12)?,
        };
        Ok(Stratum { fleet, region, year, month })
    }

    pub fn describe(&self, stratum: &Stratum) -> String {
        let Stratum { fleet, region, year, month } = *stratum;
        format!("month {month} of {year}{}{}", self.fleets.words(fleet), self.regions.words(region))
    }

    pub fn read_samples(&mut self, table: &Table, sources: &mut Sources) -> Read<BTreeMap<Stratum, StratumSample>> {
        let mut samples = BTreeMap::new();
        let mut weighed = Vec::new();
        for row in table.rows() {
            let stratum = self.of(table, &row)?;
            let weight = raw::positive(&row, "weight")?;
            let Some(age) = raw::age(&row, &mut sources.notes)? else { continue };
            samples.entry(stratum).or_insert_with(|| StratumSample::new(row.origin)).add(age, 1.0, weight);
            match weight {
                Some(value) => weighed.push(Measured { batch: stratum, age, value, origin: row.origin }),
                None => sources.notes.push(format!(
                    "a fish has no weight, and takes its month's mean for its age, or else for all ({})",
                    row.origin
                )),
            }
        }
        let describe = |stratum: &Stratum| self.describe(stratum);
        sources.warnings.extend(outliers::sizes(&weighed, "weight", SizeLimits::WEIGHT, describe));
        Ok(samples)
    }

    /// The totals of some of a table's rows.
    pub fn read_totals<'a>(
        &mut self,
        table: &Table,
        rows: impl Iterator<Item = Row<'a>>,
        notes: &mut Vec<String>,
    ) -> Read<BTreeMap<Stratum, Total>> {
        let column = match self.totals {
            Totals::Landings => raw::either(table, ["landings", "catch"])?,
            Totals::Abundance => "abundance",
        };
        let words = self.totals.words();
        let pools_regions = table.has("region") && !self.by_region;
        let mut totals = BTreeMap::new();
        for row in rows {
            let stratum = self.of(table, &row)?;
            let Some(amount) = raw::not_negative(&row, column)? else {
                notes.push(format!("the {words} are missing, so the row is dropped ({})", row.origin));
                continue;
            };
            let total = totals.entry(stratum).or_insert(Total { amount: 0.0, origin: row.origin.clone() });
            total.amount += amount;
            if total.origin != *row.origin && !pools_regions {
                let stratum = self.describe(&stratum);
                notes.push(format!("the {words} of {stratum} are added to an earlier row's ({})", row.origin));
            }
        }
        Ok(totals)
    }

    /// Refuses a table with no fleets beside one that has several. Both must have been read.
    pub fn check_fleets(&self, samples: &Table, totals: &Table) -> Read<()> {
        let Some(table) = lacking("fleet", samples, totals).filter(|_| self.fleets.all.len() > 1) else {
            return Ok(());
        };
        let problem = table.origin().column("fleet").error("the other table has several fleets, and this one has none");
        Err(problem.help("give both a column of fleets, or make that one a column of regions"))
    }
}

/// Whether both tables have regions. It warns if only one has.
pub(super) fn have_regions(samples: &Table, totals: &Table, warnings: &mut Vec<String>) -> bool {
    if let Some(table) = lacking("region", samples, totals) {
        warnings.push(format!("regions are pooled, since one table has none ({})", table.origin()));
    }
    samples.has("region") && totals.has("region")
}

/// The one of two tables that lacks a column which the other has.
fn lacking<'a>(column: &str, first: &'a Table, second: &'a Table) -> Option<&'a Table> {
    match (first.has(column), second.has(column)) {
        (false, true) => Some(first),
        (true, false) => Some(second),
        _ => None,
    }
}
