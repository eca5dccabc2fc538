//! The mean weight of the fish of one year and age, and its sampling variance.

use std::collections::BTreeMap;

use crate::stock::Year;

/// Running sums over the fish of one year and age.
#[derive(Clone, Copy, Default)]
pub(super) struct MeanWeight {
    count: f64,
    total: f64,
    sum_of_squares: f64,
    /// The sum of the variances of the rows' weights, where the rows are means with a `log_se`.
    sum_of_variances: f64,
}

/// One fleet's mean weights in one season, by year and age.
pub(super) type MeanWeights = BTreeMap<(Year, usize), MeanWeight>;

impl MeanWeight {
    /// Adds one row: a fish, whose `log_se` is 0, or a mean.
    pub fn add(&mut self, weight: f64, log_se: f64) {
        self.add_totals(1.0, weight);
        self.sum_of_squares += weight * weight;
        self.sum_of_variances += (weight * log_se).powi(2);
    }

    /// Adds fish of which only the number and the total weight are known.
    pub fn add_totals(&mut self, fish: f64, biomass: f64) {
        self.count += fish;
        self.total += biomass;
    }

    pub fn value(&self) -> f64 {
        self.total / self.count
    }

    /// The variance of the log of a mean of n fish, each with this squared CV: `CV^2 / n`.
    pub fn log_variance_of_fish(&self, squared_cv: f64) -> f64 {
        squared_cv / self.count
    }

    /// The variance of the log of a mean of means: `sum of (w log_se)^2 / (sum of w)^2`.
    pub fn log_variance_of_means(&self) -> f64 {
        self.sum_of_variances / self.total.powi(2)
    }
}

/// The means of one age, in each year that has it.
pub(super) fn of_age(means: &MeanWeights, wanted: usize) -> impl Iterator<Item = &MeanWeight> + Clone {
    means.iter().filter(move |&(&(_, age), _)| age == wanted).map(|(_, mean)| mean)
}

/// The squared CV of one fish about the mean of its year and age, pooled over those means:
///
/// `CV^2 = sum over fish of (w / mean - 1)^2 / sum over means of (n - 1)`
///
/// It is absent if no mean has two fish.
pub(super) fn pooled_squared_cv<'a>(means: impl Iterator<Item = &'a MeanWeight> + Clone) -> Option<f64> {
    let degrees_of_freedom: f64 = means.clone().map(|mean| mean.count - 1.0).sum();
    let squares: f64 = means.map(|mean| mean.sum_of_squares / mean.value().powi(2) - mean.count).sum();
    (degrees_of_freedom > 0.0).then_some(squares / degrees_of_freedom)
}
