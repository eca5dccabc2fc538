//! The classes into which the population is divided.

use std::ops::RangeInclusive;

use super::{Dimension, SettlerGroup, Shape};

/// The size of each dimension of the population. A dimension of size 1 adds nothing to the model's arithmetic.
#[derive(Clone, Debug, PartialEq)]
pub struct Dimensions {
    pub areas: usize,
    /// One for each area, or none if the areas go by their numbers.
    pub area_names: Vec<String>,
    /// Groups with their own growth and natural mortality.
    pub growth_patterns: usize,
    /// The number of distinct times at which recruits enter: the length of `Calendar::settlements`.
    pub settlements: usize,
    /// Groups of faster and slower growers within a growth pattern.
    pub platoons: usize,
    /// 1 or 2. With 2, the females come first.
    pub sexes: usize,
    /// Ages run from 0 to this one, which holds all older fish too.
    pub plus_age: usize,
    /// The lower edge of each of the population's length bins. A model without lengths has none.
    pub length_bins: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sex {
    Female,
    Male,
}

impl Sex {
    pub const BOTH: [Self; 2] = [Self::Female, Self::Male];

    pub fn name(self) -> &'static str {
        match self {
            Self::Female => "female",
            Self::Male => "male",
        }
    }
}

impl Dimensions {
    /// One area, one growth pattern and one platoon, with no lengths.
    pub fn by_sex_and_age(sexes: usize, plus_age: usize) -> Self {
        Self {
            areas: 1,
            area_names: Vec::new(),
            growth_patterns: 1,
            settlements: 1,
            platoons: 1,
            sexes,
            plus_age,
            length_bins: Vec::new(),
        }
    }

    /// Each growth pattern's settlements in turn.
    pub fn settler_groups(&self) -> impl Iterator<Item = SettlerGroup> + use<> {
        let settlements = self.settlements;
        let of_pattern =
            move |growth_pattern| (0..settlements).map(move |settlement| SettlerGroup { growth_pattern, settlement });
        (0..self.growth_patterns).flat_map(of_pattern)
    }

    /// An area's name, or else its number, counted from 1.
    pub fn area_name(&self, area: usize) -> String {
        self.area_names.get(area).cloned().unwrap_or_else(|| (area + 1).to_string())
    }

    /// The number of age classes.
    pub fn ages(&self) -> usize {
        self.plus_age + 1
    }

    /// The middle of each length bin. The last bin is as wide as the one before it.
    pub fn length_midpoints(&self) -> Vec<f64> {
        let mut midpoints: Vec<f64> = self.length_bins.windows(2).map(|edges| 0.5 * (edges[0] + edges[1])).collect();
        if let [.., before, last] = self.length_bins[..] {
            midpoints.push(last + 0.5 * (last - before));
        }
        midpoints
    }

    /// The shape of an array over some of the population's dimensions. Any other dimension gets the size 1.
    pub fn shape(&self, dimensions: &[Dimension]) -> Shape {
        let size = |dimension: Dimension| match dimension {
            Dimension::Area => self.areas,
            Dimension::GrowthPattern => self.growth_patterns,
            Dimension::Settlement => self.settlements,
            Dimension::Platoon => self.platoons,
            Dimension::Sex => self.sexes,
            Dimension::Length => self.length_bins.len(),
            Dimension::Age => self.ages(),
            Dimension::Observation | Dimension::Fleet | Dimension::Year | Dimension::Season => 1,
        };
        dimensions.iter().fold(Shape::SCALAR, |shape, &dimension| shape.with(dimension, size(dimension)))
    }

    /// The shape of numbers at age, and of every rate and weight that goes with them.
    pub fn at_age(&self) -> Shape {
        self.shape(&[
            Dimension::Area,
            Dimension::GrowthPattern,
            Dimension::Settlement,
            Dimension::Platoon,
            Dimension::Sex,
            Dimension::Age,
        ])
    }

    /// The shape of the numbers at age of one area, and of a fleet's selectivity and weights.
    pub fn in_one_area(&self) -> Shape {
        self.at_age().without(Dimension::Area)
    }

    /// The number of values in an array at age [in one area](Self::in_one_area).
    pub fn cells(&self) -> usize {
        self.in_one_area().count()
    }

    /// The places of some ages in an array at age [in one area](Self::in_one_area).
    pub fn cells_of(&self, ages: RangeInclusive<usize>) -> Vec<usize> {
        self.in_one_area().places(Dimension::Age, *ages.start()..ages.end() + 1)
    }

    /// Each sex's ages in turn, from a row of a table that may still lack some values.
    pub fn each_sex<'a, T>(&self, row: &'a [T]) -> impl Iterator<Item = &'a [T]> {
        row.chunks(self.ages())
    }

    /// One sex's ages, from a row of a table by sex and age.
    pub fn of_sex<'a, T>(&self, row: &'a [T], sex: usize) -> &'a [T] {
        let first = self.shape(&[Dimension::Sex, Dimension::Age]).place(&[(Dimension::Sex, sex)]);
        &row[first..first + self.ages()]
    }
}
