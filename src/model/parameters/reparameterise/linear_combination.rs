//! Sampler coordinates for parameters that trade off with another along a straight line.
//!
//! The transforms that keep two parameters within their bounds would bend such a ridge. The sum that the data fix is
//! sampled instead. Its Jacobian is 1, and it keeps no bounds: the sampler refuses draws past them.

use super::centred_recruitment;
use crate::model::ParameterValues;
use crate::stock::{Index, ParameterId, Scale, Stock};

/// The coordinate of `id` is its value on its own scale, plus `factor` times the value of `partner`.
#[derive(Clone, Copy, Debug)]
pub struct LinearCombination {
    pub id: ParameterId,
    pub partner: ParameterId,
    pub factor: f64,
}

impl LinearCombination {
    pub fn locate(&self, stock: &Stock, point: &ParameterValues) -> f64 {
        stock.parameters[self.id].scale.apply(point.values(self.id)[0]) + self.factor * point.values(self.partner)[0]
    }

    /// The log recruitment of the initial equilibrium, in place of a regime that only it has.
    pub fn of_initial_regime(stock: &Stock, point: &ParameterValues) -> Option<Self> {
        let period = stock.recruitment.regime.as_ref()?.periods.first()?;
        let suits = *period.years.end() < stock.calendar.first_year
            && centred_recruitment::is_clear(stock, point, period.parameter);
        suits.then_some(Self { id: period.parameter, partner: stock.recruitment.ln_r0.as_ref()?.base, factor: 1.0 })
    }

    /// The log index at a typical abundance, in place of log catchability beside an estimated exponent.
    pub fn of_catchability(stock: &Stock, index: &Index, point: &ParameterValues) -> Option<Self> {
        let (id, estimated) = (index.catchability.base, |id: &ParameterId| stock.parameters[*id].is_estimated());
        let partner = index.exponent.into_iter().chain(index.power).find(estimated)?;
        let (catchability, value) = (&stock.parameters[id], |id: ParameterId| point.values(id)[0]);
        let observed: Vec<f64> = index.observations.iter().filter(|row| row.used).map(|row| row.value.ln()).collect();
        let exponent = index.exponent.map_or(1.0, value) + index.power.map_or(0.0, value);
        let ln_abundance = (observed.iter().sum::<f64>() / observed.len() as f64 - value(id).ln()) / exponent;
        // Trajectories cross the bounds, where a prior must still have a density.
        let smooth =
            catchability.prior.is_none_or(|prior| prior.support().lower <= 0.0 && prior.support().upper.is_infinite());
        let clear = [0.5, 2.0].iter().all(|factor| catchability.range().contains(factor * value(id)));
        let plain = catchability.scale == Scale::Log && !index.errors.are_additive() && index.mirror.is_none();
        (estimated(&id) && plain && smooth && clear && ln_abundance.is_finite()).then_some(Self {
            id,
            partner,
            factor: ln_abundance,
        })
    }
}
