//! The shares of the fish that move between areas.

use crate::model::recorded::mean_over;
use crate::model::{RecordedModel, Tensor};
use crate::stock::Dimension::{Age, Area, GrowthPattern};
use crate::stock::{Route, Varying, Year, Years};

/// A weight's logarithm is held within this distance of 0, so that no sum of weights is 0 or infinite.
const LN_WEIGHT_LIMIT: f64 = 60.0;

/// For each area, the share of its fish that goes to each area at the end of a season, by growth pattern and age. The
/// shares are the means of some years. The list is empty if the season has no route.
pub fn shares<'g>(model: &RecordedModel<'g>, years: &Years, season: usize) -> Vec<Tensor<'g>> {
    let migration = &model.stock.biology.migration;
    let dimensions = &model.stock.dimensions;
    if migration.routes.iter().all(|route| route.season != season) {
        return Vec::new();
    }
    let years = if migration.varies() { years.clone() } else { *years.start()..=*years.start() };
    let from_area = |from: usize| {
        let of_pattern = |pattern: usize| {
            let is_taken = |route: &&Route| (route.season, route.growth_pattern, route.from) == (season, pattern, from);
            let routes: Vec<&Route> = migration.routes.iter().filter(is_taken).collect();
            mean_over(&years, |year| destinations(model, from, &routes, year))
        };
        Tensor::concat(GrowthPattern, &(0..dimensions.growth_patterns).map(of_pattern).collect::<Vec<_>>())
    };
    (0..dimensions.areas).map(from_area).collect()
}

/// The share of an area's fish that goes to each area `q`, by age (Methot and Wetzel 2013, appendix A):
///
/// `T(q) = w(q) / sum over areas of w`
///
/// Without a route, `w` is 1 for staying and 0 for leaving.
fn destinations<'g>(model: &RecordedModel<'g>, from: usize, routes: &[&Route], year: Year) -> Tensor<'g> {
    let to_area = |to: usize| match routes.iter().find(|route| route.to == to) {
        Some(route) => weight(model, route, year),
        None => model.age_indicator(|_| to == from),
    };
    let weights = Tensor::concat(Area, &(0..model.stock.dimensions.areas).map(to_area).collect::<Vec<_>>());
    weights / weights.sum_over(Area)
}

/// `w(a) = t exp(young + x(a) (old - young))`, where `x` rises from 0 to 1 between the route's two ages.
///
/// `t` is the season's length in years if the year has several seasons. A route that stays has no `t` and no first age.
fn weight<'g>(model: &RecordedModel<'g>, route: &Route, year: Year) -> Tensor<'g> {
    let calendar = &model.stock.calendar;
    let migration = &model.stock.biology.migration;
    let value = |parameter: Option<&Varying>| {
        model.values.in_year(parameter.expect("a checked route has both of its weights"), year)
    };
    let young = value(migration.young(route));
    let old = value(migration.old(route));
    let share_of_old =
        Tensor::from_fn(model.graph, Age, model.stock.dimensions.ages(), |age| route.share_of_old(age as f64));
    let ln_weight = (young + share_of_old * (old - young)).at_least(-LN_WEIGHT_LIMIT);
    let weight = ln_weight.map(|values| values.min(model.graph.scalar(LN_WEIGHT_LIMIT))).exp();
    if route.to == route.from {
        return weight;
    }
    let duration = if calendar.seasons() > 1 { calendar.duration(route.season) } else { 1.0 };
    weight * (model.age_indicator(|age| age >= route.first_age) * duration)
}
