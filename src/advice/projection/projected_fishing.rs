//! How the model would have the stock fished in every projected year.

use autodiff::Array;

use crate::advice::recorded::recorded_fields;
use crate::advice::reference_points::relative_f::RelativeF;
use crate::advice::rules::ramp;
use crate::model::YearResult;
use crate::stock::{BiomassLevel, Stock, Year};

#[derive(Clone)]
pub struct ProjectedFishing<'g> {
    pub relative_f: RelativeF<'g>,
    /// The total F whose catch is the limit.
    pub limit_f: Array<'g>,
    /// The total F at which the stock is fished, before any control rule.
    pub base_f: Array<'g>,
    /// The spawning biomass that the control rule's levels are shares of.
    pub anchor: Array<'g>,
}

recorded_fields!(ProjectedFishing { relative_f, limit_f, base_f, anchor });

/// A year's fishing under the model's control rule.
pub struct ControlledFishing<'g> {
    pub total_f: Array<'g>,
    /// The buffer that is yet to multiply the year's catches. It is 1 if the buffer has multiplied F.
    pub catch_buffer: f64,
}

impl<'g> ProjectedFishing<'g> {
    /// `F = base_f buffer ramp(B)`, where `B` is the spawning biomass of the year when it is fished at the base F.
    pub fn controlled(&self, stock: &Stock, year: Year, at_base_f: &YearResult<'g>) -> ControlledFishing<'g> {
        let spawners = at_base_f.spawning_biomass;
        let Some(control_rule) = &stock.projection.control_rule else {
            let open = spawners.graph().scalar(1.0);
            let closed = |level: BiomassLevel| ramp::with_smooth_closure(open, spawners, level.share * self.anchor);
            let multiplier = stock.projection.closure.map_or(open, closed);
            return ControlledFishing { total_f: self.base_f * multiplier, catch_buffer: 1.0 };
        };
        let buffer = control_rule.buffer_in(year);
        let rate_buffer = if control_rule.buffer_on_catch { 1.0 } else { buffer };
        let catch_buffer = if control_rule.buffer_on_catch { buffer } else { 1.0 };
        let mut multiplier = rate_buffer * ramp::smooth(control_rule, spawners, self.anchor);
        if let Some(level) = control_rule.closure {
            multiplier = ramp::with_smooth_closure(multiplier, spawners, level * self.anchor);
        }
        ControlledFishing { total_f: self.base_f * multiplier, catch_buffer }
    }
}
