//! The recaptures of each release group by period at liberty, as the likelihood counts them, and their distribution.

use std::collections::{BTreeMap, BTreeSet};

use rand::{Rng, RngExt};
use rand_distr::{Gamma, Poisson};

use crate::stock::{Calendar, Definition, ParameterId, TagQuantity, TagRelease, Tags};

/// What became of one release group, up to the last fitted year.
#[derive(Clone)]
pub struct RecaptureHistory<'a> {
    /// The group's place among the releases.
    pub place: usize,
    pub release: &'a TagRelease,
    /// For each period from 0, the tags that each fleet returned, by the fleet's place.
    pub periods: Vec<BTreeMap<usize, f64>>,
    /// The first period in the likelihood. It is past the last one if the group is left out.
    pub first_fitted: usize,
}

impl RecaptureHistory<'_> {
    pub fn fitted_periods(&self) -> std::ops::Range<usize> {
        self.first_fitted..self.periods.len()
    }

    /// Whether it has a part in the posterior.
    pub fn counts(&self) -> bool {
        !self.fitted_periods().is_empty() && self.release.weights.count()
    }

    /// The recaptures of all fleets in one period.
    pub fn total(&self, period: usize) -> f64 {
        self.periods[period].values().fold(0.0, |total, recaptured| total + recaptured)
    }

    pub fn fitted_total(&self) -> f64 {
        self.fitted_periods().fold(0.0, |total, period| total + self.total(period))
    }
}

impl Tags {
    /// One for each release group. One that is released after the last fitted year has no periods.
    pub fn histories(&self, calendar: &Calendar) -> Vec<RecaptureHistory<'_>> {
        let last_year = self.last_fitted_year(calendar);
        let mut histories = Vec::new();
        for (place, release) in self.releases.iter().enumerate() {
            let seasons = usize::try_from(release.seasons_until(calendar, last_year, calendar.seasons() - 1));
            let count = seasons.map_or(0, |seasons| self.period_after(seasons) + 1);
            let periods = vec![BTreeMap::new(); count];
            histories.push(RecaptureHistory { place, release, periods, first_fitted: self.mixing_periods });
        }
        for row in self.recaptures.iter().filter(|row| row.year <= last_year && row.recaptured > 0.0) {
            let history = &mut histories[row.release];
            let period = self.period_after(history.release.seasons_until(calendar, row.year, row.season) as usize);
            *history.periods[period].entry(row.fleet).or_default() += row.recaptured;
        }
        for history in &mut histories {
            if !history.release.used || history.fitted_total() < self.min_recaptures {
                history.first_fitted = history.periods.len();
            }
        }
        histories
    }
}

impl Definition {
    /// The release groups that have a part in the posterior.
    pub fn counted_tags(&self) -> Vec<RecaptureHistory<'_>> {
        let histories = self.tags.iter().flat_map(|tags| tags.histories(&self.calendar));
        histories.filter(RecaptureHistory::counts).collect()
    }

    /// The parameters of tags on which those groups' likelihood depends.
    pub fn informed_tag_parameters(&self) -> BTreeSet<ParameterId> {
        let counted = self.counted_tags();
        let Some(tags) = self.tags.as_ref().filter(|_| !counted.is_empty()) else { return BTreeSet::new() };
        let mut parameters = Vec::new();
        for history in counted {
            parameters.extend(TagQuantity::OF_RELEASES.map(|quantity| tags.of_release(history.place, quantity)));
        }
        for fishery in self.fisheries() {
            parameters.extend(TagQuantity::OF_FLEETS.map(|quantity| tags.of_fleet(fishery.fleet_index, quantity)));
        }
        parameters.into_iter().flatten().map(|parameter| parameter.id).collect()
    }
}

/// A negative binomial count whose variance is `overdispersion` times its mean: a Poisson count about a gamma variate.
pub fn draw_recaptures(mean: f64, overdispersion: f64, random: &mut dyn Rng) -> f64 {
    let excess = overdispersion - 1.0;
    let rate = match Gamma::new(mean / excess, excess) {
        Ok(gamma) if excess > 0.0 => random.sample(gamma),
        _ => mean,
    };
    Poisson::new(rate).map_or(0.0, |poisson| random.sample(poisson))
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand::rngs::ChaCha8Rng;
    use statrs::statistics::Statistics;

    use super::draw_recaptures;

    #[test]
    fn drawn_recaptures_have_their_mean_and_overdispersion_times_that_as_their_variance() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for overdispersion in [1.0, 3.0] {
            let counts: Vec<f64> = (0..20_000).map(|_| draw_recaptures(5.0, overdispersion, &mut random)).collect();
            assert!(((&counts).mean() - 5.0).abs() < 0.12);
            assert!((counts.variance() / (5.0 * overdispersion) - 1.0).abs() < 0.07);
        }
        assert_eq!(draw_recaptures(0.0, 2.0, &mut random), 0.0);
    }
}
