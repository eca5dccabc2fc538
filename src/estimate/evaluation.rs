//! The objective and everything derived from it, at one set of values.

use std::collections::BTreeMap;

use super::optimise::Search;
use super::phases::not_finite;
use crate::advice::{Policy, Quantities, Scalar, Strain};
use crate::model::{Coordinates, Objective, Point, Purpose, Space};
use crate::stock::{Problem, Stock};

pub struct Evaluation {
    pub objective: f64,
    /// With respect to each parameter on its own scale, apart from those that a bound holds.
    pub max_gradient: f64,
    pub components: Vec<(&'static str, f64)>,
    pub values: BTreeMap<Scalar, f64>,
    pub warnings: Vec<String>,
    /// Whether the stock can replace itself under its initial fishing.
    pub has_initial_stock: bool,
}

impl Evaluation {
    /// At the values that the stock holds.
    pub fn new(stock: &Stock) -> Result<Self, Problem> {
        let coordinates = Coordinates::new(stock, Space::Boxed);
        Self::at(stock, &coordinates, &coordinates.locate(stock, &Point::start(stock)))
    }

    pub(super) fn at(stock: &Stock, coordinates: &Coordinates, position: &[f64]) -> Result<Self, Problem> {
        let mut objective = Objective::new(stock, coordinates, Purpose::Mode);
        let search = Search::new(objective.program(), coordinates.bounds(), position.to_vec());
        let (value, max_gradient) = (search.value, search.max_gradient());
        if !search.is_finite() {
            return Err(not_finite(&mut objective, position, "given values"));
        }
        let mut quantities = Quantities::new(stock, coordinates, Purpose::Mode, &Policy::forecast(stock));
        let scalars = quantities.scalars();
        let row = quantities.at(position, None);
        let strains = Strain::ALL.into_iter().zip(row.strains).filter(|&(_, applies)| applies);
        Ok(Self {
            objective: value,
            max_gradient,
            components: objective.components(position),
            values: scalars.into_iter().zip(row.values.iter().copied()).collect(),
            has_initial_stock: strains.clone().all(|(strain, _)| strain != Strain::NoInitialStock),
            warnings: strains.map(|(strain, _)| format!("at these values, {}", strain.words())).collect(),
        })
    }
}
