//! The limits on the size of a model with lengths. `docs/limits.md` lists them.

use std::collections::BTreeSet;

use super::require::{Checked, MAX_LENGTH_BINS};
use super::size::{MAX_MAPPED_CELLS, at_most, groups_in_words};
use crate::stock::{Composition, Compositions, Growth, ObservationKind, Observed, Origin, Stock};

/// The cells of all the age-length keys that differ.
const MAX_KEY_CELLS: usize = 30_000_000;
/// Years, seasons, fleets, sexes and length bins.
const MAX_FLEET_LENGTHS: usize = 20_000_000;
/// Observations, each of which sees every sex at every age and length.
const MAX_SAMPLED_CELLS: usize = 20_000_000;

pub(super) fn check(stock: &Stock) -> Checked {
    let Some(growth) = stock.biology.growth.as_ref().filter(|growth| growth.spread.is_some()) else { return Ok(()) };
    let origin = stock.locate("lengths.population_bins");
    let bins = stock.dimensions.length_bins.len();
    at_most(bins, MAX_LENGTH_BINS, || "the count of the population's length bins".into(), &origin)?;
    let data_origin = stock.locate("tables.length_compositions");
    at_most(
        stock.data_length_bins.len(),
        MAX_LENGTH_BINS,
        || "the count of the data's length bins".into(),
        &data_origin,
    )?;
    age_length_keys(stock, growth, &origin)?;

    let years = (stock.calendar.first_year..=stock.last_projected_year()).count();
    let fleet_seasons = years * stock.calendar.seasons() * stock.fleets.len();
    let what = || format!("years x seasons x fleets x sexes x {bins} length bins");
    at_most(fleet_seasons * stock.dimensions.sexes * bins, MAX_FLEET_LENGTHS, what, &origin)?;
    observations(stock)?;
    maps_to_bins(stock)
}

/// From the first change in growth, every year has keys of its own.
fn age_length_keys(stock: &Stock, growth: &Growth, origin: &Origin) -> Checked {
    let changed = stock.first_change_in_growth().map_or(0, |first| (first..=stock.last_projected_year()).count());
    let keys = (1 + changed) * stock.calendar.seasons() * growth.subseasons;
    let bins = stock.dimensions.length_bins.len();
    let dimensions = &stock.dimensions;
    let ages = dimensions.ages();
    let what =
        || format!("{keys} age-length keys x {} x {ages} ages x {bins} length bins", groups_in_words(dimensions));
    at_most(keys * dimensions.cells() * bins, MAX_KEY_CELLS, what, origin)
}

fn observations(stock: &Stock) -> Checked {
    let dimensions = &stock.dimensions;
    let each = dimensions.cells() + dimensions.sexes * dimensions.length_bins.len();
    let mut origins = Vec::new();
    for fleet in &stock.fleets {
        origins.extend(fleet.index_rows().map(|row| &row.origin));
        let compositions = fleet.observed.iter().filter_map(Observed::compositions);
        origins.extend(compositions.flat_map(|samples| &samples.observations).map(|row| &row.origin));
        origins.extend(fleet.mean_weights().into_iter().flat_map(|means| &means.observations).map(|row| &row.origin));
        origins.extend(fleet.sizes_at_age().into_iter().flat_map(|means| &means.observations).map(|row| &row.origin));
    }
    let what = || "with this row, observations x (groups x ages + sexes x length bins)".into();
    for (origin, count) in origins.into_iter().zip(1..) {
        at_most(count * each, MAX_SAMPLED_CELLS, what, origin)?;
    }
    Ok(())
}

/// A matrix maps the population's lengths or ages to the bins of lengths, of sizes, or of ages at length. A fleet's
/// samples share one if they agree in their sexes, their ageing error and the tails that are merged.
fn maps_to_bins(stock: &Stock) -> Checked {
    let dimensions = &stock.dimensions;
    let what = || "with this row, the count of cells that map the population to the bins of compositions".into();
    let mut cells = 0;
    for observed in stock.fleets.iter().flat_map(|fleet| fleet.observed.iter()) {
        let Some(compositions) = observed.compositions() else { continue };
        let is_of_ages = observed.kind() == ObservationKind::Ages;
        let classes = if is_of_ages { dimensions.ages() } else { dimensions.length_bins.len() };
        let mut known = BTreeSet::new();
        for row in compositions.observations.iter().filter(|row| !is_of_ages || row.lengths.is_some()) {
            if known.insert((row.sexes as usize, row.ageing_error, tails(compositions, row))) {
                cells += dimensions.sexes * classes * row.amounts.len();
                at_most(cells, MAX_MAPPED_CELLS, what, &row.origin)?;
            }
        }
    }
    Ok(())
}

/// The first and the last bin that hold fish, if tails are merged.
fn tails(compositions: &Compositions, row: &Composition) -> Option<(usize, usize)> {
    compositions.of_part(row.part).tail_compression?;
    let has_fish = |amount: &f64| *amount > 0.0;
    row.amounts.iter().position(has_fish).zip(row.amounts.iter().rposition(has_fish))
}
