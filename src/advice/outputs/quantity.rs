//! A reported quantity, and the names under which its numbers are stored.
//!
//! `summary.csv` and the JSON have only a name and a year for each number, so a label along any other dimension goes
//! into the name. `posterior.nc` keeps each axis as a dimension, and puts only the selected labels into the name.

use super::axis::{Axis, dimension_name};
use super::scalar::Scalar;
use crate::stock::{Dimension, Parameter, ParameterShape, Shape};

/// What a quantity is measured in. The stock's [`Units`](crate::stock::Units) name the first three.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Mass,
    SpawningBiomass,
    Numbers,
    PerYear,
    /// A share, a ratio or another pure number.
    Ratio,
    /// For a parameter, whose unit follows from the equation that it stands in.
    Unstated,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Quantity {
    pub name: String,
    pub units: Unit,
    /// For spawning output, the name of its units, since the quantity's own name says biomass.
    pub egg_units: Option<String>,
    /// The meaning, where the name does not say it.
    pub description: String,
    /// What the values run over, in the order of [`Dimension`]. The last changes fastest.
    axes: Vec<Axis>,
    /// For a part of a larger quantity, the label at which each further dimension is held.
    selected: Vec<(Dimension, String)>,
}

impl Quantity {
    /// One number, until [`over`](Self::over) gives it axes.
    pub fn new(name: &str, units: Unit, description: &str) -> Self {
        Self {
            name: name.to_owned(),
            units,
            egg_units: None,
            description: description.to_owned(),
            axes: Vec::new(),
            selected: Vec::new(),
        }
    }

    pub fn of_parameter(parameter: &Parameter) -> Self {
        let quantity = Self::new(&parameter.name, Unit::Unstated, "");
        match &parameter.shape {
            ParameterShape::Scalar => quantity,
            ParameterShape::Years(years) => quantity.over(&Axis::years(years.clone())),
            ParameterShape::YearsByAges(years, ages) => {
                let across = if parameter.is_by_length() { Dimension::Length } else { Dimension::Age };
                let classes = Axis::numbered(across, ages.clone().map(|class| class as i64));
                quantity.over(&Axis::years(years.clone())).over(&classes)
            }
        }
    }

    /// Adds a dimension.
    pub fn over(mut self, axis: &Axis) -> Self {
        self.axes.push(axis.clone());
        self.axes.sort_by_key(|axis| axis.dimension);
        self
    }

    /// The part at one index of a dimension. It is stored as a variable of its own, with that label in its name.
    pub fn select(&self, dimension: Dimension, index: usize) -> Self {
        let mut part = self.clone();
        if let Some(place) = part.axes.iter().position(|axis| axis.dimension == dimension) {
            let axis = part.axes.remove(place);
            part.selected.push((dimension, axis.label(index)));
        }
        part
    }

    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    pub fn shape(&self) -> Shape {
        self.axes.iter().fold(Shape::SCALAR, |shape, axis| shape.with(axis.dimension, axis.size()))
    }

    /// The name of its variable in `posterior.nc`.
    pub fn stored_name(&self) -> String {
        stored_name(&self.name, &self.selected)
    }

    /// The key of each of its numbers, in order.
    pub fn scalars(&self) -> Vec<Scalar> {
        let shape = self.shape();
        (0..shape.count()).map(|place| self.scalar(shape, place)).collect()
    }

    fn scalar(&self, shape: Shape, place: usize) -> Scalar {
        let mut labels = self.selected.clone();
        let mut year = None;
        for axis in &self.axes {
            let index = shape.index(place, axis.dimension);
            if axis.dimension == Dimension::Year {
                year = axis.year(index);
            } else {
                labels.push((axis.dimension, axis.label(index)));
            }
        }
        Scalar { quantity: stored_name(&self.name, &labels), year }
    }
}

/// A name with labels in it, as in `outside_biomass.1`, `projected_catch.trawl.2` or `selectivity.age_3`.
///
/// Labels follow the name in the order of [`Dimension`], but "inside" and "outside" come before `biomass`. Run folders
/// hold these names, so they cannot change.
pub fn stored_name(name: &str, labels: &[(Dimension, String)]) -> String {
    let mut labels: Vec<_> = labels.iter().collect();
    labels.sort_by_key(|(dimension, _)| *dimension);
    let mut stored = name.to_owned();
    for (dimension, label) in labels {
        stored = match dimension {
            Dimension::Area if name == "biomass" => format!("{label}_{stored}"),
            Dimension::Fleet | Dimension::Season | Dimension::Area | Dimension::Sex => format!("{stored}.{label}"),
            _ => format!("{stored}.{}_{label}", dimension_name(*dimension)),
        };
    }
    stored
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stock::Dimension::{Age, Area, Fleet, Length, Platoon, Season, Sex};

    fn keys(quantity: &Quantity) -> Vec<String> {
        quantity.scalars().iter().map(Scalar::to_string).collect()
    }

    #[test]
    fn a_selected_label_goes_into_the_stored_name() {
        let by_season = |name: &str| {
            Quantity::new(name, Unit::Mass, "").over(&Axis::counted(Season, 2)).over(&Axis::years(2020..=2021))
        };
        let biomass = by_season("biomass").over(&Axis::named(Area, ["inside", "outside"]));
        let outside = biomass.select(Season, 0).select(Area, 1);
        assert_eq!(outside.stored_name(), "outside_biomass.1");
        assert_eq!(keys(&outside), ["outside_biomass.1[2020]", "outside_biomass.1[2021]"]);

        let catch = by_season("projected_catch").over(&Axis::named(Fleet, ["trawl"]));
        assert_eq!(catch.select(Season, 1).select(Fleet, 0).stored_name(), "projected_catch.trawl.2");
    }

    #[test]
    fn numbers_follow_the_order_of_the_dimensions() {
        let deviations = Quantity::new("deviations", Unit::Unstated, "")
            .over(&Axis::numbered(Age, 3..=4))
            .over(&Axis::years(2020..=2021));
        assert_eq!(deviations.stored_name(), "deviations");
        assert_eq!(
            keys(&deviations),
            ["deviations.age_3[2020]", "deviations.age_4[2020]", "deviations.age_3[2021]", "deviations.age_4[2021]"]
        );

        let numbers = Quantity::new("numbers", Unit::Numbers, "")
            .over(&Axis::numbered(Length, [30]))
            .over(&Axis::named(Sex, ["male"]))
            .over(&Axis::counted(Platoon, 2));
        assert_eq!(keys(&numbers), ["numbers.platoon_1.male.length_30", "numbers.platoon_2.male.length_30"]);
    }
}
