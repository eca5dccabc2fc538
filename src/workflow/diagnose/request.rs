//! The diagnostics that are asked for, and the settings of each.

use std::path::PathBuf;

use crate::diagnose::{Method, RampInPeels};
use crate::workflow::{ManagementOverrides, ModelRequest};

pub struct Request {
    /// A model, or a run of it.
    pub model: ModelRequest,
    pub management: ManagementOverrides,
    /// A run of the same model to add to, or the folder for a new fit.
    pub out: Option<PathBuf>,
    pub seed: u64,
    /// Whether to write `report.html` again.
    pub with_report: bool,
    pub steps: Steps,
}

#[derive(Clone, Default)]
pub struct Steps {
    pub jitter: Option<JitterRequest>,
    pub profile: Option<ProfileRequest>,
    pub retro: Option<RetroRequest>,
    /// The age-structured production model.
    pub aspm: bool,
    pub hindcast: Option<PeelRequest>,
    pub residuals: bool,
    pub reweight: Option<ReweightRequest>,
    pub sensitivity: Option<SensitivityRequest>,
    /// The Bayesian checks of a sampled run.
    pub checks: bool,
    /// Whether every step was asked for. A step that does not apply is then passed over, and not refused.
    pub all: bool,
}

#[derive(Clone, Copy)]
pub struct JitterRequest {
    pub runs: usize,
    /// How far a start may move, as a share of a normal distribution that spans its bounds.
    pub fraction: f64,
}

#[derive(Clone)]
pub struct ProfileRequest {
    /// A parameter's key, or `terminal_biomass`. The default is the usual set.
    pub over: Option<String>,
    /// On the natural scale. With none, a span about the estimate.
    pub values: Vec<f64>,
}

#[derive(Clone, Copy)]
pub struct PeelRequest {
    /// The most years to leave out.
    pub peels: Option<usize>,
    pub ramp: RampInPeels,
}

#[derive(Clone, Copy)]
pub struct RetroRequest {
    pub peels: PeelRequest,
    /// Whether to compare posterior medians, in place of modes.
    pub posterior: bool,
}

#[derive(Clone, Copy)]
pub struct ReweightRequest {
    /// The default is every method.
    pub method: Option<Method>,
    /// The most times that the weights are changed.
    pub rounds: Option<usize>,
    pub max_weight: Option<f64>,
}

/// The user's own sensitivities, which are run beside the usual ones.
#[derive(Clone)]
pub struct SensitivityRequest {
    /// A sensitivity's name, and a `key=value` of it. A name may be repeated.
    pub cases: Vec<(String, String)>,
    /// Other models or runs.
    pub models: Vec<PathBuf>,
}
