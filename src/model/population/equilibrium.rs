//! The population that one recruit a year settles into.

use autodiff::Array;

use super::conditions::Conditions;
use super::season::{Season, fishing_mortality, total_mortality};
use super::year::{YearResult, each_sex};
use crate::model::fishing::pope;
use crate::stock::{FishingEquation, PlusGroup, Stock};

/// The fixed point of the yearly step under constant conditions, for one recruit a year. `rate` is asked for each
/// fishery and season.
pub fn per_recruit<'g>(
    stock: &Stock,
    conditions: Conditions<'g>,
    rate: impl Fn(usize, usize) -> Option<Array<'g>>,
) -> YearResult<'g> {
    let (calendar, graph) = (&stock.calendar, conditions.weight.graph());
    let settlement_season = calendar.moment(calendar.settlement_month).season;
    let present = |season: usize| {
        let ages =
            (0..calendar.ages()).map(|age| f64::from((age, season) >= (calendar.settlement_age, settlement_season)));
        graph.constant(&ages.collect::<Vec<_>>().repeat(calendar.sexes))
    };
    let seasons = 0..calendar.seasons();
    let rates = |season: usize| (0..conditions.fleets.len()).map(|fishery| rate(fishery, season)).collect::<Vec<_>>();
    // Under the mid-season equation, also what a rate of 1 takes of each fish.
    let deaths = |season: usize| match stock.fishing.equation {
        FishingEquation::Continuous => (total_mortality(&conditions, season, &rates(season)), None),
        FishingEquation::MidSeason => {
            let (natural, duration) = (conditions.natural_mortality[season], calendar.duration(season));
            let asked = fishing_mortality(&conditions, &rates(season));
            let cut = pope::equilibrium_cut(asked, stock.fishing.max_rate);
            (pope::mortality(natural, asked * cut, duration), Some(cut * (natural * (-0.5 * duration)).exp()))
        }
    };
    let (mortalities, exposures): (Vec<_>, Vec<_>) = seasons.clone().map(deaths).unzip();
    // The rate that loses as many of the whole stock.
    let overall = |season: usize| {
        let Some(&share) = conditions.availability.get(season) else { return mortalities[season] };
        let (natural, duration) = (conditions.natural_mortality[season], calendar.duration(season));
        natural - (1.0 - share + share * ((natural - mortalities[season]) * duration).exp()).ln() / duration
    };
    let losses: Vec<Array> = seasons.clone().map(|s| overall(s) * calendar.duration(s) * present(s)).collect();
    let entry = conditions.entry(calendar, settlement_season);
    let mut numbers = each_sex(calendar, graph.total(&losses), |sex, yearly| {
        let survivorship = (yearly - yearly.row_cumsum(calendar.ages())).exp() * entry.at(sex);
        let last_rate = overall(seasons.len() - 1).at(sex * calendar.ages() + calendar.plus_age);
        let plus_group =
            survivorship.at(calendar.plus_age) * plus_group_sum(stock, yearly.at(calendar.plus_age), last_rate);
        graph.concat(&[survivorship.slice(0..calendar.plus_age), plus_group])
    });
    let pass_season = |season: usize| {
        let whole = numbers * present(season);
        let start = conditions.available(whole, season);
        numbers = numbers * (-losses[season]).exp();
        let during = Season::at_rates(start, mortalities[season], calendar.duration(season), rates(season));
        Season { fish_years: exposures[season].map_or(during.fish_years, |share| start * share), ..during }.within(
            whole,
            &conditions,
            season,
        )
    };
    let seasons: Vec<Season> = seasons.map(pass_season).collect();
    let spawning = calendar.moment(calendar.spawning_month);
    let spawning_biomass = seasons[spawning.season].numbers_after(spawning.elapsed).dot(conditions.fecundity);
    YearResult { conditions, seasons, spawning_biomass, spawned: graph.scalar(1.0), recruits: graph.scalar(1.0) }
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
