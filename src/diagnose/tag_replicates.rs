//! New recaptures and morph compositions, for the posterior predictive checks.
//!
//! Each function returns the new value, and how much worse than the real data the model fits it, by the statistic
//! `T = 4 sum of (sqrt(observed) - sqrt(expected))^2` over counts (Freeman and Tukey 1950).

use rand::Rng;

use crate::model::{MorphSample, Predictions};
use crate::stock::{RecaptureHistory, draw_counts, draw_recaptures};

fn freeman_tukey(count: f64, expected: f64) -> f64 {
    4.0 * (count.sqrt() - expected.sqrt()).powi(2)
}

/// The value is the sum over the group's fitted periods.
pub(super) fn recaptures(group: &RecaptureHistory<'_>, fitted: &Predictions, random: &mut impl Rng) -> (f64, f64) {
    let Some(fit) = &fitted.tags else { return (f64::NAN, f64::NAN) };
    let overdispersion = fit.overdispersions[group.place];
    let mut total = 0.0;
    let mut excess = 0.0;
    for period in group.fitted_periods() {
        let expected = fit.totals[group.place][period];
        let drawn = draw_recaptures(expected, overdispersion, random);
        total += drawn;
        excess += (freeman_tukey(drawn, expected) - freeman_tukey(group.total(period), expected)) / overdispersion;
    }
    (total, excess)
}

/// The value is the share of the first growth pattern.
pub(super) fn morphs(sample: &MorphSample<'_>, fitted: &Predictions, random: &mut impl Rng) -> (f64, f64) {
    let size = sample.seen.sample_size;
    let predicted = sample.predicted(fitted);
    let misfit = |shares: &[f64]| -> f64 {
        shares.iter().zip(predicted).map(|(share, expected)| freeman_tukey(size * share, size * expected)).sum()
    };
    let drawn = sample.settings.shares(&draw_counts(predicted, size, random));
    (drawn[0], misfit(&drawn) - misfit(&sample.observed()))
}
