//! The one step of the population: spawn, settle, die, grow a year older.

use autodiff::Array;

use super::conditions::Conditions;
use super::season::Season;
use super::state::{State, one_year_older, settle};
use super::year_result::YearResult;
use crate::model::{FishingMortality, RecordedModel, Tensor};

/// A year, and the state in which it leaves the population.
pub struct Step<'g> {
    pub result: YearResult<'g>,
    pub next: State<'g>,
}

/// `B = sum over a of N(a) fecundity(a)`, from the numbers at the time of spawning.
pub fn spawning_biomass<'g>(numbers: Tensor<'g>, conditions: &Conditions<'g>) -> Array<'g> {
    numbers.dot(conditions.fecundity)
}

/// Takes the population through a year, in the order of Methot and Wetzel (2013, appendix A). `fishing` is asked for
/// each fishery and season, and `recruit` turns spawning biomass into recruits.
pub fn step<'g>(
    model: &RecordedModel<'g>,
    state: State<'g>,
    conditions: Conditions<'g>,
    fishing: impl Fn(usize, usize) -> FishingMortality<'g>,
    recruit: impl Fn(Array<'g>) -> Array<'g>,
) -> Step<'g> {
    let calendar = &model.stock.calendar;
    let spawning = calendar.spawning();
    let settlement = calendar.settlement();
    let spawns_at_season_start = spawning.elapsed == 0.0;
    let settlers_per_recruit = conditions.settlers_per_recruit(calendar, spawning.season);

    let mut numbers = state.numbers;
    let mut spawners = model.graph.scalar(0.0);
    let mut spawned = model.graph.scalar(0.0);
    let mut seasons = Vec::new();
    for season in 0..calendar.seasons() {
        if season == settlement.season && calendar.settles_next_year() {
            numbers = settle(calendar, numbers, state.settlers);
        }
        if season == spawning.season && spawns_at_season_start {
            spawners = spawning_biomass(numbers, &conditions);
            spawned = recruit(spawners);
        }
        if season == settlement.season && !calendar.settles_next_year() {
            numbers = settle(calendar, numbers, spawned * settlers_per_recruit);
        }
        let fisheries: Vec<_> = (0..conditions.fleets.len()).map(|fishery| fishing(fishery, season)).collect();
        let passed = Season::new(model, &conditions, season, numbers, &fisheries);
        if season == spawning.season && !spawns_at_season_start {
            spawners = spawning_biomass(passed.numbers_after(spawning.elapsed), &conditions);
            spawned = recruit(spawners);
        }
        numbers = passed.survivors;
        seasons.push(passed);
    }

    let next = State { numbers: one_year_older(numbers), recruits: spawned, settlers: spawned * settlers_per_recruit };
    let recruits = if calendar.settles_next_year() { state.recruits } else { spawned };
    Step { result: YearResult { conditions, seasons, spawning_biomass: spawners, spawned, recruits }, next }
}
