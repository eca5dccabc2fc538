//! Fishing in several areas. Each area's fish meet only that area's fleets, so F is solved area by area.

use autodiff::Array;

use super::season_fishing::{AvailableStock, Fished};
use crate::model::Tensor;
use crate::stock::Dimension::Area;

/// The season in all areas. `efforts` has an entry for each fishery. `fish` is given the stock of one area, and those
/// entries with `idle` in place of each fishery that is elsewhere.
pub fn fish_each_area<'g, Effort: Copy>(
    stock: &AvailableStock<'_, 'g>,
    efforts: &[Effort],
    idle: Effort,
    fish: impl Fn(&AvailableStock<'_, 'g>, Vec<Effort>) -> Fished<'g>,
) -> Fished<'g> {
    let in_area = |area: usize| {
        let numbers = stock.numbers.in_area(area);
        let other_mortality = stock.other_mortality.in_area(area).broadcast(numbers.shape());
        let fleets = efforts.iter().zip(stock.fleets);
        let present = fleets.map(|(&effort, fleet)| if fleet.area == area { effort } else { idle });
        fish(&AvailableStock { numbers, other_mortality, ..*stock }, present.collect())
    };
    let areas: Vec<Fished> = (0..stock.numbers.shape().size(Area)).map(in_area).collect();

    let joined =
        |part: fn(&Fished<'g>) -> Tensor<'g>| Tensor::concat(Area, &areas.iter().map(part).collect::<Vec<_>>());
    let fisheries = || stock.fleets.iter().enumerate().map(|(fishery, fleet)| (fishery, &areas[fleet.area]));
    let penalties: Vec<Array> = areas.iter().filter_map(|fished| fished.crash_penalty).collect();
    Fished {
        apical_f: fisheries().map(|(fishery, fished)| fished.apical_f[fishery]).collect(),
        solved_catches: fisheries().map(|(fishery, fished)| fished.solved_catches[fishery]).collect(),
        mortality: joined(|fished| fished.mortality),
        fish_years: joined(|fished| fished.fish_years),
        survivors: joined(|fished| fished.survivors),
        crash_penalty: penalties.into_iter().reduce(|total, penalty| total + penalty),
    }
}
