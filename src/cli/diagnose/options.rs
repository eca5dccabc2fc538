//! The steps of `diagnose`, and the options of each.

use std::path::PathBuf;

use clap::{Args, Subcommand};

use crate::cli::options::{ModelOptions, count, number_where};
use crate::cli::rule_options::{AdviceOptions, one_of};
use crate::diagnose::Method;

#[derive(Args)]
#[command(after_help = "MODEL may also be a run, to which the results are then added.

Examples:
  baranov diagnose all my-stock --out runs/base
  baranov diagnose profile runs/base --over natural_mortality --values 0.2,0.3,0.4")]
pub struct Arguments {
    #[command(subcommand)]
    pub(super) step: Step,
}

/// What every step takes, and its own options.
#[derive(Args)]
pub(super) struct With<T: Args> {
    #[command(flatten)]
    pub(super) shared: SharedOptions,
    #[command(flatten)]
    pub(super) step_options: T,
    #[command(flatten)]
    pub(super) advice: AdviceOptions,
}

#[derive(Subcommand)]
pub(super) enum Step {
    /// Fit from jittered starting values, and with other orders of phases
    #[command(after_help = "Example:\n  baranov diagnose jitter my-stock --runs 50")]
    Jitter(With<JitterOptions>),
    /// Profile the likelihood over a parameter or terminal biomass, by component and fleet
    #[command(after_help = "Example:\n  baranov diagnose profile runs/base --over steepness --values 0.5,0.7,0.9")]
    Profile(With<ProfileOptions>),
    /// Leave out the last years one by one, and give Mohn's rho
    #[command(after_help = "Example:\n  baranov diagnose retro runs/base --peels 7")]
    Retro(With<RetroOptions>),
    /// Fit the age-structured production model
    #[command(after_help = "Example:\n  baranov diagnose aspm runs/base")]
    Aspm(With<NoOptions>),
    /// Predict each of the last years from those before it, and give the MASE
    #[command(after_help = "Example:\n  baranov diagnose hindcast runs/base --peels 5")]
    Hindcast(With<PeelOptions>),
    /// Give runs tests of the residuals
    #[command(alias = "runs")]
    #[command(after_help = "Example:\n  baranov diagnose residuals runs/base")]
    Residuals(With<NoOptions>),
    /// Weight the compositions until the weights are stable, and write them as a model file
    #[command(after_help = "Example:\n  baranov diagnose reweight runs/base --method francis")]
    Reweight(With<ReweightOptions>),
    /// Give the advice under the usual changes to the model, and under your own
    #[command(after_help = "Example:\n  baranov diagnose sensitivity runs/base --case 'low h:steepness.fixed=0.4'")]
    Sensitivity(With<CaseOptions>),
    /// Give a sampled run's predictive checks, cross-validation and dependence on its priors
    #[command(after_help = "Example:\n  baranov diagnose checks runs/base")]
    Checks(With<NoOptions>),
    /// Run every step
    #[command(after_help = "Example:\n  baranov diagnose all my-stock --out runs/base")]
    All(Box<With<AllOptions>>),
}

#[derive(Args)]
pub(super) struct SharedOptions {
    #[command(flatten)]
    pub(super) model: ModelOptions,
    /// A run of the same model to add to, or the folder for a new fit [default: a new runs/<model>-<n>]
    #[arg(long, value_name = "RUN")]
    pub(super) out: Option<PathBuf>,
    /// The same seed gives the same jitters and draws at any number of threads
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(super) seed: u64,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = count(1, 1024))]
    pub(super) threads: Option<usize>,
    /// Leave report.html as it is
    #[arg(long)]
    pub(super) no_report: bool,
}

#[derive(Args)]
pub(super) struct NoOptions {}

#[derive(Args)]
pub(super) struct JitterOptions {
    /// The number of jittered starts
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = count(1, 10_000))]
    pub(super) runs: usize,
    /// How far a start may move, as a share of a normal distribution that spans its bounds, unless they are distant
    #[arg(long, value_name = "F", default_value_t = 0.1, value_parser = fraction)]
    pub(super) fraction: f64,
}

fn fraction(text: &str) -> Result<f64, String> {
    number_where(text, "a share above 0 and at most 1", |share| share > 0.0 && share <= 1.0)
}

#[derive(Args)]
pub(super) struct ProfileOptions {
    /// A parameter's key, or terminal_biomass [default: ln_r0, natural_mortality, steepness and terminal_biomass]
    #[arg(long, value_name = "NAME")]
    pub(super) over: Option<String>,
    /// The values to hold it at, on its natural scale [default: a span about its estimate]
    #[arg(long, value_name = "A,B,C", value_delimiter = ',', requires = "over", allow_hyphen_values = true)]
    #[arg(value_parser = |text: &str| number_where(text, "numbers, with commas between them", |_| true))]
    pub(super) values: Vec<f64>,
}

#[derive(Args)]
pub(super) struct PeelOptions {
    /// The most years to leave out [default: 5]
    #[arg(long, value_name = "N", value_parser = count(1, 1000))]
    pub(super) peels: Option<usize>,
    /// Move the fall of recruitment's bias ramp back with each peel, and do not leave it in its years
    #[arg(long)]
    pub(super) move_bias_ramp: bool,
}

#[derive(Args)]
pub(super) struct RetroOptions {
    #[command(flatten)]
    pub(super) peels: PeelOptions,
    /// Sample each peel's posterior until it converges, and compare the medians
    #[arg(long)]
    pub(super) posterior: bool,
}

#[derive(Args)]
pub(super) struct ReweightOptions {
    /// [default: all three]
    #[arg(long, value_parser = one_of(&Method::NAMES))]
    pub(super) method: Option<Method>,
    /// The most times that the weights are changed [default: 15]
    #[arg(long, value_name = "N", value_parser = count(1, 1000))]
    pub(super) rounds: Option<usize>,
    /// The highest Francis or McAllister-Ianelli weight, as in 1 [default: none]
    #[arg(long, value_name = "W", value_parser = |text: &str| number_where(text, "a number above 0", |weight| weight > 0.0))]
    pub(super) max_weight: Option<f64>,
}

#[derive(Args)]
pub(super) struct AllOptions {
    #[command(flatten)]
    pub(super) jitter: JitterOptions,
    #[command(flatten)]
    pub(super) profile: ProfileOptions,
    #[command(flatten)]
    pub(super) retro: RetroOptions,
    #[command(flatten)]
    pub(super) reweight: ReweightOptions,
    #[command(flatten)]
    pub(super) cases: CaseOptions,
}

#[derive(Args)]
pub(super) struct CaseOptions {
    /// A change of your own, as in 'low M:natural_mortality.fixed=0.4'; repeat a name to give it more keys
    #[arg(long, value_name = "NAME:KEY=VALUE", value_parser = case)]
    pub(super) case: Vec<(String, String)>,
    /// Another model or a run, usually a file whose base is this one; may be repeated
    #[arg(long, value_name = "MODEL")]
    pub(super) with: Vec<PathBuf>,
}

/// Splits a name from its setting. A setting with no name serves as the name.
fn case(text: &str) -> Result<(String, String), &'static str> {
    let (key, _) = text.split_once('=').ok_or("give NAME:KEY=VALUE")?;
    let (name, setting) = key.find(':').map_or((text, text), |colon| (&text[..colon], &text[colon + 1..]));
    if name.trim().is_empty() { Err("give NAME:KEY=VALUE") } else { Ok((name.trim().into(), setting.trim().into())) }
}
