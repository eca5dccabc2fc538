//! A study whose models have been read, and the running of one replicate.

use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::outcome::{Outcome, Truth};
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

/// The models and the truth of one case.
struct LoadedCase {
    /// Absent where the models are real.
    operating_model: Option<OperatingModel>,
    /// Replicates that another program simulated.
    stored: Option<Replicates>,
    models: Vec<Stock>,
}

pub struct Study {
    pub plan: Plan,
    cases: Vec<LoadedCase>,
}

impl LoadedCase {
    fn new(plan: &Plan, case: &Case, sources: &mut Sources) -> Result<Self, InputError> {
        let mut models = Vec::new();
        for estimator in &plan.models {
            let (path, settings) = plan.model(case, estimator)?;
            models.push(formats::load(&path, &settings, sources)?);
        }
        let Some((truth, path)) = plan.truth.as_ref().zip(plan.true_model(case)) else {
            return Ok(Self { operating_model: None, stored: None, models });
        };
        let stock = formats::load(path, &[&truth.set[..], &case.set, &case.truth_set].concat(), sources)?;
        let (stock, values) = match case.values.as_ref().unwrap_or(&truth.values) {
            TruthValues::Given => (stock, Values::Given),
            TruthValues::Prior => (stock, Values::Prior),
            TruthValues::Run(path) => Values::of_run(&StoredRun::open(path)?, stock, sources)?,
        };
        for model in &models {
            with_data(model, &stock)?;
        }
        let stored = match &plan.stored {
            Some(layout) => Some(Replicates::read(layout, &case.name, &stock, plan.replicates, sources)?),
            None => None,
        };
        let operating_model = match stored {
            Some(_) => OperatingModel { stock, values: Values::Given, errors: SimulatedError::None },
            None => OperatingModel { stock, values, errors: truth.errors },
        };
        // A truth that cannot be simulated is refused before any fitting.
        operating_model.replicate(plan.seed, 1)?;
        Ok(Self { operating_model: Some(operating_model), stored, models })
    }

    /// A stored replicate has only what is known of its truth.
    fn replicate(&self, operating_model: &OperatingModel, seed: u64, number: usize) -> Result<Replicate, InputError> {
        let mut replicate = operating_model.replicate(seed, number)?;
        let Some(stored) = &self.stored else { return Ok(replicate) };
        // The true model gives only what its deviations do not move.
        replicate.values.retain(|scalar, _| scalar.year.is_none() && !scalar.quantity.starts_with("catchability"));
        for (quantity, year, value) in stored.truth(number) {
            replicate.values.insert(Scalar::new(quantity, year), value);
        }
        Ok(Replicate { data: stored.apply(number, operating_model.stock.clone())?, warnings: Vec::new(), ..replicate })
    }

    fn has_true_fleet(&self, name: &str) -> bool {
        self.operating_model.iter().flat_map(|truth| &truth.stock.fleets).any(|fleet| fleet.name == name)
    }
}

impl Study {
    pub fn new(plan: Plan, sources: &mut Sources) -> Result<Self, InputError> {
        let mut cases = Vec::new();
        for case in &plan.cases {
            cases.push(LoadedCase::new(&plan, case, sources)?);
        }
        if let Some(layout) = &plan.stored {
            for name in layout.catches.keys().chain(layout.indices.keys()) {
                if !cases.iter().any(|case| case.has_true_fleet(name)) {
                    return Err(layout.origin.error(format!("the truth has no fleet \"{name}\" in any case")));
                }
            }
        }
        Ok(Self { plan, cases })
    }

    /// Replicate after replicate, so that a study that stops early has some of every case.
    pub fn units(&self) -> Vec<Unit> {
        let mut units = Vec::new();
        for replicate in 1..=self.plan.replicates {
            for case in 0..self.plan.cases.len() {
                units.extend((0..self.plan.models.len()).map(|model| Unit { case, model, replicate }));
            }
        }
        units
    }

    /// Gives nothing where the models are real.
    pub fn run(&self, unit: Unit) -> Option<Outcome> {
        let operating_model = self.cases[unit.case].operating_model.as_ref()?;
        Some(self.fit(unit, operating_model).unwrap_or_else(|error| Outcome::failed(&error.to_string())))
    }

    fn fit(&self, unit: Unit, operating_model: &OperatingModel) -> Result<Outcome, Error> {
        let case = &self.cases[unit.case];
        let seed = self.plan.seed;
        let Replicate { data, values, warnings, .. } = case.replicate(operating_model, seed, unit.replicate)?;
        // The sampler's random numbers are apart from those of the data.
        let sampler_seed = generator(!seed, unit.replicate).random();
        let stock = with_data(&case.models[unit.model], &data)?;
        let truth = Truth { stock: &data, values: &values, overfished: self.plan.overfished };
        let outcome = Outcome::new(&stock, &self.plan.models[unit.model], sampler_seed, &truth)?;
        Ok(Outcome { warnings, ..outcome })
    }
}
