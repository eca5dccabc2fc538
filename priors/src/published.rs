//! The priors that assessments put on natural mortality, steepness and catchability.

use crate::bounds::Bounds;
use crate::distribution::Distribution;
use crate::error::{Error, require_positive};

/// The median of natural mortality times maximum age, across stocks (Hamel and Cope 2022).
const MORTALITY_TIMES_MAX_AGE: f64 = 5.40;

/// The SD of log natural mortality about its prediction from maximum age (Hamel and Cope 2022).
const MORTALITY_LOG_SD: f64 = 0.31;

/// The range of Beverton-Holt steepness: from recruitment in proportion to the spawners, to
/// recruitment that does not depend on them.
pub const STEEPNESS_SUPPORT: Bounds = Bounds { lower: 0.2, upper: 1.0 };

/// The prior of Hamel and Cope (2022) on natural mortality per year, from the maximum age in years:
/// lognormal with median `5.40 / max_age` and log SD 0.31.
pub fn hamel_cope(max_age: f64) -> Result<Distribution, Error> {
    require_positive("maximum age", max_age)?;
    Distribution::lognormal(MORTALITY_TIMES_MAX_AGE / max_age, MORTALITY_LOG_SD)
}

/// The beta prior on `support` under which steepness itself has this mean and SD.
///
/// ```
/// let rockfish = priors::steepness_from_moments(0.72, 0.158, priors::STEEPNESS_SUPPORT)?;
/// assert_eq!(rockfish.to_string(), "beta with shapes 3.141 and 1.691 on 0.2 to 1 (mean 0.72, SD 0.158)");
/// # Ok::<(), priors::Error>(())
/// ```
pub fn steepness_from_moments(mean: f64, sd: f64, support: Bounds) -> Result<Distribution, Error> {
    Distribution::beta_from_moments(mean, sd, support.lower, support.upper)
}

/// The beta prior on steepness with these shapes on `support`.
///
/// Published shapes refer sometimes to 0 to 1 and sometimes to [`STEEPNESS_SUPPORT`], and the two
/// priors differ: equal shapes give a mean of 0.5 on the first and 0.6 on the second.
pub fn steepness_from_shapes(alpha: f64, beta: f64, support: Bounds) -> Result<Distribution, Error> {
    Distribution::beta(alpha, beta, support.lower, support.upper)
}

/// A lognormal prior on a survey's catchability.
pub fn catchability(median: f64, log_sd: f64) -> Result<Distribution, Error> {
    Distribution::lognormal(median, log_sd)
}
