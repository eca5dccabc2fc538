//! The population at the start of the first year: an equilibrium with departures, or numbers that are parameters.

use autodiff::Array;

use super::state::State;
use super::year::step;
use super::year_result::YearResult;
use crate::model::recruitment::annual::Recruits;
use crate::model::{FishingMortality, RecordedModel, Tensor};
use crate::stock::Dimension::Age;
use crate::stock::InitialNumbers;

pub struct InitialState<'g> {
    pub state: State<'g>,
    /// The recruits of each year before the first, with no deviation.
    pub expected_recruits: Array<'g>,
}

/// With `n(a)` the equilibrium's numbers per recruit, R its recruits, and `d(a)` the bias-adjusted deviation of the
/// year in which age `a` was spawned (Methot and Wetzel 2013, appendix A):
///
/// `N(a) = R n(a) exp(d(a))`
pub fn from_equilibrium<'g>(
    model: &RecordedModel<'g>,
    recruits: &Recruits<'g>,
    per_recruit: &YearResult<'g>,
) -> InitialState<'g> {
    let calendar = &model.stock.calendar;
    let expected_recruits = recruits.initial(per_recruit.spawning_biomass);
    let departures = Tensor::along(Age, recruits.initial_departures());
    let numbers = per_recruit.numbers_at_start() * expected_recruits * departures;

    // Recruits that settle later in the first year are not yet among the ages that depart from equilibrium.
    let settlement_season = calendar.settlement().season;
    let settling_age = if settlement_season == 0 { calendar.settlements[0].age } else { 0 };
    let waiting = expected_recruits * departures.select(Age, settling_age);
    let settlers = waiting * per_recruit.conditions.settlers_per_recruit(calendar, settlement_season);
    // The first year reports the equilibrium's recruits, since their departure belongs to the initial ages.
    let state = State { numbers, recruits: expected_recruits, settlers };
    InitialState { state, expected_recruits }
}

/// Ages 2 and older are parameters, as in ASAP (Legault and Restrepo 1998). No earlier spawning is known, so age 1 comes
/// from the spawning biomass of the first year itself, without that age. `fishing` is that of the first year.
pub fn from_parameters<'g>(
    model: &RecordedModel<'g>,
    initial: &InitialNumbers,
    recruits: &Recruits<'g>,
    fishing: impl Fn(usize, usize) -> FishingMortality<'g>,
) -> InitialState<'g> {
    let graph = model.graph;
    let mut at_age = vec![graph.constant(&[0.0; InitialNumbers::FIRST_AGE])];
    at_age.extend(initial.numbers.iter().map(|&id| model.values.natural(id)));
    let numbers = Tensor::along(Age, graph.concat(&at_age)).broadcast(model.stock.dimensions.at_age());
    let with_recruits = |recruits: Array<'g>| State { numbers, recruits, settlers: recruits.into() };

    let without_recruits = with_recruits(graph.scalar(0.0));
    let first_year = step(model, without_recruits, model.initial_conditions(), fishing, |spawners| spawners);
    let spawners = first_year.result.spawning_biomass;
    let year_before = model.stock.calendar.first_year - 1;
    InitialState {
        state: with_recruits(recruits.actual(&[], year_before, spawners)),
        expected_recruits: recruits.expected(&[], year_before, spawners),
    }
}
