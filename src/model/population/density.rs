//! Density dependence: each year's parameters follow the population with which the year starts.
//!
//! A year's conditions are then known only once the year before has been recorded. Only a model that has such a link
//! takes this path.

use autodiff::Array;

use super::conditions::Conditions;
use super::state::State;
use super::year::step;
use super::year_result::YearResult;
use crate::model::parameters::recorded::Densities;
use crate::model::recruitment::annual::Recruits;
use crate::model::{FishingMortality, RecordedModel, Tensor};
use crate::stock::Year;

/// What a year's conditions depend on, apart from the parameters.
#[derive(Clone, Copy)]
pub struct YearStart<'g> {
    pub state: State<'g>,
    /// Of the year before.
    pub spawning_biomass: Array<'g>,
    /// Of the year before. They weight the plus group's length.
    pub numbers_in_last_season: Tensor<'g>,
}

impl<'g> YearStart<'g> {
    /// Where the `previous` year has left the population in `state`.
    pub fn after(previous: &YearResult<'g>, state: State<'g>) -> Self {
        let numbers_in_last_season = previous.numbers_in_last_season();
        Self { state, spawning_biomass: previous.spawning_biomass, numbers_in_last_season }
    }

    /// The same with each array replaced, always in the same order.
    pub fn map<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> YearStart<'h> {
        YearStart {
            state: self.state.map(replace),
            spawning_biomass: replace(self.spawning_biomass),
            numbers_in_last_season: self.numbers_in_last_season.map(replace),
        }
    }
}

/// A model along one course of the population. It knows the densities of the years that it has entered.
#[derive(Clone)]
pub struct DensityDependent<'g> {
    pub model: RecordedModel<'g>,
    pub recruits: Recruits<'g>,
    /// In the initial equilibrium.
    initial_spawners: Array<'g>,
    initial_biomass: Array<'g>,
    initial_numbers: Array<'g>,
}

impl<'g> DensityDependent<'g> {
    /// `None` if no parameter depends on density. The initial equilibrium is `per_recruit` times `initial_recruits`.
    pub(super) fn new(
        model: &RecordedModel<'g>,
        recruits: &Recruits<'g>,
        per_recruit: &YearResult<'g>,
        initial_recruits: Array<'g>,
    ) -> Option<Self> {
        model.stock.depends_on_density().then(|| Self {
            model: model.clone(),
            recruits: recruits.clone(),
            initial_spawners: initial_recruits * per_recruit.spawning_biomass,
            initial_biomass: initial_recruits * per_recruit.biomass_from(model.stock.calendar.summary_age),
            initial_numbers: initial_recruits * summary_numbers(model, per_recruit),
        })
    }

    /// Sets a year's parameters from the population at its start, as in Stock Synthesis 3.30:
    ///
    /// `x = ln(value / its value in the initial equilibrium)`, or the year's recruitment `deviation`
    ///
    /// Summary biomass and numbers leave out the year's own spawning. Their weights are those of the year's
    /// `conditions` at the densities of the year before, since the year's own are yet to be found.
    pub fn enter(
        &mut self,
        year: Year,
        start: YearStart<'g>,
        deviation: Array<'g>,
        conditions: impl Fn(&RecordedModel<'g>) -> Conditions<'g>,
    ) {
        let model = &mut self.model;
        let stock = model.stock;
        if let Some(&earlier) = model.values.densities.get(&(year - 1)) {
            model.values.densities.insert(year, earlier);
        } else {
            model.values.densities.remove(&year);
        }
        let no_recruits = model.graph.scalar(0.0);
        let opening =
            step(model, start.state, conditions(model), |_, _| FishingMortality::None, |_| no_recruits).result;
        let densities = Densities {
            spawning_biomass: (start.spawning_biomass / self.initial_spawners).ln(),
            recruitment_deviation: deviation,
            summary_biomass: (opening.biomass_from(stock.calendar.summary_age) / self.initial_biomass).ln(),
            summary_numbers: (summary_numbers(model, &opening) / self.initial_numbers).ln(),
        };
        model.values.densities.insert(year, densities);

        if stock.selectivity_depends_on_density() {
            model.renew_selectivities(year);
        }
        if stock.recruitment_depends_on_density() || stock.recruitment.renewal_years.contains(&year) {
            self.recruits = Recruits::new(model);
        }
    }
}

/// At the start of the year.
fn summary_numbers<'g>(model: &RecordedModel<'g>, year: &YearResult<'g>) -> Array<'g> {
    (year.numbers_at_start() * model.age_indicator(|age| age >= model.stock.calendar.summary_age)).sum()
}
