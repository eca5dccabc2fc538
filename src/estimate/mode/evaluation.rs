//! The objective and everything derived from it, at one set of values.

use std::collections::BTreeMap;

use super::phases::not_finite;
use crate::advice::{DrawFlag, HarvestControlRule, Quantities, Scalar};
use crate::estimate::optimise::Optimiser;
use crate::model::{Objective, ObjectiveKind, ParameterMap, ParameterValues, Space};
use crate::stock::{InputError, Stock};

/// Two objectives that differ by less are the same but for rounding.
const NEGLIGIBLE_DIFFERENCE: f64 = 1e-6;

#[derive(Clone)]
pub struct Evaluation {
    pub objective: f64,
    /// The largest slope by any parameter on its own scale, apart from those that a bound holds.
    pub max_gradient: f64,
    pub components: Vec<(&'static str, f64)>,
    pub values: BTreeMap<Scalar, f64>,
    pub warnings: Vec<String>,
    /// Whether the stock can replace itself under its initial fishing.
    pub has_initial_stock: bool,
}

impl Evaluation {
    /// At the values that the stock holds. If the stock [is reported](Stock::as_reported) otherwise than it is fitted,
    /// only the objective and its gradient are those of the fit.
    pub fn new(stock: &Stock) -> Result<Self, InputError> {
        let coordinates = ParameterMap::new(stock, Space::Bounded);
        let position = coordinates.locate(stock, &ParameterValues::start(stock));
        let fitted = Self::at(stock, &coordinates, &position)?;
        let Some(reported_stock) = stock.as_reported() else { return Ok(fitted) };
        let mut reported = Self::at(&reported_stock, &coordinates, &position)?;
        if (reported.objective - fitted.objective).abs() > NEGLIGIBLE_DIFFERENCE {
            reported.warnings.push(format!(
                "the components and results are those of SS3's report, whose components sum to {:.4}; SS3 minimises \
                 {:.4}, and fit and sample give that model's results, as --set growth.report_renews_first_key=false does here",
                reported.objective, fitted.objective
            ));
        }
        Ok(Self { objective: fitted.objective, max_gradient: fitted.max_gradient, ..reported })
    }

    pub fn at(stock: &Stock, coordinates: &ParameterMap, position: &[f64]) -> Result<Self, InputError> {
        let mut objective = Objective::new(stock, coordinates, ObjectiveKind::Mode);
        let mut quantities =
            Quantities::new(stock, coordinates, ObjectiveKind::Mode, &HarvestControlRule::forecast(stock));
        Self::of(&mut objective, &mut quantities, coordinates, position)
    }

    /// As [`Self::at`], from programs that have been recorded already.
    pub(super) fn of(
        objective: &mut Objective,
        quantities: &mut Quantities,
        coordinates: &ParameterMap,
        position: &[f64],
    ) -> Result<Self, InputError> {
        let search = Optimiser::new(objective.program(), coordinates.bounds(), position.to_vec());
        let value = search.value;
        let max_gradient = search.max_gradient();
        if !search.is_finite() {
            return Err(not_finite(objective, position, "given values"));
        }
        let scalars = quantities.scalars();
        let row = quantities.at(position, None);
        let flags = DrawFlag::ALL.into_iter().zip(row.flags).filter(|&(_, applies)| applies);
        Ok(Self {
            objective: value,
            max_gradient,
            components: objective.components(position),
            values: scalars.into_iter().zip(row.values.iter().copied()).collect(),
            has_initial_stock: flags.clone().all(|(flag, _)| flag != DrawFlag::NoInitialStock),
            warnings: flags.map(|(flag, _)| format!("at these values, {}", flag.words())).collect(),
        })
    }
}
