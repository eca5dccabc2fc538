//! What a stored run can tell the sampler of a similar model.

use super::{Kind, StoredRun};
use crate::estimate::WarmStart;
use crate::formats::Sources;
use crate::stock::{InputError, Origin, Stock};

impl StoredRun {
    /// The starting values of a fit, or the starting values and the metric of a sample.
    pub fn warm_start(&self) -> Result<WarmStart, InputError> {
        let stock = Stock::new(self.model(None, &[], &mut Sources::default())?)?;
        match self.record.kind {
            Kind::Fit => Ok(WarmStart::from_values(&stock, &self.mode_values()?)),
            Kind::Sample => {
                let missing = || Origin::file(&self.path).error("the run has no warmed-up sampler to learn from");
                Ok(WarmStart::from_checkpoint(&stock, self.checkpoint()?.ok_or_else(missing)?))
            }
        }
    }
}
