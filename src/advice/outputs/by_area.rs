//! The quantities that a stock with several areas reports for each of them. All but the ratios sum to the stock's.

use autodiff::Array;

use super::axis::Axis;
use super::quantity::{Quantity, Unit};
use crate::advice::graph::AdviceGraph;
use crate::model::{Tensor, YearResult, per_recruit};
use crate::stock::Dimension::{Age, Area, Settlement};
use crate::stock::{Anchor, CatchUnits, Stock};

/// Added to a denominator, so that an area that never holds spawners has a depletion of 0.
const TINY: f64 = 1e-300;

/// Each quantity with its values. There are none for a stock with one area.
pub fn quantities<'g>(advice: &AdviceGraph<'g>) -> Vec<(Quantity, Vec<Array<'g>>)> {
    let stock = advice.model.stock;
    if stock.dimensions.areas == 1 {
        return Vec::new();
    }
    let names = (0..stock.dimensions.areas).map(|area| stock.dimensions.area_name(area));
    let areas = Axis::named(Area, names).shared_as("area");
    let by_area = |name: &str, units: Unit, description: &str| {
        Quantity::new(&format!("{name}_by_area"), units, description).over(&areas)
    };
    let virgin = virgin_spawning_biomass(advice);
    let mut quantities = vec![(by_area("virgin_spawning_biomass", Unit::SpawningBiomass, "unfished"), vec![virgin])];

    let projected = advice.projection.iter().map(|year| &year.result);
    let results: Vec<&YearResult> = advice.history.years.iter().chain(projected).collect();
    let years = Axis::years(stock.calendar.first_year..=stock.last_projected_year()).shared_as("year");
    let mut add = |name: &str, units: Unit, description: &str, value: &dyn Fn(&YearResult<'g>) -> Array<'g>| {
        let values = results.iter().map(|year| value(year)).collect();
        quantities.push((by_area(name, units, description).over(&years), values));
    };
    let description = "numbers times fecundity, at spawning";
    add("spawning_biomass", Unit::SpawningBiomass, description, &|year| spawning_biomass(stock, year));
    let description = format!("age {} and older, at the start of the year", stock.calendar.summary_age);
    add("summary_biomass", Unit::Mass, &description, &|year| summary_biomass(stock, year));
    add("recruitment", Unit::Numbers, "by year of settlement", &|year| recruits(stock, year));
    let description = "the area's share of the year's recruits";
    add("recruit_share", Unit::Ratio, description, &|year| recruits(stock, year) / (year.recruits + TINY));
    let description = format!("{0} over the area's virgin {0}", stock.spawning_name());
    add("depletion", Unit::Ratio, &description, &|year| spawning_biomass(stock, year) / (virgin + TINY));
    add("catch", Unit::Mass, "in weight, with any dead discards", &|year| catch(stock, year));
    let total_catch = Quantity::new("catch", Unit::Mass, "in weight, with any dead discards").over(&years);
    quantities.push((total_catch, results.iter().map(|year| year.total_catch(CatchUnits::Biomass)).collect()));

    let years = Axis::years(stock.calendar.last_year + 1..=stock.last_projected_year()).shared_as("projected_year");
    let limit_catch = by_area("limit_catch", Unit::Mass, "catch in weight at the model's limit rate").over(&years);
    quantities.push((limit_catch, advice.projection.iter().map(|year| catch(stock, &year.at_limit)).collect()));
    let description = "catch in weight under the control rule and the fixed catches";
    let projected_catch = by_area("projected_catch", Unit::Mass, description).over(&years);
    quantities.push((projected_catch, advice.projection.iter().map(|year| catch(stock, &year.result)).collect()));
    quantities
}

/// The sum over all but the areas.
fn sums<'g>(stock: &Stock, values: Tensor<'g>) -> Array<'g> {
    values.sum_keeping(&[Area]).broadcast(stock.dimensions.shape(&[Area])).values()
}

/// Numbers times fecundity, at the time of spawning.
fn spawners<'g>(stock: &Stock, year: &YearResult<'g>) -> Tensor<'g> {
    let spawning = stock.calendar.spawning();
    year.seasons[spawning.season].numbers_after(spawning.elapsed) * year.conditions.fecundity
}

/// The year's spawning biomass, shared as the spawners are. Recruits that settle in the season of their own spawning are
/// among its numbers, but are not their own parents.
fn spawning_biomass<'g>(stock: &Stock, year: &YearResult<'g>) -> Array<'g> {
    let calendar = &stock.calendar;
    let graph = year.spawning_biomass.graph();
    let settles_at_once = Tensor::from_fn(graph, Settlement, calendar.settlements.len(), |settlement| {
        let season = calendar.settlement_moment(settlement).season;
        f64::from(calendar.settlement_delay(settlement) == 0 && season == calendar.spawning().season)
    });
    let is_newborn = Tensor::from_fn(graph, Age, stock.dimensions.ages(), |age| f64::from(age == 0));
    let parents = sums(stock, spawners(stock, year) * (1.0 - settles_at_once * is_newborn));
    year.spawning_biomass * (parents / (parents.sum() + TINY))
}

/// The virgin spawning biomass, shared as in the unfished equilibrium of the same year's biology and movement.
fn virgin_spawning_biomass<'g>(advice: &AdviceGraph<'g>) -> Array<'g> {
    let stock = advice.model.stock;
    let year = stock.recruitment.biology_year.unwrap_or(stock.calendar.first_year);
    let unfished = per_recruit(stock, advice.history.year(year).conditions.clone(), |_, _| None);
    advice.anchor(Anchor::Virgin) * sums(stock, spawners(stock, &unfished)) / unfished.spawning_biomass
}

fn summary_biomass<'g>(stock: &Stock, year: &YearResult<'g>) -> Array<'g> {
    let biomass = year.numbers_at_start() * year.conditions.weight;
    sums(stock, biomass.range(Age, stock.calendar.summary_age..stock.dimensions.ages()))
}

fn recruits<'g>(stock: &Stock, year: &YearResult<'g>) -> Array<'g> {
    sums(stock, year.recruits_by_area)
}

/// The weight that each area's fisheries kill, as far as it counts in the yield.
fn catch<'g>(stock: &Stock, year: &YearResult<'g>) -> Array<'g> {
    let in_area = |area: usize| {
        year.sum_over_fisheries_and_seasons(|fishery, season| {
            let fleet = &year.conditions.fleets[fishery];
            (fleet.area == area && fleet.is_in_yield).then(|| year.dead_catch(fishery, season, CatchUnits::Biomass))?
        })
    };
    year.spawning_biomass.graph().concat(&(0..stock.dimensions.areas).map(in_area).collect::<Vec<_>>())
}
