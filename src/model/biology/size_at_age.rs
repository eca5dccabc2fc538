//! The lengths and weights of each group and age through one year.
//!
//! A value that is by sex is also by growth pattern where those differ, and one at age by settlement and platoon too.

use std::ops::Range;
use std::rc::Rc;

use super::length_at_age::LengthAtAge;
use crate::model::Tensor;
use crate::model::parameters::recorded::RecordedParameters;
use crate::stock::Dimension::{Age, Length, Sex};
use crate::stock::{Calendar, LengthSpread, ParameterId, SeasonalEffects, Shape, Stock, WeightAtLength, Year};

/// A month that is meant to open a subseason may fall short of it by rounding.
const SUBSEASON_TOLERANCE: f64 = 1e-7;

/// Seasons and subseasons count from 0. Fish keep, through a subseason, the lengths that they had at its start.
#[derive(Clone)]
pub struct SizeAtAge<'g> {
    seasons: Rc<[SeasonSize<'g>]>,
    period: usize,
}

#[derive(Clone)]
struct SeasonSize<'g> {
    /// For each subseason.
    lengths: Vec<LengthAtAge<'g>>,
    allometry: Allometry<'g>,
    /// By sex, at the middle of each length bin.
    weight_at_length: Tensor<'g>,
    /// By sex and age, for each subseason.
    mean_weights: Vec<Tensor<'g>>,
}

/// `W = coefficient L^exponent`, for each sex.
#[derive(Clone, Copy)]
struct Allometry<'g> {
    coefficient: Tensor<'g>,
    exponent: Tensor<'g>,
}

impl<'g> Allometry<'g> {
    /// A seasonal effect `e` multiplies its parameter by `exp(e)`.
    fn new(settings: &WeightAtLength, parameters: &RecordedParameters<'g>, year: Year, season: usize) -> Self {
        let in_season = |value: Tensor<'g>, effects: &SeasonalEffects| {
            let graph = value.graph();
            let multiplier = |effects: &[ParameterId]| {
                effects.get(season).map_or(graph.scalar(1.0), |&effect| parameters.natural(effect).exp())
            };
            let by_sex = [multiplier(&effects.female), multiplier(&effects.male)];
            value * Tensor::along(Sex, graph.concat(&by_sex[..parameters.stock.dimensions.sexes]))
        };
        let coefficient = parameters.by_sex(&settings.coefficient, year, None);
        let exponent = parameters.by_sex(&settings.exponent, year, None);
        Self {
            coefficient: in_season(coefficient, &settings.seasonal_coefficient),
            exponent: in_season(exponent, &settings.seasonal_exponent),
        }
    }

    fn weight_at(&self, lengths: &[f64]) -> Tensor<'g> {
        let ln_lengths = Tensor::from_fn(self.exponent.graph(), Length, lengths.len(), |place| lengths[place].ln());
        self.coefficient * (self.exponent * ln_lengths).exp()
    }
}

impl<'g> SizeAtAge<'g> {
    /// From the `lengths` of each season and subseason, with a year's weight at length.
    pub(super) fn new(
        lengths: Vec<Vec<LengthAtAge<'g>>>,
        settings: &WeightAtLength,
        parameters: &RecordedParameters<'g>,
        year: Year,
    ) -> Self {
        let stock = parameters.stock;
        let midpoints = stock.dimensions.length_midpoints();
        let in_season = |(season, lengths): (usize, Vec<LengthAtAge<'g>>)| {
            let allometry = Allometry::new(settings, parameters, year, season);
            let weight_at_length = allometry.weight_at(&midpoints);
            let mean_weights = lengths.iter().map(|lengths| mean_at_age(lengths.key, weight_at_length)).collect();
            SeasonSize { lengths, allometry, weight_at_length, mean_weights }
        };
        Self {
            seasons: lengths.into_iter().enumerate().map(in_season).collect(),
            period: stock.calendar.place_of(year),
        }
    }

    /// The mean of some years, of which there is at least one. The keys are those of the mean lengths.
    pub(super) fn mean(stock: &Stock, spread: &LengthSpread, years: &[&Self]) -> Self {
        let last = years[years.len() - 1];
        if years.iter().all(|year| year.period == last.period) {
            return last.clone();
        }
        let mean = |part: &dyn Fn(&Self) -> Tensor<'g>| {
            years[1..].iter().fold(part(years[0]), |total, year| total + part(year)) / years.len() as f64
        };
        let mut seasons = last.seasons.to_vec();
        for (season, size) in seasons.iter_mut().enumerate() {
            size.weight_at_length = mean(&|year| year.weight_at_length(season));
            for subseason in 0..size.lengths.len() {
                let mean_length = mean(&|year| year.mean_length(season, subseason));
                size.lengths[subseason] = size.lengths[subseason].with_mean(stock, spread, mean_length);
                size.mean_weights[subseason] = mean(&|year| year.mean_weight(season, subseason));
            }
        }
        Self { seasons: seasons.into(), period: usize::MAX }
    }

    /// These mean lengths and weights, with the keys that a later year would give them.
    pub(super) fn with_keys_renewed(&self, stock: &Stock, spread: &LengthSpread) -> Self {
        let mut seasons = self.seasons.to_vec();
        for lengths in seasons.iter_mut().flat_map(|season| &mut season.lengths) {
            *lengths = lengths.with_mean(stock, spread, lengths.mean);
        }
        Self { seasons: seasons.into(), period: usize::MAX }
    }

    /// These lengths, with another year's weights at length and at age.
    pub(super) fn with_weights_of(&self, other: &Self) -> Self {
        if self.period == other.period {
            return self.clone();
        }
        let seasons = self.seasons.iter().zip(other.seasons.iter());
        let seasons = seasons.map(|(own, other)| SeasonSize { lengths: own.lengths.clone(), ..other.clone() });
        Self { seasons: seasons.collect(), period: usize::MAX }
    }

    /// By season, then by subseason.
    pub(super) fn lengths(&self) -> Vec<Vec<LengthAtAge<'g>>> {
        self.seasons.iter().map(|season| season.lengths.clone()).collect()
    }

    /// Equal for the years of one history that share all of their lengths and weights.
    pub fn period(&self) -> usize {
        self.period
    }

    /// The subseason whose lengths stand for the whole season's, as in its catch.
    pub fn mid_subseason(&self) -> usize {
        self.subseasons() / 2
    }

    /// The subseason, within its own season, in which a month falls.
    pub fn subseason_of(&self, calendar: &Calendar, month: f64) -> usize {
        let moment = calendar.moment(month);
        let progress = moment.elapsed / calendar.duration(moment.season) * self.subseasons() as f64;
        ((progress + SUBSEASON_TOLERANCE) as usize).min(self.subseasons() - 1)
    }

    fn subseasons(&self) -> usize {
        self.seasons[0].lengths.len()
    }

    /// The age-length key, by sex, length and age. Its sum over lengths is 1.
    pub fn key(&self, season: usize, subseason: usize) -> Tensor<'g> {
        self.seasons[season].lengths[subseason].key
    }

    /// By sex and age, for all platoons together.
    pub fn mean_length(&self, season: usize, subseason: usize) -> Tensor<'g> {
        self.seasons[season].lengths[subseason].mean
    }

    /// By platoon, sex and age.
    pub fn platoon_length(&self, season: usize, subseason: usize) -> Tensor<'g> {
        self.seasons[season].lengths[subseason].platoon_mean
    }

    /// By sex and age: the standard deviation of length or, if lengths are lognormal, of its logarithm.
    pub fn length_sd(&self, season: usize, subseason: usize) -> Tensor<'g> {
        self.seasons[season].lengths[subseason].sd
    }

    /// By sex and length, at the middle of each of the population's bins.
    pub fn weight_at_length(&self, season: usize) -> Tensor<'g> {
        self.seasons[season].weight_at_length
    }

    /// By sex, at any lengths above 0.
    pub fn weight_at(&self, season: usize, lengths: &[f64]) -> Tensor<'g> {
        self.seasons[season].allometry.weight_at(lengths)
    }

    /// By sex and age: `sum over l of key(l, a) W(l)`.
    pub fn mean_weight(&self, season: usize, subseason: usize) -> Tensor<'g> {
        self.seasons[season].mean_weights[subseason]
    }

    /// By sex and age: the mean of a quantity that is by length, and may be by sex.
    pub fn mean_at_age(&self, season: usize, subseason: usize, at_length: Tensor<'g>) -> Tensor<'g> {
        mean_at_age(self.key(season, subseason), at_length)
    }
}

/// `sum over l of key(l, a) x(l)`, for each group.
fn mean_at_age<'g>(key: Tensor<'g>, at_length: Tensor<'g>) -> Tensor<'g> {
    through_key(key, at_length, 0..key.shape().size(Length), None)
}

/// `sum over l of key(l, a) x(l)` over some length `bins`, for each group. If a `sex` is given, only that sex is worked
/// out, and the result has no dimension of sex.
pub fn through_key<'g>(key: Tensor<'g>, at_length: Tensor<'g>, bins: Range<usize>, sex: Option<usize>) -> Tensor<'g> {
    let at_length = at_length.broadcast(Shape::along(Length, key.shape().size(Length)));
    let mut groups = key.shape().joined(at_length.shape()).without(Length).without(Age);
    if sex.is_some() {
        groups = groups.without(Sex);
    }
    Tensor::from_groups(groups, |group| {
        let own = |values: Tensor<'g>| {
            values.of_group(groups, group).at(Sex, sex.unwrap_or(0)).range(Length, bins.clone()).values()
        };
        Tensor::along(Age, own(at_length).matrix_product(own(key), bins.len()))
    })
}
