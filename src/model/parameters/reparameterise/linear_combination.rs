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
    /// The coordinate at a point.
    pub fn locate(&self, stock: &Stock, point: &ParameterValues) -> f64 {
        stock.parameters[self.id].scale.apply(point.values(self.id)[0]) + self.factor * point.values(self.partner)[0]
    }

    /// `u = regime + ln R0`: the log recruitment of the initial equilibrium, in place of a regime that only it has.
    pub fn of_initial_regime(stock: &Stock, point: &ParameterValues) -> Option<Self> {
        let period = stock.recruitment.regime.as_ref()?.periods.first()?;
        let ln_r0 = stock.recruitment.ln_r0.as_ref()?;
        let is_initial = *period.years.end() < stock.calendar.first_year;
        let suits = is_initial && centred_recruitment::is_clear_of_bounds(stock, point, period.parameter);
        suits.then_some(Self { id: period.parameter, partner: ln_r0.base, factor: 1.0 })
    }

    /// `u = ln q + b ln X`: the log index at a typical abundance `X`, in place of log catchability beside an estimated
    /// exponent `b`.
    pub fn of_catchability(stock: &Stock, index: &Index, point: &ParameterValues) -> Option<Self> {
        let id = index.catchability.base;
        let catchability = &stock.parameters[id];
        let partner = index.exponent.into_iter().chain(index.power).find(|&id| stock.parameters[id].is_estimated())?;
        let value = |id: ParameterId| point.values(id)[0];

        let ln_observed: Vec<f64> =
            index.observations.iter().filter(|row| row.used).map(|row| row.value.ln()).collect();
        let mean_ln_observed = ln_observed.iter().sum::<f64>() / ln_observed.len() as f64;
        let exponent = index.exponent.map_or(1.0, value) + index.power.map_or(0.0, value);
        let ln_abundance = (mean_ln_observed - value(id).ln()) / exponent;

        // Trajectories cross the bounds, where a prior must still have a density.
        let has_density_everywhere =
            catchability.prior.is_none_or(|prior| prior.support().lower <= 0.0 && prior.support().upper.is_infinite());
        let is_clear_of_bounds = [0.5, 2.0].iter().all(|factor| catchability.range().contains(factor * value(id)));
        let is_log_linear = catchability.scale == Scale::Log && !index.errors.are_additive() && index.mirror.is_none();
        let suits = catchability.is_estimated() && is_log_linear && has_density_everywhere && is_clear_of_bounds;
        (suits && ln_abundance.is_finite()).then_some(Self { id, partner, factor: ln_abundance })
    }
}
