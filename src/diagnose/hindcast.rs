//! How well each peel predicts the next year's observations, by the mean absolute scaled error (Kell et al. 2021).

use serde::{Deserialize, Serialize};

use super::observation::{Kind, Source};
use super::peel::Peels;
use super::trial::Base;
use crate::model::Fitted;
use crate::stock::Year;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Hindcast {
    pub sources: Vec<Skill>,
    /// The last year of each peel that could not be fitted, and why.
    pub failures: Vec<(Year, String)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Skill {
    pub fleet: String,
    pub kind: Kind,
    /// The model's mean absolute error over that of the last observation as a forecast. Absent with nothing to predict.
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
        let fits: Vec<_> =
            peels.0.iter().rev().filter_map(|(year, fit)| Some((*year, fit.as_ref().ok()?.fitted()))).collect();
        let failures = peels.0.iter().filter_map(|(year, fit)| Some((*year, fit.as_ref().err()?.clone()))).collect();
        let whole = base.fitted();
        Self { sources: Source::all(&base.stock).iter().map(|source| skill(source, &whole, &fits)).collect(), failures }
    }
}

fn skill(source: &Source<'_>, whole: &Fitted, peels: &[(Year, Fitted)]) -> Skill {
    let (mut predictions, mut errors, mut naive_errors) = (Vec::new(), 0.0, 0.0);
    for (last, fitted) in peels {
        let Some(naive) = source.observations.iter().rfind(|own| own.date().0 <= *last).map(|own| own.observed())
        else {
            continue;
        };
        for next in
            source.observations.iter().filter(|own| own.date().0 == last + 1 && own.predicted(fitted).is_finite())
        {
            let predicted = next.predicted(fitted);
            (errors, naive_errors) = (errors + next.error(predicted).abs(), naive_errors + next.error(naive).abs());
            predictions.push(Prediction { time: source.time(next), observed: next.observed(), predicted, naive });
        }
    }
    Skill {
        fleet: source.fleet.into(),
        kind: source.kind,
        mase: Some(errors / naive_errors).filter(|mase: &f64| mase.is_finite()),
        predictions,
        observations: source
            .observations
            .iter()
            .map(|own| (source.time(own), own.observed(), Some(own.predicted(whole))))
            .collect(),
    }
}
