//! The one step of the population: spawn, settle, die, change sex, move, grow a year older.

use autodiff::Array;

use super::conditions::Conditions;
use super::season::Season;
use super::season_end::SeasonEnd;
use super::settlement::{Waiting, settle};
use super::state::State;
use super::year_result::YearResult;
use crate::model::{FishingMortality, RecordedModel, Tensor};
use crate::stock::Dimension::Sex;
use crate::stock::Year;

/// A year, and the state in which it leaves the population.
pub struct Step<'g> {
    pub result: YearResult<'g>,
    pub next: State<'g>,
}

/// `B = sum over a of N(a) fecundity(a)`, from the numbers at the time of spawning.
pub fn spawning_biomass<'g>(numbers: Tensor<'g>, conditions: &Conditions<'g>) -> Array<'g> {
    if conditions.males_spawn {
        return numbers.dot(conditions.fecundity);
    }
    numbers.at(Sex, 0).dot(conditions.fecundity.at(Sex, 0))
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

    let spawns_at_season_start = spawning.elapsed == 0.0;

    let end_of = |season: usize| SeasonEnd::new(model.stock, season, &conditions.transitions[season]);
    // Those of the first season were carried at the end of the year before.
    let carried_into = |season: usize, settlers: Tensor<'g>| match season {
        0 => settlers,
        _ => end_of(season - 1).carry_settlers(settlers, |time| calendar.settlement_moment(time).season == season),
    };

    let mut numbers = state.numbers;
    let mut spawners = model.graph.scalar(0.0);
    let mut spawned = model.graph.scalar(0.0);
    let mut seasons = Vec::new();
    for season in 0..calendar.seasons() {
        let enters_after = |delay: usize, settlement: usize| {
            calendar.settlement_moment(settlement).season == season && calendar.settlement_delay(settlement) == delay
        };
        for delay in 1..=calendar.longest_delay() {
            let settlers = carried_into(season, state.waiting.earlier_by(delay - 1).settlers);
            numbers = settle(calendar, numbers, settlers, |settlement| enters_after(delay, settlement));
        }
        if season == spawning.season && spawns_at_season_start {
            spawners = spawning_biomass(numbers, &conditions);
            spawned = recruit(spawners);
        }
        let settlers = Waiting::spawned(calendar, &conditions, spawned).settlers;
        let settlers = if season > spawning.season { carried_into(season, settlers) } else { settlers };
        numbers = settle(calendar, numbers, settlers, |settlement| enters_after(0, settlement));
        let fisheries: Vec<_> = (0..conditions.fleets.len()).map(|fishery| fishing(fishery, season)).collect();
        let passed = Season::new(model, &conditions, season, numbers, &fisheries);
        if season == spawning.season && !spawns_at_season_start {
            spawners = spawning_biomass(passed.numbers_after(spawning.elapsed), &conditions);
            spawned = recruit(spawners);
        }
        numbers = end_of(season).carry(passed.survivors);
        seasons.push(passed);
    }

    let latest = Waiting::spawned(calendar, &conditions, spawned);
    let waiting = end_of(calendar.seasons() - 1).carry_waiting(state.waiting.followed_by(latest));
    let next = State { numbers, waiting };
    let recruits_by_area = state.waiting.settling_with(calendar, latest.recruits);
    let recruits = recruits_by_area.sum();
    let result = YearResult { conditions, seasons, spawning_biomass: spawners, spawned, recruits, recruits_by_area };
    Step { result, next }
}

/// The [`step`] of a year of the history. See
/// [`Compatibility::first_spawning_counts_settlers`](crate::stock::Compatibility).
pub fn step_in<'g>(
    model: &RecordedModel<'g>,
    year: Year,
    state: State<'g>,
    conditions: Conditions<'g>,
    fishing: impl Fn(usize, usize) -> FishingMortality<'g>,
    recruit: impl Fn(Array<'g>) -> Array<'g>,
) -> Step<'g> {
    let calendar = &model.stock.calendar;
    if year > calendar.first_year || !model.stock.compatibility.first_spawning_counts_settlers {
        return step(model, state, conditions, fishing, recruit);
    }
    let season = calendar.spawning().season;
    let enters =
        |time: usize| calendar.settlement_delay(time) == 0 && calendar.settlement_moment(time).season == season;
    let settlers = settle(calendar, state.numbers * 0.0, state.waiting.earlier_by(0).settlers, enters);
    let added = spawning_biomass(settlers, &conditions);
    let Step { result, next } = step(model, state, conditions, fishing, |spawners| recruit(spawners + added));
    Step { result: YearResult { spawning_biomass: result.spawning_biomass + added, ..result }, next }
}
