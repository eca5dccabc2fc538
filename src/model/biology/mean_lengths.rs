//! Mean length at age through one year, and at the start of the next.
//!
//! The equations are those of Stock Synthesis (Methot and Wetzel 2013, appendix A). Each holds for `L^b` under
//! Richards's curve. Below, x is the age since settlement, and A1 the young age.

use std::ops::Range;

use autodiff::Array;

use super::growth::GrowthCurve;
use super::growth_stages::GrowthClock;
use crate::model::Tensor;
use crate::model::parameters::recorded::RecordedParameters;
use crate::stock::Dimension::{Age, Settlement};
use crate::stock::{Growth, PlusGroupLength, Year};

/// How sharply growth stops as a length passes the asymptote, as in Stock Synthesis v3.30.24.2.
const SHRINKAGE_STEEPNESS: f64 = 50.0;
/// Added to each of the numbers that weight the plus group's length, as in Stock Synthesis v3.30.24.2.
const ADDED_NUMBERS: f64 = 0.01;

/// Each tensor is by sex and age, and by growth pattern and settlement where those differ.
pub struct MeanLengths<'g> {
    pub curve: GrowthCurve<'g>,
    /// By season, then at the start of each subseason.
    pub by_subseason: Vec<Vec<Tensor<'g>>>,
    /// At the end of the year, before the fish turn a year older.
    at_end: Tensor<'g>,
}

impl<'g> MeanLengths<'g> {
    /// The lengths of a stock that has always grown as in the first year.
    pub fn in_first_year(settings: &Growth, parameters: &RecordedParameters<'g>) -> Self {
        let year = parameters.stock.calendar.first_year;
        Self::of_each_settlement(settings, parameters, year, |growing| growing.at_equilibrium())
    }

    /// The lengths of a year in which growth varies, from those that it starts with.
    pub fn grown_from(
        at_start: Tensor<'g>,
        settings: &Growth,
        parameters: &RecordedParameters<'g>,
        year: Year,
    ) -> Self {
        Self::of_each_settlement(settings, parameters, year, |growing| {
            let own = at_start.at(Settlement, growing.clock.settlement);
            let older = own.range(Age, 1..parameters.stock.dimensions.ages());
            let recruits = match parameters.stock.compatibility.cessation_starts_at_zero {
                false => growing.curve.young_length,
                true if growing.first_change == Some(year) => own.select(Age, 0),
                true => own.graph().scalar(0.0).into(),
            };
            Tensor::concat(Age, &[recruits, older])
        })
    }

    /// The fish of each settlement grow by their own clock, from the lengths that `at_start` gives.
    fn of_each_settlement(
        settings: &Growth,
        parameters: &RecordedParameters<'g>,
        year: Year,
        at_start: impl Fn(&GrowingYear<'_, 'g>) -> Tensor<'g>,
    ) -> Self {
        let grown = |settlement: usize| {
            let growing = GrowingYear::new(settings, parameters, year, settlement);
            growing.grow_from(at_start(&growing))
        };
        let each: Vec<Self> = (0..parameters.stock.dimensions.settlements).map(grown).collect();
        let joined = |part: &dyn Fn(&Self) -> Tensor<'g>| {
            Tensor::from_each(Settlement, each.len(), |settlement| part(&each[settlement]))
        };
        let in_season = |season: usize| {
            (0..settings.subseasons).map(|subseason| joined(&|own| own.by_subseason[season][subseason])).collect()
        };
        Self {
            curve: each[0].curve,
            by_subseason: (0..parameters.stock.calendar.seasons()).map(in_season).collect(),
            at_end: joined(&|own| own.at_end),
        }
    }

    /// At the start of the subseason that stands for a whole season.
    pub fn at_mid_season(&self, season: usize) -> Tensor<'g> {
        self.by_subseason[season][self.by_subseason[season].len() / 2]
    }

    /// The lengths with which the fish start the next year. The plus group A takes the mean of its own fish and of
    /// those that enter it, weighted by `numbers`, which have no areas or platoons:
    ///
    /// `L'(A) = (N(A - 1) L(A - 1) + N(A) L(A)) / (N(A - 1) + N(A))`
    ///
    /// Under [`PlusGroupLength::AtPlusAge`], it keeps the length with which it began the last season.
    pub fn one_year_older(&self, settings: &Growth, numbers: Tensor<'g>) -> Tensor<'g> {
        let plus_age = self.at_end.shape().size(Age) - 1;
        let plus_group = if settings.plus_group_length == PlusGroupLength::AtPlusAge {
            self.by_subseason[self.by_subseason.len() - 1][0].select(Age, plus_age)
        } else {
            let merging = plus_age - 1..plus_age + 1;
            let weights = numbers.range(Age, merging.clone()) + ADDED_NUMBERS;
            (weights * self.at_end.range(Age, merging)).sum_over(Age) / weights.sum_over(Age)
        };
        Tensor::concat(Age, &[self.curve.young_length, self.at_end.range(Age, 0..plus_age - 1), plus_group])
    }
}

/// All that decides how the fish grow in one year.
pub(super) struct GrowingYear<'a, 'g> {
    pub clock: GrowthClock<'a>,
    parameters: &'a RecordedParameters<'g>,
    year: Year,
    pub curve: GrowthCurve<'g>,
    /// The first year after the model's first in which growth changes.
    first_change: Option<Year>,
}

impl<'a, 'g> GrowingYear<'a, 'g> {
    fn new(settings: &'a Growth, parameters: &'a RecordedParameters<'g>, year: Year, settlement: usize) -> Self {
        let stock = parameters.stock;
        let curve = GrowthCurve::new(settings, parameters, year);
        let first_change = stock.first_change_in_growth();
        Self { clock: GrowthClock { stock, settings, settlement }, parameters, year, curve, first_change }
    }

    fn grow_from(&self, mut at_start: Tensor<'g>) -> MeanLengths<'g> {
        let calendar = &self.clock.stock.calendar;
        let subseasons = self.clock.settings.subseasons;
        let at_year_start = at_start;
        let mut by_subseason = Vec::new();
        for season in 0..calendar.seasons() {
            let seen = if self.restarts_in(season) { self.restarted(at_year_start, at_start) } else { at_start };
            let in_subseason = |subseason| self.after(seen, season, subseason, self.clock.elapsed(season, subseason));
            by_subseason.push((0..subseasons).map(in_subseason).collect());
            at_start = self.at_season_end(at_start, season);
        }
        MeanLengths { curve: self.curve, by_subseason, at_end: at_start }
    }

    /// See [`Compatibility::last_season_restarts_growth`](crate::stock::Compatibility).
    fn restarts_in(&self, season: usize) -> bool {
        let calendar = &self.clock.stock.calendar;
        let is_last_of_several = season > 0 && season == calendar.seasons() - 1;
        let is_in_history = (calendar.first_year + 1..=calendar.last_year).contains(&self.year);
        self.clock.stock.compatibility.last_season_restarts_growth && is_last_of_several && is_in_history
    }

    /// The lengths at the start of a season, but for the ages that did not start the year growing by increments. Those
    /// are back at their lengths of that time.
    fn restarted(&self, at_year_start: Tensor<'g>, at_season_start: Tensor<'g>) -> Tensor<'g> {
        let older = self.clock.stages(0, 0).by_increment;
        let is_young = self.by_age(0..older.end, |age| f64::from(age < older.start));
        is_young * self.after(at_year_start, 0, 0, 0.0) + (1.0 - is_young) * at_season_start
    }

    /// Under growth cessation, a season brings its share of the growth from the start of the year to the next.
    fn at_season_end(&self, at_start: Tensor<'g>, season: usize) -> Tensor<'g> {
        let duration = self.clock.as_age(self.clock.stock.calendar.duration(season));
        match self.curve.cessation {
            Some(cessation) => {
                let ages = self.since_settlement(0..self.clock.stock.dimensions.ages(), 0, 0.0);
                at_start + cessation.growth_between(ages, ages + 1.0) * duration
            }
            None if self.clock.stock.compatibility.slow_growth_within_short_years
                && self.clock.stock.calendar.has_short_years() =>
            {
                self.at_short_year_end(at_start, duration)
            }
            None => self.after(at_start, season, self.clock.settings.subseasons - 1, duration),
        }
    }

    /// Fish whose length follows from their age are a whole year older, but the others grow only for `duration`.
    fn at_short_year_end(&self, at_start: Tensor<'g>, duration: f64) -> Tensor<'g> {
        let last_subseason = self.clock.settings.subseasons - 1;
        let older = self.clock.stages(0, last_subseason).by_increment;
        let is_young = self.by_age(0..older.end, |age| f64::from(age < older.start));
        let after = |elapsed: f64| self.after(at_start, 0, last_subseason, elapsed);
        is_young * after(1.0) + (1.0 - is_young) * after(duration)
    }

    /// The lengths `elapsed` years into a season, with each age class in the stage that it has in `subseason`. Under
    /// growth cessation, fish have grown since the season began at the mean rate of the year that lies ahead of them.
    fn after(&self, at_start: Tensor<'g>, season: usize, subseason: usize, elapsed: f64) -> Tensor<'g> {
        if let Some(cessation) = self.curve.cessation_within_season {
            let ages = self.since_settlement(0..self.clock.stock.dimensions.ages(), season, elapsed);
            return at_start + cessation.growth_between(ages, ages + 1.0) * elapsed;
        }
        let stages = self.clock.stages(season, subseason);
        let mut parts = Vec::new();
        if !stages.linear.is_empty() {
            parts.push(self.linear(stages.linear, season, elapsed));
        }
        if !stages.on_curve.is_empty() {
            parts.push(self.on_curve(stages.on_curve, season, elapsed));
        }
        if !stages.by_increment.is_empty() {
            parts.push(self.by_increment(at_start, stages.by_increment, season, elapsed));
        }
        Tensor::concat(Age, &parts)
    }

    /// `L = L0 + (L1 - L0) x / A1`, from the settlement length L0 to the cohort's L1.
    fn linear(&self, ages: Range<usize>, season: usize, elapsed: f64) -> Tensor<'g> {
        let Growth { settlement_length, young_age, .. } = *self.clock.settings;
        let progress = self.by_age(ages.clone(), |age| {
            let since_settlement = self.clock.since_settlement(age, season, elapsed);
            if since_settlement < young_age { since_settlement / young_age } else { 1.0 }
        });
        settlement_length + (self.cohort_young_length(ages) - settlement_length) * progress
    }

    /// `L = L1 + c (Linf - L1) (1 - exp(-K (x - A1)))` (von Bertalanffy 1938), with the cohort's multiplier c. L1 is the
    /// cohort's, but under Richards's curve it is the year's.
    fn on_curve(&self, ages: Range<usize>, season: usize, elapsed: f64) -> Tensor<'g> {
        let curve = &self.curve;
        let young_length =
            if curve.is_richards() { curve.young_length } else { self.cohort_young_length(ages.clone()) };
        let young = curve.raised(young_length);
        let years = self.since_settlement(ages.clone(), season, elapsed) - self.clock.settings.young_age;
        let shortfall = curve.raised(curve.asymptotic_length) - young;
        curve.lowered(young + shortfall * self.share_grown(ages, season, years))
    }

    /// `L' = L + c (Linf - L) (1 - exp(-K t))` after t years (Fabens 1965), with the cohort's multiplier c.
    fn by_increment(&self, at_start: Tensor<'g>, ages: Range<usize>, season: usize, elapsed: f64) -> Tensor<'g> {
        let curve = &self.curve;
        let at_start = at_start.range(Age, ages.clone());
        if elapsed == 0.0 {
            return at_start;
        }
        let length = curve.raised(at_start);
        let mut shortfall = curve.raised(curve.asymptotic_length) - length;
        if self.varies() && !curve.is_richards() {
            shortfall = without_shrinkage(shortfall);
        }
        let years = at_start.graph().scalar(elapsed).into();
        curve.lowered(length + shortfall * self.share_grown(ages, season, years))
    }

    /// `c (1 - exp(-K years))`, with the season's K and each cohort's multiplier c.
    fn share_grown(&self, ages: Range<usize>, season: usize, years: Tensor<'g>) -> Tensor<'g> {
        let settings = self.clock.settings;
        let mut rate = self.curve.rate_at(ages.clone());
        if let Some(&effect) = settings.seasonal_rate.get(season) {
            rate = rate * self.parameters.natural(effect).exp();
        }
        let calendar = &self.clock.stock.calendar;
        if calendar.has_short_years() {
            rate = rate * calendar.year_length();
        }
        let share = 1.0 - (rate * -years).exp();
        let Some(multiplier) = &settings.cohort_multiplier else { return share };
        let of_cohort = |age: usize| match self.year - age as Year {
            born if self.has_own_growth(born) => self.parameters.in_year(multiplier, self.year_of_cohort(born)),
            _ => share.graph().scalar(1.0),
        };
        share * Tensor::along(Age, share.graph().concat(&ages.map(of_cohort).collect::<Vec<_>>()))
    }

    /// Each cohort keeps the L1 of the year of its age 0.
    fn cohort_young_length(&self, ages: Range<usize>) -> Tensor<'g> {
        let young_length = &self.clock.settings.young_length;
        if !self.clock.stock.biology.varies_in_any_pattern(young_length) {
            return self.curve.young_length;
        }
        let first_year = self.clock.stock.calendar.first_year;
        let of_cohort = |age: usize| {
            self.parameters.by_sex(young_length, first_year.max(self.year_of_cohort(self.year - age as Year)), None)
        };
        Tensor::concat(Age, &ages.map(of_cohort).collect::<Vec<_>>())
    }

    /// The year whose L1 and multiplier a cohort has: that in which it was `born`, but see
    /// [`Compatibility::last_cohort_grows_as_projected`](crate::stock::Compatibility).
    fn year_of_cohort(&self, born: Year) -> Year {
        let stock = self.clock.stock;
        let is_last_cohort = born == stock.calendar.last_year && self.year > born && self.has_own_growth(born);
        if is_last_cohort && stock.compatibility.last_cohort_grows_as_projected {
            return stock.last_projected_year();
        }
        born
    }

    /// Whether lengths are worked out for a year, and not copied from the first.
    fn has_own_growth(&self, year: Year) -> bool {
        year == self.clock.stock.calendar.first_year || self.first_change.is_some_and(|first| year >= first)
    }

    fn varies(&self) -> bool {
        let stock = self.clock.stock;
        self.year > stock.calendar.first_year || stock.growth_changes_in(self.year)
    }

    pub fn since_settlement(&self, ages: Range<usize>, season: usize, elapsed: f64) -> Tensor<'g> {
        self.by_age(ages, |age| self.clock.since_settlement(age, season, elapsed))
    }

    /// A constant with a value for each of some ages.
    pub fn by_age(&self, ages: Range<usize>, value: impl Fn(usize) -> f64) -> Tensor<'g> {
        Tensor::from_fn(self.curve.young_length.graph(), Age, ages.len(), |place| value(ages.start + place))
    }
}

/// Fish that are longer than a new asymptote do not shrink to it. Their shortfall `d`, which is negative, goes to 0:
///
/// `d logistic(50 d / (1 + |d|))`
fn without_shrinkage(shortfall: Tensor<'_>) -> Tensor<'_> {
    shortfall
        .map(|shortfall: Array<'_>| shortfall * (SHRINKAGE_STEEPNESS * shortfall / (1.0 + shortfall.abs())).logistic())
}
