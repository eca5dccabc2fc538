//! Checks of the areas, of movement between them, and of sex change.

use std::collections::BTreeSet;

use super::age_tables::age_table;
use super::require::Allowed::{Any, NotNegative};
use super::require::*;
use super::settings::{count, history_years, setting};
use crate::stock::{Hermaphroditism, Route, RouteWeight, Stock};

/// The checks that need nothing but the calendar, and on which later ones rely.
pub(super) fn check_structure(stock: &Stock) -> Checked {
    let dimensions = &stock.dimensions;
    let origin = stock.locate("areas.names");
    let mut seen = BTreeSet::new();
    for name in &dimensions.area_names {
        ensure(!name.trim().is_empty(), || origin.error("an area has no name"))?;
        ensure(seen.insert(name.to_lowercase()), || origin.error(format!("two areas are named \"{name}\"")))?;
    }
    for fleet in &stock.fleets {
        count(stock, &format!("fleets.{}.area", fleet.name), fleet.area + 1, 1, dimensions.areas)?;
    }
    ensure(dimensions.areas == 1 || stock.initial_numbers.is_none(), || {
        stock.locate("initial_numbers").error("initial_numbers needs one area")
    })?;
    let routes = &stock.biology.migration.routes;
    for (place, given) in routes.iter().enumerate() {
        route(stock, given, &routes[..place])?;
    }
    if let Some(years) = &stock.compatibility.stale_movement_years {
        history_years(stock, "areas.stale_movement_years", years)?;
    }
    if let Some(years) = &stock.projection.movement_years {
        history_years(stock, "projection.movement_years", years)?;
    }
    Ok(())
}

pub(super) fn check(stock: &Stock) -> Checked {
    fleets_meet_fish(stock)?;
    stock.biology.hermaphroditism.as_ref().map_or(Ok(()), |settings| hermaphroditism(stock, settings))
}

fn route(stock: &Stock, route: &Route, earlier: &[Route]) -> Checked {
    let dimensions = &stock.dimensions;
    let migration = &stock.biology.migration;
    let section = format!("movement.{}", route.name);
    let key = |part: &str| format!("{section}.{part}");
    let origin = stock.locate(&section);
    ensure(dimensions.areas > 1, || origin.error("movement needs several areas").help("list them in areas.names"))?;
    count(stock, &key("season"), route.season + 1, 1, stock.calendar.seasons())?;
    count(stock, &key("growth_pattern"), route.growth_pattern + 1, 1, dimensions.growth_patterns)?;
    count(stock, &key("from"), route.from + 1, 1, dimensions.areas)?;
    count(stock, &key("to"), route.to + 1, 1, dimensions.areas)?;
    count(stock, &key("first_age"), route.first_age, 0, dimensions.ages())?;
    ensure(route.from != route.to || route.first_age == 0, || {
        stock.locate(&key("first_age")).error("a route that stays in its area has no first_age")
    })?;
    for age in route.ages {
        setting(stock, &key("ages"), age, Any)?;
    }
    let way = |route: &Route| (route.season, route.growth_pattern, route.from, route.to);
    if let Some(twin) = earlier.iter().find(|other| way(other) == way(route)) {
        let problem = format!("{section} has the areas, the season and the growth pattern of movement.{}", twin.name);
        return Err(origin.error(problem).help("keep one of them"));
    }
    for (part, weight, parameter) in
        [("young_as", &route.young, migration.young(route)), ("old_as", &route.old, migration.old(route))]
    {
        ensure(parameter.is_some() || *weight == RouteWeight::AsYoung, || {
            let problem =
                stock.locate(&key(part)).error(format!("{} names a route that shares its value too", key(part)));
            problem.help("name the route that has the parameter")
        })?;
    }
    Ok(())
}

/// No catch can be taken, and nothing observed, in an area that no fish reaches.
fn fleets_meet_fish(stock: &Stock) -> Checked {
    let dimensions = &stock.dimensions;
    let destinations = stock.recruitment.distribution.all_destinations(dimensions);
    let mut reached: BTreeSet<(usize, usize)> =
        destinations.iter().map(|destination| (destination.growth_pattern, destination.area)).collect();
    for _ in 1..dimensions.areas {
        for route in stock.biology.migration.routes.iter().filter(|route| route.first_age < dimensions.ages()) {
            if reached.contains(&(route.growth_pattern, route.from)) {
                reached.insert((route.growth_pattern, route.to));
            }
        }
    }
    for fleet in &stock.fleets {
        let has_data = fleet.catches.as_ref().is_some_and(|catches| catches.taken().next().is_some())
            || fleet.observed.iter().any(|observed| !observed.is_empty());
        ensure(!has_data || reached.iter().any(|&(_, area)| area == fleet.area), || {
            let problem =
                format!("\"{}\" is in area {}, which no fish reaches", fleet.name, dimensions.area_name(fleet.area));
            stock
                .locate(&format!("fleets.{}.area", fleet.name))
                .error(problem)
                .help("let recruits settle there, or fish move there")
        })?;
    }
    Ok(())
}

fn hermaphroditism(stock: &Stock, settings: &Hermaphroditism) -> Checked {
    let dimensions = &stock.dimensions;
    ensure(dimensions.sexes == 2, || {
        stock.locate("hermaphroditism").error("hermaphroditism needs two sexes").help("set calendar.sexes to 2")
    })?;
    if let Some(season) = settings.season {
        count(stock, "hermaphroditism.season", season + 1, 1, stock.calendar.seasons())?;
    }
    setting(stock, "hermaphroditism.male_spawning_share", settings.male_spawning_share, NotNegative)?;
    if settings.male_spawning_share > 0.0 && !stock.biology.weights_from_growth() {
        age_table(stock, &stock.biology.weight, "the population's weight", [stock.calendar.spawning().season])?;
    }
    Ok(())
}
