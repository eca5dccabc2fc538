//! Caps on a year's planned catches, and their allocation among groups of fleets.

use autodiff::Array;

use crate::advice::reference_points::relative_f::{ByFishing, all};
use crate::model::RecordedModel;
use crate::stock::Year;

/// The slope of the logistic that joins a catch to its cap, per unit of their ratio.
const CAP_SHARPNESS: f64 = 1000.0;
/// Added to a group's catch, so that a group with none keeps none.
const GUARD: f64 = 1e-30;

/// Each fleet's cap, then the cap on all, then the allocation, which keeps the groups' sum.
pub fn apply<'g>(model: &RecordedModel<'g>, year: Year, catches: &mut ByFishing<'g>) {
    let (stock, graph, limits) = (model.stock, model.graph, &model.stock.projection.limits);
    let fleets: Vec<usize> = stock.fisheries().map(|fishery| fishery.fleet_index).collect();
    for (fishery, fleet) in fleets.iter().enumerate() {
        if let Some(&cap) = limits.fleet_caps.get(fleet) {
            hold_under(model, &mut catches[fishery..=fishery], cap);
        }
    }
    if let Some(cap) = limits.total_cap {
        hold_under(model, catches, cap);
    }
    let Some((_, shares)) = limits.allocation.range(..=year).next_back() else { return };
    let members = |group: usize| {
        (0..fleets.len()).filter(|&fishery| limits.groups.get(&fleets[fishery]) == Some(&group)).collect::<Vec<_>>()
    };
    let sum = |group: usize| {
        graph
            .total(&members(group).into_iter().flat_map(|fishery| all(&catches[fishery..=fishery])).collect::<Vec<_>>())
    };
    let sums: Vec<_> = (0..shares.len()).map(sum).collect();
    let total = graph.total(&sums) / shares.iter().sum::<f64>();
    for (group, (&share, sum)) in shares.iter().zip(sums).enumerate() {
        members(group)
            .into_iter()
            .for_each(|fishery| scale(&mut catches[fishery..=fishery], share * total / (sum + GUARD)));
    }
}

pub fn scale<'g>(catches: &mut [Vec<Option<Array<'g>>>], factor: Array<'g>) {
    catches.iter_mut().flatten().flatten().for_each(|catch| *catch = *catch * factor);
}

fn hold_under<'g>(model: &RecordedModel<'g>, catches: &mut [Vec<Option<Array<'g>>>], cap: f64) {
    let ratio = model.graph.total(&all(catches)) / cap;
    let under = ((1.0 - ratio) * CAP_SHARPNESS).logistic();
    scale(catches, 1.0 / (under + (1.0 - under) * ratio));
}
