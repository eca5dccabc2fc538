//! One composition of ages, lengths or sizes in the bins of the likelihood, and its fit in some [`Predictions`].

use rand::Rng;

use super::bins::Bins;
use super::predictions::CompositionPredictions;
use crate::model::Predictions;
use crate::stock::{Composition, Compositions, FittedSample, ObservationKind, Observed, Sex, Sexes, SizeMethod, Stock};

#[derive(Clone)]
pub struct CompositionSample<'a> {
    /// The fleet's place in the stock.
    pub fleet: usize,
    pub kind: ObservationKind,
    /// That of a size frequency.
    pub method: Option<&'a SizeMethod>,
    /// The fleet's settings. A part of the catch may have [its own](Compositions::of_part).
    pub settings: &'a Compositions,
    pub seen: &'a Composition,
    /// The sample size, after the multiplier.
    pub size: f64,
    /// The lower edge of each bin: an age, a length or a weight.
    pub edges: Vec<f64>,
    /// The sex of each bin, or "combined".
    pub sexes: Vec<&'static str>,
    /// The observed proportion in each bin.
    pub observed: Vec<f64>,
    /// The place of each bin among the amounts that were given.
    pub columns: Vec<usize>,
    /// The sample's place among the fleet's.
    pub row: usize,
}

impl<'a> CompositionSample<'a> {
    /// The samples of ages, marginal or conditional, used or not, fleet by fleet.
    pub fn of_ages(stock: &'a Stock) -> Vec<Self> {
        Self::of_kind(stock, ObservationKind::Ages)
    }

    /// Used or not, fleet by fleet.
    pub fn of_kind(stock: &'a Stock, kind: ObservationKind) -> Vec<Self> {
        stock.observed(kind).flat_map(|(fleet, observed)| Self::of_observed(stock, fleet, observed)).collect()
    }

    /// Used or not. There are none if the observations are not compositions.
    pub fn of_observed(stock: &Stock, fleet: usize, observed: &'a Observed) -> Vec<Self> {
        let Some(settings) = observed.compositions() else { return Vec::new() };
        let samples = Self::in_bins(observed.bins(stock), fleet, observed.kind(), settings);
        samples.into_iter().map(|sample| Self { method: observed.size_method(), ..sample }).collect()
    }

    /// `edges` has the lower edge of each bin of the data.
    fn in_bins(edges: &[f64], fleet: usize, kind: ObservationKind, settings: &'a Compositions) -> Vec<Self> {
        let mut samples = Vec::new();
        for (row, seen) in settings.observations.iter().enumerate() {
            let bins = Bins::new(settings, seen);
            let columns = bins.kept();
            let sex_name = |&column: &usize| match seen.sexes {
                Sexes::Joint if column >= settings.of_part(seen.part).combined_bins => bins.sex_of(column).name(),
                Sexes::Joint | Sexes::Combined => "combined",
                Sexes::Female => Sex::Female.name(),
                Sexes::Male => Sex::Male.name(),
            };
            samples.push(Self {
                fleet,
                kind,
                method: None,
                settings,
                seen,
                size: settings.sample_size(seen),
                edges: columns.iter().map(|&column| edges[bins.bin_of(column)]).collect(),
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
        self.own_settings().distribution().effective_size(&self.fitted(predictions))
    }

    /// Each bin's residual at a sample size.
    pub fn residuals(&self, predictions: &Predictions, size: f64) -> Vec<f64> {
        self.own_settings().distribution().residuals(&self.fitted(predictions), size)
    }

    /// The counts of a new sample from the fleet's distribution.
    pub fn draw(&self, predictions: &Predictions, random: &mut impl Rng) -> Vec<f64> {
        self.own_settings().distribution().draw(&self.fitted(predictions), random)
    }

    /// The mean of a power of the bins' lower edges, under some shares of the bins.
    pub fn moment(&self, shares: &[f64], power: i32) -> f64 {
        let weighted: f64 = shares.iter().zip(&self.edges).map(|(share, edge)| share * edge.powi(power)).sum();
        weighted / shares.iter().sum::<f64>()
    }

    fn own_settings(&self) -> &'a Compositions {
        self.settings.of_part(self.seen.part)
    }

    fn fitted<'p>(&'p self, predictions: &'p Predictions) -> FittedSample<'p> {
        FittedSample {
            settings: self.own_settings(),
            size: self.size,
            observed: &self.observed,
            predicted: self.predicted(predictions),
            theta: self.fit(predictions).theta[self.row],
        }
    }

    fn fit<'p>(&self, predictions: &'p Predictions) -> &'p CompositionPredictions {
        let fleet = &predictions.fleets[self.fleet];
        if let Some(method) = self.method {
            return &fleet.size_frequencies[&method.name];
        }
        let fit = if self.kind == ObservationKind::Lengths { &fleet.lengths } else { &fleet.ages };
        fit.as_ref().expect("a fleet with a sample has predictions of it")
    }
}
