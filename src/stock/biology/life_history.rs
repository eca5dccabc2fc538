//! Natural mortality, growth, and weight and fecundity at age.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::stock::{Calendar, Dimensions, InputError, Movement, Origin, Varying, Year};

#[derive(Clone, Debug, PartialEq)]
pub struct Biology {
    /// Per year, of females. `mortality_by_age` says at which ages.
    pub natural_mortality: Varying,
    /// The females' if absent.
    pub male_mortality: Option<Related>,
    pub mortality_by_age: MortalityByAge,
    /// Mean length at age, if anything depends on it.
    pub growth: Option<Growth>,
    /// With one sex, the share of the fish that spawning biomass counts, or all of them. With two, the females' share of
    /// the recruits, or a half.
    pub female_fraction: Option<Varying>,
    /// At the start of each season. Only the first season is needed.
    pub weight: AgeTable,
    /// Maturity times weight or eggs. Only the spawning season is needed, and males do not count.
    pub fecundity: AgeTable,
    pub movement: Movement,
}

impl Biology {
    /// Whether the natural mortality parameter stands for both sexes, all mature ages and every year.
    pub fn has_one_mortality(&self) -> bool {
        !(self.mortality_by_age.is_given_by_age() || self.natural_mortality.varies() || self.male_mortality.is_some())
    }
}

/// A parameter `p` that is a value itself or, with a basis, gives the value `basis * exp(p)`.
#[derive(Clone, Debug, PartialEq)]
pub struct Related {
    pub parameter: Varying,
    pub basis: Option<Basis>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    /// The females' value.
    Female,
    /// The same sex's value at the break before.
    Younger,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sexed {
    pub female: Related,
    /// The females' if absent.
    pub male: Option<Related>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum MortalityByAge {
    Constant,
    /// Straight lines between ages, counted from the settlement month, and level beyond. The parameter is the first's.
    Breaks {
        first_age: f64,
        later: Vec<(f64, Sexed)>,
    },
    /// In proportion to a table, whose [`mean`](AgeTable::mean) over `ages` the parameter replaces.
    Table {
        values: AgeTable,
        ages: RangeInclusive<usize>,
    },
    Lorenzen(Lorenzen),
}

impl MortalityByAge {
    /// Whether the parameter is only the value at some ages of the user's choice, and so does not describe the stock.
    pub fn is_given_by_age(&self) -> bool {
        matches!(self, Self::Breaks { .. } | Self::Table { .. })
    }
}

/// Natural mortality that falls with mean length at mid-season (Lorenzen 2022).
#[derive(Clone, Debug, PartialEq)]
pub struct Lorenzen {
    /// The ages over which the parameter is the mean.
    pub ages: RangeInclusive<usize>,
    /// Whether that holds in the first season only, so that mortality goes on falling through the year.
    pub first_season_only: bool,
}

/// Von Bertalanffy growth, linear from settlement to `young_age`. Ages count from settlement.
#[derive(Clone, Debug, PartialEq)]
pub struct Growth {
    pub settlement_length: f64,
    pub young_age: f64,
    /// If absent, `old_length` is the asymptotic length.
    pub old_age: Option<f64>,
    pub young_length: Sexed,
    pub old_length: Sexed,
    /// The von Bertalanffy K, per year.
    pub rate: Sexed,
    pub plus_group_length: PlusGroupLength,
}

impl Growth {
    pub fn parts(&self) -> [(&'static str, &Sexed); 3] {
        [("young_length", &self.young_length), ("old_length", &self.old_length), ("rate", &self.rate)]
    }
}

/// The mean length of the plus group at the start of the year.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PlusGroupLength {
    /// That of the plus age itself.
    AtPlusAge,
    /// The mean along the growth curve up to three times the plus age, with numbers decaying at this yearly rate.
    Curve { decay: f64 },
    /// The mean along a line that meets the asymptote at twice the plus age, with numbers decaying at this rate.
    Linear { decay: f64 },
}

/// A value for each age, by season and year. A year without a row takes the latest row before it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct AgeTable {
    /// Keyed by season, counted from 0, and year.
    pub rows: BTreeMap<(usize, Year), AgeRow>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct AgeRow {
    /// From age 0 to the plus age, for each sex in turn.
    pub values: Vec<f64>,
    pub origin: Origin,
}

impl AgeTable {
    /// One table with a row wherever either sex has one.
    pub fn joined(sexes: &[Self]) -> Result<Self, InputError> {
        let mut table = Self::default();
        for (&(season, year), row) in sexes.iter().flat_map(|sex| &sex.rows) {
            let halves: Option<Vec<_>> =
                sexes.iter().map(|sex| Some(sex.find(year, season)?.1.values.clone())).collect();
            let halves = halves
                .ok_or_else(|| row.origin.column("sex").error(format!("the other sex has no such row by {year}")))?;
            table.rows.entry((season, year)).or_insert(AgeRow { values: halves.concat(), origin: row.origin.clone() });
        }
        Ok(table)
    }

    /// The row in force, with the year that it was given for.
    pub fn find(&self, year: Year, season: usize) -> Option<(Year, &AgeRow)> {
        self.rows.range((season, Year::MIN)..=(season, year)).next_back().map(|(&(_, given), row)| (given, row))
    }

    /// The mean over the last year's seasons and some ages, and then the geometric mean of the sexes.
    pub fn mean(&self, calendar: &Calendar, dimensions: &Dimensions, ages: &RangeInclusive<usize>) -> f64 {
        let of_sex = |sex: usize| {
            let in_season = |season| dimensions.of_sex(self.at(calendar.last_year, season), sex)[ages.clone()].iter();
            let seasons = 0..calendar.seasons();
            seasons.map(|s| in_season(s).sum::<f64>() * calendar.duration(s)).sum::<f64>() / ages.clone().count() as f64
        };
        (0..dimensions.sexes).map(of_sex).product::<f64>().powf(1.0 / dimensions.sexes as f64)
    }

    /// `season` if the table has rows for it, and otherwise the first season, whose rows then hold all year.
    pub fn season_or_first(&self, season: usize) -> usize {
        if self.find(Year::MAX, season).is_some() { season } else { 0 }
    }

    /// The values in force. A checked stock has them wherever its model looks.
    pub fn at(&self, year: Year, season: usize) -> &[f64] {
        &self.find(year, season).expect("a checked stock has every row that its model uses").1.values
    }
}

impl crate::stock::Definition {
    /// From the first age that spawns in the last year, to the plus age.
    pub fn mature_ages(&self) -> RangeInclusive<usize> {
        let calendar = &self.calendar;
        let dimensions = &self.dimensions;
        let row = self.biology.fecundity.find(calendar.last_year, calendar.spawning().season);
        let first = row.and_then(|(_, row)| row.values.iter().position(|&fecundity| fecundity > 0.0));
        first.unwrap_or(0).min(dimensions.plus_age)..=dimensions.plus_age
    }

    /// The females' maturity at each age in the last year, from 0 to 1.
    ///
    /// A model holds only fecundity, which is maturity times weight or eggs. Maturity is therefore fecundity over
    /// weight, as a share of that ratio at the most fecund age. Where the tables cannot give it, each of the
    /// [`mature_ages`](Self::mature_ages) gets 1.
    pub fn relative_maturity(&self) -> Vec<f64> {
        let calendar = &self.calendar;
        let dimensions = &self.dimensions;
        let season = calendar.spawning().season;
        let fecundity = self.biology.fecundity.at(calendar.last_year, season);
        let weight_at_spawning = self.biology.weight.find(calendar.last_year, season);
        let weight = weight_at_spawning.map_or(self.biology.weight.at(calendar.last_year, 0), |(_, row)| &row.values);
        let ages = 0..dimensions.ages();
        let most_fecund = ages.clone().max_by(|&a, &b| fecundity[a].total_cmp(&fecundity[b])).unwrap_or(0);
        let when_mature = fecundity[most_fecund] / weight[most_fecund];
        if !when_mature.is_normal() {
            return ages.map(|age| f64::from(self.mature_ages().contains(&age))).collect();
        }
        let maturity = |age: usize| (fecundity[age] / weight[age] / when_mature).min(1.0);
        ages.map(|age| if fecundity[age] > 0.0 { maturity(age) } else { 0.0 }).collect()
    }
}
