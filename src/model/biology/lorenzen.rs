//! Natural mortality that falls with length.

use autodiff::Array;

use super::mean_lengths::MeanLengths;
use crate::model::Tensor;
use crate::stock::Dimension::{Age, Settlement};
use crate::stock::{Lorenzen, Stock};

/// What multiplies the natural mortality parameter at each age in one season. With `L(a)` the mean length at
/// mid-season, M is inversely proportional to length, and its integral over a year of growth is proportional to
/// (Lorenzen 2022):
///
/// `g(a) = ln(1 + Linf (exp(K) - 1) / L(a))`
///
/// The result is `g(a)` over its mean at the reference ages. Linf and K, which is that of the plus age, are taken in
/// this way from a curve of any form.
pub fn shape<'g>(
    stock: &Stock,
    settings: &Lorenzen,
    lengths: &MeanLengths<'g>,
    first_year: &MeanLengths<'g>,
    season: usize,
) -> Tensor<'g> {
    let calendar = &stock.calendar;
    let curve = &lengths.curve;
    let yearly_rate = curve.yearly_rate_at(stock.dimensions.plus_age);
    let unscaled = |length: Tensor<'g>| (1.0 + curve.asymptotic_length * (yearly_rate.exp() - 1.0) / length).ln();
    let scaled = |season: usize| {
        let reference_lengths = match settings.first_season_only {
            true if stock.compatibility.mortality_keeps_lengths => first_year.at_mid_season(0),
            true => lengths.at_mid_season(0),
            false => lengths.at_mid_season(season),
        };
        unscaled(lengths.at_mid_season(season)) / mean_at_reference_ages(settings, unscaled(reference_lengths))
    };
    Tensor::from_each(Settlement, stock.dimensions.settlements, |place| {
        let own = |season: usize| scaled(season).at(Settlement, place);
        let settlement = calendar.settlement_moment(place);
        if season >= settlement.season || settlement.elapsed == 0.0 {
            return own(season);
        }
        // Only recruits that settle within a later season meet this value at age 0, and it is that season's.
        let age_0 = own(settlement.season).range(Age, 0..1);
        Tensor::concat(Age, &[age_0, own(season).range(Age, 1..stock.dimensions.ages())])
    })
}

/// The reference ages may run past the plus age.
fn mean_at_reference_ages<'g>(settings: &Lorenzen, at_age: Tensor<'g>) -> Tensor<'g> {
    let plus_age = at_age.shape().size(Age) - 1;
    let first = *settings.ages.start();
    let last = *settings.ages.end();
    let mut total = at_age.range(Age, first..last.min(plus_age) + 1).sum_over(Age);
    if last > plus_age {
        total = total + sum_past_plus_age(at_age, last - plus_age);
    }
    total / (last + 1 - first) as f64
}

/// The sum over `count` ages past the plus age A, extrapolated as Stock Synthesis v3.30.24.2 does. With
/// `r(a) = 2 - g(a - 1) / g(a)`, it is `g(A) r(A) sum over i from 1 of (2 - r(A - 1) / r(A))^i`.
fn sum_past_plus_age(at_age: Tensor<'_>, count: usize) -> Tensor<'_> {
    let plus_age = at_age.shape().size(Age) - 1;
    let ratio = |age: usize| 2.0 - at_age.select(Age, age - 1) / at_age.select(Age, age);
    let powers = Tensor::from_fn(at_age.graph(), Age, count, |place| (place + 1) as f64);
    let base = (2.0 - ratio(plus_age - 1) / ratio(plus_age)).broadcast(powers.shape());
    let terms = base.map(|values: Array<'_>| values.powf(powers.broadcast(base.shape()).values()));
    at_age.select(Age, plus_age) * ratio(plus_age) * terms.sum_over(Age)
}
