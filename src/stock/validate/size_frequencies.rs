//! Checks of a fleet's size frequencies by one method.

use super::compositions::{has_lengths, in_bins};
use super::require::Allowed::NotNegative;
use super::require::*;
use crate::stock::{Fleet, ObservationKind, SizeFrequencies, SizeMeasure, SizeMethod, Stock};

pub(super) fn check(stock: &Stock, fleet: &Fleet, sizes: &SizeFrequencies) -> Checked {
    let section = sizes.section(&fleet.name);
    has_lengths(stock, "size frequencies", &stock.locate(&section))?;
    method(stock, &sizes.method)?;
    let settings = &sizes.compositions;
    let keeps_bins = settings.tail_compression.is_none()
        && settings.combined_bins + settings.merged_bins + settings.omitted_bins == 0;
    ensure(keeps_bins && settings.by_part.is_empty(), || {
        let problem = stock
            .locate(&section)
            .error("size frequencies are fitted in their method's bins, for every part of the catch");
        problem.help("leave out tail_compression, combined_bins, merged_bins, omitted_bins and a part's own settings")
    })?;
    in_bins(stock, fleet, ObservationKind::SizeFrequencies, &section, &sizes.method.bins, settings)
}

fn method(stock: &Stock, method: &SizeMethod) -> Checked {
    let name = &method.name;
    let origin = stock.locate(&format!("size_methods.{name}"));
    for &edge in &method.bins {
        NotNegative.check(edge, &format!("the lower edge of a bin of the size method \"{name}\""), &origin)?;
    }
    ensure(method.bins.len() > 1 && method.bins.is_sorted_by(|smaller, larger| smaller < larger), || {
        origin.error(format!("the size method \"{name}\" needs two or more bins, in rising order"))
    })?;
    let is_of_length = method.unit.measure() == SizeMeasure::Length;
    ensure(!(is_of_length && method.in_biomass), || {
        origin.error(format!("the size method \"{name}\" is in biomass, so its bins must be of weight"))
    })?;
    let last_edge = method.unit.to_metric(method.bins[method.bins.len() - 1]);
    ensure(!is_of_length || stock.dimensions.length_bins.iter().any(|&edge| edge >= last_edge), || {
        let problem = origin.error(format!("the last bin of the size method \"{name}\" starts above the population's"));
        problem.help("extend the population's length bins, or merge the method's last bins")
    })
}
