//! Years and seasons, and the times of spawning and settlement.

use std::ops::RangeInclusive;

/// A model year, named for the calendar year in which it begins.
pub type Year = i32;

/// A span of years, both ends included.
pub type Years = RangeInclusive<Year>;

/// Months given to a few decimals still fall on the season boundary that they mean.
const MONTH_TOLERANCE: f64 = 1e-8;
/// Seasons whose months sum to within this of 12 make a whole year.
pub(super) const YEAR_TOLERANCE: f64 = 1e-6;

/// The model's clock. Month 1 is the start of the model year, and month 7 its middle.
#[derive(Clone, Debug, PartialEq)]
pub struct Calendar {
    pub first_year: Year,
    /// The last year with recorded catch.
    pub last_year: Year,
    /// The length of each season in months. They sum to 12, unless one shorter season stands for the whole model year.
    pub season_months: Vec<f64>,
    pub spawning_month: f64,
    /// The distinct times at which recruits enter, along `Dimension::Settlement`. There is at least one.
    pub settlements: Vec<SettlementTime>,
    /// Summary biomass counts this age and older.
    pub summary_age: usize,
}

/// A time at which recruits enter the population.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SettlementTime {
    pub month: f64,
    /// The age class that the recruits join.
    pub age: usize,
}

/// An instant within the year.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    /// The season, counted from 0.
    pub season: usize,
    /// Years since the season began.
    pub elapsed: f64,
}

impl Calendar {
    /// One season, with recruits of age 1 at the start of the year.
    pub fn from_age_one(years: Years, spawning_month: f64) -> Self {
        Self {
            first_year: *years.start(),
            last_year: *years.end(),
            season_months: vec![12.0],
            spawning_month,
            settlements: vec![SettlementTime { month: 1.0, age: 1 }],
            summary_age: 1,
        }
    }

    pub fn years(&self) -> Years {
        self.first_year..=self.last_year
    }

    /// How many years after the first a year lies.
    pub fn place_of(&self, year: Year) -> usize {
        (year - self.first_year) as usize
    }

    pub fn seasons(&self) -> usize {
        self.season_months.len()
    }

    /// The length of a season in years.
    pub fn duration(&self, season: usize) -> f64 {
        self.season_months[season] / 12.0
    }

    /// Years from the start of the year to the start of a season.
    pub fn season_start(&self, season: usize) -> f64 {
        self.season_months[..season].iter().sum::<f64>() / 12.0
    }

    /// The length of a model year in months: 12, or less where seasons stand for years.
    pub fn year_months(&self) -> f64 {
        match self.season_months[..] {
            [months] if months < 12.0 - YEAR_TOLERANCE => months,
            _ => 12.0,
        }
    }

    /// The length of a model year in calendar years. Rates are per calendar year, and ages count model years.
    pub fn year_length(&self) -> f64 {
        self.year_months() / 12.0
    }

    /// Whether each model year is one season of less than 12 months.
    pub fn has_short_years(&self) -> bool {
        self.year_months() < 12.0
    }

    /// The season in which a month falls, and how far into it.
    pub fn moment(&self, month: f64) -> Moment {
        let time = (month - 1.0) / 12.0;
        let season = (1..self.seasons()).filter(|&later| self.season_start(later) <= time + MONTH_TOLERANCE).count();
        let elapsed = time - self.season_start(season);
        Moment { season, elapsed: if elapsed < MONTH_TOLERANCE { 0.0 } else { elapsed } }
    }

    pub fn spawning(&self) -> Moment {
        self.moment(self.spawning_month)
    }

    /// When, within its year, the settlement at a place along `Dimension::Settlement` comes.
    pub fn settlement_moment(&self, settlement: usize) -> Moment {
        self.moment(self.settlements[settlement].month)
    }

    /// How many years after the year of their spawning the recruits of a settlement enter. It is their age, and at least
    /// 1 if their month comes before that of spawning.
    pub fn settlement_delay(&self, settlement: usize) -> usize {
        let SettlementTime { month, age } = self.settlements[settlement];
        age.max(usize::from(month < self.spawning_month - MONTH_TOLERANCE))
    }

    /// The most years for which any recruits wait.
    pub fn longest_delay(&self) -> usize {
        (0..self.settlements.len()).map(|settlement| self.settlement_delay(settlement)).max().unwrap_or(0)
    }

    /// The years from spawning to settlement, if they are the same for all recruits.
    pub fn common_delay(&self) -> Option<Year> {
        let longest = self.longest_delay();
        let is_common = (0..self.settlements.len()).all(|settlement| self.settlement_delay(settlement) == longest);
        is_common.then_some(longest as Year)
    }

    /// The lowest age at which any recruits enter.
    pub fn youngest_age(&self) -> usize {
        self.settlements.iter().map(|time| time.age).min().unwrap_or(0)
    }

    /// The age at which recruits enter, if it is the same for all.
    pub fn common_settlement_age(&self) -> Option<usize> {
        let youngest = self.youngest_age();
        self.settlements.iter().all(|time| time.age == youngest).then_some(youngest)
    }

    /// Whether some recruits enter at age 0 in the month of their spawning.
    pub fn settles_at_spawning(&self) -> bool {
        self.settlements.contains(&SettlementTime { month: self.spawning_month, age: 0 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_month_on_a_boundary_opens_the_later_season() {
        let calendar = Calendar {
            first_year: 2000,
            last_year: 2001,
            season_months: vec![3.0, 9.0],
            spawning_month: 4.0,
            settlements: vec![SettlementTime { month: 1.0, age: 0 }],
            summary_age: 1,
        };
        assert_eq!(calendar.moment(4.0), Moment { season: 1, elapsed: 0.0 });
        assert_eq!(calendar.moment(10.0), Moment { season: 1, elapsed: 0.5 });
        assert_eq!(calendar.moment(2.5), Moment { season: 0, elapsed: 0.125 });
        assert_eq!(calendar.settlement_delay(0), 1);
    }
}
