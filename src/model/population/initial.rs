//! The population at the start of the first year: an equilibrium with departures, or numbers that are parameters.

use autodiff::Array;

use super::conditions::Conditions;
use super::settlement::Waiting;
use super::state::State;
use super::year::step;
use super::year_result::YearResult;
use crate::model::recruitment::annual::Recruits;
use crate::model::{FishingMortality, RecordedModel, Tensor};
use crate::stock::Dimension::{Age, Settlement};
use crate::stock::{InitialNumbers, Stock};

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
    let expected_recruits = recruits.initial(per_recruit.spawning_biomass);
    let departures = Tensor::along(Age, recruits.initial_departures());
    let numbers = per_recruit.numbers_at_start() * expected_recruits * departures;
    let waiting = waiting_at_start(model.stock, &per_recruit.conditions, expected_recruits, departures);
    InitialState { state: State { numbers, waiting }, expected_recruits }
}

/// The recruits of the spawnings before the first year. Each gives the `equilibrium_recruits`, times the departure of its
/// year for those that settle after the first year, or at its very start.
fn waiting_at_start<'g>(
    stock: &Stock,
    conditions: &Conditions<'g>,
    equilibrium_recruits: Array<'g>,
    departures: Tensor<'g>,
) -> Waiting<'g> {
    let calendar = &stock.calendar;
    let graph = departures.graph();
    let departure = |years_before: usize, settlement: usize| {
        if calendar.settlement_delay(settlement) <= years_before {
            // Recruits that settle in a later season are not yet among the ages that depart from equilibrium.
            let is_in_first_season = calendar.settlement_moment(settlement).season == 0;
            departures.select(Age, if is_in_first_season { calendar.settlements[settlement].age } else { 0 })
        } else if stock.compatibility.loses_waiting_recruits {
            graph.scalar(0.0).into()
        } else {
            departures.select(Age, years_before)
        }
    };
    let spawning = |years_before: usize| {
        let by_settlement: Vec<Tensor> =
            (0..calendar.settlements.len()).map(|settlement| departure(years_before, settlement)).collect();
        let recruits = equilibrium_recruits * Tensor::concat(Settlement, &by_settlement);
        Waiting {
            // The equilibrium's recruits are reported, since their departure belongs to the initial ages.
            recruits: conditions.by_area_and_settlement(equilibrium_recruits),
            settlers: recruits * conditions.equilibrium_settlers(calendar),
        }
    };
    Waiting::in_turn(&(1..=calendar.longest_delay().max(1)).map(spawning).collect::<Vec<_>>())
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
    let with_recruits = |recruits: Array<'g>| State {
        numbers,
        waiting: Waiting { recruits: recruits.into(), settlers: recruits.into() },
    };

    let without_recruits = with_recruits(graph.scalar(0.0));
    let first_year = step(model, without_recruits, model.initial_conditions(), fishing, |spawners| spawners);
    let spawners = first_year.result.spawning_biomass;
    let year_before = model.stock.calendar.first_year - 1;
    InitialState {
        state: with_recruits(recruits.actual(&[], year_before, spawners)),
        expected_recruits: recruits.expected(&[], year_before, spawners),
    }
}
