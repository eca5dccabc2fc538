//! The age since settlement, and the stage of growth that each age class is in.

use std::ops::Range;

use crate::stock::{Growth, Stock};

/// Times that are meant to be equal may differ by rounding.
const TOLERANCE: f64 = 1e-9;

/// The age classes in each stage during one subseason. The three ranges follow one another, and any may be empty.
pub struct Stages {
    /// Up to the young age, fish grow in a straight line.
    pub linear: Range<usize>,
    /// Just past it, their length is read from the curve.
    pub on_curve: Range<usize>,
    /// Older fish add an increment to the length that they had at the start of the season.
    pub by_increment: Range<usize>,
}

/// The clock of growth. Its years are model years, as ages are.
#[derive(Clone, Copy)]
pub struct GrowthClock<'a> {
    pub stock: &'a Stock,
    pub settings: &'a Growth,
    /// The settlement from whose time it counts.
    pub settlement: usize,
}

impl GrowthClock<'_> {
    /// A time in calendar years, in the unit of age, which is the model year. But see
    /// [`Compatibility::slow_growth_within_short_years`](crate::stock::Compatibility).
    pub fn as_age(&self, years: f64) -> f64 {
        if self.stock.compatibility.slow_growth_within_short_years {
            years
        } else {
            years / self.stock.calendar.year_length()
        }
    }

    /// Years from the start of a season to the start of one of its subseasons.
    pub fn elapsed(&self, season: usize, subseason: usize) -> f64 {
        self.as_age(self.stock.calendar.duration(season)) * subseason as f64 / self.settings.subseasons as f64
    }

    /// The years since an age class settled, `elapsed` years into a season. It is 0 until the class settles.
    pub fn since_settlement(&self, age: usize, season: usize, elapsed: f64) -> f64 {
        let calendar = &self.stock.calendar;
        let time = calendar.settlements[self.settlement];
        let at_settlement = time.age as f64 + self.as_age((time.month - 1.0) / 12.0);
        (age as f64 + calendar.season_start(season) + elapsed - at_settlement).max(0.0)
    }

    /// How many age classes have been settled for fewer than `years` at the start of a subseason.
    pub fn ages_below(&self, years: f64, season: usize, subseason: usize) -> usize {
        let elapsed = self.elapsed(season, subseason);
        let ages = 0..self.stock.dimensions.ages();
        ages.filter(|&age| self.since_settlement(age, season, elapsed) < years - TOLERANCE).count()
    }

    /// Fish stay on the curve to the end of the first season, at age 1 or older, whose last subseason they begin past
    /// the young age.
    pub fn stages(&self, season: usize, subseason: usize) -> Stages {
        let ages = self.stock.dimensions.ages();
        let linear_ages = |season: usize, subseason: usize| {
            self.ages_below(self.settings.young_age + 2.0 * TOLERANCE, season, subseason)
        };
        let first_by_increment = |earlier: usize| {
            let first_past_young_age = linear_ages(earlier, self.settings.subseasons - 1).max(1);
            first_past_young_age + usize::from(earlier >= season)
        };
        let first_on_curve = linear_ages(season, subseason);
        let seasons = 0..self.stock.calendar.seasons();
        let first_by_increment = seasons.map(first_by_increment).fold(ages, usize::min);
        Stages {
            linear: 0..first_on_curve,
            on_curve: first_on_curve..first_by_increment,
            by_increment: first_by_increment..ages,
        }
    }
}
