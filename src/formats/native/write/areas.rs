//! Areas, movement between them, and sex change.

use super::parameter::varying;
use crate::formats::native::keys::{Setting, areas, hermaphroditism, route, top};
use crate::formats::native::tree::Node;
use crate::stock::{Hermaphroditism, Route, RouteWeight, Stock};

/// Adds to the root those of the three sections that the stock needs.
pub(super) fn sections(stock: &Stock, root: Node) -> Node {
    let biology = &stock.biology;
    let routes = biology.migration.routes.iter().map(|given| (&given.name, route(stock, given)));
    root.with_some(top::AREAS, areas(stock))
        .with_filled(top::MOVEMENT, routes.collect())
        .with_some(top::HERMAPHRODITISM, biology.hermaphroditism.as_ref().map(|given| hermaphroditism(stock, given)))
}

/// An area as the value of a key.
pub(super) fn area(stock: &Stock, area: usize) -> Node {
    stock.dimensions.area_name(area).write()
}

fn areas(stock: &Stock) -> Option<Node> {
    let dimensions = &stock.dimensions;
    if dimensions.areas == 1 && dimensions.area_names.is_empty() {
        return None;
    }
    let names: Vec<String> = (0..dimensions.areas).map(|area| dimensions.area_name(area)).collect();
    Some(Node::table().with(areas::NAMES, names.write()).followed_by(areas::write_fields(&stock.compatibility)))
}

fn route(stock: &Stock, given: &Route) -> Node {
    let season = given.season + 1;
    let pattern = given.growth_pattern + 1;
    let mut node = Node::table()
        .with(route::FROM, area(stock, given.from))
        .with(route::TO, area(stock, given.to))
        .put_some(route::SEASON, (stock.calendar.seasons() > 1).then_some(&season))
        .put_some(route::GROWTH_PATTERN, (stock.dimensions.growth_patterns > 1).then_some(&pattern))
        .put(route::FIRST_AGE, &given.first_age)
        .put(route::AGES, &given.ages.to_vec());
    for (weight, own, shared) in
        [(&given.young, route::YOUNG, route::YOUNG_AS), (&given.old, route::OLD, route::OLD_AS)]
    {
        match weight {
            RouteWeight::Own(parameter) => node.set(own, varying(stock, parameter)),
            RouteWeight::OfRoute(other) => node.set(shared, stock.biology.migration.routes[*other].name.write()),
            RouteWeight::AsYoung => {}
        }
    }
    node
}

fn hermaphroditism(stock: &Stock, given: &Hermaphroditism) -> Node {
    let parameters = given.parts().into_iter().map(|(key, parameter)| (key, varying(stock, parameter)));
    Node::table()
        .put(hermaphroditism::FROM, &given.from.name().to_owned())
        .put(hermaphroditism::SEASON, &given.season.map(|season| season + 1))
        .put(hermaphroditism::FIRST_AGE, &given.first_age)
        .put(hermaphroditism::MALE_SPAWNING_SHARE, &given.male_spawning_share)
        .followed_by(parameters.collect())
        .followed_by(hermaphroditism::write_fields(&stock.compatibility))
}
