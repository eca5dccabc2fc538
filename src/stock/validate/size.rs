//! The limits on a model's size that are sums and products. `docs/limits.md` lists them.
//!
//! Each keeps what it limits to about a gigabyte.

use super::require::{Checked, ensure};
use super::size_by_length;
use crate::stock::{Calendar, Dimensions, Fleet, Origin, ParameterShape, Parameters, Stock};

/// Years, seasons and fleets. Each takes some kilobytes to record, however few the ages.
const MAX_FLEET_SEASONS: usize = 100_000;
/// Years, seasons, fleets, groups of fish and ages.
const MAX_FLEET_CELLS: usize = 5_000_000;
/// Years, seasons, pairs of areas, groups of fish and ages.
const MAX_AREA_CELLS: usize = 20_000_000;
/// Compositions and ageing errors, each of which maps every sex and age to every bin.
pub(super) const MAX_MAPPED_CELLS: usize = 200_000_000;
/// Parameter values, fixed or estimated.
pub const MAX_VALUES: usize = 200_000;
/// Estimated values. The Hessian and the sampler's metric are dense.
const MAX_ESTIMATED: usize = 10_000;

pub(super) fn check(stock: &Stock) -> Checked {
    check_extent(
        &stock.calendar,
        &stock.dimensions,
        stock.projection.years,
        stock.fleets.len(),
        &stock.locate("calendar"),
    )?;
    let mut values = 0;
    let mut estimated = 0;
    for (_, parameter) in stock.ordered() {
        values += parameter.values.len();
        estimated += if parameter.is_estimated() { parameter.values.len() } else { 0 };
        let what = || format!("with {}, the count of", parameter.name);
        at_most(values, MAX_VALUES, || what() + " parameter values", &parameter.origin)?;
        at_most(estimated, MAX_ESTIMATED, || what() + " estimated values", &parameter.origin)?;
    }
    let each = stock.dimensions.sexes * stock.dimensions.ages() * stock.ageing.bins.len();
    let compositions = stock.fleets.iter().flat_map(Fleet::composition_rows).filter(|row| row.lengths.is_none());
    let origins = stock.ageing.errors.iter().map(|error| &error.origin).chain(compositions.map(|row| &row.origin));
    let what = || "with this row, (compositions + ageing errors) x sexes x ages x bins".into();
    for (origin, count) in origins.zip(1..) {
        at_most(count * each, MAX_MAPPED_CELLS, what, origin)?;
    }
    size_by_length::check(stock)
}

/// A reader calls this before it fills in anything for every year and fleet.
pub fn check_extent(
    calendar: &Calendar,
    dimensions: &Dimensions,
    projected_years: usize,
    fleets: usize,
    origin: &Origin,
) -> Checked {
    let history = (i64::from(calendar.last_year) - i64::from(calendar.first_year) + 1).max(0) as usize;
    let years = history + projected_years;
    let seasons = calendar.seasons();
    let what = || format!("{years} years x {seasons} seasons x {fleets} fleets");
    let fleet_seasons = years.saturating_mul(seasons).saturating_mul(fleets);
    at_most(fleet_seasons, MAX_FLEET_SEASONS, what, origin)?;
    let cells = groups(dimensions).saturating_mul(dimensions.ages());
    let of_groups = format!("{} x {} ages", groups_in_words(dimensions), dimensions.ages());
    at_most(fleet_seasons.saturating_mul(cells), MAX_FLEET_CELLS, || format!("{} x {of_groups}", what()), origin)?;
    // Movement goes from each area to each, and its equilibrium follows a fish from each area through that.
    let areas = dimensions.areas;
    let exchanges = (years + areas).saturating_mul(seasons * areas * areas).saturating_mul(cells);
    let by_area =
        || format!("({years} years + {areas} areas) x {seasons} seasons x {areas} x {areas} areas x {of_groups}");
    at_most(exchanges, MAX_AREA_CELLS, by_area, origin)
}

/// The count of combinations of growth pattern, settlement, platoon and sex.
fn groups(dimensions: &Dimensions) -> usize {
    let unseen = [dimensions.growth_patterns, dimensions.settlements, dimensions.platoons];
    unseen.into_iter().fold(dimensions.sexes, usize::saturating_mul)
}

/// The factors of [`groups`], as in `3 platoons x 2 sexes`.
pub(super) fn groups_in_words(dimensions: &Dimensions) -> String {
    let unseen = [
        (dimensions.growth_patterns, "growth patterns"),
        (dimensions.settlements, "settlements"),
        (dimensions.platoons, "platoons"),
    ];
    let factors = unseen.into_iter().filter(|&(count, _)| count > 1).chain([(dimensions.sexes, "sexes")]);
    factors.map(|(count, name)| format!("{count} {name}")).collect::<Vec<_>>().join(" x ")
}

impl Parameters {
    /// A reader calls this before it makes a series.
    pub fn check_room(&self, shape: &ParameterShape, origin: &Origin) -> Checked {
        let held: usize = self.ids().map(|id| self[id].values.len()).sum();
        let what = || "with this series, the count of parameter values".into();
        at_most(held.saturating_add(shape.count()), MAX_VALUES, what, origin)
    }
}

impl ParameterShape {
    /// How many values it has, without listing them.
    pub fn count(&self) -> usize {
        match self {
            Self::Scalar => 1,
            Self::Years(years) => years.clone().count(),
            Self::YearsByAges(years, ages) => years.clone().count().saturating_mul(ages.clone().count()),
        }
    }
}

pub(super) fn at_most(size: usize, limit: usize, what: impl FnOnce() -> String, origin: &Origin) -> Checked {
    ensure(size <= limit, || {
        let message = format!("the model is too large: {} is {size}, above the limit of {limit}", what());
        origin.error(message).help("docs/limits.md lists the limits")
    })
}
