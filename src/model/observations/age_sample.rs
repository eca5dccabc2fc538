//! One age composition in the bins of the likelihood, beside the plain numbers that were fitted to it.

use std::f64::consts::TAU;

use rand::{Rng, RngExt};
use rand_distr::{Binomial, Distribution, Gamma, StandardNormal};
use statrs::function::gamma::ln_gamma;

use crate::model::Fitted;
use crate::model::likelihood::{ROBUST_FLOOR, kept_bins, observed_proportions, robust_variance, sample_size};
use crate::stock::{Composition, CompositionErrors, Compositions, Sex, Sexes, Stock};

#[derive(Clone)]
pub struct AgeSample<'a> {
    /// Its place among the stock's fleets.
    pub fleet: usize,
    pub settings: &'a Compositions,
    pub seen: &'a Composition,
    /// After the multiplier.
    pub size: f64,
    /// Each bin's lowest age, its sex, and its observed proportion.
    pub ages: Vec<f64>,
    pub sexes: Vec<&'static str>,
    pub observed: Vec<f64>,
    /// The place of each among the amounts that were given.
    pub columns: Vec<usize>,
    first_cell: usize,
    /// The stock's count of age bins.
    bins: usize,
    /// The part of the log-likelihood that no parameter moves.
    ln_orderings: f64,
}

impl<'a> AgeSample<'a> {
    /// Used or not.
    pub fn all(stock: &'a Stock) -> Vec<Self> {
        let (bins, mut all, mut first_cell) = (&stock.ageing.bins, Vec::new(), 0);
        for (fleet, settings) in stock.fleets.iter().enumerate().filter_map(|(f, own)| Some((f, own.compositions()?))) {
            for seen in &settings.observations {
                let sex = |&column: &usize| match seen.sexes {
                    Sexes::Joint if column >= settings.combined_bins => Sex::BOTH[column / bins.len()].name(),
                    Sexes::Joint | Sexes::Combined => "combined",
                    Sexes::Female => Sex::Female.name(),
                    Sexes::Male => Sex::Male.name(),
                };
                let (columns, size, observed) =
                    (kept_bins(settings, seen), sample_size(settings, seen), observed_proportions(settings, seen));
                let ln_orderings =
                    ln_gamma(size + 1.0) - observed.iter().map(|share| ln_gamma(share * size + 1.0)).sum::<f64>();
                let ages = columns.iter().map(|column| bins[column % bins.len()] as f64).collect();
                let sexes = columns.iter().map(sex).collect();
                let (bins, count) = (bins.len(), columns.len());
                all.push(Self {
                    fleet,
                    settings,
                    seen,
                    size,
                    ages,
                    sexes,
                    observed,
                    columns,
                    first_cell,
                    bins,
                    ln_orderings,
                });
                first_cell += count;
            }
        }
        all
    }

    /// Whether it has a part in the likelihood.
    pub fn counts(&self) -> bool {
        self.seen.used && self.settings.weight.last > 0.0
    }

    pub fn predicted<'f>(&self, fitted: &'f Fitted) -> &'f [f64] {
        &fitted.compositions[self.first_cell..][..self.observed.len()]
    }

    /// The Dirichlet's, if the likelihood has one.
    pub fn concentration(&self, fitted: &Fitted) -> Option<f64> {
        let theta = Some(fitted.thetas[self.fleet]).filter(|&theta| theta > 0.0)?;
        Some(if self.settings.saturating { theta } else { theta * self.size })
    }

    /// That of a multinomial with the same variance.
    pub fn effective_size(&self, fitted: &Fitted) -> f64 {
        self.concentration(fitted).map_or(self.size, |own| self.size * (1.0 + own) / (self.size + own))
    }

    /// Each bin's Pearson residual at a sample size.
    pub fn residuals(&self, fitted: &Fitted, size: f64) -> Vec<f64> {
        let pairs = self.observed.iter().zip(self.predicted(fitted));
        pairs
            .map(|(observed, predicted)| (observed - predicted) / (predicted * (1.0 - predicted) / size).sqrt())
            .collect()
    }

    /// Under lognormal errors.
    fn log_sd(&self) -> Option<f64> {
        match self.settings.errors {
            CompositionErrors::Lognormal { log_sd } => Some(log_sd / self.settings.sample_size_multiplier.sqrt()),
            CompositionErrors::Multinomial | CompositionErrors::Robust { .. } => None,
        }
    }

    /// The counts of a new sample, from the likelihood. The robust one has no distribution, and gives a multinomial.
    pub fn draw(&self, fitted: &Fitted, random: &mut impl Rng) -> Vec<f64> {
        let predicted = self.predicted(fitted);
        if let Some(sd) = self.log_sd() {
            let count = |share: &f64| self.size * share * (sd * random.sample::<f64, _>(StandardNormal)).exp();
            return predicted.iter().map(count).collect();
        }
        let gamma = |shape: f64| Gamma::new(shape, 1.0).map_or(0.0, |own| own.sample(random));
        let drawn: Vec<f64> = self
            .concentration(fitted)
            .into_iter()
            .flat_map(|own| predicted.iter().map(move |share| share * own))
            .map(gamma)
            .collect();
        draw_counts(if drawn.iter().sum::<f64>() > 0.0 { &drawn } else { predicted }, self.size, random)
    }

    /// The mean of a power of age, under some shares of the bins.
    pub fn moment(&self, shares: &[f64], power: i32) -> f64 {
        shares.iter().zip(&self.ages).map(|(share, age)| share * age.powi(power)).sum::<f64>()
            / shares.iter().sum::<f64>()
    }

    /// The log probability of its counts, times the weight that the posterior gives it.
    pub fn ln_likelihood(&self, fitted: &Fitted) -> f64 {
        let pairs = self.observed.iter().zip(self.predicted(fitted));
        if let Some(sd) = self.log_sd() {
            let term =
                |(seen, fit): (&f64, &f64)| -0.5 * (((seen / fit).ln() / sd).powi(2) + TAU.ln()) - (sd * seen).ln();
            return self.settings.weight.last * pairs.filter(|own| *own.0 > 0.0).map(term).sum::<f64>();
        }
        if let CompositionErrors::Robust { .. } = self.settings.errors {
            let term = |(&seen, fit): (&f64, &f64)| {
                let variance = robust_variance(seen, self.bins);
                ((-self.size * (seen - fit).powi(2) / variance).exp() + ROBUST_FLOOR).ln() - 0.5 * variance.ln()
            };
            return self.settings.weight.last * pairs.map(term).sum::<f64>();
        }
        let cells = self.observed.iter().map(|share| share * self.size).zip(self.predicted(fitted));
        let kernel: f64 = match self.concentration(fitted) {
            None => cells.map(|(count, predicted)| count * (predicted + self.settings.padding).ln()).sum(),
            Some(all) => {
                let rising = |from: f64, count: f64| ln_gamma(from + count) - ln_gamma(from);
                cells.map(|(count, predicted)| rising(all * predicted, count)).sum::<f64>() - rising(all, self.size)
            }
        };
        self.settings.weight.last * (self.ln_orderings + kernel)
    }
}

/// A multinomial sample of the nearest whole size, in proportion to `chances`.
pub fn draw_counts(chances: &[f64], size: f64, random: &mut impl Rng) -> Vec<f64> {
    let mut fish = size.round().max(1.0) as u64;
    let count = |(place, chance): (usize, &f64)| {
        let share = chance / chances[place..].iter().sum::<f64>();
        let count = Binomial::new(fish, share.clamp(0.0, 1.0)).map_or(0, |own| own.sample(random));
        fish -= count;
        count as f64
    };
    chances.iter().enumerate().map(count).collect()
}
