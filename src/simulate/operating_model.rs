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
    /// Those that the stock holds.
    Given,
    Prior,
    /// One of these, which were sampled for this purpose.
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
    /// The operator's stock, with new data.
    pub data: Stock,
    /// The same with the true values and their bias adjustment, and with the data that it had.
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
        let (truth, purpose) = self.truth(random)?;
        let (truth, mut data) = (Stock::new(truth)?, self.stock.clone().into_definition());
        observe::observe(&truth, purpose, self.errors, &mut data, random)?;
        let policy = HarvestControlRule::new(&truth)?;
        let mut quantities =
            Quantities::new(&truth, &ParameterMap::held(&truth, ParameterValues::start(&truth)), purpose, &policy);
        let (scalars, row) = (quantities.scalars(), quantities.at(&[], None));
        let mut values: BTreeMap<_, _> = scalars.into_iter().zip(row.values.iter().copied()).collect();
        values.insert(Scalar::new("ofl", policy.year), row.basis.ofl);
        let strains = DrawFlag::ALL.into_iter().zip(row.strains).filter(|own| own.1);
        let warnings = strains.map(|(strain, _)| format!("at the true values, {}", strain.words())).collect();
        let mut truth = truth.into_definition();
        if purpose != ObjectiveKind::Mode {
            truth.recruitment.bias_adjustment.mode = truth.recruitment.bias_adjustment.sampling.clone();
        }
        let truth = Stock::new(truth)?;
        Ok(Replicate { data: Stock::new(data)?, truth, values, warnings })
    }

    /// With the bias adjustment that suits its deviations: the mode's is only for those that were fitted with it.
    fn truth(&self, random: &mut impl Rng) -> Result<(Definition, ObjectiveKind), InputError> {
        let (mut truth, mut purpose) = (self.stock.clone().into_definition(), ObjectiveKind::Mode);
        match &self.values {
            Values::Given => {}
            Values::Prior => {
                process::draw_scalars(&mut truth, random)?;
                process::draw_series(&mut truth, Series::All, random)?;
                return Ok((truth, ObjectiveKind::Posterior));
            }
            Values::Posterior(points, sampled) => {
                let point = points.choose(random).ok_or_else(|| InputError::new("the run has no draws"))?;
                self.stock.estimated().for_each(|(id, _)| truth.parameters[id].values = point.values(id).to_vec());
                purpose = *sampled;
            }
        }
        if self.errors == SimulatedError::All {
            process::hold_solved_f(&mut truth, purpose)?;
            process::draw_series(&mut truth, Series::Processes, random)?;
            purpose = ObjectiveKind::Posterior;
        }
        Ok((truth, purpose))
    }
}
