//! A survey's abundance at length, through a key, to its abundance, biomass and weight at age:
//!
//! `N(a) = sum over l of N(l) P(a | l)`, `B(a) = sum over l of B(l) P(a | l)`, and `w(a) = B(a) / N(a)`

use std::path::Path;

use serde_json::{Value, json};

use super::gaps::OldestFrom;
use super::key_table::{Key, KeyTable};
use super::outliers::{self, Suspect};
use super::prepared::{Occasion, Prepared, composition_table, push};
use super::raw::{self, Read};
use super::seasons::{Seasons, Survey};
use super::weights::{Layout, Method, WeightsByFleet};
use crate::formats::Sources;
use crate::formats::table::{Row, Table};
use crate::stock::{Origin, Year};

pub struct Settings {
    pub survey: Survey,
    /// A and B of `weight = A length^B`.
    pub length_weight: Option<[f64; 2]>,
    pub sample_size: Option<f64>,
    /// The first year of the table of weights.
    pub first_year: Option<Year>,
    pub written: Written,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Written {
    Compositions,
    Weights,
    /// Abundance, biomass and weight, with a row for each age.
    All,
}

/// One survey's fish, by age from 0.
struct SurveyAtAge {
    occasion: Occasion,
    abundance: Vec<f64>,
    /// Absent if the fish of any length have no weight.
    biomass: Option<Vec<f64>>,
    sample_size: Option<f64>,
    origin: Origin,
}

impl SurveyAtAge {
    fn new(occasion: Occasion, rows: &[Row], key: &Key, plus_age: usize, settings: &Settings) -> Read<Self> {
        let mut abundance = vec![0.0; plus_age + 1];
        let mut biomass = Some(vec![0.0; plus_age + 1]);
        let mut sample_size = None;
        for row in rows {
            let length = raw::needed(row, "length", raw::not_negative)?;
            let fish = raw::needed(row, "abundance", raw::not_negative)?;
            if let Some(given) = raw::positive(row, "sample_size")? {
                if sample_size.is_some_and(|earlier| earlier != given) {
                    return Err(row.locate("sample_size").error("one survey has two sample sizes"));
                }
                sample_size = Some(given);
            }
            if fish == 0.0 {
                continue;
            }
            let row_biomass = biomass_at_length(row, length, fish, settings.length_weight)?;
            let proportions = key.proportions(row, length)?;
            if row_biomass.is_none() && settings.written != Written::Compositions {
                let help = "give a column of weight or of biomass, or --length-weight";
                return Err(row.locate("weight").error("the fish of this length have no weight").help(help));
            }
            apportion(fish, proportions, &mut abundance);
            match (row_biomass, &mut biomass) {
                (Some(amount), Some(at_age)) => apportion(amount, proportions, at_age),
                _ => biomass = None,
            }
        }
        let sample_size = sample_size.or(settings.sample_size);
        Ok(Self { occasion, abundance, biomass, sample_size, origin: rows[0].origin.clone() })
    }

    /// `w(a) = B(a) / N(a)`, which is NaN at an age with no fish.
    fn weights(&self) -> Option<Vec<f64>> {
        Some(self.biomass.as_ref()?.iter().zip(&self.abundance).map(|(biomass, fish)| biomass / fish).collect())
    }

    fn json(&self) -> Value {
        json!({
            "fleet": self.occasion.fleet,
            "year": self.occasion.year,
            "month": self.occasion.month,
            "abundance": self.abundance,
            "biomass": self.biomass,
            "weight": self.weights(),
        })
    }
}

/// `B(l)`: the row's biomass, or else its fish times their weight, which is given or is `A length^B`.
fn biomass_at_length(row: &Row, length: f64, fish: f64, length_weight: Option<[f64; 2]>) -> Read<Option<f64>> {
    if !row.is_missing("weight") && !row.is_missing("biomass") {
        return Err(row.locate("weight").error("the row has both a weight and a biomass").help("give one of them"));
    }
    let from_length = length_weight.map(|[factor, power]| factor * length.powf(power));
    let weight = raw::positive(row, "weight")?.or(from_length);
    Ok(raw::positive(row, "biomass")?.or(weight.map(|weight| weight * fish)))
}

/// Adds an amount to the totals at age, in the key's proportions.
fn apportion(amount: f64, proportions: &[f64], totals: &mut [f64]) {
    for (total, proportion) in totals.iter_mut().zip(proportions) {
        *total += amount * proportion;
    }
}

pub fn prepare(path: &Path, key: &Path, settings: &Settings, sources: &mut Sources) -> Read<Prepared> {
    let optional = ["month", "fleet", "weight", "biomass", "sample_size"];
    let table = raw::open(path, &["year", "length", "abundance"], &optional, sources)?;
    sources.warnings.extend(outliers::units(&table, "abundance", Suspect::Large));
    sources.warnings.extend(outliers::units(&table, "weight", Suspect::Large));
    let keys = KeyTable::read(key, sources)?;
    let mut surveys = Vec::new();
    for (occasion, rows) in settings.survey.groups(&table)? {
        let key = keys.key_for(&rows[0], &mut sources.notes)?;
        let survey = SurveyAtAge::new(occasion, &rows, key, keys.plus_age, settings)?;
        if survey.abundance.iter().all(|&fish| fish == 0.0) {
            let year = survey.occasion.year;
            sources.notes.push(format!("the survey of {year} has no fish, and is dropped ({})", survey.origin));
        } else {
            surveys.push(survey);
        }
    }
    if surveys.is_empty() {
        return Err(table.origin().column("abundance").error("no survey has any fish"));
    }
    let written = match settings.written {
        Written::Compositions => compositions(&surveys, keys.plus_age)?,
        Written::Weights => {
            let method = Method::Means(OldestFrom::Year);
            let layout = Layout { first_year: settings.first_year, method, maturity: None };
            let weights = pooled_weights(&surveys, &settings.survey.seasons);
            layout.complete(&weights, keys.plus_age, &table, sources)?.table
        }
        Written::All => rows_by_age(&surveys),
    };
    let surveys: Vec<Value> = surveys.iter().map(SurveyAtAge::json).collect();
    Ok(Prepared::new(&written, json!({ "surveys": surveys })))
}

fn compositions(surveys: &[SurveyAtAge], plus_age: usize) -> Read<Table> {
    let mut table = composition_table(plus_age);
    for survey in surveys {
        let Some(sample_size) = survey.sample_size else {
            let problem = survey.origin.column("sample_size").error("the survey has no sample size");
            return Err(problem.help("give its number of positive clusters in that column, or --sample-size"));
        };
        push(&mut table, survey.occasion.cells(), &[&[sample_size], &survey.abundance[..]].concat());
    }
    Ok(table)
}

fn rows_by_age(surveys: &[SurveyAtAge]) -> Table {
    let mut table = Table::new(&["year", "month", "fleet", "age", "abundance", "biomass", "weight"], []);
    for survey in surveys {
        for (age, &biomass) in survey.biomass.iter().flatten().enumerate() {
            let fish = survey.abundance[age];
            push(&mut table, survey.occasion.cells(), &[age as f64, fish, biomass, biomass / fish]);
        }
    }
    table
}

/// Mean weights at age, with the surveys of one fleet, year and season pooled.
fn pooled_weights(surveys: &[SurveyAtAge], seasons: &Seasons) -> WeightsByFleet {
    let mut weights = WeightsByFleet::new();
    for survey in surveys {
        let Occasion { fleet, year, month } = &survey.occasion;
        let means = weights.entry((fleet.clone(), seasons.season_of(*month))).or_default();
        for (age, &biomass) in survey.biomass.iter().flatten().enumerate() {
            let fish = survey.abundance[age];
            if fish > 0.0 {
                means.entry((*year, age)).or_default().add_totals(fish, biomass);
            }
        }
    }
    weights
}
