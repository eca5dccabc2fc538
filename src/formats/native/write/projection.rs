//! The reference points and the projection.

use std::collections::BTreeMap;

use super::parameter::parameter;
use crate::formats::native::keys::{Setting, catch_error, projection, reference_points};
use crate::formats::native::tree::Node;
use crate::stock::Stock;

const REFERENCE_ORDER: &[&str] = &[
    reference_points::SPR_TARGET.name,
    reference_points::BIOMASS_TARGET.name,
    reference_points::TARGET_ANCHOR.name,
    reference_points::BIOMASS_LIMIT.name,
    reference_points::BIOLOGY_YEARS.name,
    reference_points::SELECTIVITY_YEARS.name,
    reference_points::RELATIVE_F_YEARS.name,
    reference_points::RELATIVE_F,
    reference_points::CURVE_YEARS.name,
    reference_points::CURVE_BIOLOGY.name,
    reference_points::MSY_PROXY.name,
    reference_points::MSY_RATE.name,
    reference_points::FIXED_STEPS_BESIDE.name,
    reference_points::MAXIMISED.name,
    reference_points::PRICES,
    reference_points::COSTS,
    reference_points::HELD_AT_MSY,
    reference_points::FISHABLE_IN_POPULATION_WEIGHT.name,
];

const PROJECTION_ORDER: &[&str] = &[
    projection::YEARS.name,
    projection::LIMIT_RATE.name,
    projection::RATE.name,
    projection::SELECTIVITY_YEARS.name,
    projection::RELATIVE_F_YEARS.name,
    projection::RELATIVE_F,
    projection::MORTALITY_YEARS.name,
    projection::RECRUITMENT.name,
    projection::FILL.name,
    projection::CATCH_BASIS.name,
    projection::SECANT_PASSES.name,
    projection::IDLE_DEVIATIONS.name,
    projection::IDLE_CATCH_ERROR.name,
    projection::CATCH_UNITS.name,
    projection::LIMITS_FROM.name,
    projection::CAPS,
    projection::AREA_CAPS,
    projection::TOTAL_CAP.name,
    projection::GROUPS,
    projection::ALLOCATION.name,
    projection::CATCH_ERROR,
    projection::CLOSURE.name,
    projection::CONTROL_RULE.name,
];

fn by_fleet<T>(stock: &Stock, given: &BTreeMap<usize, T>, node: impl Fn(&T) -> Node) -> Node {
    given.iter().map(|(&fleet, value)| (&stock.fleets[fleet].name, node(value))).collect()
}

pub(super) fn reference(stock: &Stock) -> Node {
    let settings = &stock.reference;
    let economics = &settings.economics;
    let held: BTreeMap<usize, bool> = economics.held_fleets.iter().map(|&fleet| (fleet, true)).collect();
    reference_points::write_fields(settings)
        .put(reference_points::BIOLOGY_YEARS, &settings.biology_years)
        .put(reference_points::SELECTIVITY_YEARS, &settings.selectivity_years)
        .put(reference_points::RELATIVE_F_YEARS, &settings.relative_f_years)
        .with_filled(reference_points::RELATIVE_F, by_fleet(stock, &settings.relative_f, Setting::write))
        .put(reference_points::CURVE_YEARS, &settings.curve_years)
        .with_filled(reference_points::PRICES, by_fleet(stock, &economics.prices, Setting::write))
        .with_filled(reference_points::COSTS, by_fleet(stock, &economics.costs, Setting::write))
        .with_filled(reference_points::HELD_AT_MSY, by_fleet(stock, &held, Setting::write))
        .in_order(REFERENCE_ORDER)
}

pub(super) fn projection(stock: &Stock) -> Node {
    let settings = &stock.projection;
    let limits = &settings.limits;
    let error = settings.catch_error.map(|error| parameter(stock, error.values).put(catch_error::SD, &error.sd));
    let area_caps = limits.area_caps.iter().map(|(&area, cap)| (stock.dimensions.area_name(area), cap.write()));
    projection::write_fields(settings)
        .put(projection::SELECTIVITY_YEARS, &settings.selectivity_years)
        .put(projection::RELATIVE_F_YEARS, &settings.relative_f_years)
        .with_filled(projection::RELATIVE_F, by_fleet(stock, &settings.relative_f, Setting::write))
        .put(projection::SECANT_PASSES, &stock.compatibility.secant_passes)
        .put(projection::IDLE_DEVIATIONS, &stock.compatibility.idle_deviations)
        .put(projection::IDLE_CATCH_ERROR, &stock.compatibility.idle_catch_error)
        .put_unless(projection::LIMITS_FROM, &limits.from, &(stock.calendar.last_year + 1))
        .with_filled(projection::CAPS, by_fleet(stock, &limits.fleet_caps, Setting::write))
        .with_filled(projection::AREA_CAPS, area_caps.collect())
        .with_filled(projection::GROUPS, by_fleet(stock, &limits.groups, |group| (group + 1).write()))
        .with_some(projection::CATCH_ERROR, error)
        .in_order(PROJECTION_ORDER)
}
