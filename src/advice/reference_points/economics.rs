//! Profit at equilibrium, and the fleets that keep their F while the others' is searched for.

use autodiff::Array;

use super::relative_f::{ByFisheryAndSeason, by_fishery_and_season};
use crate::model::{CatchMeasure, History, YearResult};
use crate::stock::{CatchUnits, Maximised, Stock};

/// The mean F, in the reference points' years, of each fishery that keeps it at MSY.
pub fn held_f<'g>(stock: &Stock, history: &History<'g>) -> ByFisheryAndSeason<'g> {
    let reference = &stock.reference;
    by_fishery_and_season(stock, |fishery, season| {
        is_held(stock, fishery).then(|| history.mean_apical_f(&reference.relative_f_years, fishery, season))?
    })
}

/// A bycatch fleet with an F of its own keeps that instead.
pub fn is_held(stock: &Stock, fishery: usize) -> bool {
    let held_fleets = &stock.reference.economics.held_fleets;
    let fishery = stock.fisheries().nth(fishery);
    fishery.is_some_and(|fishery| fishery.catches.follow_total_f() && held_fleets.contains(&fishery.fleet_index))
}

/// `profit = sum over fleets and seasons of (p R Y - c F)` (Gordon 1954), with the price `p`, the recruits `R`, the
/// retained yield per recruit `Y`, and the cost `c` of a unit of F. Bycatch that is left out of the yield has neither.
pub fn profit<'g>(stock: &Stock, per_recruit: &YearResult<'g>, recruits: Array<'g>) -> Array<'g> {
    let economics = &stock.reference.economics;
    let fleets: Vec<Option<usize>> =
        stock.fisheries().map(|fishery| fishery.catches.are_in_yield().then_some(fishery.fleet_index)).collect();
    let revenue_per_recruit = per_recruit.sum_over_fisheries_and_seasons(|fishery, season| {
        let price = *economics.prices.get(&fleets[fishery]?)?;
        Some(per_recruit.catch(fishery, season, CatchMeasure::retained(CatchUnits::Biomass))? * price)
    });
    let cost = per_recruit.sum_over_fisheries_and_seasons(|fishery, season| {
        let cost_of_f = *economics.costs.get(&fleets[fishery]?)?;
        Some(per_recruit.apical_f(fishery, season)? * cost_of_f)
    });
    recruits * revenue_per_recruit - cost
}

/// What the search for MSY maximises.
pub fn maximised<'g>(stock: &Stock, per_recruit: &YearResult<'g>, recruits: Array<'g>) -> Array<'g> {
    match stock.reference.economics.maximised {
        Maximised::Catch => per_recruit.total_catch(CatchUnits::Biomass) * recruits,
        Maximised::CatchWithAllBycatch => {
            per_recruit.catch_with_all_bycatch(CatchMeasure::dead(CatchUnits::Biomass)) * recruits
        }
        Maximised::RetainedCatch if stock.compatibility.all_bycatch_at_targets => {
            per_recruit.catch_with_all_bycatch(CatchMeasure::retained(CatchUnits::Biomass)) * recruits
        }
        Maximised::RetainedCatch => per_recruit.retained_catch() * recruits,
        Maximised::Profit => profit(stock, per_recruit, recruits),
    }
}
