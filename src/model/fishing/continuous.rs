//! Fishing that goes on through the season, beside natural mortality.

use autodiff::Array;

use super::forecast_f;
use super::hybrid_f::{CatchEquation, Target};
use super::season_fishing::{AvailableStock, Fished, FishingMortality};
use crate::model::Tensor;

/// `Z(a) = M(a) + F(a)`, where each fishery's apical F is known (Baranov 1918).
pub fn at_known_f<'g>(stock: &AvailableStock<'_, 'g>, apical_f: Vec<Option<Array<'g>>>) -> Fished<'g> {
    stock.at_mortality(stock.other_mortality + stock.fishing_mortality(&apical_f), apical_f)
}

/// The season under the known F of some fisheries, and the F that takes the catches of the others. With `fused`, the
/// hybrid method runs as one kernel where it can.
pub fn fish<'g>(stock: &AvailableStock<'_, 'g>, fishing: &[FishingMortality<'g>], fused: bool) -> Fished<'g> {
    let mut apical_f: Vec<_> = fishing.iter().map(|fishery| fishery.known()).collect();
    let catches = FishingMortality::catch_targets(fishing);
    if catches.is_empty() {
        return at_known_f(stock, apical_f);
    }

    let graph = stock.numbers.graph();
    let at_age = |values: Array<'g>| Tensor::new(values, stock.numbers.shape());
    let numbers = stock.numbers.values();
    let known_fishing = stock.fishing_mortality(&apical_f);
    let known_mortality = (stock.other_mortality + known_fishing).values();
    let targets: Vec<Target> = catches.iter().map(|&(fishery, catch)| stock.target(fishery, catch)).collect();
    let equation = CatchEquation {
        duration: stock.duration,
        max_rate: stock.settings.max_rate,
        refinements: stock.settings.refinements,
    };

    let starting_f: Option<Vec<Array>> = catches.iter().map(|(_, catch)| catch.starting_f).collect();
    if let Some(starting_f) = starting_f {
        let solution = forecast_f::solve(equation, numbers, known_mortality, &targets, graph.concat(&starting_f));
        for (place, &(fishery, _)) in catches.iter().enumerate() {
            apical_f[fishery] = Some(solution.apical_f.at(place));
        }
        return stock.at_mortality(at_age(solution.mortality), apical_f);
    }

    let solved_fleets = || catches.iter().map(|&(fishery, _)| &stock.fleets[fishery]);
    let has_estimated_f = fishing.iter().any(|fishery| matches!(fishery, FishingMortality::Estimated(_)));
    let has_multiplier = solved_fleets().any(|fleet| fleet.multiplier.is_some());
    let other_mortality = stock.other_mortality.values();
    let solution = if has_multiplier || (has_estimated_f && !fused) {
        let multipliers: Vec<Array> = solved_fleets().map(|fleet| fleet.recorded(graph.scalar(1.0))).collect();
        equation.beside(numbers, other_mortality, known_fishing.values(), graph.concat(&multipliers), &targets)
    } else if has_estimated_f {
        equation.fused(numbers, other_mortality, Some(known_fishing.values()), &targets)
    } else if fused {
        equation.fused(numbers, known_mortality, None, &targets)
    } else {
        equation.plain(numbers, known_mortality, &targets)
    };
    let mut solved_catches = vec![None; fishing.len()];
    for (place, &(fishery, catch)) in catches.iter().enumerate() {
        apical_f[fishery] = Some(solution.apical_f.at(place));
        solved_catches[fishery] = Some((solution.catches.at(place), catch.measure));
    }
    Fished {
        apical_f,
        solved_catches,
        mortality: at_age(solution.mortality),
        fish_years: at_age(solution.fish_years),
        survivors: at_age(solution.survivors),
        crash_penalty: None,
    }
}
