//! One value of an index, and its fit in some [`Predictions`].

use rand::Rng;

use super::predictions::IndexPredictions;
use crate::model::Predictions;
use crate::stock::{Index, IndexObservation, Stock};

#[derive(Clone, Copy)]
pub struct IndexPoint<'a> {
    /// The fleet's place in the stock.
    pub fleet: usize,
    pub index: &'a Index,
    pub seen: &'a IndexObservation,
    /// The observation's place in the index.
    pub row: usize,
}

impl<'a> IndexPoint<'a> {
    /// Used or not, fleet by fleet.
    pub fn all(stock: &'a Stock) -> Vec<Self> {
        let mut points = Vec::new();
        for (fleet_index, fleet) in stock.fleets.iter().enumerate() {
            if let Some(index) = fleet.index() {
                points.extend(Self::of_fleet(fleet_index, index));
            }
        }
        points
    }

    /// Used or not.
    pub fn of_fleet(fleet: usize, index: &'a Index) -> Vec<Self> {
        index.observations.iter().enumerate().map(|(row, seen)| Self { fleet, index, seen, row }).collect()
    }

    /// Whether it has a part in the likelihood.
    pub fn counts(&self) -> bool {
        self.seen.used && self.index.weight.last > 0.0
    }

    pub fn predicted(&self, predictions: &Predictions) -> f64 {
        self.fit(predictions).values[self.row]
    }

    /// With the added and extra SD.
    pub fn log_se(&self, predictions: &Predictions) -> f64 {
        self.fit(predictions).standard_errors[self.row]
    }

    /// The log density of the value, given the others if they are correlated, times its weight in the posterior.
    pub fn ln_likelihood(&self, predictions: &Predictions) -> f64 {
        self.fit(predictions).ln_likelihoods[self.row]
    }

    /// A value on the scale on which the errors add.
    pub fn scaled(&self, value: f64) -> f64 {
        self.index.errors.scale().apply(value)
    }

    /// In standard errors.
    pub fn residual(&self, predictions: &Predictions) -> f64 {
        let predicted = self.scaled(self.predicted(predictions));
        self.index.errors.residual(self.scaled(self.seen.value), predicted, self.log_se(predictions))
    }

    /// A new residual from the index's distribution.
    pub fn draw_residual(&self, random: &mut impl Rng) -> f64 {
        let errors = &self.index.errors;
        errors.distribution.draw(errors, random)
    }

    /// The value that would have this residual.
    pub fn value_at(&self, predictions: &Predictions, residual: f64) -> f64 {
        let errors = &self.index.errors;
        let predicted = self.scaled(self.predicted(predictions));
        errors.scale().undo(errors.observation(residual, predicted, self.log_se(predictions)))
    }

    fn fit<'p>(&self, predictions: &'p Predictions) -> &'p IndexPredictions {
        predictions.fleets[self.fleet].index.as_ref().expect("an index with an observation is predicted")
    }
}
