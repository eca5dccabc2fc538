//! Checks of the data, kind by kind.
//!
//! A row's origin holds its file and line; the checks add the column.

use std::collections::BTreeSet;

use super::age_tables::{self, age_table};
use super::require::Allowed::Between;
use super::require::*;
use super::settings::setting;
use super::{ageing, catches, compositions, index, measurements, size_frequencies};
use crate::stock::{Distribution, Errors, Fleet, IndexUnits, KeyValue, Observed, Origin, Stock, Year};

pub(super) fn check(stock: &Stock) -> Checked {
    age_tables::biology(stock)?;
    ageing::check(stock)?;
    for (place, fleet) in stock.fleets.iter().enumerate() {
        age_table(stock, &fleet.weight, &format!("the weight of \"{}\"", fleet.name), weighed_seasons(stock, fleet))?;
        if let Some(data) = &fleet.catches {
            catches::check(stock, fleet, data)?;
        }
        for observed in fleet.observed.iter() {
            match observed {
                Observed::Index(data) => index::check(stock, place, data)?,
                Observed::Ages(data) | Observed::Lengths(data) => {
                    compositions::check(stock, fleet, observed.kind(), data)?
                }
                Observed::Discards(data) => measurements::discards(stock, fleet, data)?,
                Observed::MeanWeights(data) => measurements::mean_weights(stock, fleet, data)?,
                Observed::SizesAtAge(data) => measurements::sizes_at_age(stock, fleet, data)?,
                Observed::SizeFrequencies(data) => size_frequencies::check(stock, fleet, data)?,
            }
        }
    }
    Ok(())
}

/// The seasons in which the model uses a fleet's weight at age.
fn weighed_seasons(stock: &Stock, fleet: &Fleet) -> BTreeSet<usize> {
    if stock.biology.weights_from_growth() {
        return BTreeSet::new();
    }
    if fleet.kills_fish() || fleet.observation_filter.compositions_in_weight {
        return (0..stock.calendar.seasons()).collect();
    }
    let biomass_index = fleet.index().filter(|index| index.units == IndexUnits::Biomass);
    let observations = biomass_index.into_iter().flat_map(|index| &index.observations);
    observations.map(|observation| stock.calendar.moment(observation.month).season).collect()
}

pub(super) fn season_exists(stock: &Stock, season: usize, origin: &Origin) -> Checked {
    Between(1.0, stock.calendar.seasons() as f64).check(season as f64 + 1.0, "the season", &origin.column("season"))
}

pub(super) fn year_exists(stock: &Stock, year: Year, what: &str, origin: &Origin) -> Checked {
    let years = Between(stock.calendar.first_year.into(), stock.calendar.last_year.into());
    years.check(year.into(), &format!("the year of {what}"), &origin.column("year"))
}

/// Checks each key of a distribution against the range that it declares.
pub(super) fn distribution<D: Distribution + ?Sized>(stock: &Stock, section: &str, errors: &Errors<D>) -> Checked {
    for (key, value) in errors.settings() {
        if let KeyValue::Number(allowed) = key.value {
            setting(stock, &format!("{section}.{}", key.name), value, allowed)?;
        }
    }
    Ok(())
}
