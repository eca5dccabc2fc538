//! The spread of a fit's estimates over new sets of data about its own predictions: the parametric bootstrap.

use rayon::prelude::*;

use super::{OperatingModel, Values};
use crate::advice::{HarvestControlRule, Scalar};
use crate::estimate::{Estimate, Mode};
use crate::stock::{InputError, SimulatedError, Stock};

pub struct Bootstrap {
    /// The estimates from the real data, with their asymptotic errors.
    pub estimates: Vec<Estimate>,
    /// For each replicate, its value of each of `estimates`, or why it has none.
    pub replicates: Vec<Result<Vec<f64>, String>>,
}

impl Bootstrap {
    /// Each replicate is fitted from the estimates of `mode`. `step` is called as each one ends.
    pub fn new(
        stock: &Stock,
        mode: &Mode,
        errors: SimulatedError,
        (seed, count): (u64, usize),
        step: &(dyn Fn() + Sync),
    ) -> Result<Self, InputError> {
        let operating_model = OperatingModel { stock: starting_at(stock, mode)?, values: Values::Given, errors };
        let rule = HarvestControlRule::new(stock)?;
        let refit = |number: usize| {
            let refitted =
                operating_model.replicate(seed, number).and_then(|replicate| Mode::find(&replicate.data, &rule));
            step();
            let refitted = refitted.map_err(|problem| problem.message)?;
            if let Some(fault) = refitted.fault() {
                return Err(fault);
            }
            Ok(refitted.estimates(&rule).iter().map(|estimate| estimate.value.unwrap_or(f64::NAN)).collect())
        };
        Ok(Self {
            estimates: mode.estimates(&rule),
            replicates: (1..count + 1).into_par_iter().with_max_len(1).map(refit).collect(),
        })
    }

    /// One quantity's value in each replicate that was fitted.
    pub fn values(&self, scalar: &Scalar) -> Vec<f64> {
        let place = self.estimates.iter().position(|estimate| estimate.scalar == *scalar);
        self.replicates.iter().flatten().filter_map(|values| values.get(place?).copied()).collect()
    }
}

/// The stock with its estimates as starting values, and all of them in the first phase.
fn starting_at(stock: &Stock, mode: &Mode) -> Result<Stock, InputError> {
    let mut definition = stock.clone().into_definition();
    let estimates = mode.point(stock);
    for (id, _) in stock.estimated() {
        definition.parameters[id].values = estimates.values(id).to_vec();
        definition.parameters[id].phase = Some(1);
    }
    Stock::new(definition)
}
