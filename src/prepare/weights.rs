//! Mean weight at age by year, as means with their gaps filled or as a random field.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json};
use statrs::statistics::Statistics;

use super::gaps::{self, Grid, OldestFrom};
use super::outliers::{self, Measured, SizeLimits};
use super::prepared::{Prepared, cell, push, weight_table};
use super::random_field::{Field, LEAST_SAMPLED, MOST_CELLS};
use super::raw::{self, Names, Read};
use super::seasons::Seasons;
use crate::formats::Sources;
use crate::formats::table::{Table, text_cell};
use crate::stock::{Origin, Year, Years};

/// A mean that is known better than this, as a variance of its logarithm, would lose the field's likelihood its digits.
const LEAST_VARIANCE: f64 = 1e-6;
/// A filled weight below this share of its age's mean is likely to be wrong.
const DOUBTFUL_SHARE: f64 = 0.6;

pub struct Settings {
    pub seasons: Seasons,
    pub plus_age: Option<usize>,
    pub fleet: Option<String>,
    pub layout: Layout,
}

/// Which rows are written, and how.
pub struct Layout {
    /// The first with a sample if absent.
    pub first_year: Option<Year>,
    pub method: Method,
    /// From age 0. With it, the weights are also the population's, and give its fecundity.
    pub maturity: Option<Vec<f64>>,
}

#[derive(Clone, Copy)]
pub enum Method {
    Means(OldestFrom),
    RandomField { years_ahead: Year },
}

/// The fish of one year and age.
#[derive(Clone, Copy, Default)]
pub(super) struct Mean {
    pub count: f64,
    pub total: f64,
    squares: f64,
    /// The sum of the variances of the rows' weights, where the rows are means with a `log_se`.
    variances: f64,
}

pub(super) type Cells = BTreeMap<(Year, usize), Mean>;

impl Mean {
    pub fn value(&self) -> f64 {
        self.total / self.count
    }
}

/// The squared CV of one fish about its cell's mean.
fn pooled_variance<'a>(cells: impl Iterator<Item = &'a Mean> + Clone) -> Option<f64> {
    let freedom: f64 = cells.clone().map(|own| own.count - 1.0).sum();
    (freedom > 0.0).then(|| cells.map(|own| own.squares / own.value().powi(2) - own.count).sum::<f64>() / freedom)
}

pub(super) struct Completed {
    pub table: Table,
    series: Vec<Value>,
    converged: bool,
}

impl Layout {
    /// From the cells of each fleet and season.
    pub(super) fn complete(
        &self,
        series: &BTreeMap<(String, usize), Cells>,
        plus_age: usize,
        table: &Table,
        sources: &mut Sources,
    ) -> Read<Completed> {
        let sampled = raw::span(series.values().flat_map(|cells| cells.keys().map(|own| own.0)), table)?;
        let (first, ahead) = (
            self.first_year.unwrap_or(*sampled.start()),
            if let Method::RandomField { years_ahead } = self.method { years_ahead } else { 0 },
        );
        let years = raw::span([first, *sampled.start(), sampled.end() + ahead].into_iter(), table)?;
        self.check_maturity(series, plus_age)?;
        let mut done = Completed { table: weight_table(plus_age), series: Vec::new(), converged: true };
        for ((fleet, season), cells) in series {
            let words = format!("{fleet} in season {}", season + 1);
            sources.warnings.extend(outliers::weights(cells, &words));
            let unseen = (0..=plus_age).filter(|&age| cells.keys().all(|own| own.1 != age));
            sources.warnings.extend(unseen.map(|age| {
                format!("{words} has no fish of age {age} in any year, so its weight is a guess from other ages")
            }));
            let (weights, field) = match self.method {
                Method::Means(oldest_from) => (means(cells, &years, plus_age, oldest_from, &words, sources), None),
                Method::RandomField { .. } => {
                    let field = field(cells, &years, plus_age, &words, table, sources)?;
                    (field.weights.clone(), Some(field))
                }
            };
            let mut rows = Vec::new();
            for (place, (year, weights)) in
                years.clone().zip(weights.chunks(plus_age + 1)).enumerate().filter(|own| own.1.0 >= first)
            {
                let named = |quantity: &str, fleet: &str| {
                    [quantity.into(), text_cell(fleet), year.to_string(), (season + 1).to_string()]
                };
                push(&mut done.table, named("fleet", fleet), weights);
                if let Some(maturity) = &self.maturity {
                    push(&mut done.table, named("population", ""), weights);
                    push(
                        &mut done.table,
                        named("fecundity", ""),
                        &Vec::from_iter(weights.iter().zip(maturity).map(|(own, share)| own * share)),
                    );
                }
                let log_sd = field.as_ref().and_then(|own| own.log_sds.chunks(plus_age + 1).nth(place));
                rows.push(json!({ "year": year, "weights": weights, "log_sd": log_sd }));
            }
            done.converged &= field.as_ref().is_none_or(|own| own.converged);
            done.series.push(json!({ "fleet": fleet, "season": season + 1, "field": field, "years": rows }));
        }
        Ok(done)
    }

    fn check_maturity(&self, series: &BTreeMap<(String, usize), Cells>, plus_age: usize) -> Read<()> {
        let (origin, first) = (Origin::file("--maturity"), series.keys().next().map(|own| &own.0));
        match &self.maturity {
            Some(shares) if shares.len() != plus_age + 1 => {
                Err(origin.error(format!("maturity needs a value for each age from 0 to {plus_age}")))
            }
            Some(_) if series.keys().any(|own| Some(&own.0) != first) => {
                Err(origin.error("the population can take the weights of only one fleet"))
            }
            _ => Ok(()),
        }
    }
}

/// By year and then age.
fn means(
    cells: &Cells,
    years: &Years,
    plus_age: usize,
    oldest_from: OldestFrom,
    words: &str,
    sources: &mut Sources,
) -> Vec<f64> {
    let mut grid: Grid = years
        .clone()
        .map(|year| (0..=plus_age).map(|age| cells.get(&(year, age)).map(Mean::value)).collect())
        .collect();
    for (place, age, source) in gaps::fill(&mut grid, oldest_from) {
        let (year, value) = (years.start() + place as Year, grid[place][age].unwrap_or(f64::NAN));
        let remark = format!("age {age} of {words} of {year} is filled with {}: {source}", cell(value));
        let usual = cells.iter().filter(|own| own.0.1 == age).map(|own| own.1.value()).mean();
        if value < DOUBTFUL_SHARE * usual {
            sources.warnings.push(format!("{remark}, which is far below that age's mean of {}", cell(usual)));
        } else {
            sources.notes.push(remark);
        }
    }
    grid.into_iter().flatten().flatten().collect()
}

fn field(
    cells: &Cells,
    years: &Years,
    plus_age: usize,
    words: &str,
    table: &Table,
    sources: &mut Sources,
) -> Read<Field> {
    let fault = |reason: &str| table.origin().error(format!("no random field can be fitted to {words}: {reason}"));
    if cells.len() < LEAST_SAMPLED || years.clone().count() * (plus_age + 1) > MOST_CELLS {
        return Err(fault(&format!(
            "it takes at least {LEAST_SAMPLED} sampled years by ages, of at most {MOST_CELLS}"
        )));
    }
    let of_age = |age: usize| pooled_variance(cells.iter().filter(move |own| own.0.1 == age).map(|own| own.1));
    let variances: Vec<_> = (0..=plus_age).map(|age| of_age(age).or_else(|| pooled_variance(cells.values()))).collect();
    let mut observed = Vec::new();
    for (year, age) in years.clone().flat_map(|year| (0..=plus_age).map(move |age| (year, age))) {
        let Some(own) = cells.get(&(year, age)) else {
            sources.notes.push(format!("age {age} of {words} of {year} has no fish, and is predicted"));
            observed.push(None);
            continue;
        };
        let variance = if table.has("log_se") {
            Some(own.variances / own.total.powi(2))
        } else {
            variances[age].map(|each| each / own.count)
        };
        let variance = variance
            .ok_or_else(|| fault("no year has two fish of one age").help("if the rows are means, give their log_se"))?;
        observed.push(Some((own.value().ln(), variance.max(LEAST_VARIANCE))));
    }
    let field = Field::fit(&observed, plus_age + 1).ok_or_else(|| fault("its likelihood is not finite"))?;
    let named =
        [("year", field.year_correlation), ("age", field.age_correlation), ("cohort", field.cohort_correlation)];
    let error = |error: f64| if error.is_finite() { format!("SE {error:.2}") } else { "no SE".into() };
    let found = named.map(|(name, [value, own])| format!("{name} {value:.2} ({})", error(own))).join(", ");
    let is_sound = field.sd[1].is_finite() && named.iter().all(|own| own.1[1].is_finite());
    let remark = format!("the field of {words} has an SD of {:.3}, and correlations by {found}", field.sd[0]);
    if is_sound {
        sources.notes.push(remark)
    } else {
        sources.warnings.push(format!("{remark}: the data do not settle them all, and may suit plain means"))
    }
    Ok(field)
}

pub fn prepare(path: &Path, settings: &Settings, sources: &mut Sources) -> Read<Prepared> {
    let columns = ["year", "age", "weight", "month", "fleet", "log_se"];
    let (required, optional) = columns.split_at(if settings.seasons.is_calendar_year() { 3 } else { 4 });
    let table = raw::open(path, required, optional, sources)?;
    let (mut fleets, mut series) = (Names::of("fleet"), BTreeMap::<_, Cells>::new());
    let mut weighed = Vec::new();
    for row in table.rows() {
        let month = if table.has("month") { row.whole("month", 1, 12)? } else { 1 };
        let ((year, season), fleet) = (settings.seasons.place(raw::year(&row)?, month), fleets.place(&table, &row)?);
        let (weight, Some(age)) = (raw::positive(&row, "weight")?, raw::age(&row, &mut sources.notes)?) else {
            continue;
        };
        let Some(weight) = weight else {
            sources.notes.push(format!("a fish has no weight, and is dropped ({})", row.origin));
            continue;
        };
        weighed.push(Measured { batch: (fleet, raw::year(&row)?, month), age, value: weight, origin: row.origin });
        let log_se = if table.has("log_se") { raw::needed(&row, "log_se", raw::positive)? } else { 0.0 };
        let own = series
            .entry((fleet, season))
            .or_default()
            .entry((year, age.min(settings.plus_age.unwrap_or(age))))
            .or_default();
        (own.count, own.total) = (own.count + 1.0, own.total + weight);
        (own.squares, own.variances) = (own.squares + weight * weight, own.variances + (weight * log_se).powi(2));
    }
    let words = |&(fleet, year, month): &(usize, Year, i32)| {
        let month = if table.has("month") { format!("month {month} of ") } else { String::new() };
        format!("{month}{year}{}", fleets.words(fleet))
    };
    sources.warnings.extend(outliers::sizes(&weighed, "weight", SizeLimits::WEIGHT, words));
    let names = fleets.or_given(settings.fleet.as_deref(), "fishery")?;
    for (fleet, season) in
        (0..names.len()).flat_map(|fleet| (0..settings.seasons.months.len()).map(move |season| (fleet, season)))
    {
        let remark = || format!("{} has no fish in season {}, and so no rows for it", names[fleet], season + 1);
        sources.warnings.extend((!series.contains_key(&(fleet, season))).then(remark));
    }
    sources
        .warnings
        .extend(outliers::age(series.values().flat_map(|cells| cells.keys().map(|own| own.1)), table.origin()));
    let oldest = series.values().flat_map(|cells| cells.keys().map(|own| own.1)).fold(1, usize::max);
    let series = series.into_iter().map(|((fleet, season), cells)| ((names[fleet].clone(), season), cells)).collect();
    let Completed { table, series, converged } =
        settings.layout.complete(&series, settings.plus_age.unwrap_or(oldest), &table, sources)?;
    Ok(Prepared { converged, ..Prepared::new(&table, json!({ "weights": series })) })
}
