//! A fishery's ages, with each month's samples weighted by its landings.
//!
//! In a stratum (a month and region) with the landings L, `n(a)` sampled fish of total weight B stand for
//! `L n(a) / B` landed fish. These are summed over the strata of a fleet's season, and scaled to proportions. The
//! method is the Pacific Fishery Management Council's accepted practice for coastal pelagic species.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json};

use super::expansion::{Expansion, Period};
use super::outliers::{self, Suspect};
use super::prepared::{Occasion, Prepared, composition_table, push};
use super::raw::{self, Read};
use super::seasons::Seasons;
use super::strata::{Strata, Stratum, StratumSample, Totals, have_regions};
use crate::formats::Sources;
use crate::formats::table::Table;

pub struct Settings {
    pub seasons: Seasons,
    /// If absent, the oldest age that was sampled.
    pub plus_age: Option<usize>,
    pub fish_per_sample: f64,
    pub fleet: Option<String>,
}

/// The landed fish at each age, in each period that has samples.
fn numbers_at_age(
    samples: &BTreeMap<Stratum, StratumSample>,
    expansion: &Expansion,
    seasons: &Seasons,
    plus_age: usize,
) -> BTreeMap<Period, Vec<f64>> {
    let mut by_period = BTreeMap::new();
    for (stratum, factor) in &expansion.factors {
        let numbers = by_period.entry(Period::of(stratum, seasons)).or_insert(vec![0.0; plus_age + 1]);
        for (age, class) in samples[stratum].classes.iter().enumerate() {
            numbers[age.min(plus_age)] += factor * class.fish;
        }
    }
    by_period
}

/// Adds each period's composition to the table, and lists them as JSON.
fn write(
    table: &mut Table,
    by_period: &BTreeMap<Period, Vec<f64>>,
    expansion: &Expansion,
    fleets: &[String],
    settings: &Settings,
) -> Vec<Value> {
    let mut compositions = Vec::new();
    for (period, numbers) in by_period {
        let coverage = &expansion.coverage[period];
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

pub fn prepare(samples: &Path, landings: &Path, settings: &Settings, sources: &mut Sources) -> Read<Prepared> {
    let sample_table = raw::open(samples, &["year", "month", "age", "weight"], &["fleet", "region"], sources)?;
    let landings_table = raw::open(landings, &["year", "month"], &["landings", "catch", "fleet", "region"], sources)?;
    let by_region = have_regions(&sample_table, &landings_table, &mut sources.warnings);
    let mut strata = Strata::new(Totals::Landings, by_region, None);
    let samples = strata.read_samples(&sample_table, sources)?;
    let landings = strata.read_totals(&landings_table, landings_table.rows(), &mut sources.notes)?;
    for column in ["landings", "catch"] {
        sources.warnings.extend(outliers::units(&landings_table, column, Suspect::Large));
    }
    strata.check_fleets(&sample_table, &landings_table)?;
    let fleets = strata.fleets.or_given(settings.fleet.as_deref(), "fishery")?;
    let sampled_ages = || samples.values().flat_map(StratumSample::ages);
    sources.warnings.extend(outliers::age(sampled_ages(), sample_table.origin()));
    let plus_age = settings.plus_age.unwrap_or(sampled_ages().fold(1, usize::max));

    let expansion = Expansion::new(&samples, landings, &strata, &settings.seasons, &mut sources.warnings);
    if expansion.factors.is_empty() {
        return Err(sample_table.origin().error("no month has both samples and landings"));
    }
    let unsampled = expansion.report(&strata, &fleets, &settings.seasons, &mut sources.warnings);
    let by_period = numbers_at_age(&samples, &expansion, &settings.seasons, plus_age);
    let mut table = composition_table(plus_age);
    let compositions = write(&mut table, &by_period, &expansion, &fleets, settings);
    Ok(Prepared::new(&table, json!({ "compositions": compositions, "unsampled_landings": unsampled })))
}
