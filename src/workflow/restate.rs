//! Gives selectivity or stock-recruit parameters in another program's terms.

use crate::stock::{InputError, lifted_beverton_holt};

/// The odds of 95%, whose logarithm is the rise of the logit from 50% to 95%.
const ODDS_OF_95_PERCENT: f64 = 19.0;

#[derive(Clone, Copy)]
pub enum Request {
    Logistic {
        age_50: f64,
        slope: LogisticSlope,
    },
    TiedDoubleLogistic {
        foot_age: f64,
        rise_width: f64,
        fall_width: f64,
    },
    /// From the median Beverton-Holt curve to the mean curve, or back with `to_median`.
    Recruitment {
        r0: f64,
        steepness: f64,
        sigma_r: f64,
        to_median: bool,
        /// Unfished, if alpha and beta are wanted too.
        spawners_per_recruit: Option<f64>,
    },
}

/// The three ways to state the logistic 1 / (1 + exp(-slope (age - age_50))).
#[derive(Clone, Copy)]
pub enum LogisticSlope {
    /// The rise of the logit for each year of age, as in BAM and AMAK.
    Slope(f64),
    /// 1 / slope, as in ASAP.
    Spread(f64),
    /// ln(19) / slope: the years from 50% to 95%, as in Stock Synthesis.
    Width(f64),
}

impl LogisticSlope {
    fn width(self) -> f64 {
        match self {
            Self::Slope(slope) => ODDS_OF_95_PERCENT.ln() / slope,
            Self::Spread(spread) => ODDS_OF_95_PERCENT.ln() * spread,
            Self::Width(width) => width,
        }
    }
}

/// The restated parameters, by name.
pub fn run(request: Request) -> Result<Vec<(String, f64)>, InputError> {
    match request {
        Request::Logistic { age_50, slope } => Ok(limb("", "age_50", age_50, slope.width())),
        Request::TiedDoubleLogistic { foot_age, rise_width, fall_width } => {
            let rise = limb("rise_", "age", foot_age + rise_width, rise_width);
            let fall = limb("fall_", "age", foot_age + 2.0 * rise_width + fall_width, fall_width);
            Ok([rise, fall].concat())
        }
        Request::Recruitment { r0, steepness, sigma_r, to_median, spawners_per_recruit } => {
            recruitment(r0, steepness, sigma_r, to_median, spawners_per_recruit)
        }
    }
}

/// One logistic limb in every program's terms. `age` is where it is at half its height.
fn limb(prefix: &str, age_name: &str, age: f64, width: f64) -> Vec<(String, f64)> {
    let slope = ODDS_OF_95_PERCENT.ln() / width;
    let values = [(age_name, age), ("slope", slope), ("spread", 1.0 / slope), ("width", width)];
    values.map(|(name, value)| (format!("{prefix}{name}"), value)).into()
}

/// The mean curve is exp(sigma_R^2 / 2) times the median curve, which moves both R0 and steepness (Li et al. 2021).
fn recruitment(
    r0: f64,
    steepness: f64,
    sigma_r: f64,
    to_median: bool,
    spawners_per_recruit: Option<f64>,
) -> Result<Vec<(String, f64)>, InputError> {
    let signed_half = if to_median { -0.5 } else { 0.5 };
    let (r0, steepness) = lifted_beverton_holt(r0, steepness, (signed_half * sigma_r * sigma_r).exp());
    if !(r0 > 0.0 && r0.is_finite()) {
        return Err(InputError::new("at this sigma_r, that curve has no unfished equilibrium"));
    }
    let mut restated = vec![("r0".into(), r0), ("ln_r0".into(), r0.ln()), ("steepness".into(), steepness)];
    if let Some(spawners_per_recruit) = spawners_per_recruit {
        restated.extend(alpha_and_beta(r0, steepness, spawners_per_recruit)?);
    }
    Ok(restated)
}

/// For `R = alpha S / (1 + beta S)`: `alpha = 4 h / (phi0 (1 - h))` and `beta = (5 h - 1) / (R0 phi0 (1 - h))`.
fn alpha_and_beta(r0: f64, steepness: f64, spawners_per_recruit: f64) -> Result<[(String, f64); 2], InputError> {
    if steepness >= 1.0 {
        return Err(InputError::new("at a steepness of 1, alpha and beta are infinite"));
    }
    let divisor = spawners_per_recruit * (1.0 - steepness);
    let alpha = 4.0 * steepness / divisor;
    let beta = (5.0 * steepness - 1.0) / (r0 * divisor);
    Ok([("beverton_holt_ln_alpha".into(), alpha.ln()), ("beverton_holt_ln_beta".into(), beta.ln())])
}
