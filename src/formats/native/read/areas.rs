//! Areas, movement between them, and sex change.

use super::parameter::Reader;
use crate::formats::native::keys::{Setting, areas, hermaphroditism, route, top};
use crate::formats::native::tree::{Node, Value};
use crate::stock::{Hermaphroditism, InputError, MAX_AREAS, Migration, Route, RouteWeight, Sex};

/// The names of the areas, or none if the model has no section for them.
pub(super) fn names(root: &Node) -> Result<Vec<String>, InputError> {
    let Some(section) = root.optional(top::AREAS) else { return Ok(Vec::new()) };
    let node = section.keys(&areas::names())?.required(areas::NAMES)?;
    let names = Vec::<String>::read(node)?;
    if !(1..=MAX_AREAS).contains(&names.len()) {
        return Err(node.wrong(&format!("from 1 to {MAX_AREAS} names")));
    }
    Ok(names)
}

impl Reader<'_> {
    /// The place of the area whose name or number a value holds.
    pub(super) fn named_area(&self, node: &Node) -> Result<usize, InputError> {
        let dimensions = self.dimensions;
        if matches!(node.value, Value::Number(_)) {
            return Ok(node.count_within(1, dimensions.areas as i32)? - 1);
        }
        node.reference_to("area", &(0..dimensions.areas).map(|area| dimensions.area_name(area)).collect::<Vec<_>>())
    }

    /// The area that a key of a table gives. A model with one area needs no such key.
    pub(super) fn area_of(&self, table: &Node, key: &str) -> Result<usize, InputError> {
        if self.dimensions.areas == 1 && table.optional(key).is_none() {
            return Ok(0);
        }
        self.named_area(table.required(key)?)
    }

    pub(super) fn migration(&mut self, section: &Node) -> Result<Migration, InputError> {
        let given: Vec<_> = section.named()?.iter().filter(|(name, _)| section.optional(name).is_some()).collect();
        let names: Vec<String> = given.iter().map(|(name, _)| name.clone()).collect();
        let routes = given.iter().map(|(name, node)| self.route(name, node, &names));
        Ok(Migration { routes: routes.collect::<Result<_, _>>()? })
    }

    /// `names` are those of all routes.
    fn route(&mut self, name: &str, node: &Node, names: &[String]) -> Result<Route, InputError> {
        node.keys(&route::names())?;
        for (key, count) in [
            (route::SEASON.name, self.calendar.seasons()),
            (route::GROWTH_PATTERN.name, self.dimensions.growth_patterns),
        ] {
            if count > 1 {
                node.required(key)?;
            }
        }
        let ages = node.read_or(route::AGES, vec![0.0, self.dimensions.plus_age as f64])?;
        let Ok(ages) = <[f64; 2]>::try_from(ages) else {
            return Err(node.required(route::AGES.name)?.wrong("two ages"));
        };
        if ages[0] > ages[1] {
            return Err(node.required(route::AGES.name)?.wrong("two ages, the younger first"));
        }
        let young = match self.route_weight(node, route::YOUNG, route::YOUNG_AS, names)? {
            Some(weight) => weight,
            None => RouteWeight::Own(self.varying(node.required(route::YOUNG)?, &[])?),
        };
        Ok(Route {
            name: name.to_owned(),
            season: node.read_or(route::SEASON, 1)? - 1,
            growth_pattern: node.read_or(route::GROWTH_PATTERN, 1)? - 1,
            from: self.named_area(node.required(route::FROM)?)?,
            to: self.named_area(node.required(route::TO)?)?,
            first_age: node.read(route::FIRST_AGE)?,
            ages,
            young,
            old: self.route_weight(node, route::OLD, route::OLD_AS, names)?.unwrap_or(RouteWeight::AsYoung),
        })
    }

    /// From the key of a route's `own` parameter, or from the one that names the route with which it is `shared`.
    fn route_weight(
        &mut self,
        node: &Node,
        own: &str,
        shared: &str,
        names: &[String],
    ) -> Result<Option<RouteWeight>, InputError> {
        node.at_most_one_of("a route", &[own, shared])?;
        match node.optional(shared) {
            Some(other) => Ok(Some(RouteWeight::OfRoute(other.reference_to("route", names)?))),
            None => Ok(node.maybe(own, |parameter| self.varying(parameter, &[]))?.map(RouteWeight::Own)),
        }
    }

    pub(super) fn hermaphroditism(&mut self, node: &Node) -> Result<Hermaphroditism, InputError> {
        node.keys(&hermaphroditism::names())?;
        let is_protogynous = node.read(hermaphroditism::FROM)? == Sex::Female.name();
        Ok(Hermaphroditism {
            from: if is_protogynous { Sex::Female } else { Sex::Male },
            season: node.read(hermaphroditism::SEASON)?.map(|season| season - 1),
            first_age: node.read(hermaphroditism::FIRST_AGE)?,
            male_spawning_share: node.read(hermaphroditism::MALE_SPAWNING_SHARE)?,
            inflection_age: self.varying(node.required(hermaphroditism::INFLECTION_AGE)?, &[])?,
            sd: self.varying(node.required(hermaphroditism::SD)?, &[])?,
            asymptote: self.varying(node.required(hermaphroditism::ASYMPTOTE)?, &[])?,
        })
    }
}
