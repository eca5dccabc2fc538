//! The steps that make catches, indices and priors.

use std::path::PathBuf;

use super::options::{SeasonOptions, ShareOptions, SurveyOptions, YearOptions};
use crate::cli::options::{count, positive};
use crate::prepare::{catches, egg_production, presence, survey};
use crate::stock::{YEAR_LIMIT, Year};
use crate::workflow::prepare::{CatchabilityPriors, Step};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  baranov prepare catches landings.csv --first-month 7 --seasons 6,6 --share ensenada=0.4 --through 2024"
)]
pub(super) struct Catches {
    /// year, catch or landings, and any month or season, fleet, region or share
    catches: PathBuf,
    /// The fleet's name in the model, for a table that names none [default: fishery]
    #[arg(long, value_name = "NAME")]
    fleet: Option<String>,
    #[command(flatten)]
    year: YearOptions,
    #[command(flatten)]
    seasons: SeasonOptions,
    #[command(flatten)]
    shares: ShareOptions,
    /// Fill in to the end of this model year [default: to the end of the last season with a row]
    #[arg(long, value_name = "YEAR", value_parser = clap::value_parser!(Year).range(i64::from(-YEAR_LIMIT)..=YEAR_LIMIT.into()))]
    through: Option<Year>,
    /// A period with no row had no catch, unless it comes after its region's last row
    #[arg(long)]
    absent_is_zero: bool,
}

impl Catches {
    pub fn step(&self) -> Step {
        let settings = catches::Settings {
            seasons: self.year.seasons(Some(&self.seasons)),
            fleet: self.fleet.clone(),
            shares: self.shares.shares(),
            through: self.through,
            absent_is_zero: self.absent_is_zero,
        };
        Step::Catches { catches: self.catches.clone(), settings }
    }
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  baranov prepare survey biomass.csv --fleet acoustic --month 8 --first-month 7")]
pub(super) struct Survey {
    /// year, core, core_cv, and any nearshore, nearshore_cv, month, fleet, region or share
    biomass: PathBuf,
    #[command(flatten)]
    survey: SurveyOptions,
    #[command(flatten)]
    shares: ShareOptions,
}

impl Survey {
    pub fn step(&self) -> Step {
        let settings = survey::Settings { survey: self.survey.survey(None), shares: self.shares.shares() };
        Step::Survey { biomass: self.biomass.clone(), settings }
    }
}

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  baranov prepare catchability ratios.csv --fleet AT_Survey --base sardine-2024 --out priors.toml"
)]
pub(super) struct Catchability {
    /// year, any period, and us with mexico, spring with summer or offshore with inshore, each with any _cv
    ratios: PathBuf,
    /// The survey's name in the model
    #[arg(long, value_name = "NAME", default_value = "survey")]
    fleet: String,
    /// Write an overlay of this model, in place of lines to paste
    #[arg(long, value_name = "MODEL")]
    base: Option<PathBuf>,
    /// The size of the bootstrap
    #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = count(100, 10_000_000))]
    replicates: usize,
    /// The same seed gives the same priors
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

impl Catchability {
    pub fn step(&self) -> Step {
        Step::Catchability(CatchabilityPriors {
            ratios: self.ratios.clone(),
            fleet: self.fleet.clone(),
            base: self.base.clone(),
            replicates: self.replicates,
            seed: self.seed,
        })
    }
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  baranov prepare egg-production surveys.csv --densities eggs.csv --month 4")]
pub(super) struct Eggs {
    /// year, area in square km, fecundity or its parts, and any month, region, p0 or ratio
    surveys: PathBuf,
    /// year, age in days, and density with se, or transect with tow, pump and minutes
    #[arg(long, value_name = "FILE")]
    densities: Option<PathBuf>,
    /// The square metres that a density is for
    #[arg(long, value_name = "AREA", default_value_t = 0.05, value_parser = positive)]
    tow_area: f64,
    #[command(flatten)]
    survey: SurveyOptions,
}

impl Eggs {
    pub fn step(&self) -> Step {
        let settings = egg_production::Settings { survey: self.survey.survey(None), tow_area: self.tow_area };
        Step::EggProduction { surveys: self.surveys.clone(), densities: self.densities.clone(), settings }
    }
}

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  baranov prepare presence-absence tows.csv --at month=4 --at line=83.3 --omit month=6"
)]
pub(super) struct Presence {
    /// A row for each tow: year, positive (a count, or true or false), and the factors
    tows: PathBuf,
    /// A factor of the regression, and the level at which the index is predicted; may be repeated
    #[arg(long, value_name = "COLUMN=LEVEL", value_parser = level)]
    at: Vec<(String, String)>,
    /// Leave out the tows of a level; may be repeated
    #[arg(long, value_name = "COLUMN=LEVEL", value_parser = level)]
    omit: Vec<(String, String)>,
    /// Give the index as a percentage
    #[arg(long)]
    percent: bool,
    #[command(flatten)]
    survey: SurveyOptions,
}

fn level(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=')
        .map(|(column, level)| (column.trim().into(), level.trim().into()))
        .ok_or("give a column and a level, as in month=4")
}

impl Presence {
    pub fn step(&self) -> Step {
        let settings = presence::Settings {
            survey: self.survey.survey(None),
            at: self.at.clone(),
            omitted: self.omit.clone(),
            percent: self.percent,
        };
        Step::PresenceAbsence { tows: self.tows.clone(), settings }
    }
}
