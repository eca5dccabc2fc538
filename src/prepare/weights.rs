//! Mean weight at age by year, as means with their gaps filled or as a random field.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json};

use super::gaps::OldestFrom;
use super::mean_weight::MeanWeights;
use super::outliers::{self, Measured, SizeLimits};
use super::prepared::{Prepared, push, weight_table};
use super::raw::{self, Names, Read};
use super::seasons::Seasons;
use super::strata::Stratum;
use super::weight_series::WeightSeries;
use crate::formats::Sources;
use crate::formats::table::{Table, text_cell};
use crate::stock::{Origin, Year};

pub struct Settings {
    pub seasons: Seasons,
    pub plus_age: Option<usize>,
    pub fleet: Option<String>,
    pub layout: Layout,
}

/// Which rows are written, and how.
pub struct Layout {
    /// If absent, the first year with a sample.
    pub first_year: Option<Year>,
    pub method: Method,
    /// The share mature, from age 0. With it, the weights are also the population's, and give its fecundity.
    pub maturity: Option<Vec<f64>>,
}

#[derive(Clone, Copy)]
pub enum Method {
    Means(OldestFrom),
    RandomField { years_ahead: Year },
}

/// Mean weights by the fleet's name and the season, which is counted from 0.
pub(super) type WeightsByFleet = BTreeMap<(String, usize), MeanWeights>;

/// Weights for every year and age.
pub(super) struct Completed {
    pub table: Table,
    /// Each fleet and season as JSON.
    series: Vec<Value>,
    converged: bool,
}

impl Layout {
    /// Gives each fleet and season a weight for every year and age. `samples` is the table that the means came from.
    pub(super) fn complete(
        &self,
        by_fleet: &WeightsByFleet,
        plus_age: usize,
        samples: &Table,
        sources: &mut Sources,
    ) -> Read<Completed> {
        let sampled = raw::span(by_fleet.values().flat_map(|means| means.keys()).map(|&(year, _)| year), samples)?;
        let first_year = self.first_year.unwrap_or(*sampled.start());
        let last_year = match self.method {
            Method::Means(_) => *sampled.end(),
            Method::RandomField { years_ahead } => sampled.end() + years_ahead,
        };
        let years = raw::span([first_year, *sampled.start(), last_year].into_iter(), samples)?;
        self.check_maturity(by_fleet, plus_age)?;

        let mut completed = Completed { table: weight_table(plus_age), series: Vec::new(), converged: true };
        for ((fleet, season), means) in by_fleet {
            let name = format!("{fleet} in season {}", season + 1);
            let series = WeightSeries { means, years: years.clone(), plus_age, name };
            sources.warnings.extend(series.warnings());
            let (weights, field) = match self.method {
                Method::Means(oldest_from) => (series.fill_gaps(oldest_from, sources), None),
                Method::RandomField { .. } => {
                    let field = series.fit_random_field(samples, sources)?;
                    (field.weights.clone(), Some(field))
                }
            };
            let mut rows = Vec::new();
            for (place, year) in years.clone().enumerate().filter(|&(_, year)| year >= first_year) {
                self.write_year(&mut completed.table, fleet, year, *season, &weights[place]);
                let log_sds = field.as_ref().map(|field| &field.log_sds[place]);
                rows.push(json!({ "year": year, "weights": weights[place], "log_sd": log_sds }));
            }
            completed.converged &= field.as_ref().is_none_or(|field| field.converged);
            completed.series.push(json!({ "fleet": fleet, "season": season + 1, "field": field, "years": rows }));
        }
        Ok(completed)
    }

    /// Adds a fleet's row. With maturity, it adds the population's too, and `fecundity = weight x maturity`.
    fn write_year(&self, table: &mut Table, fleet: &str, year: Year, season: usize, weights: &[f64]) {
        let labels = |quantity: &str, fleet: &str| {
            [quantity.into(), text_cell(fleet), year.to_string(), (season + 1).to_string()]
        };
        push(table, labels("fleet", fleet), weights);
        if let Some(maturity) = &self.maturity {
            let fecundity: Vec<f64> = weights.iter().zip(maturity).map(|(weight, mature)| weight * mature).collect();
            push(table, labels("population", ""), weights);
            push(table, labels("fecundity", ""), &fecundity);
        }
    }

    fn check_maturity(&self, by_fleet: &WeightsByFleet, plus_age: usize) -> Read<()> {
        let Some(maturity) = &self.maturity else { return Ok(()) };
        let origin = Origin::file("--maturity");
        if maturity.len() != plus_age + 1 {
            return Err(origin.error(format!("maturity needs a value for each age from 0 to {plus_age}")));
        }
        let mut fleets = by_fleet.keys().map(|(fleet, _)| fleet);
        let first = fleets.next();
        if fleets.any(|fleet| Some(fleet) != first) {
            return Err(origin.error("the population can take the weights of only one fleet"));
        }
        Ok(())
    }
}

/// Reads the samples into mean weights, by the place of the fleet among `fleets` and by the season.
fn read_means(
    table: &Table,
    fleets: &mut Names,
    settings: &Settings,
    sources: &mut Sources,
) -> Read<BTreeMap<(usize, usize), MeanWeights>> {
    let mut by_fleet: BTreeMap<(usize, usize), MeanWeights> = BTreeMap::new();
    let mut weighed = Vec::new();
    for row in table.rows() {
        let month = if table.has("month") { row.whole("month", 1, 12)? } else { 1 };
        let calendar_year = raw::year(&row)?;
        let fleet = fleets.place(table, &row)?;
        let weight = raw::positive(&row, "weight")?;
        let Some(age) = raw::age(&row, &mut sources.notes)? else { continue };
        let Some(weight) = weight else {
            sources.notes.push(format!("a fish has no weight, and is dropped ({})", row.origin));
            continue;
        };
        let batch = Stratum { fleet, region: 0, year: calendar_year, month };
        weighed.push(Measured { batch, age, value: weight, origin: row.origin });

        let log_se = if table.has("log_se") { raw::needed(&row, "log_se", raw::positive)? } else { 0.0 };
        let (year, season) = settings.seasons.place(calendar_year, month);
        let age = age.min(settings.plus_age.unwrap_or(age));
        let means = by_fleet.entry((fleet, season)).or_default();
        means.entry((year, age)).or_default().add(weight, log_se);
    }
    let describe = |batch: &Stratum| {
        let month = if table.has("month") { format!("month {} of ", batch.month) } else { String::new() };
        format!("{month}{}{}", batch.year, fleets.words(batch.fleet))
    };
    sources.warnings.extend(outliers::sizes(&weighed, "weight", SizeLimits::WEIGHT, describe));
    Ok(by_fleet)
}

pub fn prepare(path: &Path, settings: &Settings, sources: &mut Sources) -> Read<Prepared> {
    let table = if settings.seasons.is_calendar_year() {
        raw::open(path, &["year", "age", "weight"], &["month", "fleet", "log_se"], sources)?
    } else {
        raw::open(path, &["year", "age", "weight", "month"], &["fleet", "log_se"], sources)?
    };
    let mut fleets = Names::of("fleet");
    let mut by_place = read_means(&table, &mut fleets, settings, sources)?;
    let mut by_fleet = WeightsByFleet::new();
    for (fleet, name) in fleets.or_given(settings.fleet.as_deref(), "fishery")?.iter().enumerate() {
        for season in 0..settings.seasons.months.len() {
            if let Some(means) = by_place.remove(&(fleet, season)) {
                by_fleet.insert((name.clone(), season), means);
            } else {
                sources.warnings.push(format!("{name} has no fish in season {}, and so no rows for it", season + 1));
            }
        }
    }
    let sampled_ages = || by_fleet.values().flat_map(|means| means.keys()).map(|&(_, age)| age);
    sources.warnings.extend(outliers::age(sampled_ages(), table.origin()));
    let plus_age = settings.plus_age.unwrap_or(sampled_ages().fold(1, usize::max));
    let Completed { table, series, converged } = settings.layout.complete(&by_fleet, plus_age, &table, sources)?;
    Ok(Prepared { converged, ..Prepared::new(&table, json!({ "weights": series })) })
}
