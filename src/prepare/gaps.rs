//! Fills the gaps in mean weights at age.
//!
//! The rules for age 0, for gaps within a cohort and for the oldest ages are the Pacific Fishery Management Council's
//! accepted practices for coastal pelagic species. The last two rules fill whatever those leave.

use statrs::statistics::Statistics;

/// Where the ages above a year's oldest sample take their weight from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OldestFrom {
    /// That year's oldest age with a weight.
    Year,
    /// The last age of their cohort that has a weight.
    Cohort,
}

/// Mean weights by year, and then by age from 0.
pub(super) type Grid = Vec<Vec<Option<f64>>>;

/// A cell that was filled in.
pub(super) struct Filled {
    /// Counted from the grid's first year.
    pub year: usize,
    pub age: usize,
    pub weight: f64,
    pub rule: Rule,
}

/// A way to fill a gap.
#[derive(Clone, Copy)]
pub(super) enum Rule {
    MeanOfAgeZero,
    LineAlongCohort,
    LastOfCohort,
    LastOfYear,
    MeanOfAge,
    NearestAge,
}

impl Rule {
    fn in_order(oldest_from: OldestFrom) -> Vec<Self> {
        let mut rules = vec![Self::MeanOfAgeZero, Self::LineAlongCohort];
        if oldest_from == OldestFrom::Cohort {
            rules.push(Self::LastOfCohort);
        }
        rules.extend([Self::LastOfYear, Self::MeanOfAge, Self::NearestAge]);
        rules
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::MeanOfAgeZero => "the mean of age 0 over the years",
            Self::LineAlongCohort => "a line along its cohort",
            Self::LastOfCohort => "the last weight of its cohort",
            Self::LastOfYear => "the last weight of its year",
            Self::MeanOfAge => "the mean of its age over the years",
            Self::NearestAge => "the nearest age, since no year has its own",
        }
    }

    /// The weight for an empty cell, if this rule gives one. `known` is `sampled` with what earlier rules filled in.
    fn weight(self, sampled: &Grid, known: &Grid, year: usize, age: usize) -> Option<f64> {
        let is_above_samples = sampled[year].iter().rposition(Option::is_some).is_some_and(|oldest| oldest < age);
        let next_younger = || known[year][..age].iter().rev().find_map(|&weight| weight);
        match self {
            Self::MeanOfAgeZero if age == 0 => mean_over_years(sampled, age),
            Self::LineAlongCohort => {
                let earlier = along_cohort(known, year, age, -1)?;
                let later = along_cohort(known, year, age, 1)?;
                let years_between = earlier.years_away + later.years_away;
                Some((earlier.weight * later.years_away + later.weight * earlier.years_away) / years_between)
            }
            Self::LastOfCohort if is_above_samples => Some(along_cohort(known, year, age, -1)?.weight),
            Self::LastOfYear if is_above_samples => next_younger(),
            Self::MeanOfAge => mean_over_years(sampled, age),
            Self::NearestAge => next_younger().or(known[year].iter().find_map(|&weight| weight)),
            Self::MeanOfAgeZero | Self::LastOfCohort | Self::LastOfYear => None,
        }
    }
}

/// Fills every empty cell of a grid in which at least one cell has a weight.
pub(super) fn fill(grid: &mut Grid, oldest_from: OldestFrom) -> Vec<Filled> {
    let sampled = grid.clone();
    let mut filled = Vec::new();
    for rule in Rule::in_order(oldest_from) {
        let known = grid.clone();
        for (year, row) in grid.iter_mut().enumerate() {
            for (age, cell) in row.iter_mut().enumerate().filter(|(_, cell)| cell.is_none()) {
                if let Some(weight) = rule.weight(&sampled, &known, year, age) {
                    *cell = Some(weight);
                    filled.push(Filled { year, age, weight, rule });
                }
            }
        }
    }
    filled
}

fn mean_over_years(grid: &Grid, age: usize) -> Option<f64> {
    let mean = grid.iter().filter_map(|row| row[age]).mean();
    mean.is_finite().then_some(mean)
}

struct Neighbour {
    years_away: f64,
    weight: f64,
}

/// The nearest weight of a cell's cohort, in earlier years for a `direction` of -1 and in later years for 1.
fn along_cohort(grid: &Grid, year: usize, age: usize, direction: isize) -> Option<Neighbour> {
    let mut steps = 1;
    loop {
        let row = grid.get(year.checked_add_signed(direction * steps)?)?;
        if let Some(weight) = *row.get(age.checked_add_signed(direction * steps)?)? {
            return Some(Neighbour { years_away: steps as f64, weight });
        }
        steps += 1;
    }
}
