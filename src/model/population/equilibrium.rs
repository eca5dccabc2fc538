//! The population that one recruit a year settles into.
//!
//! It holds no equation of survival. It reads each age's survival from a [`Season`], as the history has it, and sums
//! that over a cohort's life.

use autodiff::Array;

use super::conditions::Conditions;
use super::mixing_equilibrium;
use super::season::Season;
use super::settlement::{has_settled, settle};
use super::year::spawning_biomass;
use super::year_result::YearResult;
use crate::model::Tensor;
use crate::stock::Dimension::{Age, Settlement};
use crate::stock::{PlusGroup, Stock};

/// The fixed point of the yearly step under constant conditions, for one recruit a year. `apical_f` is asked for each
/// fishery and season.
pub fn per_recruit<'g>(
    stock: &Stock,
    conditions: Conditions<'g>,
    apical_f: impl Fn(usize, usize) -> Option<Array<'g>>,
) -> YearResult<'g> {
    let calendar = &stock.calendar;
    let graph = conditions.weight.graph();
    let pass = |season: usize, numbers: Tensor<'g>| {
        let fisheries = (0..conditions.fleets.len()).map(|fishery| apical_f(fishery, season));
        Season::at_equilibrium(stock, &conditions, season, numbers, fisheries.collect())
    };

    let one_fish = Tensor::filled(graph, stock.dimensions.at_age(), 1.0);
    let loss_rates: Vec<Tensor> = (0..calendar.seasons()).map(|season| pass(season, one_fish).loss_rate()).collect();
    let settlers = conditions.equilibrium_settlers(calendar);

    let mut numbers = if conditions.transitions.iter().all(|transition| transition.is_none()) {
        survivorship(stock, &loss_rates, settlers)
    } else {
        mixing_equilibrium::numbers_at_start(stock, &conditions, &loss_rates, settlers)
    };
    let mut seasons = Vec::new();
    for season in 0..calendar.seasons() {
        // Settlers of the first season are already among the numbers at the start of the year.
        let enters = |settlement: usize| season > 0 && calendar.settlement_moment(settlement).season == season;
        numbers = settle(calendar, numbers, settlers, enters);
        let passed = pass(season, numbers);
        numbers = conditions.transitions[season].apply(passed.survivors);
        seasons.push(passed);
    }

    let spawning = calendar.spawning();
    let spawning_biomass = spawning_biomass(seasons[spawning.season].numbers_after(spawning.elapsed), &conditions);
    let recruits = graph.scalar(1.0);
    let recruits_by_area = conditions.by_area_and_settlement(recruits).sum_over(Settlement);
    YearResult { conditions, seasons, spawning_biomass, spawned: recruits, recruits, recruits_by_area }
}

/// Numbers at age at the start of the year, if fish keep their area and sex. With `Z(a)` the loss over the seasons in which age `a` has settled:
///
/// `N(a) = settlers exp(-sum of Z over the ages below a)`, times [`plus_group_factor`] at the plus age.
fn survivorship<'g>(stock: &Stock, loss_rates: &[Tensor<'g>], settlers: Tensor<'g>) -> Tensor<'g> {
    let calendar = &stock.calendar;
    let plus_age = stock.dimensions.plus_age;
    let has_settled = |season: usize| has_settled(stock, settlers.graph(), season);
    let in_season = |season: usize| loss_rates[season] * calendar.duration(season) * has_settled(season);
    let yearly_loss = (1..calendar.seasons()).fold(in_season(0), |total, season| total + in_season(season));
    let cohort = (yearly_loss - yearly_loss.cumulative_over_ages()).exp() * settlers;

    let last_season = calendar.seasons() - 1;
    let last_season_rate = loss_rates[last_season].select(Age, plus_age);
    let factor = plus_group_factor(stock, yearly_loss.select(Age, plus_age), last_season_rate);
    let plus_group = cohort.select(Age, plus_age) * factor;
    Tensor::concat(Age, &[cohort.range(Age, 0..plus_age), plus_group]) * has_settled(0)
}

/// The size of the plus group for each fish that enters it: the geometric series `1 / (1 - exp(-Z))`.
///
/// Stock Synthesis v3.30.24.2 follows ages up to three times the plus age, and sums the rest at the last season's rate.
fn plus_group_factor<'g>(stock: &Stock, yearly_loss: Tensor<'g>, last_season_rate: Tensor<'g>) -> Tensor<'g> {
    let series = |loss: Tensor<'g>| 1.0 / (1.0 - (-loss).exp());
    let last_season_is_whole_year = stock.calendar.seasons() == 1 && !stock.calendar.has_short_years();
    if stock.compatibility.plus_group == PlusGroup::Exact || last_season_is_whole_year {
        return series(yearly_loss);
    }
    let share_in_tail = (yearly_loss * (-2.0 * stock.dimensions.plus_age as f64)).exp();
    (1.0 - share_in_tail) * series(yearly_loss) + share_in_tail * series(last_season_rate)
}
