//! Builds a prior from the numbers that a user knows.

use priors::{Bounds, Distribution, STEEPNESS_SUPPORT};

use crate::stock::InputError;

const UNIT_INTERVAL: Bounds = Bounds { lower: 0.0, upper: 1.0 };

#[derive(Clone, Copy)]
pub enum Request {
    /// From the age of the oldest fish (Hamel and Cope 2022).
    NaturalMortality {
        max_age: f64,
    },
    Steepness(Beta),
    Catchability {
        median: f64,
        log_sd: f64,
    },
    Normal {
        mean: f64,
        sd: f64,
    },
    Lognormal {
        median: f64,
        log_sd: f64,
    },
    Beta(Beta),
    SymmetricBeta {
        shape: f64,
        support: Support,
    },
    Gamma {
        mean: f64,
        sd: f64,
    },
    Uniform(Support),
}

/// An end that is not given is that of the prior's usual support.
#[derive(Clone, Copy)]
pub struct Support {
    pub lower: Option<f64>,
    pub upper: Option<f64>,
}

/// Either the mean and the SD must be given, or the two shapes.
#[derive(Clone, Copy)]
pub struct Beta {
    pub mean: Option<f64>,
    pub sd: Option<f64>,
    pub alpha: Option<f64>,
    pub beta: Option<f64>,
    pub support: Support,
}

impl Support {
    fn or(self, usual: Bounds) -> Bounds {
        Bounds { lower: self.lower.unwrap_or(usual.lower), upper: self.upper.unwrap_or(usual.upper) }
    }
}

impl Beta {
    fn distribution(self, usual_support: Bounds) -> Result<Distribution, InputError> {
        let Bounds { lower, upper } = self.support.or(usual_support);
        match (self.mean, self.sd, self.alpha, self.beta) {
            (Some(mean), Some(sd), None, None) => {
                Distribution::beta_from_moments(mean, sd, lower, upper).map_err(invalid)
            }
            (None, None, Some(alpha), Some(beta)) => Distribution::beta(alpha, beta, lower, upper).map_err(invalid),
            _ => Err(InputError::new("a beta takes two numbers").help("give --mean and --sd, or --alpha and --beta")),
        }
    }
}

fn invalid(error: priors::Error) -> InputError {
    InputError::new(error.to_string())
}

pub fn run(request: Request) -> Result<Distribution, InputError> {
    match request {
        Request::NaturalMortality { max_age } => priors::hamel_cope(max_age).map_err(invalid),
        Request::Steepness(beta) => beta.distribution(STEEPNESS_SUPPORT),
        Request::Catchability { median, log_sd } => priors::catchability(median, log_sd).map_err(invalid),
        Request::Normal { mean, sd } => Distribution::normal(mean, sd).map_err(invalid),
        Request::Lognormal { median, log_sd } => Distribution::lognormal(median, log_sd).map_err(invalid),
        Request::Beta(beta) => beta.distribution(UNIT_INTERVAL),
        Request::SymmetricBeta { shape, support } => {
            let Bounds { lower, upper } = support.or(UNIT_INTERVAL);
            Distribution::symmetric_beta(shape, lower, upper).map_err(invalid)
        }
        Request::Gamma { mean, sd } => Distribution::gamma_from_moments(mean, sd).map_err(invalid),
        Request::Uniform(support) => {
            let Bounds { lower, upper } = support.or(UNIT_INTERVAL);
            Distribution::uniform(lower, upper).map_err(invalid)
        }
    }
}
