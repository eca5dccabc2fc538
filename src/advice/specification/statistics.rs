//! The statistics of the draws, or of the mode, from which a year's specification is worked out.

use chains::quantile;
use statrs::distribution::{ContinuousCDF, Normal};
use statrs::statistics::Statistics;

use super::buffer::sigma_from_cv;
use crate::stock::{Buffer, RuleInputs};

/// Values by chain, then by draw.
pub type Chains = Vec<Vec<f64>>;

/// The uncertainty of the first management year, which later years keep.
#[derive(Clone, Copy, Debug, Default)]
pub struct Spread {
    /// The SD of log OFL.
    pub ofl: f64,
    /// The SD of the log of the rule's biomass.
    pub biomass: f64,
    pub ofl_cv: f64,
    pub biomass_cv: f64,
    pub exploitation_cv: f64,
    /// The probability that the stock is overfished.
    pub overfished: f64,
    /// The probability of overfishing in the last year of the history.
    pub overfishing: f64,
}

impl Spread {
    /// From values at the mode, each with its asymptotic SD and taken to be lognormal. If the OFL is 0, the uncertainty
    /// of biomass stands for that of the OFL.
    pub fn at_mode(inputs: &RuleInputs<(f64, f64)>) -> Self {
        let (ofl, _) = inputs.ofl;
        let biomass_cv = cv(inputs.biomass);
        let ofl_cv = if ofl > 0.0 { cv(inputs.ofl) } else { biomass_cv };
        Self {
            ofl: sigma_from_cv(ofl_cv),
            biomass: sigma_from_cv(biomass_cv),
            ofl_cv,
            biomass_cv,
            exploitation_cv: cv(inputs.exploitation),
            overfished: probability_below_1(inputs.biomass_status),
            overfishing: 1.0 - probability_below_1(inputs.fishing_status),
        }
    }
}

fn cv((value, sd): (f64, f64)) -> f64 {
    sd / value
}

/// `Phi(-ln(ratio) / sigma)`, for a lognormal ratio.
fn probability_below_1((ratio, sd): (f64, f64)) -> f64 {
    let sigma = sigma_from_cv(sd / ratio);
    if sigma > 0.0 { Normal::standard().cdf(-ratio.ln() / sigma) } else { f64::from(ratio < 1.0) }
}

#[derive(Clone, Copy)]
pub struct DrawStatistics {
    pub medians: RuleInputs<f64>,
    /// Zeros, unless the rule's buffer is [`Buffer::MeansOfRate`].
    pub means: RateMeans,
    pub spread: Spread,
}

impl DrawStatistics {
    /// From `draws`, which may be the mode alone.
    pub fn new(buffer: Buffer, draws: &[RuleInputs<f64>], spread: Spread) -> Self {
        Self {
            medians: RuleInputs::from_fn(|place| quantile(&column(draws, |draw| draw.values()[place]), 0.5)),
            means: if buffer == Buffer::MeansOfRate { RateMeans::new(draws, &spread) } else { RateMeans::default() },
            spread,
        }
    }
}

/// The means that the North Pacific council's Tier 1 goes by.
#[derive(Clone, Copy, Default)]
pub struct RateMeans {
    /// The geometric mean of biomass.
    pub biomass: f64,
    /// The harmonic mean of the exploitation rate at MSY.
    pub harmonic_rate: f64,
    /// The arithmetic mean of the exploitation rate at MSY.
    pub arithmetic_rate: f64,
}

impl RateMeans {
    /// At the mode, the means are those of lognormals with the coefficients of variation for their SDs: the mode
    /// multiplied, or divided, by `exp(CV^2 / 2)`.
    fn new(draws: &[RuleInputs<f64>], spread: &Spread) -> Self {
        if let [mode] = draws {
            let mean_over_median = |cv: f64| (0.5 * cv * cv).exp();
            return Self {
                biomass: mode.biomass / mean_over_median(spread.biomass_cv),
                harmonic_rate: mode.exploitation / mean_over_median(spread.exploitation_cv),
                arithmetic_rate: mode.exploitation * mean_over_median(spread.exploitation_cv),
            };
        }
        let rates = column(draws, |draw| draw.exploitation);
        Self {
            biomass: column(draws, |draw| draw.biomass).geometric_mean(),
            harmonic_rate: (&rates).harmonic_mean(),
            arithmetic_rate: rates.mean(),
        }
    }

    /// `ABC / OFL = harmonic mean / arithmetic mean`.
    pub fn buffer(&self) -> f64 {
        if self.arithmetic_rate > 0.0 { (self.harmonic_rate / self.arithmetic_rate).min(1.0) } else { 1.0 }
    }
}

/// The share of the values for which a condition holds.
pub fn share(values: &[f64], holds: impl Fn(f64) -> bool) -> f64 {
    values.iter().filter(|&&value| holds(value)).count() as f64 / values.len() as f64
}

pub fn column(draws: &[RuleInputs<f64>], part: impl Fn(&RuleInputs<f64>) -> f64) -> Vec<f64> {
    draws.iter().map(part).collect()
}

pub fn by_chain(chains: &[&[RuleInputs<f64>]], part: impl Fn(&RuleInputs<f64>) -> f64) -> Chains {
    chains.iter().map(|chain| column(chain, &part)).collect()
}
