//! The units and the calendar, and the settings of fishing, the objective and management.

use crate::formats::native::keys::{Setting, calendar, default_fishing_ages, fishing, management, objective, units};
use crate::formats::native::tree::Node;
use crate::stock::{Management, Stock, Units};

const OBJECTIVE_ORDER: [&str; 9] = [
    objective::LOGNORMAL_FORM.name,
    objective::PRIOR_FORM.name,
    objective::SOFT_BOUNDS.name,
    objective::SERIES_TILT.name,
    objective::PRIORS_ON_FIXED.name,
    objective::LOG_SD_TERMS.name,
    objective::INDEX_OFFSET.name,
    objective::WEIGHTS,
    objective::CONSTANTS.name,
];

pub(super) fn units(units: &Units) -> Node {
    let spawning = (units.spawning != units.mass).then(|| units.spawning.clone());
    Node::table().put(units::MASS, &units.mass).put(units::NUMBERS, &units.numbers).put(units::SPAWNING, &spawning)
}

pub(super) fn calendar(stock: &Stock) -> Node {
    let calendar = &stock.calendar;
    let section = Node::table()
        .put(calendar::FIRST_YEAR, &calendar.first_year)
        .put(calendar::LAST_YEAR, &calendar.last_year)
        .put(calendar::SEASON_MONTHS, &calendar.season_months)
        .put(calendar::SPAWNING_MONTH, &calendar.spawning_month);
    super::settlement::with_times(stock, section)
        .put(calendar::SUBSEASONS, &stock.compatibility.subseasons)
        .put(calendar::SEXES, &stock.dimensions.sexes)
        .put(calendar::PLUS_AGE, &stock.dimensions.plus_age)
        .put(calendar::SUMMARY_AGE, &calendar.summary_age)
        .put(calendar::PLUS_GROUP, &stock.compatibility.plus_group)
}

pub(super) fn fishing(stock: &Stock) -> Node {
    let fishing = &stock.fishing;
    Node::table()
        .put(fishing::EQUATION, &fishing.equation)
        .put(fishing::MAX_RATE, &fishing.max_rate)
        .put(fishing::REFINEMENTS, &fishing.refinements)
        .put(fishing::MEASURE, &fishing.measure)
        .put(fishing::RELATIVE_TO, &fishing.relative_to)
        .put_unless(fishing::AGES, &fishing.ages, &default_fishing_ages(&stock.dimensions))
        .put(fishing::PENALTY, &fishing.penalty)
        .put(fishing::INITIAL_AS_FIRST_YEAR, &fishing.initial_as_first_year)
        .put(fishing::PULL, &fishing.pull)
        .put(fishing::BALLPARK, &fishing.ballpark)
        .put(fishing::ALL_BYCATCH_AT_TARGETS, &stock.compatibility.all_bycatch_at_targets)
        .put(fishing::PREDATION_BY_MIDDLE_PLATOON, &stock.compatibility.predation_by_middle_platoon)
        .put(fishing::CONSUMPTION_IN_ALL_AREAS, &stock.compatibility.consumption_in_all_areas)
        .put(fishing::CATCH_BY_AGE_ONLY, &stock.compatibility.catch_by_age_only)
        .put(fishing::CATCH_WITHOUT_AGE_RETENTION, &stock.compatibility.catch_without_age_retention)
        .put(fishing::FIRST_YEAR_MULTIPLIERS, &stock.compatibility.first_year_multipliers)
}

pub(super) fn objective(stock: &Stock) -> Node {
    objective::write_fields(&stock.compatibility)
        .with_filled(objective::WEIGHTS, stock.objective.weights.write())
        .in_order(&OBJECTIVE_ORDER)
}

pub(super) fn management(settings: &Management) -> Node {
    let mut node = management::write_fields(settings);
    for (constant, value) in &settings.constants {
        node.set(constant.key(), value.write());
    }
    node
}
