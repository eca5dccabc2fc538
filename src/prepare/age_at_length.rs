//! Conditional age at length: the count of each age among the aged fish of one bin of length.
//!
//! The counts are not expanded. Given its length, a fish's age does not depend on how many of that length were aged.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::json;

use super::expansion::Period;
use super::key::Classes;
use super::measured_fish::{self, MeasuredFish, PARTS, Sampling};
use super::outliers::{self, Measured, SizeLimits};
use super::prepared::{Prepared, cell, push};
use super::raw::{self, Read};
use super::strata::{Strata, Totals};
use crate::formats::Sources;
use crate::formats::table::{Table, text_cell};
use crate::stock::{Origin, Sex, Year};

pub struct Settings {
    pub sampling: Sampling,
    /// The lower edges of the population's bins of length, by which a row states its range.
    pub population_bins: Classes,
    /// If absent, the oldest age that was sampled.
    pub plus_age: Option<usize>,
    /// The name, in the model, of the error with which the ages were read.
    pub ageing_error: Option<String>,
}

impl Settings {
    /// The lower edges of the first and the last of the population's bins that lie in one bin of the samples.
    fn range(&self, bin: usize) -> [f64; 2] {
        let bins = self.sampling.bins;
        let population = self.population_bins;
        let first = if bin == 0 { 0 } else { population.bin(bins.length(bin)) };
        let next = if bin + 1 == bins.count { population.count } else { population.bin(bins.length(bin + 1)) };
        [population.length(first), population.length(next - 1)]
    }

    /// Each bin of the samples must start where one of the population's does.
    fn check_bins(&self) -> Read<()> {
        let bins = self.sampling.bins;
        let population = self.population_bins;
        for edge in (0..bins.count).map(|bin| bins.length(bin)) {
            if population.length(population.bin(edge)) != edge {
                let problem =
                    Origin::file("--population-bins").error(format!("no bin of the population starts at {edge}"));
                return Err(problem.help("give --bins whose edges are among the population's"));
            }
        }
        Ok(())
    }
}

/// The fish that make one row.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Group {
    period: Period,
    /// A place in [`PARTS`].
    part: usize,
    sex: &'static str,
    bin: usize,
}

fn outlier_warnings(aged: &[(&MeasuredFish, usize)], table: &Table) -> Vec<String> {
    let mut measured = Vec::new();
    for &(fish, age) in aged {
        measured.push(Measured { batch: fish.stratum.year, age, value: fish.length, origin: fish.row.origin });
    }
    let mut warnings = outliers::sizes(&measured, "length", SizeLimits::LENGTH, Year::to_string);
    warnings.extend(outliers::age(aged.iter().map(|&(_, age)| age), table.origin()));
    warnings
}

/// The model's table of the counts at age, and the same as JSON.
fn write(counts: &BTreeMap<Group, Vec<f64>>, fleets: &[String], plus_age: usize, settings: &Settings) -> Prepared {
    let mut columns = vec!["year", "month", "fleet", "sex", "part", "min_length", "max_length"];
    columns.extend(settings.ageing_error.as_ref().map(|_| "ageing_error"));
    columns.push("sample_size");
    let mut table = Table::new(&columns, 0..=plus_age);
    let mut listed = Vec::new();
    for (group, at_age) in counts {
        let occasion = settings.sampling.occasion(&group.period, fleets);
        let [min_length, max_length] = settings.range(group.bin);
        let sample_size: f64 = at_age.iter().sum();
        let mut named = occasion.cells().to_vec();
        named.extend([group.sex.into(), PARTS[group.part].into(), cell(min_length), cell(max_length)]);
        named.extend(settings.ageing_error.as_deref().map(text_cell));
        push(&mut table, named, &[&[sample_size], &at_age[..]].concat());
        listed.push(json!({
            "fleet": occasion.fleet,
            "year": occasion.year,
            "season": group.period.season + 1,
            "sex": group.sex,
            "part": PARTS[group.part],
            "min_length": min_length,
            "max_length": max_length,
            "sample_size": sample_size,
            "counts": at_age,
        }));
    }
    Prepared::new(&table, json!({ "compositions": listed }))
}

pub fn prepare(path: &Path, settings: &Settings, sources: &mut Sources) -> Read<Prepared> {
    settings.check_bins()?;
    let sampling = &settings.sampling;
    let table = raw::open(path, &["year", "age", "length"], &["month", "fleet", "sex", "part", "count"], sources)?;
    let mut strata = Strata::new(Totals::Landings, false, sampling.whole_month());
    let fish = measured_fish::read(&table, &mut strata, sampling, sources)?;
    let fleets = strata.fleets.or_given(sampling.fleet.as_deref(), "fishery")?;
    let mut aged = Vec::new();
    for fish in &fish {
        aged.extend(raw::age(&fish.row, &mut sources.notes)?.map(|age| (fish, age)));
    }
    if aged.is_empty() {
        return Err(table.origin().column("age").error("no fish has an age and a length"));
    }
    sources.warnings.extend(outlier_warnings(&aged, &table));
    let plus_age = settings.plus_age.unwrap_or(aged.iter().map(|&(_, age)| age).fold(1, usize::max));

    let mut counts: BTreeMap<Group, Vec<f64>> = BTreeMap::new();
    for (fish, age) in aged {
        let period = Period::of(&fish.stratum, &sampling.seasons);
        let group = Group { period, part: fish.part, sex: fish.sex.map_or("combined", Sex::name), bin: fish.bin };
        counts.entry(group).or_insert(vec![0.0; plus_age + 1])[age.min(plus_age)] += fish.count;
    }
    Ok(write(&counts, &fleets, plus_age, settings))
}
