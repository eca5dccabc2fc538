//! Picks the changes of coordinates that suit a stock.

use super::catch_gap::CatchGap;
use super::centred_recruitment;
use super::linear_combination::LinearCombination;
use super::r0_tail::R0Tail;
use super::selectivity_levels::SelectivityLevels;
use crate::model::{ObjectiveKind, ParameterMap, ParameterValues, Space};
use crate::stock::Stock;

impl ParameterMap {
    /// Unconstrained coordinates in which a random walk in F stays straight across years without catch.
    pub fn across_catch_gaps(stock: &Stock) -> Self {
        let catch_gaps = stock.fisheries().flat_map(|fishery| CatchGap::of_fishery(stock, fishery.catches)).collect();
        Self { catch_gaps, ..Self::new(stock, Space::Unconstrained) }
    }

    /// The unconstrained coordinates that suit sampling around `point`, and the point's position in them.
    pub fn for_sampling(stock: &Stock, point: &ParameterValues, purpose: ObjectiveKind) -> (Self, Vec<f64>) {
        let mut map = Self::across_catch_gaps(stock);
        let mut position = map.locate(stock, point);
        map.centred_series = centred_recruitment::suitable_series(stock, point);
        if map.centred_series.is_some() {
            map.linear_combinations.extend(LinearCombination::of_initial_regime(stock, point));
        }
        for index in stock.fleets.iter().filter_map(|fleet| fleet.index()) {
            map.linear_combinations.extend(LinearCombination::of_catchability(stock, index, point));
        }
        for fleet in &stock.fleets {
            map.selectivity_levels.extend(SelectivityLevels::of_fleet(stock, fleet, point));
        }

        let of_levels: Vec<_> = map.selectivity_levels.iter().flat_map(|levels| levels.locate(stock)).collect();
        for block in &map.blocks {
            let places = block.coordinates.clone();
            if map.centred_series == Some(block.id) {
                position[places].copy_from_slice(&centred_recruitment::locate(stock, block.id, point, purpose));
            } else if let Some(combination) = map.linear_combination_of(block.id) {
                position[places.start] = combination.locate(stock, point);
            } else if let Some(&(_, coordinate)) = of_levels.iter().find(|(id, _)| *id == block.id) {
                position[places.start] = coordinate;
            }
        }
        (map, position)
    }

    /// Draws in the upper tail of ln R0 about `mode`, which stays where it is. `sd` gives a coordinate's spread there.
    ///
    /// This applies only beside centred recruitment. Beside deviations, ln R0 is tightly tied to other coordinates, and
    /// is better left straight.
    pub fn compress_r0_tail(&mut self, stock: &Stock, mode: &[f64], sd: impl Fn(usize) -> f64) {
        if self.centred_series.is_none() {
            return;
        }
        let Some(ln_r0) = &stock.recruitment.ln_r0 else { return };
        if let Some(block) = self.blocks.iter_mut().find(|block| block.id == ln_r0.base) {
            let place = block.coordinates.start;
            block.r0_tail = Some(R0Tail { centre: mode[place], scale: sd(place) });
        }
    }
}
