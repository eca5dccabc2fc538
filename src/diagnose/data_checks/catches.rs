//! Checks of catches and discards: a wrong size, a missing row, an implausible standard error.

use std::collections::BTreeMap;

use super::series::{spikes, steps};
use super::suspect_value::{SuspectValue, date, figure, times};
use crate::stock::{CatchUnits, Catches, Fishery, FixedAmount, Origin, Stock, Year};

/// A fleet that takes a smaller share of a year's catch may well come and go, and hardly moves the advice.
const NOTABLE_SHARE: f64 = 0.05;
/// Only a fleet with this share of the catch is expected to keep its level.
const MAIN_SHARE: f64 = 0.25;
/// A fleet whose rows start or stop further from the ends of the model is taken to have opened or closed.
const LONGEST_END_GAP: Year = 2;
/// Catches are taken as nearly known, so a standard error of 1 is more likely to be 1%.
const LARGEST_CATCH_LOG_SE: f64 = 1.0;
/// A discard's log standard error is suspect from this size, which is a CV of 730%.
const LARGEST_DISCARD_LOG_SE: f64 = 2.0;
/// A projected or equilibrium catch is suspect at this many times the largest recorded one.
const OVER_LARGEST_CATCH: f64 = 8.0;

/// A catch or a discard.
struct Record<'a> {
    year: Year,
    amount: f64,
    log_se: f64,
    origin: &'a Origin,
}

/// One fleet's catches in one season of the year, or its discards.
struct Series<'a> {
    stock: &'a Stock,
    /// Such as `the catch of "trawl"`.
    name: String,
    season: usize,
    /// The rows, in order of time.
    records: Vec<Record<'a>>,
    /// The total catch by year, over all fisheries whose catches have the same units.
    totals: &'a BTreeMap<Year, f64>,
}

pub(super) fn check(stock: &Stock) -> Vec<SuspectValue> {
    let mut suspects = Vec::from_iter(late_start(stock));
    for units in [CatchUnits::Biomass, CatchUnits::Numbers] {
        let totals = yearly_totals(stock, units);
        for Fishery { fleet_index, fleet, catches, .. } in
            stock.fisheries().filter(|fishery| fishery.catches.units == units)
        {
            for season in 0..stock.calendar.seasons() {
                let name = format!("the catch of \"{}\"", fleet.name);
                let series = Series { stock, name, season, records: landings(catches, season), totals: &totals };
                suspects.extend(series.jumps());
                suspects.extend(series.inner_gaps());
                suspects.extend(series.end_gaps());
                suspects.extend(series.large_errors(LARGEST_CATCH_LOG_SE));
            }
            let name = format!("the discard of \"{}\"", fleet.name);
            let series = Series { stock, name, season: 0, records: discards(catches), totals: &totals };
            suspects.extend(series.jumps());
            suspects.extend(series.inner_gaps());
            suspects.extend(series.large_errors(LARGEST_DISCARD_LOG_SE));
            suspects.extend(outside_history(stock, fleet_index, catches, &totals));
        }
    }
    suspects
}

fn yearly_totals(stock: &Stock, units: CatchUnits) -> BTreeMap<Year, f64> {
    let mut totals = BTreeMap::new();
    for fishery in stock.fisheries().filter(|fishery| fishery.catches.units == units) {
        for catch in fishery.catches.taken() {
            *totals.entry(catch.year).or_default() += catch.amount;
        }
    }
    totals
}

fn landings(catches: &Catches, season: usize) -> Vec<Record<'_>> {
    let of_season = catches.records.iter().filter(|catch| catch.season == season);
    let mut records: Vec<Record> = of_season
        .map(|catch| Record { year: catch.year, amount: catch.amount, log_se: catch.log_se, origin: &catch.origin })
        .collect();
    records.sort_by_key(|record| record.year);
    records
}

fn discards(catches: &Catches) -> Vec<Record<'_>> {
    let rows = catches.discards.iter().flat_map(|discards| &discards.records);
    let mut records: Vec<Record> = rows
        .map(|row| Record { year: row.year, amount: row.amount, log_se: row.log_se, origin: &row.origin })
        .collect();
    records.sort_by_key(|record| record.year);
    records
}

impl Series<'_> {
    /// Whether `amount` is at least this share of all the catch of a year.
    fn has_share(&self, amount: f64, year: Year, share: f64) -> bool {
        amount > 0.0 && amount >= share * self.totals.get(&year).copied().unwrap_or(0.0)
    }

    fn is_notable(&self, record: &Record) -> bool {
        self.has_share(record.amount, record.year, NOTABLE_SHARE)
    }

    fn jumps(&self) -> Vec<SuspectValue> {
        let taken: Vec<&Record> = self.records.iter().filter(|record| record.amount > 0.0).collect();
        let amounts: Vec<f64> = taken.iter().map(|record| record.amount).collect();
        let suspect = |record: &Record, ratio: f64, comparison: &str| {
            let date = date(self.stock, record.year, self.season);
            let finding =
                format!("{} in {date} is {}, {} {comparison}", self.name, figure(record.amount), times(ratio));
            SuspectValue::new(finding, "check its units and its decimal point", record.origin).off_by(ratio)
        };
        let mut suspects = Vec::new();
        for spike in spikes(&amounts) {
            let record = taken[spike.place];
            let larger = record.amount.max(record.amount / spike.ratio);
            let is_slight_dip = spike.ratio < 1.0 && !spike.is_gross;
            let least_share = if is_slight_dip { MAIN_SHARE } else { NOTABLE_SHARE };
            // A new fishery starts small.
            let is_opening = is_slight_dip && spike.place == 0;
            if self.has_share(larger, record.year, least_share) && !is_opening {
                suspects.push(suspect(record, spike.ratio, "the level of the years around it"));
            }
        }
        for step in steps(&amounts) {
            let larger = taken[if step.ratio > 1.0 { step.place } else { step.place - 1 }];
            if self.has_share(larger.amount, larger.year, MAIN_SHARE) {
                suspects.push(suspect(taken[step.place], step.ratio, "the one before, and stays at that level"));
            }
        }
        suspects
    }

    /// The years without a row, beside the nearest year that has one.
    fn gap(&self, first: Year, last: Year, beside: &Record) -> SuspectValue {
        let from = date(self.stock, first, self.season);
        let years = if first == last { from } else { format!("{from} to {last}") };
        let amount = figure(beside.amount);
        let finding = format!("{} has no row for {years}, though it is {amount} in {}", self.name, beside.year);
        SuspectValue::new(finding, "give the missing amount, or 0 if there was none", beside.origin)
    }

    fn inner_gaps(&self) -> Vec<SuspectValue> {
        let mut suspects = Vec::new();
        for (before, after) in self.records.iter().zip(self.records.iter().skip(1)) {
            if after.year > before.year + 1 && self.is_notable(before) && self.is_notable(after) {
                suspects.push(self.gap(before.year + 1, after.year - 1, before));
            }
        }
        suspects
    }

    /// Seasons at either end for which no fishery has a row lie outside the record, like the unfinished end of the
    /// last year. They are no gap of one fleet's.
    fn end_gaps(&self) -> Vec<SuspectValue> {
        let calendar = &self.stock.calendar;
        let all_catches = || self.stock.fisheries().flat_map(|fishery| &fishery.catches.records);
        let [first, .., last] = &self.records[..] else { return Vec::new() };
        let mut suspects = Vec::new();

        let has_begun = |year: &Year| all_catches().any(|catch| (catch.year, catch.season) <= (*year, self.season));
        let is_early = first.year - calendar.first_year <= LONGEST_END_GAP && self.is_notable(first);
        if let Some(from) = (calendar.first_year..first.year).find(|year| is_early && has_begun(year)) {
            suspects.push(self.gap(from, first.year - 1, first));
        }

        let (latest_year, latest_season) =
            all_catches().map(|catch| (catch.year, catch.season)).max().unwrap_or_default();
        let is_unfinished = latest_year == calendar.last_year && latest_season < self.season;
        let end = calendar.last_year - Year::from(is_unfinished);
        let is_late = calendar.last_year - last.year <= LONGEST_END_GAP || last.year == latest_year;
        if last.year < end && is_late && self.is_notable(last) {
            suspects.push(self.gap(last.year + 1, end, last));
        }
        suspects
    }

    fn large_errors(&self, largest: f64) -> Vec<SuspectValue> {
        let mut suspects = Vec::new();
        for record in self.records.iter().filter(|record| record.amount > 0.0 && record.log_se >= largest) {
            let date = date(self.stock, record.year, self.season);
            let finding = format!("{} in {date} has a standard error of {}", self.name, figure(record.log_se));
            let remedy = "give that of its logarithm, such as 0.05 for a CV of 5%";
            suspects.push(SuspectValue::new(finding, remedy, record.origin));
        }
        suspects
    }
}

/// The first years of the model, if no fishery has a row for them and the first that has one has a catch.
fn late_start(stock: &Stock) -> Option<SuspectValue> {
    let all_catches =
        || stock.fisheries().flat_map(|fishery| fishery.catches.records.iter().map(move |row| (fishery.fleet, row)));
    let start = stock.calendar.first_year;
    let recorded_from = all_catches().map(|(_, catch)| catch.year).min().filter(|&year| year > start)?;
    let (fleet, catch) = all_catches().find(|(_, catch)| catch.year == recorded_from && catch.amount > 0.0)?;
    let years =
        if recorded_from == start + 1 { start.to_string() } else { format!("{start} to {}", recorded_from - 1) };
    let finding = format!(
        "no fishery has a row of catch for {years}, though \"{}\" takes {} in {recorded_from}",
        fleet.name,
        figure(catch.amount)
    );
    Some(SuspectValue::new(finding, "give the missing catches, or 0 if there were none", &catch.origin))
}

/// The catches of the initial equilibrium and of the projection, against the largest in the history.
fn outside_history(stock: &Stock, fleet: usize, catches: &Catches, totals: &BTreeMap<Year, f64>) -> Vec<SuspectValue> {
    let Some(largest) = totals.values().copied().reduce(f64::max) else { return Vec::new() };
    let mut suspects = Vec::new();
    let mut compare = |when: &str, amount: f64, origin: &Origin| {
        let ratio = amount / largest;
        if ratio >= OVER_LARGEST_CATCH {
            let finding = format!(
                "the catch of \"{}\" in {when} is {}, {} the largest of any recorded year",
                stock.fleets[fleet].name,
                figure(amount),
                times(ratio)
            );
            suspects.push(SuspectValue::new(finding, "check its units", origin).off_by(ratio));
        }
    };
    for initial in &catches.initial {
        if let Some((amount, _)) = initial.catch {
            compare("the initial equilibrium", amount, &stock.parameters[initial.apical_f].origin);
        }
    }
    for fixed in &stock.projection.fixed {
        if let FixedAmount::Catch(amount) | FixedAmount::Retained(amount) = fixed.amount
            && fixed.fleet == fleet
        {
            compare(&date(stock, fixed.year, fixed.season), amount, &fixed.origin);
        }
    }
    suspects
}
