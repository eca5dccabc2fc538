//! A fishery's ages, with each month's samples weighted by its landings.
//!
//! In a stratum (a month and region) with the landings L, `n(a)` sampled fish of total weight B stand for
//! `L n(a) / B` landed fish. These are summed over the strata of a fleet's season, and scaled to proportions. The
//! method is the Pacific Fishery Management Council's accepted practice for coastal pelagic species.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json};

use super::coverage::{self, Coverage, Sample};
use super::outliers::{self, Suspect};
use super::prepared::{Occasion, Prepared, composition_table, push};
use super::raw::{self, Read};
use super::seasons::Seasons;
use super::strata::{Landings, Strata, Stratum, StratumSample};
use crate::formats::Sources;
use crate::formats::table::Table;
use crate::stock::Year;

pub struct Settings {
    pub seasons: Seasons,
    /// If absent, the oldest age that was sampled.
    pub plus_age: Option<usize>,
    pub fish_per_sample: f64,
    pub fleet: Option<String>,
}

/// One fleet in one of the model's seasons, which gets one composition.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Period {
    fleet: usize,
    year: Year,
    season: usize,
}

impl Period {
    fn of(stratum: &Stratum, seasons: &Seasons) -> Self {
        let (year, season) = seasons.place(stratum.year, stratum.month);
        Self { fleet: stratum.fleet, year, season }
    }

    fn describe(&self, seasons: &Seasons) -> String {
        match seasons.months.len() {
            1 => self.year.to_string(),
            _ => format!("season {} of {}", self.season + 1, self.year),
        }
    }
}

/// The samples, expanded to the landings.
#[derive(Default)]
struct Expansion {
    /// The landed fish at each age, in each period that has samples.
    numbers: BTreeMap<Period, Vec<f64>>,
    /// The landings of each period, with samples and without.
    coverage: BTreeMap<Period, Coverage>,
    /// The strata that have landings and no usable sample.
    unsampled: BTreeMap<Stratum, Landings>,
}

impl Expansion {
    fn new(
        samples: &BTreeMap<Stratum, StratumSample>,
        mut landings: BTreeMap<Stratum, Landings>,
        strata: &Strata,
        seasons: &Seasons,
        plus_age: usize,
        warnings: &mut Vec<String>,
    ) -> Self {
        landings.retain(|_, landings| landings.weight > 0.0);
        let mut expansion = Self::default();
        for (stratum, sample) in samples {
            let landed = landings.get(stratum).map(|landings| landings.weight);
            let description = strata.describe(stratum);
            let fish = sample.fish();
            let origin = sample.origin.clone();
            let Some((landed, sampled_weight)) = landed.zip(sample.weight()) else {
                let lack = if landed.is_some() { "weights" } else { "landings" };
                warnings.push(format!("the {fish} fish of {description} have no {lack}, and are dropped ({origin})"));
                continue;
            };
            landings.remove(stratum);
            let period = Period::of(stratum, seasons);
            let coverage = expansion.coverage.entry(period).or_default();
            coverage.samples.push(Sample { description, fish, landings: landed, origin });
            let numbers = expansion.numbers.entry(period).or_insert(vec![0.0; plus_age + 1]);
            for (age, class) in sample.at_age.iter().enumerate() {
                numbers[age.min(plus_age)] += landed * class.fish / sampled_weight;
            }
        }
        for (stratum, unsampled) in &landings {
            expansion.coverage.entry(Period::of(stratum, seasons)).or_default().unsampled += unsampled.weight;
        }
        Self { unsampled: landings, ..expansion }
    }

    /// For each fleet, the share of its landings that has no samples, and the samples that stand for too much.
    fn coverage_warnings(&self, fleets: &[String], seasons: &Seasons) -> Vec<String> {
        let mut warnings = Vec::new();
        for (fleet, name) in fleets.iter().enumerate() {
            let of_fleet = self.coverage.iter().filter(|(period, _)| period.fleet == fleet);
            let periods: Vec<_> = of_fleet.map(|(period, coverage)| (period.describe(seasons), coverage)).collect();
            warnings.extend(coverage::unsampled(name, &periods));
            for (period, coverage) in &periods {
                warnings.extend(coverage.thin_samples(period));
            }
        }
        warnings
    }

    /// Warns of each stratum's landings that have no samples, and lists them as JSON.
    fn report_unsampled(&self, strata: &Strata, fleets: &[String], warnings: &mut Vec<String>) -> Vec<Value> {
        let mut listed = Vec::new();
        for (stratum, Landings { weight, origin }) in &self.unsampled {
            let description = strata.describe(stratum);
            warnings.push(format!("the landings of {weight} in {description} have no samples ({origin})"));
            listed.push(json!({
                "fleet": fleets[stratum.fleet],
                "region": strata.regions.all.get(stratum.region),
                "year": stratum.year,
                "month": stratum.month,
                "landings": weight,
            }));
        }
        listed
    }

    /// Adds each period's composition to the table, and lists them as JSON.
    fn write(&self, table: &mut Table, fleets: &[String], settings: &Settings) -> Vec<Value> {
        let mut compositions = Vec::new();
        for (period, numbers) in &self.numbers {
            let coverage = &self.coverage[period];
            let total: f64 = numbers.iter().sum();
            let proportions: Vec<f64> = numbers.iter().map(|fish| fish / total).collect();
            let sample_size = coverage.fish() / settings.fish_per_sample;
            let month = settings.seasons.middle(period.season);
            let occasion = Occasion { fleet: fleets[period.fleet].clone(), year: period.year, month };
            push(table, occasion.cells(), &[&[sample_size], &proportions[..]].concat());
            compositions.push(json!({
                "fleet": occasion.fleet,
                "year": period.year,
                "season": period.season + 1,
                "sample_size": sample_size,
                "proportions": proportions,
                "unsampled_share": coverage.unsampled_share(),
            }));
        }
        compositions
    }
}

/// The one of two tables that lacks a column which the other has.
fn lacking<'a>(column: &str, first: &'a Table, second: &'a Table) -> Option<&'a Table> {
    match (first.has(column), second.has(column)) {
        (false, true) => Some(first),
        (true, false) => Some(second),
        _ => None,
    }
}

pub fn prepare(samples: &Path, landings: &Path, settings: &Settings, sources: &mut Sources) -> Read<Prepared> {
    let sample_table = raw::open(samples, &["year", "month", "age", "weight"], &["fleet", "region"], sources)?;
    let landings_table = raw::open(landings, &["year", "month"], &["landings", "catch", "fleet", "region"], sources)?;
    if let Some(table) = lacking("region", &sample_table, &landings_table) {
        sources.warnings.push(format!("regions are pooled, since one table has none ({})", table.origin()));
    }
    let mut strata = Strata::new(sample_table.has("region") && landings_table.has("region"));
    let samples = strata.read_samples(&sample_table, sources)?;
    let landings = strata.read_landings(&landings_table, &mut sources.notes)?;
    for column in ["landings", "catch"] {
        sources.warnings.extend(outliers::units(&landings_table, column, Suspect::Large));
    }
    if let Some(table) = lacking("fleet", &sample_table, &landings_table)
        && strata.fleets.all.len() > 1
    {
        let problem = table.origin().column("fleet").error("the other table has several fleets, and this one has none");
        return Err(problem.help("give both a column of fleets, or make that one a column of regions"));
    }
    let fleets = strata.fleets.or_given(settings.fleet.as_deref(), "fishery")?;
    let sampled_ages = || samples.values().flat_map(StratumSample::ages);
    sources.warnings.extend(outliers::age(sampled_ages(), sample_table.origin()));
    let plus_age = settings.plus_age.unwrap_or(sampled_ages().fold(1, usize::max));

    let expansion = Expansion::new(&samples, landings, &strata, &settings.seasons, plus_age, &mut sources.warnings);
    if expansion.numbers.is_empty() {
        return Err(sample_table.origin().error("no month has both samples and landings"));
    }
    sources.warnings.extend(expansion.coverage_warnings(&fleets, &settings.seasons));
    let unsampled = expansion.report_unsampled(&strata, &fleets, &mut sources.warnings);
    let mut table = composition_table(plus_age);
    let compositions = expansion.write(&mut table, &fleets, settings);
    Ok(Prepared::new(&table, json!({ "compositions": compositions, "unsampled_landings": unsampled })))
}
