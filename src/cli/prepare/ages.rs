//! The steps that work on ages, lengths and weights.

use std::path::PathBuf;

use super::options::{SeasonOptions, SurveyOptions, YearOptions, share};
use crate::cli::options::{count, not_negative, positive, years};
use crate::prepare::key::Classes;
use crate::prepare::numbers_at_age::Written;
use crate::prepare::weights::{Layout, Method};
use crate::prepare::{OldestFrom, age_composition, key, numbers_at_age, weights};
use crate::stock::{MAX_AGE, MAX_PROJECTED_YEARS, YEAR_LIMIT, Year, Years};
use crate::workflow::prepare::Step;

/// Far above real use.
const MAX_CLASSES: f64 = 5000.0;

#[derive(clap::Args)]
pub(super) struct AgeOptions {
    /// The age that also holds all older fish [default: the oldest sampled]
    #[arg(long, value_name = "AGE", value_parser = count(1, MAX_AGE as u64))]
    pub plus_age: Option<usize>,
}

#[derive(clap::Args)]
struct FisheryOptions {
    /// The fleet's name in the model, for tables that name none [default: fishery]
    #[arg(long, value_name = "NAME")]
    fleet: Option<String>,
    #[command(flatten)]
    year: YearOptions,
    #[command(flatten)]
    seasons: SeasonOptions,
    #[command(flatten)]
    ages: AgeOptions,
}

#[derive(clap::Args)]
struct RowOptions {
    /// The model's first year, from which rows of weights are written [default: the first sampled]
    #[arg(long, value_name = "YEAR", value_parser = clap::value_parser!(Year).range(i64::from(-YEAR_LIMIT)..=YEAR_LIMIT.into()))]
    first_year: Option<Year>,
}

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  baranov prepare age-composition samples.csv --landings landings.csv --first-month 7 --seasons 6,6"
)]
pub(super) struct Composition {
    /// A row for each fish: year, month, age, weight, and any fleet or region
    samples: PathBuf,
    /// year, month, landings, and any fleet or region
    #[arg(long, value_name = "FILE")]
    landings: PathBuf,
    #[command(flatten)]
    fishery: FisheryOptions,
    /// The sampled fish that count as one in the sample size
    #[arg(long, value_name = "N", default_value_t = 25.0, value_parser = positive)]
    fish_per_sample: f64,
}

impl Composition {
    pub fn step(&self) -> Step {
        let FisheryOptions { fleet, year, seasons, ages } = &self.fishery;
        let settings = age_composition::Settings {
            seasons: year.seasons(Some(seasons)),
            plus_age: ages.plus_age,
            fish_per_sample: self.fish_per_sample,
            fleet: fleet.clone(),
        };
        Step::AgeComposition { samples: self.samples.clone(), landings: self.landings.clone(), settings }
    }
}

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  baranov prepare age-length-key aged.csv --smooth --lengths 20:200:10 --years 2021-2023"
)]
pub(super) struct Key {
    /// A row for each fish: age, length, and any year
    samples: PathBuf,
    /// Fit an ordinal regression on a spline of length, in place of counting
    #[arg(long)]
    smooth: bool,
    /// The middles of the classes of length [default: about 20 that cover the fish]
    #[arg(long, value_name = "FIRST:LAST:STEP", value_parser = classes)]
    lengths: Option<Classes>,
    /// Pool the fish of these years; repeat it for several keys [default: one key of all]
    #[arg(long, value_name = "FIRST-LAST", value_parser = years)]
    years: Vec<Years>,
    #[command(flatten)]
    ages: AgeOptions,
}

pub(super) fn classes(text: &str) -> Result<Classes, String> {
    let numbers = text.split([':', ',']).map(not_negative).collect::<Result<Vec<_>, _>>()?;
    let [first, last, step] = numbers[..] else { return Err("give three numbers, as in 20:200:10".into()) };
    let steps = (last - first) / step;
    let is_whole = (0.0..MAX_CLASSES).contains(&steps) && (steps - steps.round()).abs() < 1e-6;
    let classes = is_whole.then(|| Classes { first, step, count: steps.round() as usize + 1 });
    classes.ok_or(format!("give a step that leads from the first length to the last, in under {MAX_CLASSES} steps"))
}

impl Key {
    pub fn step(&self) -> Step {
        let settings = key::Settings {
            classes: self.lengths,
            years: self.years.clone(),
            plus_age: self.ages.plus_age,
            smooth: self.smooth,
        };
        Step::AgeLengthKey { samples: self.samples.clone(), settings }
    }
}

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  baranov prepare numbers-at-age lengths.csv --key key.csv --month 7 --length-weight 7.5e-6,3.23 --table all"
)]
pub(super) struct Numbers {
    /// year, length, abundance, and any month, fleet, weight, biomass or sample_size
    lengths: PathBuf,
    /// A key, as age-length-key writes it
    #[arg(long, value_name = "FILE")]
    key: PathBuf,
    /// What to write: a model's table, or abundance, biomass and weight together
    #[arg(long, default_value = "compositions", value_parser = ["compositions", "weights", "all"])]
    table: String,
    /// For rows with no weight or biomass: weight is A times length to the power B
    #[arg(long, value_name = "A,B", value_parser = length_weight)]
    length_weight: Option<[f64; 2]>,
    /// For surveys whose rows have none
    #[arg(long, value_name = "N", value_parser = positive)]
    sample_size: Option<f64>,
    #[command(flatten)]
    survey: SurveyOptions,
    #[command(flatten)]
    seasons: SeasonOptions,
    #[command(flatten)]
    rows: RowOptions,
}

pub(super) fn length_weight(text: &str) -> Result<[f64; 2], String> {
    let (factor, power) = text.split_once(',').ok_or("give two numbers, as in 7.5e-6,3.23")?;
    Ok([positive(factor)?, positive(power)?])
}

impl Numbers {
    pub fn step(&self) -> Step {
        let written = match self.table.as_str() {
            "weights" => Written::Weights,
            "all" => Written::All,
            _ => Written::Compositions,
        };
        let settings = numbers_at_age::Settings {
            survey: self.survey.survey(Some(&self.seasons)),
            length_weight: self.length_weight,
            sample_size: self.sample_size,
            first_year: self.rows.first_year,
            written,
        };
        Step::NumbersAtAge { lengths: self.lengths.clone(), key: self.key.clone(), settings }
    }
}

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  baranov prepare weight-at-age samples.csv --first-month 7 --random-field --years-ahead 2"
)]
pub(super) struct Weights {
    /// A row for each fish: year, age, weight, and any month or fleet. With log_se, the rows are means
    samples: PathBuf,
    /// Fit the random field of Cheng et al. (2023), in place of filling the means' gaps by rule
    #[arg(long)]
    random_field: bool,
    /// The years after the last sample that the field predicts [default: 2]
    #[arg(long, value_name = "N", requires = "random_field", value_parser = count(0, MAX_PROJECTED_YEARS as u64))]
    years_ahead: Option<usize>,
    /// Where ages above a year's oldest sample take their last weight from [default: year]
    #[arg(long, conflicts_with = "random_field", value_parser = ["year", "cohort"])]
    oldest_from: Option<String>,
    /// The share mature at each age from 0. The weights then also serve for the population and its fecundity
    #[arg(long, value_name = "SHARES", value_delimiter = ',', value_parser = share)]
    maturity: Option<Vec<f64>>,
    #[command(flatten)]
    fishery: FisheryOptions,
    #[command(flatten)]
    rows: RowOptions,
}

impl Weights {
    pub fn step(&self) -> Step {
        let method = match self.oldest_from.as_deref() {
            _ if self.random_field => Method::RandomField { years_ahead: self.years_ahead.unwrap_or(2) as Year },
            Some("cohort") => Method::Means(OldestFrom::Cohort),
            _ => Method::Means(OldestFrom::Year),
        };
        let FisheryOptions { fleet, year, seasons, ages } = &self.fishery;
        let layout = Layout { first_year: self.rows.first_year, method, maturity: self.maturity.clone() };
        let settings = weights::Settings {
            seasons: year.seasons(Some(seasons)),
            plus_age: ages.plus_age,
            fleet: fleet.clone(),
            layout,
        };
        Step::WeightAtAge { samples: self.samples.clone(), settings }
    }
}
