//! The spread of a fit's estimates over new sets of data about its own predictions.

use rayon::prelude::*;

use super::{OperatingModel, Values};
use crate::advice::{HarvestControlRule, Scalar};
use crate::estimate::{Estimate, Mode};
use crate::stock::{InputError, SimulatedError, Stock};

pub struct Bootstrap {
    /// Of the real data, with their asymptotic errors.
    pub estimates: Vec<Estimate>,
    /// Each replicate's values of those, or why it has none.
    pub replicates: Vec<Result<Vec<f64>, String>>,
}

impl Bootstrap {
    /// Each replicate is fitted from the estimates of `mode`.
    pub fn new(
        stock: &Stock,
        mode: &Mode,
        errors: SimulatedError,
        (seed, count): (u64, usize),
        step: &(dyn Fn() + Sync),
    ) -> Result<Self, InputError> {
        let (mut fitted, point) = (stock.clone().into_definition(), mode.point(stock));
        for (id, _) in stock.estimated() {
            (fitted.parameters[id].values, fitted.parameters[id].phase) = (point.values(id).to_vec(), Some(1));
        }
        let (operator, policy) = (
            OperatingModel { stock: Stock::new(fitted)?, values: Values::Given, errors },
            HarvestControlRule::new(stock)?,
        );
        let refit = |number: usize| {
            let found = operator.replicate(seed, number).and_then(|own| Mode::find(&own.data, &policy));
            step();
            let found = found.map_err(|problem| problem.message)?;
            found.fault().map_or_else(
                || Ok(found.estimates(&policy).iter().map(|own| own.value.unwrap_or(f64::NAN)).collect()),
                Err,
            )
        };
        Ok(Self {
            estimates: mode.estimates(&policy),
            replicates: (1..count + 1).into_par_iter().with_max_len(1).map(refit).collect(),
        })
    }

    /// Over the replicates that were fitted.
    pub fn values(&self, scalar: &Scalar) -> Vec<f64> {
        let place = self.estimates.iter().position(|own| own.scalar == *scalar);
        self.replicates.iter().flatten().filter_map(|own| own.get(place?).copied()).collect()
    }
}
