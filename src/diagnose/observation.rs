//! The observations of the likelihood, each as one number: an index's value, or a composition's mean age.

use rand::Rng;
use serde::{Deserialize, Serialize};

use crate::model::{AgeSample, IndexPoint, Predictions};
use crate::stock::{Stock, Year};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Index,
    MeanAge,
}

impl Kind {
    pub fn words(self) -> &'static str {
        match self {
            Self::Index => "index",
            Self::MeanAge => "mean age",
        }
    }
}

/// Where an observation stands on an axis of years: at its year, unless its fleet observes in several `months`.
pub fn time_of(year: Year, month: f64, mut months: impl Iterator<Item = f64>) -> f64 {
    f64::from(year) + if months.all(|other| other == month) { 0.0 } else { (month - 1.0) / 12.0 }
}

pub(super) enum Observation<'a> {
    Index(IndexPoint<'a>),
    Ages(AgeSample<'a>),
}

/// One fleet's observations of one kind, in order of time.
pub(super) struct Source<'a> {
    pub fleet: &'a str,
    pub kind: Kind,
    pub observations: Vec<Observation<'a>>,
}

impl<'a> Source<'a> {
    pub fn all(stock: &'a Stock) -> Vec<Self> {
        let points = IndexPoint::all(stock);
        let samples = AgeSample::all(stock);
        let mut sources = Vec::new();
        for kind in [Kind::Index, Kind::MeanAge] {
            for (place, fleet) in stock.fleets.iter().enumerate() {
                let mut observations: Vec<Observation> = match kind {
                    Kind::Index => points
                        .iter()
                        .filter(|point| point.fleet == place && point.counts())
                        .copied()
                        .map(Observation::Index)
                        .collect(),
                    Kind::MeanAge => samples
                        .iter()
                        .filter(|sample| sample.fleet == place && sample.counts())
                        .cloned()
                        .map(Observation::Ages)
                        .collect(),
                };
                observations.sort_by(|first, second| {
                    let (first_year, first_month) = first.date();
                    let (second_year, second_month) = second.date();
                    first_year.cmp(&second_year).then(first_month.total_cmp(&second_month))
                });
                if !observations.is_empty() {
                    sources.push(Self { fleet: &fleet.name, kind, observations });
                }
            }
        }
        sources
    }

    pub fn time(&self, observation: &Observation<'_>) -> f64 {
        let (year, month) = observation.date();
        time_of(year, month, self.observations.iter().map(|other| other.date().1))
    }
}

impl Observation<'_> {
    /// The year and month of the observation.
    pub fn date(&self) -> (Year, f64) {
        match self {
            Self::Index(point) => (point.seen.year, point.seen.month),
            Self::Ages(sample) => (sample.seen.year, sample.seen.month),
        }
    }

    pub fn observed(&self) -> f64 {
        match self {
            Self::Index(point) => point.seen.value,
            Self::Ages(sample) => sample.moment(&sample.observed, 1),
        }
    }

    pub fn predicted(&self, fitted: &Predictions) -> f64 {
        match self {
            Self::Index(point) => point.predicted(fitted),
            Self::Ages(sample) => sample.moment(sample.predicted(fitted), 1),
        }
    }

    /// The error of a prediction: a log ratio, unless the value may be 0 or less.
    pub fn error(&self, predicted: f64) -> f64 {
        match self {
            Self::Index(point) => point.scaled(self.observed()) - point.scaled(predicted),
            Self::Ages(_) => self.observed() - predicted,
        }
    }

    pub fn ln_likelihood(&self, fitted: &Predictions) -> f64 {
        match self {
            Self::Index(point) => point.ln_likelihood(fitted),
            Self::Ages(sample) => sample.ln_likelihood(fitted),
        }
    }

    /// The numbers that make it the datum that it is, whatever the model.
    pub fn identity(&self) -> Vec<f64> {
        match self {
            Self::Index(point) => vec![point.index.weight.last, point.seen.value],
            Self::Ages(sample) => [&[sample.settings.weight.last, sample.size][..], &sample.observed].concat(),
        }
    }

    /// A new value from the likelihood, and how much worse than the real one the model fits it. An index's misfit is its
    /// squared residual. A composition's is T = 4 N sum (sqrt(o) - sqrt(p))^2 (Freeman and Tukey 1950).
    pub fn replicate(&self, fitted: &Predictions, random: &mut impl Rng) -> (f64, f64) {
        match self {
            Self::Index(point) => {
                let residual = point.draw_residual(random);
                (point.value_at(fitted, residual), residual.powi(2) - point.residual(fitted).powi(2))
            }
            Self::Ages(sample) => {
                let predicted = sample.predicted(fitted);
                let shares = resample(sample, fitted, random);
                // The Freeman-Tukey statistic, which empty bins do not swamp as they do Pearson's.
                let misfit = |shares: &[f64]| {
                    shares.iter().zip(predicted).map(|(a, b)| (a.sqrt() - b.sqrt()).powi(2)).sum::<f64>()
                };
                let excess = 4.0 * sample.effective_size(fitted) * (misfit(&shares) - misfit(&sample.observed));
                (sample.moment(&shares, 1), excess)
            }
        }
    }
}

/// Proportions in a new sample of the nearest whole size, with the constant that the real ones have had added.
fn resample(sample: &AgeSample<'_>, fitted: &Predictions, random: &mut impl Rng) -> Vec<f64> {
    let counts = sample.draw(fitted, random);
    let constant = sample.settings.added_constant;
    let size: f64 = counts.iter().sum();
    let rescale = 1.0 + constant * counts.len() as f64;
    counts.into_iter().map(|count| (count / size + constant) / rescale).collect()
}
