//! Caps on a year's planned catches, and their allocation among groups of fleets.

use autodiff::Array;

use crate::advice::recorded::Recorded;
use crate::advice::reference_points::relative_f::ByFisheryAndSeason;
use crate::model::RecordedModel;
use crate::stock::Year;

/// The slope of the logistic that joins a catch to its cap, per unit of their ratio.
const CAP_SHARPNESS: f64 = 1000.0;
/// Added to a group's catch, so that a group with none keeps none.
const TINY_CATCH: f64 = 1e-30;

/// Applies each fleet's cap, then each area's, then the cap on all fleets, and then the allocation.
pub fn apply<'g>(model: &RecordedModel<'g>, year: Year, catches: &mut ByFisheryAndSeason<'g>) {
    let limits = &model.stock.projection.limits;
    for (place, fishery) in model.stock.fisheries().enumerate() {
        if let Some(&cap) = limits.fleet_caps.get(&fishery.fleet_index) {
            hold_under(model, catches, &[place], cap);
        }
    }
    for (&area, &cap) in &limits.area_caps {
        let in_area = model.stock.fisheries().filter(|fishery| fishery.fleet.area == area);
        hold_under(model, catches, &in_area.map(|fishery| fishery.index).collect::<Vec<_>>(), cap);
    }
    if let Some(cap) = limits.total_cap {
        let fisheries: Vec<usize> = (0..catches.len()).collect();
        hold_under(model, catches, &fisheries, cap);
    }
    if let Some((_, shares)) = limits.allocation.range(..=year).next_back() {
        allocate(model, catches, shares);
    }
}

/// Multiplies every catch.
pub fn scale<'g>(catches: &mut [Vec<Option<Array<'g>>>], factor: Array<'g>) {
    for catch in catches.iter_mut().flatten().flatten() {
        *catch = *catch * factor;
    }
}

/// Divides the catches of some fisheries by a smooth `max(1, C / cap)`, where `C` is their sum.
fn hold_under<'g>(model: &RecordedModel<'g>, catches: &mut ByFisheryAndSeason<'g>, fisheries: &[usize], cap: f64) {
    let ratio = total_of(model, catches, fisheries) / cap;
    let is_under = ((1.0 - ratio) * CAP_SHARPNESS).logistic();
    let factor = 1.0 / (is_under + (1.0 - is_under) * ratio);
    for &fishery in fisheries {
        scale(&mut catches[fishery..=fishery], factor);
    }
}

/// Scales each group's catch to its share of all groups' catch, which stays the same.
fn allocate<'g>(model: &RecordedModel<'g>, catches: &mut ByFisheryAndSeason<'g>, shares: &[f64]) {
    let groups = &model.stock.projection.limits.groups;
    let mut members = vec![Vec::new(); shares.len()];
    for (place, fishery) in model.stock.fisheries().enumerate() {
        if let Some(group) = groups.get(&fishery.fleet_index).and_then(|&group| members.get_mut(group)) {
            group.push(place);
        }
    }
    let group_catches: Vec<_> = members.iter().map(|fisheries| total_of(model, catches, fisheries)).collect();
    let catch_per_share = model.graph.total(&group_catches) / shares.iter().sum::<f64>();
    for (group, fisheries) in members.iter().enumerate() {
        for &fishery in fisheries {
            let factor = shares[group] * catch_per_share / (group_catches[group] + TINY_CATCH);
            scale(&mut catches[fishery..=fishery], factor);
        }
    }
}

fn total_of<'g>(model: &RecordedModel<'g>, catches: &ByFisheryAndSeason<'g>, fisheries: &[usize]) -> Array<'g> {
    let parts: Vec<_> = fisheries.iter().flat_map(|&fishery| catches[fishery].arrays()).collect();
    model.graph.total(&parts)
}
