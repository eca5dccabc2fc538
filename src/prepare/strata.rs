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

/// The sampled fish of one stratum and age.
#[derive(Clone, Copy, Default)]
pub(super) struct AgeClass {
    pub fish: f64,
    weighed_fish: f64,
    /// The total weight of the fish that were weighed.
    weight: f64,
}

/// The sampled fish of one stratum.
pub(super) struct StratumSample {
    /// From age 0 to the oldest that was sampled.
    pub at_age: Vec<AgeClass>,
    /// The row of the first fish.
    pub origin: Origin,
}

impl StratumSample {
    fn add(&mut self, age: usize, weight: Option<f64>) {
        if self.at_age.len() <= age {
            self.at_age.resize(age + 1, AgeClass::default());
        }
        let class = &mut self.at_age[age];
        class.fish += 1.0;
        if let Some(weight) = weight {
            class.weighed_fish += 1.0;
            class.weight += weight;
        }
    }

    pub fn fish(&self) -> f64 {
        self.at_age.iter().map(|class| class.fish).sum()
    }

    /// The ages that any fish has.
    pub fn ages(&self) -> impl Iterator<Item = usize> {
        (0..self.at_age.len()).filter(|&age| self.at_age[age].fish > 0.0)
    }

    /// What the sampled fish weigh together, or nothing if none was weighed.
    /// A fish with no weight takes the mean of its age, or else of the whole sample.
    pub fn weight(&self) -> Option<f64> {
        let weighed_fish: f64 = self.at_age.iter().map(|class| class.weighed_fish).sum();
        let weight: f64 = self.at_age.iter().map(|class| class.weight).sum();
        let mean_weight = |class: &AgeClass| {
            if class.weighed_fish > 0.0 { class.weight / class.weighed_fish } else { weight / weighed_fish }
        };
        (weighed_fish > 0.0).then(|| self.at_age.iter().map(|class| class.fish * mean_weight(class)).sum())
    }
}

/// The landings of one stratum.
pub(super) struct Landings {
    pub weight: f64,
    /// The first row that gives any of them.
    pub origin: Origin,
}

/// The names of the fleets and regions, which the tables of samples and of landings share.
pub(super) struct Strata {
    pub fleets: Names,
    pub regions: Names,
    by_region: bool,
}

impl Strata {
    pub fn new(by_region: bool) -> Self {
        Self { fleets: Names::of("fleet"), regions: Names::of("region"), by_region }
    }

    fn of(&mut self, table: &Table, row: &Row) -> Read<Stratum> {
        let region = if self.by_region { self.regions.place(table, row)? } else { 0 };
        let fleet = self.fleets.place(table, row)?;
        Ok(Stratum { fleet, region, year: raw::year(row)?, month: row.whole("month", 1, 12)? })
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
            let empty = || StratumSample { at_age: Vec::new(), origin: row.origin.clone() };
            samples.entry(stratum).or_insert_with(empty).add(age, weight);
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

    pub fn read_landings(&mut self, table: &Table, notes: &mut Vec<String>) -> Read<BTreeMap<Stratum, Landings>> {
        let column = raw::either(table, ["landings", "catch"])?;
        let pools_regions = table.has("region") && !self.by_region;
        let mut landings = BTreeMap::new();
        for row in table.rows() {
            let stratum = self.of(table, &row)?;
            let Some(weight) = raw::not_negative(&row, column)? else {
                notes.push(format!("the landings are missing, so the row is dropped ({})", row.origin));
                continue;
            };
            let total = landings.entry(stratum).or_insert(Landings { weight: 0.0, origin: row.origin.clone() });
            total.weight += weight;
            if total.origin != *row.origin && !pools_regions {
                let stratum = self.describe(&stratum);
                notes.push(format!("the landings of {stratum} are added to an earlier row's ({})", row.origin));
            }
        }
        Ok(landings)
    }
}
