//! Growth through the projected years.
//!
//! Where growth varies, the plus group's length depends on the numbers at age. Those are taken from a stock that has the
//! expected recruitment and is fished at the projection's own rate, before any control rule or fixed catch. Lengths
//! and weights are thus known before a catch is chosen, and the programs that choose it hold no age-length key.

use super::forecast_year::ForecastYear;
use super::projected_fishing::ProjectedFishing;
use crate::model::{GrowthByYear, History, RecordedModel, State, Tensor};
use crate::stock::CatchBasis;

pub(super) struct ProjectedGrowth<'g> {
    /// Up to the year that `state` starts.
    pub years: GrowthByYear<'g>,
    state: State<'g>,
    /// At the start of the last season before `state`.
    numbers: Tensor<'g>,
}

impl<'g> ProjectedGrowth<'g> {
    /// At the start of the first projected year.
    pub fn new(model: &RecordedModel<'g>, history: &History<'g>, state: State<'g>) -> Self {
        let last_year = model.stock.calendar.last_year;
        let numbers = history.year(last_year).numbers_in_last_season();
        Self { years: history.growth().until(model, last_year + 1, numbers), state, numbers }
    }

    /// At the start of the year after `year`.
    pub fn after(mut self, model: &RecordedModel<'g>, year: &ForecastYear<'g>, fishing: &ProjectedFishing<'g>) -> Self {
        if self.years.varies() {
            let basis = CatchBasis::ExpectedRecruitment;
            let passed = year.step_at(model, self.state, basis, &fishing.relative_f, fishing.base_f);
            self.numbers = passed.result.numbers_in_last_season();
            self.state = passed.next;
        }
        let next_year = model.stock.last_projected_year().min(year.year + 1);
        Self { years: self.years.until(model, next_year, self.numbers), ..self }
    }
}
