//! A study whose models have been read, and the running of one replicate.

use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::Outcome;
use crate::advice::Scalar;
use crate::error::Error;
use crate::formats::native::study::{Case, Plan, TruthValues};
use crate::formats::replicates::Replicates;
use crate::formats::{self, Sources};
use crate::run::StoredRun;
use crate::simulate::operating_model::generator;
use crate::simulate::transfer::with_data;
use crate::simulate::{OperatingModel, Replicate, Values};
use crate::stock::{InputError, SimulatedError, Stock};

/// One replicate, counted from 1, of one model in one case, by their places.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Unit {
    pub case: usize,
    pub model: usize,
    pub replicate: usize,
}

/// The parts of one case.
struct Setting {
    /// Absent where the models are real.
    operator: Option<OperatingModel>,
    stored: Option<Replicates>,
    models: Vec<Stock>,
}

pub struct Study {
    pub plan: Plan,
    settings: Vec<Setting>,
}

impl Setting {
    fn new(plan: &Plan, case: &Case, sources: &mut Sources) -> Result<Self, InputError> {
        let load = |own| plan.model(case, own).and_then(|(path, set)| formats::load(&path, &set, sources));
        let models = plan.models.iter().map(load).collect::<Result<Vec<_>, _>>()?;
        let Some((truth, path)) = plan.truth.as_ref().zip(plan.true_model(case)) else {
            return Ok(Self { operator: None, stored: None, models });
        };
        let stock = formats::load(path, &[&truth.set[..], &case.set, &case.truth_set].concat(), sources)?;
        let (stock, values) = match case.values.as_ref().unwrap_or(&truth.values) {
            TruthValues::Given => (stock, Values::Given),
            TruthValues::Prior => (stock, Values::Prior),
            TruthValues::Run(path) => Values::of_run(&StoredRun::open(path)?, stock, sources)?,
        };
        models.iter().try_for_each(|model| with_data(model, &stock).map(drop))?;
        let stored = plan
            .stored
            .as_ref()
            .map(|layout| Replicates::read(layout, &case.name, &stock, plan.replicates, sources))
            .transpose()?;
        let operator = match stored {
            Some(_) => OperatingModel { stock, values: Values::Given, errors: SimulatedError::None },
            None => OperatingModel { stock, values, errors: truth.errors },
        };
        operator.replicate(plan.seed, 1)?;
        Ok(Self { operator: Some(operator), stored, models })
    }

    /// A stored one has only what is known of its truth.
    fn replicate(&self, operator: &OperatingModel, seed: u64, number: usize) -> Result<Replicate, InputError> {
        let mut own = operator.replicate(seed, number)?;
        let Some(stored) = &self.stored else { return Ok(own) };
        // The true model gives only what its deviations do not move.
        own.values.retain(|scalar, _| scalar.year.is_none() && !scalar.quantity.starts_with("catchability"));
        own.values.extend(stored.truth(number).map(|(quantity, year, value)| (Scalar::new(quantity, year), value)));
        Ok(Replicate { data: stored.apply(number, operator.stock.clone())?, warnings: Vec::new(), ..own })
    }
}

impl Study {
    pub fn new(plan: Plan, sources: &mut Sources) -> Result<Self, InputError> {
        let settings: Vec<_> =
            plan.cases.iter().map(|case| Setting::new(&plan, case, sources)).collect::<Result<_, _>>()?;
        let fleets = || settings.iter().flat_map(|own| &own.operator).flat_map(|own| &own.stock.fleets);
        if let Some(layout) = &plan.stored
            && let Some(name) =
                layout.catches.keys().chain(layout.indices.keys()).find(|&name| fleets().all(|own| own.name != *name))
        {
            return Err(layout.origin.error(format!("the truth has no fleet \"{name}\" in any case")));
        }
        Ok(Self { plan, settings })
    }

    /// Replicate after replicate, so that a study that stops early has some of every case.
    pub fn units(&self) -> Vec<Unit> {
        let pairs =
            || (0..self.plan.cases.len()).flat_map(|case| (0..self.plan.models.len()).map(move |model| (case, model)));
        (1..=self.plan.replicates)
            .flat_map(|replicate| pairs().map(move |(case, model)| Unit { case, model, replicate }))
            .collect()
    }

    /// Gives nothing where the models are real.
    pub fn run(&self, unit: Unit) -> Option<Outcome> {
        let (setting, Plan { seed, models, overfished, .. }) = (&self.settings[unit.case], &self.plan);
        let replicate = setting.replicate(setting.operator.as_ref()?, *seed, unit.replicate);
        let outcome = replicate.map_err(Error::from).and_then(|Replicate { data, values, warnings, .. }| {
            // The sampler's random numbers are apart from those of the data.
            let sampler_seed = generator(!*seed, unit.replicate).random();
            let stock = with_data(&setting.models[unit.model], &data)?;
            let outcome = Outcome::new(&stock, &models[unit.model], sampler_seed, (&data, &values), *overfished)?;
            Ok(Outcome { warnings, ..outcome })
        });
        Some(outcome.unwrap_or_else(|error| Outcome::failed(&error.to_string())))
    }
}
