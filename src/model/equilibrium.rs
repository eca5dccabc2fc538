//! The population that one recruit a year settles into.

use autodiff::Array;

use super::conditions::Conditions;
use super::year::{Outcome, Season, total_mortality};
use crate::stock::{PlusGroup, Stock};

/// The fixed point of the yearly step under constant conditions, for one recruit a year. `rate` is asked for each
/// fishery and season.
pub fn per_recruit<'g>(
    stock: &Stock,
    conditions: Conditions<'g>,
    rate: impl Fn(usize, usize) -> Option<Array<'g>>,
) -> Outcome<'g> {
    let (calendar, graph) = (&stock.calendar, conditions.weight.graph());
    let settlement_season = calendar.moment(calendar.settlement_month).season;
    let present = |season: usize| {
        let ages = (0..calendar.ages()).map(|age| f64::from(age > 0 || season >= settlement_season));
        graph.constant(&ages.collect::<Vec<_>>())
    };
    let seasons = 0..calendar.seasons();
    let rates = |season: usize| (0..conditions.gears.len()).map(|fishery| rate(fishery, season)).collect::<Vec<_>>();
    let mortalities: Vec<Array> =
        seasons.clone().map(|season| total_mortality(&conditions, season, &rates(season))).collect();
    let losses: Vec<Array> = seasons.clone().map(|s| mortalities[s] * calendar.duration(s) * present(s)).collect();
    let yearly = graph.total(&losses);
    let survivorship = (yearly - yearly.row_cumsum(calendar.ages())).exp();
    let last_rate = mortalities[seasons.len() - 1].at(calendar.plus_age);
    let plus_group =
        survivorship.at(calendar.plus_age) * plus_group_sum(stock, yearly.at(calendar.plus_age), last_rate);
    let mut numbers = graph.concat(&[survivorship.slice(0..calendar.plus_age), plus_group]);
    let pass_season = |season: usize| {
        let start = numbers * present(season);
        numbers = numbers * (-losses[season]).exp();
        Season::at_rates(start, mortalities[season], calendar.duration(season), rates(season))
    };
    let seasons: Vec<Season> = seasons.map(pass_season).collect();
    let spawning = calendar.moment(calendar.spawning_month);
    let spawning_biomass = seasons[spawning.season].numbers_after(spawning.elapsed).dot(conditions.fecundity);
    Outcome { conditions, seasons, spawning_biomass, recruits: graph.scalar(1.0) }
}

/// The size of the plus group for each fish that enters it.
fn plus_group_sum<'g>(stock: &Stock, yearly_loss: Array<'g>, last_season_rate: Array<'g>) -> Array<'g> {
    let series = |loss: Array<'g>| 1.0 / (1.0 - (-loss).exp());
    if stock.biology.plus_group == PlusGroup::Exact || stock.calendar.seasons() == 1 {
        return series(yearly_loss);
    }
    let in_tail = (yearly_loss * (-2.0 * stock.calendar.plus_age as f64)).exp();
    (1.0 - in_tail) * series(yearly_loss) + in_tail * series(last_season_rate)
}
