//! A fishery's ages, with each month's samples weighted by its landings.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::json;

use super::coverage::{self, Coverage, Sample};
use super::outliers::{self, Measured, SizeLimits, Suspect};
use super::prepared::{Occasion, Prepared, composition_table, push};
use super::raw::{self, Names, Read};
use super::seasons::Seasons;
use crate::formats::Sources;
use crate::formats::table::{Row, Table};
use crate::stock::{Origin, Year};

pub struct Settings {
    pub seasons: Seasons,
    /// The oldest sampled if absent.
    pub plus_age: Option<usize>,
    pub fish_per_sample: f64,
    pub fleet: Option<String>,
}

/// Fleet, region, and the calendar's year and month.
type Stratum = (usize, usize, Year, i32);

/// Fleet, and the model's year and season.
type Period = (usize, (Year, usize));

#[derive(Clone, Copy, Default)]
struct Fish {
    count: f64,
    weighed: f64,
    /// Of those that were weighed.
    weight: f64,
}

struct Strata {
    fleets: Names,
    regions: Names,
    by_region: bool,
}

impl Strata {
    fn of(&mut self, table: &Table, row: &Row) -> Read<Stratum> {
        let region = if self.by_region { self.regions.place(table, row)? } else { 0 };
        Ok((self.fleets.place(table, row)?, region, raw::year(row)?, row.whole("month", 1, 12)?))
    }

    fn words(&self, &(fleet, region, year, month): &Stratum) -> String {
        format!("month {month} of {year}{}{}", self.fleets.words(fleet), self.regions.words(region))
    }

    /// The fish of each stratum by age, with the place of its first.
    fn samples(&mut self, table: &Table, sources: &mut Sources) -> Read<BTreeMap<Stratum, (Vec<Fish>, Origin)>> {
        let Sources { notes, warnings, .. } = sources;
        let mut samples = BTreeMap::new();
        let mut measured = Vec::new();
        for row in table.rows() {
            let (stratum, weight) = (self.of(table, &row)?, raw::positive(&row, "weight")?);
            let Some(age) = raw::age(&row, notes)? else { continue };
            measured.extend(weight.map(|value| Measured { batch: stratum, age, value, origin: row.origin }));
            let (ages, _) = samples.entry(stratum).or_insert_with(|| (Vec::new(), row.origin.clone()));
            ages.resize(ages.len().max(age + 1), Fish::default());
            let Fish { count, weighed, weight: total } = &mut ages[age];
            (*count, *weighed, *total) =
                (*count + 1.0, *weighed + f64::from(weight.is_some()), *total + weight.unwrap_or(0.0));
            let remark = || {
                format!(
                    "a fish has no weight, and takes its month's mean for its age, or else for all ({})",
                    row.origin
                )
            };
            notes.extend(weight.is_none().then(remark));
        }
        warnings.extend(outliers::sizes(&measured, "weight", SizeLimits::WEIGHT, |stratum| self.words(stratum)));
        Ok(samples)
    }

    fn landings(&mut self, table: &Table, notes: &mut Vec<String>) -> Read<BTreeMap<Stratum, (f64, Origin)>> {
        let (mut landings, column) = (BTreeMap::new(), raw::either(table, ["landings", "catch"])?);
        for row in table.rows() {
            let stratum = self.of(table, &row)?;
            let Some(amount) = raw::not_negative(&row, column)? else {
                notes.push(format!("the landings are missing, so the row is dropped ({})", row.origin));
                continue;
            };
            let (total, first) = landings.entry(stratum).or_insert((0.0, row.origin.clone()));
            *total += amount;
            if first != row.origin && self.by_region == table.has("region") {
                notes.push(format!(
                    "the landings of {} are added to an earlier row's ({})",
                    self.words(&stratum),
                    row.origin
                ));
            }
        }
        Ok(landings)
    }
}

/// What the sampled fish weigh together. Absent if none was weighed.
fn sampled_weight(ages: &[Fish]) -> Option<f64> {
    let (weighed, weight) = ages.iter().fold((0.0, 0.0), |sums, own| (sums.0 + own.weighed, sums.1 + own.weight));
    let mean = |own: &Fish| if own.weighed > 0.0 { own.weight / own.weighed } else { weight / weighed };
    (weighed > 0.0).then(|| ages.iter().map(|own| own.count * mean(own)).sum())
}

/// For each fleet, the share of its landings that has no samples, and the samples that stand for too much.
fn coverage_warnings(coverages: &BTreeMap<Period, Coverage>, fleets: &[String], seasons: &Seasons) -> Vec<String> {
    let name = |(year, season): (Year, usize)| match seasons.months.len() {
        1 => year.to_string(),
        _ => format!("season {} of {year}", season + 1),
    };
    let mut warnings = Vec::new();
    for (place, fleet) in fleets.iter().enumerate() {
        let of_fleet = coverages.iter().filter(|((fleet, _), _)| *fleet == place);
        let named: Vec<(String, &Coverage)> = of_fleet.map(|(&(_, date), coverage)| (name(date), coverage)).collect();
        warnings.extend(coverage::unsampled(fleet, &named));
        warnings.extend(named.iter().flat_map(|(season, coverage)| coverage.thin_samples(season)));
    }
    warnings
}

pub fn prepare(samples: &Path, landings: &Path, settings: &Settings, sources: &mut Sources) -> Read<Prepared> {
    let tables = [
        raw::open(samples, &["year", "month", "age", "weight"], &["fleet", "region"], sources)?,
        raw::open(landings, &["year", "month"], &["landings", "catch", "fleet", "region"], sources)?,
    ];
    let lacking =
        |column: &str| tables.iter().find(|own| !own.has(column)).filter(|_| tables.iter().any(|own| own.has(column)));
    let pooled = |table: &Table| format!("regions are pooled, since one table has none ({})", table.origin());
    sources.warnings.extend(lacking("region").map(pooled));
    let mut strata = Strata {
        fleets: Names::of("fleet"),
        regions: Names::of("region"),
        by_region: tables.iter().all(|own| own.has("region")),
    };
    let samples = strata.samples(&tables[0], sources)?;
    let mut landings = strata.landings(&tables[1], &mut sources.notes)?;
    sources
        .warnings
        .extend(["landings", "catch"].iter().flat_map(|column| outliers::units(&tables[1], column, Suspect::Large)));
    if let Some(table) = lacking("fleet").filter(|_| strata.fleets.all.len() > 1) {
        let problem = table.origin().column("fleet").error("the other table has several fleets, and this one has none");
        return Err(problem.help("give both a column of fleets, or make that one a column of regions"));
    }
    let fleets = strata.fleets.or_given(settings.fleet.as_deref(), "fishery")?;
    let aged = samples.values().flat_map(|(ages, _)| (0..ages.len()).filter(|&age| ages[age].count > 0.0));
    sources.warnings.extend(outliers::age(aged, tables[0].origin()));
    let plus_age = settings.plus_age.unwrap_or(samples.values().map(|(ages, _)| ages.len() - 1).fold(1, usize::max));

    // The landed fish at each age.
    let mut periods: BTreeMap<Period, Vec<f64>> = BTreeMap::new();
    let mut coverages: BTreeMap<Period, Coverage> = BTreeMap::new();
    for (stratum @ &(fleet, _, year, month), (ages, origin)) in &samples {
        let (landed, count) =
            (landings.get(stratum).map_or(0.0, |own| own.0), ages.iter().map(|own| own.count).sum::<f64>());
        let Some(weight) = sampled_weight(ages).filter(|_| landed > 0.0) else {
            let lack = if landed > 0.0 { "weights" } else { "landings" };
            sources.warnings.push(format!(
                "the {count} fish of {} have no {lack}, and are dropped ({origin})",
                strata.words(stratum)
            ));
            continue;
        };
        landings.remove(stratum);
        let period = (fleet, settings.seasons.place(year, month));
        let sample = Sample { words: strata.words(stratum), fish: count, landings: landed, origin: origin.clone() };
        coverages.entry(period).or_default().samples.push(sample);
        let numbers = periods.entry(period).or_insert(vec![0.0; plus_age + 1]);
        ages.iter().enumerate().for_each(|(age, own)| numbers[age.min(plus_age)] += landed * own.count / weight);
    }
    if periods.is_empty() {
        return Err(tables[0].origin().error("no month has both samples and landings"));
    }
    for (&(fleet, _, year, month), (amount, _)) in landings.iter().filter(|(_, (amount, _))| *amount > 0.0) {
        coverages.entry((fleet, settings.seasons.place(year, month))).or_default().unsampled += amount;
    }
    sources.warnings.extend(coverage_warnings(&coverages, &fleets, &settings.seasons));
    let mut unsampled = Vec::new();
    for (stratum @ &(fleet, region, year, month), (amount, origin)) in landings.iter().filter(|own| own.1.0 > 0.0) {
        sources
            .warnings
            .push(format!("the landings of {amount} in {} have no samples ({origin})", strata.words(stratum)));
        let (fleet, region) = (&fleets[fleet], strata.regions.all.get(region));
        unsampled.push(json!({ "fleet": fleet, "region": region, "year": year, "month": month, "landings": amount }));
    }
    let (mut table, mut compositions) = (composition_table(plus_age), Vec::new());
    for (period @ (fleet, (year, season)), numbers) in periods {
        let coverage = &coverages[&period];
        let proportions: Vec<f64> = numbers.iter().map(|own| own / numbers.iter().sum::<f64>()).collect();
        let (size, occasion) = (
            coverage.fish() / settings.fish_per_sample,
            Occasion { fleet: fleets[fleet].clone(), year, month: settings.seasons.middle(season) },
        );
        push(&mut table, occasion.cells(), &[&[size], &proportions[..]].concat());
        compositions.push(json!({
            "fleet": occasion.fleet,
            "year": year,
            "season": season + 1,
            "sample_size": size,
            "proportions": proportions,
            "unsampled_share": coverage.unsampled_share(),
        }));
    }
    Ok(Prepared::new(&table, json!({ "compositions": compositions, "unsampled_landings": unsampled })))
}
