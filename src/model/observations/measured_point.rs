//! One total of discards, mean weight or mean size at one age, and its fit in some [`Predictions`].

use rand::Rng;

use super::predictions::IndexPredictions;
use crate::model::Predictions;
use crate::stock::{
    CatchPart, Dimension, Measurement, Measurements, ObservationKind, Observed, Sex, SizeMeasure, Stock,
};

#[derive(Clone, Copy)]
pub struct MeasuredPoint<'a> {
    /// The fleet's place in the stock.
    pub fleet: usize,
    pub kind: ObservationKind,
    /// The fleet's data of this kind, in which `seen.row` is a place.
    pub data: Measurements<'a>,
    pub seen: Measurement<'a>,
    /// The value's place among all of the `data`.
    place: usize,
}

impl<'a> MeasuredPoint<'a> {
    /// Used or not, fleet by fleet.
    pub fn of_kind(stock: &'a Stock, kind: ObservationKind) -> Vec<Self> {
        stock.observed(kind).flat_map(|(fleet, observed)| Self::of_observed(fleet, observed)).collect()
    }

    /// Used or not. An index and compositions have none.
    pub fn of_observed(fleet: usize, observed: &'a Observed) -> Vec<Self> {
        let Some(data) = observed.measurements() else { return Vec::new() };
        let kind = observed.kind();
        data.all().into_iter().enumerate().map(|(place, seen)| Self { fleet, kind, data, seen, place }).collect()
    }

    /// Whether it has a part in the likelihood.
    pub fn counts(&self) -> bool {
        self.seen.used && self.data.weight().last > 0.0
    }

    pub fn part(&self) -> CatchPart {
        match self.data {
            Measurements::Discards(_) => CatchPart::Discarded,
            Measurements::MeanWeights(weights) => weights.observations[self.seen.row].part,
            Measurements::SizesAtAge(sizes) => sizes.observations[self.seen.row].part,
        }
    }

    /// Absent for discards, which are no size.
    pub fn measure(&self) -> Option<SizeMeasure> {
        match self.data {
            Measurements::Discards(_) => None,
            Measurements::MeanWeights(weights) => Some(weights.observations[self.seen.row].measure),
            Measurements::SizesAtAge(sizes) => Some(sizes.observations[self.seen.row].measure),
        }
    }

    /// The lower edge of the age bin of a size at age.
    pub fn age(&self, stock: &Stock) -> f64 {
        stock.ageing.bins[self.index_along(stock, Dimension::Age)]
    }

    /// The sex of a size at age, or "combined" in a model with one sex.
    pub fn sex(&self, stock: &Stock) -> &'static str {
        if stock.dimensions.sexes == 1 { "combined" } else { Sex::BOTH[self.index_along(stock, Dimension::Sex)].name() }
    }

    fn index_along(&self, stock: &Stock, dimension: Dimension) -> usize {
        let means = stock.dimensions.shape(&[Dimension::Sex]).with(Dimension::Age, stock.ageing.bins.len());
        means.index(self.seen.cell, dimension)
    }

    pub fn predicted(&self, predictions: &Predictions) -> f64 {
        self.fit(predictions).values[self.place]
    }

    /// On the scale on which the errors add, after any reweighting.
    pub fn standard_error(&self, predictions: &Predictions) -> f64 {
        self.fit(predictions).standard_errors[self.place]
    }

    /// The log density of the value, times its weight in the posterior.
    pub fn ln_likelihood(&self, predictions: &Predictions) -> f64 {
        self.fit(predictions).ln_likelihoods[self.place]
    }

    /// A value on the scale on which the errors add.
    pub fn scaled(&self, value: f64) -> f64 {
        self.data.errors().scale().apply(value)
    }

    /// In standard errors.
    pub fn residual(&self, predictions: &Predictions) -> f64 {
        let predicted = self.scaled(self.predicted(predictions));
        self.data.errors().residual(self.scaled(self.seen.value), predicted, self.standard_error(predictions))
    }

    /// A new residual from the distribution of the errors.
    pub fn draw_residual(&self, predictions: &Predictions, random: &mut impl Rng) -> f64 {
        let errors = self.data.errors();
        let predicted = self.scaled(self.predicted(predictions));
        errors.distribution.draw_about(errors, predicted, self.standard_error(predictions), random)
    }

    /// The value that would have this residual.
    pub fn value_at(&self, predictions: &Predictions, residual: f64) -> f64 {
        let errors = self.data.errors();
        let predicted = self.scaled(self.predicted(predictions));
        errors.scale().undo(errors.observation(residual, predicted, self.standard_error(predictions)))
    }

    fn fit<'p>(&self, predictions: &'p Predictions) -> &'p IndexPredictions {
        &predictions.fleets[self.fleet].measurements[&self.kind]
    }
}
