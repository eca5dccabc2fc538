//! How well each peel predicts the next year's observations, by the mean absolute scaled error (Kell et al. 2021).

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::bias_ramp::RampInPeels;
use super::kind::Kind;
use super::peel::Peels;
use super::series::TimeSeries;
use super::trial::Base;
use super::uninformed::WithoutData;
use crate::model::Predictions;
use crate::stock::Year;

/// Two means of the same counts may differ by this much. A naive forecast that is no further off has no error to scale by.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Hindcast {
    pub sources: Vec<Skill>,
    /// The last year of each peel that could not be fitted, and why.
    pub failures: Vec<(Year, String)>,
    /// The last year of each peel whose biomass does not come from its data, and why.
    #[serde(default)]
    pub doubts: Vec<(Year, String)>,
    /// Absent if the model has no ramp.
    pub bias_ramp: Option<RampInPeels>,
    /// By the last year of each peel.
    #[serde(default)]
    pub without_data: BTreeMap<Year, WithoutData>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Skill {
    pub fleet: String,
    pub kind: Kind,
    /// Any size method and part of the catch.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub subset: String,
    /// The model's mean absolute error over that of the season's last observation as a forecast. Absent with nothing to predict.
    pub mase: Option<f64>,
    pub predictions: Vec<Prediction>,
    /// The time, value and base fit of every observation.
    pub observations: Vec<(f64, f64, Option<f64>)>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Prediction {
    pub time: f64,
    pub observed: f64,
    pub predicted: f64,
    pub naive: f64,
}

impl Hindcast {
    pub fn new(base: &Base, peels: &Peels) -> Self {
        let mut fits = Vec::new();
        let mut failures = Vec::new();
        let mut doubts = Vec::new();
        for peel in &peels.fits {
            match &peel.attempt {
                Ok(refit) => {
                    fits.push((peel.last_year, refit.fitted()));
                    if let Some(doubt) = refit.doubt_of_spawners(peel.last_year) {
                        doubts.push((peel.last_year, doubt));
                    }
                }
                Err(failure) => failures.push((peel.last_year, failure.clone())),
            }
        }
        fits.reverse();
        let whole = base.fitted();
        Self {
            sources: TimeSeries::all(&base.stock).iter().map(|series| skill(series, &whole, &fits)).collect(),
            failures,
            doubts,
            bias_ramp: peels.bias_ramp,
            without_data: peels.fits.iter().map(|peel| (peel.last_year, peel.without_data.clone())).collect(),
        }
    }
}

/// MASE = sum |observed - predicted| / sum |observed - naive|, over the year after each peel (Kell et al. 2021).
fn skill(series: &TimeSeries<'_>, whole: &Predictions, peels: &[(Year, Predictions)]) -> Skill {
    let mut predictions = Vec::new();
    let mut errors = 0.0;
    let mut naive_errors = 0.0;
    for (last_year, fitted) in peels {
        for next in series.values.iter().filter(|value| value.year == last_year + 1) {
            let predicted = next.predicted(fitted);
            let Some(naive) = series.naive_forecast(next).filter(|_| predicted.is_finite()) else { continue };
            errors += next.error(predicted).abs();
            naive_errors += next.error(naive).abs();
            predictions.push(Prediction { time: next.time, observed: next.observed(), predicted, naive });
        }
    }
    let observations = series.values.iter().map(|value| (value.time, value.observed(), Some(value.predicted(whole))));
    Skill {
        fleet: series.fleet.into(),
        kind: series.kind,
        subset: series.subset.clone(),
        mase: Some(errors / naive_errors).filter(|mase: &f64| mase.is_finite() && naive_errors > ROUNDING),
        predictions,
        observations: observations.collect(),
    }
}
