//! The fit to the recaptures of tags: each period's total, and its division among the fleets (Methot and Wetzel 2013).

use std::collections::BTreeMap;

use autodiff::Array;
use statrs::function::gamma::ln_gamma;

use crate::model::observations::recaptures::{ExpectedRecaptures, tag_values};
use crate::model::{History, RecordedModel};
use crate::stock::{LikelihoodWeight, RecaptureHistory, TagQuantity, TagWeights, Tags};

/// Added to the overdispersion's excess over 1, so that the Poisson distribution at 1 needs no case of its own.
const LEAST_EXCESS: f64 = 1e-9;
/// From this size of the negative binomial, a difference of log gamma functions loses more than Stirling's series does.
const LARGE_SIZE: f64 = 1000.0;

/// The weighted negative log likelihoods of each period's total, and of its division among the fleets.
pub struct TagMisfit<'g> {
    pub recaptures: Array<'g>,
    pub composition: Array<'g>,
}

/// Summed over the release groups. Only those with a weight are followed.
pub fn total<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> TagMisfit<'g> {
    let nothing = TagMisfit { recaptures: model.graph.scalar(0.0), composition: model.graph.scalar(0.0) };
    let Some(tags) = &model.stock.tags else { return nothing };
    let calendar = &model.stock.calendar;
    let mut groups = tags.histories(calendar);
    groups.retain(|group| {
        let TagWeights { recaptures, composition } = &group.release.weights;
        !group.fitted_periods().is_empty() && model.weight(recaptures) + model.weight(composition) > 0.0
    });
    if groups.is_empty() {
        return nothing;
    }
    let releases: Vec<usize> = groups.iter().map(|group| group.place).collect();
    let expected = ExpectedRecaptures::new(model, history, tags, &releases, tags.last_fitted_year(calendar));
    let by_group = TagScoring { model, tags, groups: &groups, expected: &expected }.by_group();
    TagMisfit { recaptures: by_group.recaptures.sum(), composition: by_group.composition.sum() }
}

pub struct TagScoring<'a, 'g> {
    pub model: &'a RecordedModel<'g>,
    pub tags: &'a Tags,
    pub groups: &'a [RecaptureHistory<'a>],
    pub expected: &'a ExpectedRecaptures<'g>,
}

/// A fitted period of one group.
struct Period<'a> {
    /// The group's place among those that are scored.
    row: usize,
    group: &'a RecaptureHistory<'a>,
    number: usize,
}

impl<'g> TagScoring<'_, 'g> {
    /// With a value for each group.
    pub fn by_group(&self) -> TagMisfit<'g> {
        let mut periods = Vec::new();
        for (row, group) in self.groups.iter().enumerate() {
            periods.extend(group.fitted_periods().map(|number| Period { row, group, number }));
        }
        if periods.is_empty() {
            let zeros = self.model.graph.constant(&vec![0.0; self.groups.len()]);
            return TagMisfit { recaptures: zeros, composition: zeros };
        }
        let places: BTreeMap<_, usize> =
            periods.iter().map(|period| (period.group.place, period.number)).zip(0..).collect();
        let sums = self.expected.sums(periods.len(), |capture| places.get(&(capture.release, capture.period)).copied());
        let totals = sums + self.tags.added_constant * self.model.stock.fleets.len() as f64;
        TagMisfit { recaptures: self.of_totals(&periods, totals), composition: self.of_fleets(&periods, totals) }
    }

    /// The overdispersion of each group.
    pub fn overdispersions(&self) -> Array<'g> {
        let parameters = self.groups.iter().map(|group| self.tags.of_release(group.place, TagQuantity::Overdispersion));
        tag_values(self.model, parameters, 1.0)
    }

    fn of_totals(&self, periods: &[Period<'_>], expected: Array<'g>) -> Array<'g> {
        let rows: Vec<usize> = periods.iter().map(|period| period.row).collect();
        let observed: Vec<f64> = periods.iter().map(|period| period.group.total(period.number)).collect();
        let ln_densities = ln_negative_binomial(&observed, expected, self.overdispersions().gather(&rows));
        self.weighted(-ln_densities, &rows, |weights| &weights.recaptures)
    }

    /// The multinomial without its constant: `-sum over fleets of x(f) ln(expected(f) / expected total)`.
    fn of_fleets(&self, periods: &[Period<'_>], totals: Array<'g>) -> Array<'g> {
        let mut places = BTreeMap::new();
        let mut observed = Vec::new();
        let mut of_period = Vec::new();
        for (place, period) in periods.iter().enumerate() {
            for (&fleet, &recaptured) in &period.group.periods[period.number] {
                places.insert((period.group.place, period.number, fleet), observed.len());
                observed.push(recaptured);
                of_period.push(place);
            }
        }
        if observed.is_empty() {
            return self.model.graph.constant(&vec![0.0; self.groups.len()]);
        }
        let sums = self
            .expected
            .sums(observed.len(), |capture| places.get(&(capture.release, capture.period, capture.fleet)).copied());
        let shares = (sums + self.tags.added_constant) / totals.gather(&of_period);
        let rows: Vec<usize> = of_period.iter().map(|&place| periods[place].row).collect();
        self.weighted(-(self.model.graph.constant(&observed) * shares.ln()), &rows, |weights| &weights.composition)
    }

    /// Each group's weight times the sum of its terms. `rows` gives the group of each term.
    fn weighted(&self, terms: Array<'g>, rows: &[usize], part: fn(&TagWeights) -> &LikelihoodWeight) -> Array<'g> {
        let mut by_group = vec![Vec::new(); self.groups.len()];
        for (term, &row) in rows.iter().enumerate() {
            by_group[row].push((term, self.model.weight(part(&self.groups[row].release.weights))));
        }
        terms.linear(&by_group)
    }
}

/// The log density of each count `x`, with the mean `m` and the variance `v m`. With the size `r = m / (v - 1)`:
///
/// `x ln(m / v) - m ln(v) / (v - 1) - ln x! + ln(Gamma(x + r) / (Gamma(r) r^x))`
///
/// This is the usual form, arranged so that each term stays finite as `v` falls to 1. The last is 0 where `x` is.
fn ln_negative_binomial<'g>(counts: &[f64], means: Array<'g>, overdispersions: Array<'g>) -> Array<'g> {
    let graph = means.graph();
    let of_none = -(means / overdispersions.ln().exprel());
    let places: Vec<usize> = (0..counts.len()).filter(|&place| counts[place] > 0.0).collect();
    if places.is_empty() {
        return of_none;
    }
    let of_counts = |function: fn(f64) -> f64| {
        graph.constant(&places.iter().map(|&place| function(counts[place])).collect::<Vec<_>>())
    };
    let count = of_counts(|count| count);
    let ln_factorial = of_counts(|count| ln_gamma(count + 1.0));
    let mean = means.gather(&places);
    let overdispersion = overdispersions.gather(&places);
    let size = mean / (overdispersion - 1.0 + LEAST_EXCESS);
    let of_some = count * (mean / overdispersion).ln() - ln_factorial + ln_gamma_ratio(count, size);

    let mut spread = vec![Vec::new(); counts.len()];
    for (term, &place) in places.iter().enumerate() {
        spread[place].push((term, 1.0));
    }
    of_none + of_some.linear(&spread)
}

/// `ln(Gamma(x + r) / (Gamma(r) r^x))`. For a large `r`, by Stirling's series:
///
/// `(x + r - 1/2) ln(1 + x / r) - x - x / (12 r (x + r))`
fn ln_gamma_ratio<'g>(count: Array<'g>, size: Array<'g>) -> Array<'g> {
    let direct = (count + size).ln_gamma() - size.ln_gamma() - count * size.ln();
    let ratio = count / size;
    // Unlike the logarithm itself, this quotient is not harmed by the rounding of 1 + x / r.
    let ln_one_more = ratio / (1.0 + ratio).ln().exprel();
    let series = (count + size - 0.5) * ln_one_more - count - ratio / (12.0 * (count + size));
    (size - LARGE_SIZE).select(series, direct)
}

#[cfg(test)]
mod tests {
    use autodiff::Graph;
    use statrs::distribution::{Discrete, NegativeBinomial, Poisson};

    use super::ln_negative_binomial;

    const COUNTS: [u64; 4] = [0, 1, 7, 40];

    fn ln_densities(mean: f64, overdispersion: f64) -> Vec<f64> {
        let graph = Graph::new();
        let counts = COUNTS.map(|count| count as f64);
        let densities = ln_negative_binomial(&counts, graph.input(4), graph.constant(&[overdispersion; 4]));
        let mut program = graph.compile(densities.sum(), &[densities]);
        program.value(&[mean; 4]);
        program.output(0).to_vec()
    }

    #[test]
    fn the_density_is_the_negative_binomial_at_small_and_large_sizes() {
        for (mean, overdispersion) in [(0.01, 20.0), (6.0, 2.0), (30.0, 1.001)] {
            let known = NegativeBinomial::new(mean / (overdispersion - 1.0), 1.0 / overdispersion).unwrap();
            for (found, count) in ln_densities(mean, overdispersion).into_iter().zip(COUNTS) {
                assert!((found - known.ln_pmf(count)).abs() < 1e-6, "{count} about {mean}: {found}");
            }
        }
    }

    #[test]
    fn with_no_overdispersion_the_density_is_the_poisson() {
        for (found, count) in ln_densities(6.0, 1.0).into_iter().zip(COUNTS) {
            assert!((found - Poisson::new(6.0).unwrap().ln_pmf(count)).abs() < 1e-6, "{count}: {found}");
        }
    }
}
