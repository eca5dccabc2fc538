//! The steps that make length compositions and conditional age at length.

use std::path::PathBuf;

use super::ages::{AgeOptions, classes, length_weight};
use super::options::{SeasonOptions, YearOptions, month};
use crate::cli::options::positive;
use crate::prepare::key::Classes;
use crate::prepare::{Sampling, Totals, age_at_length, length_composition};
use crate::workflow::prepare::Step;

#[derive(clap::Args)]
struct SamplingOptions {
    /// The lower edges of the bins of length
    #[arg(long, value_name = "FIRST:LAST:STEP", value_parser = classes)]
    bins: Classes,
    /// The fleet's name in the model, for tables that name none [default: fishery]
    #[arg(long, value_name = "NAME")]
    fleet: Option<String>,
    /// The calendar month of a survey, for tables that have none
    #[arg(long, value_parser = month)]
    month: Option<f64>,
    #[command(flatten)]
    year: YearOptions,
    #[command(flatten)]
    seasons: SeasonOptions,
}

impl SamplingOptions {
    fn sampling(&self) -> Sampling {
        let seasons = self.year.seasons(Some(&self.seasons));
        Sampling { bins: self.bins, seasons, fleet: self.fleet.clone(), month: self.month }
    }
}

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  baranov prepare length-composition measured.csv --bins 10:60:2 --landings landings.csv"
)]
pub(super) struct Composition {
    /// A row for each fish: year, month, length, and any fleet, region, sex, part, weight, count or trip
    samples: PathBuf,
    /// Expand to these: year, month, landings, and any fleet, region or part
    #[arg(long, value_name = "FILE")]
    landings: Option<PathBuf>,
    /// Expand to a survey's strata: year, abundance, and any month, fleet or region. The default fleet is then survey
    #[arg(long, value_name = "FILE", conflicts_with = "landings")]
    abundance: Option<PathBuf>,
    /// For fish with no weight: weight is A times length to the power B
    #[arg(long, value_name = "A,B", requires = "landings", value_parser = length_weight)]
    length_weight: Option<[f64; 2]>,
    /// The sampled fish that count as one in the sample size [default: a trip's fish or, with no trips, 25]
    #[arg(long, value_name = "N", value_parser = positive)]
    fish_per_sample: Option<f64>,
    #[command(flatten)]
    sampling: SamplingOptions,
}

impl Composition {
    pub fn step(&self) -> Step {
        let landings = self.landings.clone().map(|path| (Totals::Landings, path));
        let abundance = self.abundance.clone().map(|path| (Totals::Abundance, path));
        let settings = length_composition::Settings {
            sampling: self.sampling.sampling(),
            totals: landings.or(abundance),
            length_weight: self.length_weight,
            fish_per_sample: self.fish_per_sample,
        };
        Step::LengthComposition { samples: self.samples.clone(), settings }
    }
}

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  baranov prepare age-at-length aged.csv --bins 10:60:2 --fleet survey --month 7 --plus-age 15"
)]
pub(super) struct AgeAtLength {
    /// A row for each fish: year, month, age, length, and any fleet, sex, part or count
    samples: PathBuf,
    /// The lower edges of the model's population bins, if they are finer or reach further [default: --bins]
    #[arg(long, value_name = "FIRST:LAST:STEP", value_parser = classes)]
    population_bins: Option<Classes>,
    /// The name, in the model, of the error with which the ages were read
    #[arg(long, value_name = "NAME")]
    ageing_error: Option<String>,
    #[command(flatten)]
    sampling: SamplingOptions,
    #[command(flatten)]
    ages: AgeOptions,
}

impl AgeAtLength {
    pub fn step(&self) -> Step {
        let settings = age_at_length::Settings {
            sampling: self.sampling.sampling(),
            population_bins: self.population_bins.unwrap_or(self.sampling.bins),
            plus_age: self.ages.plus_age,
            ageing_error: self.ageing_error.clone(),
        };
        Step::AgeAtLength { samples: self.samples.clone(), settings }
    }
}
