//! The operating model: true values, what follows from them, and the data that they give.

use std::collections::BTreeMap;

use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::observe;
use super::process::{self, Series};
use crate::advice::{DrawFlag, HarvestControlRule, Quantities, Scalar};
use crate::formats::Sources;
use crate::model::{ObjectiveKind, ParameterMap, ParameterValues};
use crate::run::{Kind, StoredRun, stock_at};
use crate::stock::{Definition, InputError, SimulatedError, Stock};

/// Where the true values come from.
#[derive(Clone)]
pub enum Values {
    /// The values that the stock holds.
    Given,
    /// A draw from the priors.
    Prior,
    /// One of a run's draws, which were sampled from this kind of posterior.
    Posterior(Vec<ParameterValues>, ObjectiveKind),
}

impl Values {
    /// The draws of a sample or, in the stock itself, the mode of a fit.
    pub fn of_run(run: &StoredRun, stock: Stock, sources: &mut Sources) -> Result<(Stock, Self), InputError> {
        match run.record.kind {
            Kind::Fit => Ok((stock_at(stock, &run.mode_path(), sources)?, Self::Given)),
            Kind::Sample => run.points(&stock, sources).map(|points| (stock, Self::Posterior(points, run.purpose()))),
        }
    }
}

pub struct OperatingModel {
    pub stock: Stock,
    pub values: Values,
    pub errors: SimulatedError,
}

pub struct Replicate {
    /// The operating model's stock, with new data.
    pub data: Stock,
    /// The operating model's stock with its old data, and with the true values and their bias adjustment.
    pub truth: Stock,
    /// Every quantity that a run reports, and the OFL.
    pub values: BTreeMap<Scalar, f64>,
    pub warnings: Vec<String>,
}

/// The random numbers of one replicate, which depend on nothing else.
pub(super) fn generator(seed: u64, number: usize) -> ChaCha8Rng {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    random.set_stream(number as u64);
    random
}

impl OperatingModel {
    pub fn replicate(&self, seed: u64, number: usize) -> Result<Replicate, InputError> {
        let random = &mut generator(seed, number);
        let (truth, kind) = self.truth(random)?;
        let truth = Stock::new(truth)?;
        let mut data = self.stock.clone().into_definition();
        observe::observe(&truth, kind, self.errors, &mut data, random)?;
        let (values, warnings) = true_quantities(&truth, kind)?;
        let mut truth = truth.into_definition();
        if kind != ObjectiveKind::Mode {
            truth.recruitment.bias_adjustment.mode = truth.recruitment.bias_adjustment.sampling.clone();
        }
        let truth = Stock::new(truth)?;
        Ok(Replicate { data: Stock::new(data)?, truth, values, warnings })
    }

    /// The stock with its true values, and the kind of objective whose bias adjustment suits its deviations. The mode's
    /// suits only deviations that were fitted with it.
    fn truth(&self, random: &mut impl Rng) -> Result<(Definition, ObjectiveKind), InputError> {
        let mut truth = self.stock.clone().into_definition();
        let kind = match &self.values {
            Values::Given => ObjectiveKind::Mode,
            Values::Prior => {
                process::draw_scalars(&mut truth, random)?;
                process::draw_series(&mut truth, Series::All, random)?;
                return Ok((truth, ObjectiveKind::Posterior));
            }
            Values::Posterior(draws, kind) => {
                let draw = draws.choose(random).ok_or_else(|| InputError::new("the run has no draws"))?;
                for (id, _) in self.stock.estimated() {
                    truth.parameters[id].values = draw.values(id).to_vec();
                }
                *kind
            }
        };
        if self.errors != SimulatedError::All {
            return Ok((truth, kind));
        }
        process::hold_solved_f(&mut truth, kind)?;
        process::draw_series(&mut truth, Series::Processes, random)?;
        Ok((truth, ObjectiveKind::Posterior))
    }
}

/// Every quantity that a run reports and the OFL, at the stock's own values, with any warnings about them.
fn true_quantities(truth: &Stock, kind: ObjectiveKind) -> Result<(BTreeMap<Scalar, f64>, Vec<String>), InputError> {
    let rule = HarvestControlRule::new(truth)?;
    let mut quantities = Quantities::new(truth, &ParameterMap::held(truth, ParameterValues::start(truth)), kind, &rule);
    let scalars = quantities.scalars();
    let row = quantities.at(&[], None);
    let mut values: BTreeMap<_, _> = scalars.into_iter().zip(row.values.iter().copied()).collect();
    values.insert(Scalar::new("ofl", rule.year), row.rule_inputs.ofl);
    let raised = DrawFlag::ALL.into_iter().zip(row.flags).filter(|&(_, is_raised)| is_raised);
    let warnings = raised.map(|(flag, _)| format!("at the true values, {}", flag.words())).collect();
    Ok((values, warnings))
}
