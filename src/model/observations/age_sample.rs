//! One age composition in the bins of the likelihood, and its fit in some [`Predictions`].

use rand::Rng;

use super::bins::Bins;
use super::predictions::CompositionPredictions;
use crate::model::Predictions;
use crate::stock::{Composition, Compositions, FittedSample, Sex, Sexes, Stock};

#[derive(Clone)]
pub struct AgeSample<'a> {
    /// The fleet's place in the stock.
    pub fleet: usize,
    pub settings: &'a Compositions,
    pub seen: &'a Composition,
    /// The sample size, after the multiplier.
    pub size: f64,
    /// The lowest age of each bin.
    pub ages: Vec<f64>,
    /// The sex of each bin, or "combined".
    pub sexes: Vec<&'static str>,
    /// The observed proportion in each bin.
    pub observed: Vec<f64>,
    /// The place of each bin among the amounts that were given.
    pub columns: Vec<usize>,
    /// The sample's place among the fleet's.
    row: usize,
}

impl<'a> AgeSample<'a> {
    /// Used or not, fleet by fleet.
    pub fn all(stock: &'a Stock) -> Vec<Self> {
        let mut samples = Vec::new();
        for (fleet_index, fleet) in stock.fleets.iter().enumerate() {
            if let Some(settings) = fleet.compositions() {
                samples.extend(Self::of_fleet(stock, fleet_index, settings));
            }
        }
        samples
    }

    /// Used or not.
    pub fn of_fleet(stock: &Stock, fleet: usize, settings: &'a Compositions) -> Vec<Self> {
        let mut samples = Vec::new();
        for (row, seen) in settings.observations.iter().enumerate() {
            let bins = Bins::new(settings, seen);
            let columns = bins.kept();
            let sex_name = |&column: &usize| match seen.sexes {
                Sexes::Joint if column >= settings.combined_bins => bins.sex_of(column).name(),
                Sexes::Joint | Sexes::Combined => "combined",
                Sexes::Female => Sex::Female.name(),
                Sexes::Male => Sex::Male.name(),
            };
            samples.push(Self {
                fleet,
                settings,
                seen,
                size: settings.sample_size(seen),
                ages: columns.iter().map(|&column| stock.ageing.bins[bins.age_bin_of(column)] as f64).collect(),
                sexes: columns.iter().map(sex_name).collect(),
                observed: bins.observed_proportions(settings, seen),
                columns,
                row,
            });
        }
        samples
    }

    /// Whether it has a part in the likelihood.
    pub fn counts(&self) -> bool {
        self.seen.used && self.settings.weight.last > 0.0
    }

    /// The predicted proportion in each bin.
    pub fn predicted<'p>(&self, predictions: &'p Predictions) -> &'p [f64] {
        &self.fit(predictions).proportions[self.row]
    }

    /// The log probability of the counts, times their weight in the posterior.
    pub fn ln_likelihood(&self, predictions: &Predictions) -> f64 {
        self.fit(predictions).ln_likelihoods[self.row]
    }

    /// The size of a multinomial sample with the same variance.
    pub fn effective_size(&self, predictions: &Predictions) -> f64 {
        self.settings.distribution().effective_size(&self.fitted(predictions))
    }

    /// Each bin's residual at a sample size.
    pub fn residuals(&self, predictions: &Predictions, size: f64) -> Vec<f64> {
        self.settings.distribution().residuals(&self.fitted(predictions), size)
    }

    /// The counts of a new sample from the fleet's distribution.
    pub fn draw(&self, predictions: &Predictions, random: &mut impl Rng) -> Vec<f64> {
        self.settings.distribution().draw(&self.fitted(predictions), random)
    }

    /// The mean of a power of age, under some shares of the bins.
    pub fn moment(&self, shares: &[f64], power: i32) -> f64 {
        let weighted: f64 = shares.iter().zip(&self.ages).map(|(share, age)| share * age.powi(power)).sum();
        weighted / shares.iter().sum::<f64>()
    }

    fn fitted<'p>(&'p self, predictions: &'p Predictions) -> FittedSample<'p> {
        FittedSample {
            settings: self.settings,
            size: self.size,
            observed: &self.observed,
            predicted: self.predicted(predictions),
            theta: self.fit(predictions).theta[0],
        }
    }

    fn fit<'p>(&self, predictions: &'p Predictions) -> &'p CompositionPredictions {
        predictions.fleets[self.fleet].ages.as_ref().expect("a fleet with a sample has predictions of it")
    }
}
