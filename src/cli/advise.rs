//! `baranov advise`

use std::path::PathBuf;

use super::options::years;
use super::rule_options::{AdviceOptions, ControlOptions};
use crate::advice::{CatchStream, Scalar};
use crate::error::Error;
use crate::report::command::{self, Output};
use crate::stock::{MAX_PROJECTED_YEARS, Years};
use crate::workflow::{Observer, advise};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  baranov advise runs/sardine-1 --rule sardine --emsy 0.163 --category 2 --pstar 0.40
  baranov advise runs/hake-1 --rule hake --stream 0 --stream 400000 --stream 'rule*1.2' --years 3")]
pub struct Arguments {
    /// A folder that fit or sample wrote
    run: PathBuf,
    /// A TOML file with keys of management, reference_points and projection, as in a model file
    #[arg(long, value_name = "FILE")]
    scenario: Option<PathBuf>,
    /// One such key, as in reference_points.spr_target=0.45; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// The name under which the run keeps the results [default: a new <rule>-<n>]
    #[arg(long)]
    name: Option<String>,
    /// Replace a scenario of that name
    #[arg(long, requires = "name")]
    force: bool,
    #[command(flatten)]
    advice: AdviceOptions,
    #[command(flatten)]
    ahead: AheadOptions,
    #[command(flatten)]
    control: ControlOptions,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The years ahead")]
struct AheadOptions {
    /// The years of advice, from the management year on [default: to the end of the model's projection]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..MAX_PROJECTED_YEARS as i64))]
    years: Option<u16>,
    /// Make the decision tables, with a usual set of streams unless some are given
    #[arg(long)]
    decision_table: bool,
    /// A stream of catches for them: 300000, 200000/250000, f=0.2, intensity=100%, rule, rule*1.2, abc, acl,
    /// ofl, last or stable, after any NAME: ; may be repeated
    #[arg(long, allow_hyphen_values = true)]
    stream: Vec<CatchStream>,
    /// The quantity that ranks the draws into states of nature [default: the last year's spawning_biomass]
    #[arg(long, value_name = "QUANTITY")]
    states_by: Option<Scalar>,
    /// Also give the advice with selectivity averaged over these years, as in 2015-2019; may be repeated
    #[arg(long, value_name = "FIRST-LAST", value_parser = years)]
    selectivity_years: Vec<Years>,
}

impl AheadOptions {
    fn request(&self) -> advise::ProjectionRequest {
        advise::ProjectionRequest {
            years: self.years.map(usize::from),
            decision_table: self.decision_table,
            streams: self.stream.clone(),
            states_by: self.states_by.clone(),
            selectivity_years: self.selectivity_years.clone(),
        }
    }
}

pub fn run(arguments: &Arguments, observer: &dyn Observer) -> Result<Output, Error> {
    let request = advise::Request {
        run: arguments.run.clone(),
        scenario_file: arguments.scenario.clone(),
        overrides: arguments.set.clone(),
        name: arguments.name.clone(),
        force: arguments.force,
        management: arguments.advice.request(),
        projection: arguments.ahead.request(),
        uncertainty: arguments.control.request(),
    };
    let advised = advise::run(&request, observer)?;
    Ok(command::advice(&advised.findings, advised.path.as_deref()))
}
