//! Length compositions by fleet, season, sex and part of the catch.
//!
//! In a stratum (a month and region), `n(l)` sampled fish stand for `factor n(l)` fish, with the factor of the
//! [`Expansion`] or, with no totals, 1. These are summed over the strata of a fleet's season, and scaled to proportions.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::expansion::{Expansion, Period};
use super::measured_fish::{self, MeasuredFish, PARTS, Sampling};
use super::outliers::{self, Suspect};
use super::prepared::{Prepared, cell, push};
use super::raw::{self, Read};
use super::strata::{Strata, Stratum, StratumSample, Total, Totals, have_regions};
use crate::formats::Sources;
use crate::formats::table::Table;
use crate::stock::Sex;

/// The fish that count as one in a sample size, where no trips are known. It is the same as for ages.
const FISH_PER_SAMPLE: f64 = 25.0;

pub struct Settings {
    pub sampling: Sampling,
    /// The table that the samples are expanded to. Without one, every fish counts alike.
    pub totals: Option<(Totals, PathBuf)>,
    /// For fish with no weight: weight is the first number times length to the power of the second.
    pub length_weight: Option<[f64; 2]>,
    /// If absent, the sample size is the count of trips where the samples name them.
    pub fish_per_sample: Option<f64>,
}

/// The fish that make one composition.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Group {
    period: Period,
    /// A place in [`PARTS`].
    part: usize,
    is_sexed: bool,
}

#[derive(Default)]
struct Composition {
    /// The expanded numbers in each bin. For sexed fish, the females' bins and then the males'.
    numbers: Vec<f64>,
    fish: f64,
    /// Each trip's name, after its calendar year and region, since names may start again in each.
    trips: BTreeSet<(i32, usize, String)>,
}

impl Composition {
    fn add(&mut self, fish: &MeasuredFish, factor: f64, bins: usize) {
        self.numbers.resize(if fish.sex.is_some() { 2 * bins } else { bins }, 0.0);
        let first_bin = if fish.sex == Some(Sex::Male) { bins } else { 0 };
        self.numbers[first_bin + fish.bin] += factor * fish.count;
        self.fish += fish.count;
        if !fish.row.is_missing("trip") {
            self.trips.insert((fish.stratum.year, fish.stratum.region, fish.row.meaning("trip")));
        }
    }

    fn sample_size(&self, fish_per_sample: Option<f64>) -> f64 {
        if fish_per_sample.is_none() && !self.trips.is_empty() {
            self.trips.len() as f64
        } else {
            self.fish / fish_per_sample.unwrap_or(FISH_PER_SAMPLE)
        }
    }
}

/// The samples of each stratum, with the weights that expand them to landings.
fn by_stratum(
    fish: &[&MeasuredFish],
    settings: &Settings,
    notes: &mut Vec<String>,
) -> Read<BTreeMap<Stratum, StratumSample>> {
    let needs_weights = matches!(settings.totals, Some((Totals::Landings, _)));
    let mut samples = BTreeMap::new();
    for fish in fish {
        let from_length =
            settings.length_weight.map(|[coefficient, exponent]| coefficient * fish.length.powf(exponent));
        let weight = raw::positive(&fish.row, "weight")?.or(from_length);
        if weight.is_none() && needs_weights {
            let origin = fish.row.origin;
            notes.push(format!(
                "a fish has no weight, and takes its month's mean for its bin, or else for all ({origin})"
            ));
        }
        let sample = samples.entry(fish.stratum).or_insert_with(|| StratumSample::new(fish.row.origin));
        sample.add(fish.bin, fish.count, weight);
    }
    Ok(samples)
}

fn open_totals(totals: Totals, path: &Path, sampling: &Sampling, sources: &mut Sources) -> Read<Table> {
    let table = match totals {
        Totals::Landings => {
            raw::open(path, &["year"], &["month", "landings", "catch", "fleet", "region", "part"], sources)?
        }
        Totals::Abundance => raw::open(path, &["year", "abundance"], &["month", "fleet", "region", "part"], sources)?,
    };
    sampling.check_months(&table)?;
    for column in ["landings", "catch", "abundance"] {
        sources.warnings.extend(outliers::units(&table, column, Suspect::Large));
    }
    Ok(table)
}

/// The totals of one part of the catch. A table that names no parts serves for each.
fn totals_of_part(
    table: &Table,
    part: usize,
    strata: &mut Strata,
    notes: &mut Vec<String>,
) -> Read<BTreeMap<Stratum, Total>> {
    let mut rows = Vec::new();
    for row in table.rows() {
        if !table.has("part") || measured_fish::part(&row)? == part {
            rows.push(row);
        }
    }
    strata.read_totals(table, rows.into_iter(), notes)
}

fn check_samples(table: &Table, fish: &[MeasuredFish], settings: &Settings) -> Read<()> {
    if matches!(settings.totals, Some((Totals::Landings, _)))
        && !table.has("weight")
        && settings.length_weight.is_none()
    {
        let problem = table.origin().column("weight").error("the samples need weights to be expanded to landings");
        return Err(problem.help("add a column of weights, or give --length-weight"));
    }
    let counts_trips = table.has("trip") && settings.fish_per_sample.is_none();
    match fish.iter().find(|fish| counts_trips && fish.row.is_missing("trip")) {
        Some(fish) => {
            Err(fish.row.locate("trip").error("the row names no trip").help("name it, or give --fish-per-sample"))
        }
        None => Ok(()),
    }
}

/// The model's table of the compositions, and the same as JSON.
fn write(compositions: &BTreeMap<Group, Composition>, fleets: &[String], settings: &Settings) -> (Table, Vec<Value>) {
    let bins = settings.sampling.bins;
    let edges: Vec<String> = (0..bins.count).map(|bin| cell(bins.length(bin))).collect();
    let mut columns = vec!["year", "month", "fleet", "sex", "part", "sample_size"];
    columns.extend(edges.iter().map(String::as_str));
    let mut table = Table::new(&columns, []);
    let mut listed = Vec::new();
    for (group, composition) in compositions {
        let occasion = settings.sampling.occasion(&group.period, fleets);
        let total: f64 = composition.numbers.iter().sum();
        let proportions: Vec<f64> = composition.numbers.iter().map(|number| number / total).collect();
        let sample_size = composition.sample_size(settings.fish_per_sample);
        let sexes: &[&str] = if group.is_sexed { &["joint_female", "joint_male"] } else { &["combined"] };
        for (&sex, of_sex) in sexes.iter().zip(proportions.chunks(bins.count)) {
            let named = occasion.cells().into_iter().chain([sex, PARTS[group.part]].map(String::from));
            push(&mut table, named, &[&[sample_size], of_sex].concat());
        }
        listed.push(json!({
            "fleet": occasion.fleet,
            "year": occasion.year,
            "season": group.period.season + 1,
            "sex": if group.is_sexed { "joint" } else { "combined" },
            "part": PARTS[group.part],
            "fish": composition.fish,
            "sample_size": sample_size,
            "proportions": proportions,
        }));
    }
    (table, listed)
}

pub fn prepare(path: &Path, settings: &Settings, sources: &mut Sources) -> Read<Prepared> {
    let sampling = &settings.sampling;
    let optional = ["month", "fleet", "region", "sex", "part", "weight", "count", "trip"];
    let sample_table = raw::open(path, &["year", "length"], &optional, sources)?;
    let mut strata = Strata::new(Totals::Landings, sample_table.has("region"), sampling.whole_month());
    let mut total_table = None;
    if let Some((totals, path)) = &settings.totals {
        let table = open_totals(*totals, path, sampling, sources)?;
        strata =
            Strata::new(*totals, have_regions(&sample_table, &table, &mut sources.warnings), sampling.whole_month());
        total_table = Some(table);
    }
    let fish = measured_fish::read(&sample_table, &mut strata, sampling, sources)?;
    check_samples(&sample_table, &fish, settings)?;
    let sampled_parts: BTreeSet<usize> = fish.iter().map(|fish| fish.part).collect();
    let mut totals = BTreeMap::new();
    if let Some(table) = &total_table {
        for &part in &sampled_parts {
            totals.insert(part, totals_of_part(table, part, &mut strata, &mut sources.notes)?);
        }
        strata.check_fleets(&sample_table, table)?;
    }
    let usual_name = if strata.totals == Totals::Abundance { "survey" } else { "fishery" };
    let fleets = strata.fleets.or_given(sampling.fleet.as_deref(), usual_name)?;

    let mut compositions: BTreeMap<Group, Composition> = BTreeMap::new();
    let mut unsampled = BTreeMap::new();
    for &part in &sampled_parts {
        let of_part: Vec<&MeasuredFish> = fish.iter().filter(|fish| fish.part == part).collect();
        let samples = by_stratum(&of_part, settings, &mut sources.notes)?;
        let mut factors: BTreeMap<Stratum, f64> = samples.keys().map(|&stratum| (stratum, 1.0)).collect();
        if let Some(totals) = totals.remove(&part) {
            let mut warnings = Vec::new();
            let expansion = Expansion::new(&samples, totals, &strata, &sampling.seasons, &mut warnings);
            unsampled.insert(PARTS[part], expansion.report(&strata, &fleets, &sampling.seasons, &mut warnings));
            let label =
                if sample_table.has("part") { format!("in the part \"{}\", ", PARTS[part]) } else { String::new() };
            sources.warnings.extend(warnings.iter().map(|warning| format!("{label}{warning}")));
            factors = expansion.factors;
        }
        for fish in of_part {
            let Some(&factor) = factors.get(&fish.stratum) else { continue };
            let group =
                Group { period: Period::of(&fish.stratum, &sampling.seasons), part, is_sexed: fish.sex.is_some() };
            compositions.entry(group).or_default().add(fish, factor, sampling.bins.count);
        }
    }
    if compositions.is_empty() {
        return Err(sample_table.origin().error(format!("no month has both samples and {}", strata.totals.words())));
    }
    let (table, listed) = write(&compositions, &fleets, settings);
    Ok(Prepared::new(&table, json!({ "compositions": listed, "unsampled": unsampled })))
}
