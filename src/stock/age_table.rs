//! Tables of values at age, such as weight and fecundity.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::{Calendar, Dimensions, InputError, Origin, Sex, Year};

/// A value for each age, by season and year. A year without a row takes the latest row before it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct AgeTable {
    /// Keyed by season, counted from 0, and year.
    pub rows: BTreeMap<(usize, Year), AgeRow>,
    /// The tables of the groups that have their own. All other groups have `rows`, as the first always does.
    pub groups: BTreeMap<SettlerGroup, AgeTable>,
}

/// The fish of one growth pattern that settled at one time of the year. Both count from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct SettlerGroup {
    pub growth_pattern: usize,
    pub settlement: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub struct AgeRow {
    /// From age 0 to the plus age, for each sex in turn.
    pub values: Vec<f64>,
    pub origin: Origin,
    /// Where the males' values were read, if they have a line of their own.
    male_origin: Option<Origin>,
}

impl AgeRow {
    pub fn new(values: Vec<f64>, origin: Origin) -> Self {
        Self { values, origin, male_origin: None }
    }

    /// Where one sex's values were read.
    pub fn origin_of(&self, sex: usize) -> &Origin {
        self.male_origin.as_ref().filter(|_| sex == Sex::Male as usize).unwrap_or(&self.origin)
    }
}

impl AgeTable {
    /// From the table of each of some groups, of which the first pattern's first settlement is one.
    pub fn by_group(mut groups: BTreeMap<SettlerGroup, Self>) -> Self {
        let first = groups.remove(&SettlerGroup::default()).unwrap_or_default();
        groups.retain(|_, table| !table.has_values_of(&first));
        Self { groups, ..first }
    }

    fn has_values_of(&self, other: &Self) -> bool {
        let mut rows = self.rows.values().zip(other.rows.values());
        self.rows.keys().eq(other.rows.keys()) && rows.all(|(own, other)| own.values == other.values)
    }

    pub fn of_group(&self, group: SettlerGroup) -> &Self {
        self.groups.get(&group).unwrap_or(self)
    }

    /// Its own rows, and then those of each group that has others.
    pub fn with_groups(&self) -> impl Iterator<Item = &Self> {
        [self].into_iter().chain(self.groups.values())
    }

    /// One table for all the sexes, with a row wherever either sex has one.
    pub fn joined(sexes: &[Self]) -> Result<Self, InputError> {
        let mut table = Self::default();
        for (&(season, year), row) in sexes.iter().flat_map(|sex| &sex.rows) {
            let mut values = Vec::new();
            let mut origins = Vec::new();
            for sex in sexes {
                let Some((_, in_force)) = sex.find(year, season) else {
                    return Err(row.origin.column("sex").error(format!("the other sex has no such row by {year}")));
                };
                values.extend(&in_force.values);
                origins.push(in_force.origin.clone());
            }
            let male_origin = origins.get(Sex::Male as usize).cloned();
            let origin = origins.swap_remove(Sex::Female as usize);
            table.rows.insert((season, year), AgeRow { values, origin, male_origin });
        }
        Ok(table)
    }

    /// The row in force, with the year that it was given for.
    pub fn find(&self, year: Year, season: usize) -> Option<(Year, &AgeRow)> {
        self.rows.range((season, Year::MIN)..=(season, year)).next_back().map(|(&(_, given), row)| (given, row))
    }

    /// The mean over the last year's seasons and some ages, and then the geometric mean of the sexes.
    pub fn mean(&self, calendar: &Calendar, dimensions: &Dimensions, ages: &RangeInclusive<usize>) -> f64 {
        let mut product = 1.0;
        for sex in 0..dimensions.sexes {
            let mut total = 0.0;
            for season in 0..calendar.seasons() {
                let at_age = dimensions.of_sex(self.at(calendar.last_year, season), sex);
                total += at_age[ages.clone()].iter().sum::<f64>() * calendar.duration(season);
            }
            product *= total / calendar.year_length() / ages.clone().count() as f64;
        }
        f64::powf(product, 1.0 / dimensions.sexes as f64)
    }

    /// `season` if the table has rows for it, and otherwise the first season, whose rows then hold all year.
    pub fn season_or_first(&self, season: usize) -> usize {
        if self.find(Year::MAX, season).is_some() { season } else { 0 }
    }

    /// The values in force. A checked stock has them wherever its model looks.
    pub fn at(&self, year: Year, season: usize) -> &[f64] {
        let (_, row) = self.find(year, season).expect("a checked stock has every row that its model uses");
        &row.values
    }
}
