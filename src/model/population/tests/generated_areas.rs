//! Areas, movement and sex change, added to a generated stock.

use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;

use super::generated_stock::{GeneratedStock, MAX_FISHERIES, MAX_SEASONS, generated_stock};

const MAX_AREAS: usize = 3;

#[derive(Clone, Copy, Debug)]
struct RouteWeights {
    young: f64,
    old: f64,
    first_age: usize,
}

#[derive(Clone, Copy, Debug)]
struct SexChange {
    from_female: bool,
    /// Every season, if the stock has no such season.
    season: usize,
    first_age: usize,
    inflection_age: f64,
    asymptote: f64,
    male_spawning_share: f64,
}

/// A stock with fewer areas, seasons or fisheries takes the first values.
#[derive(Clone, Debug)]
pub struct Exchanges {
    areas: usize,
    /// On each area's share of the recruits.
    effects: Vec<f64>,
    fishery_areas: Vec<usize>,
    /// By season, and then by the area left and the area reached.
    routes: Vec<Vec<Vec<Option<RouteWeights>>>>,
    sex_change: Option<SexChange>,
}

prop_compose! {
    fn route_weights()(young in -4.0..2.0, old in -4.0..2.0, first_age in 0..3_usize) -> RouteWeights {
        RouteWeights { young, old, first_age }
    }
}

prop_compose! {
    fn sex_change()(
        from_female in any::<bool>(),
        season in 0..MAX_SEASONS,
        first_age in 0..3_usize,
        inflection_age in 0.5..4.0,
        asymptote in 0.05..1.0,
        male_spawning_share in 0.0..1.0,
    ) -> SexChange {
        SexChange { from_female, season, first_age, inflection_age, asymptote, male_spawning_share }
    }
}

prop_compose! {
    pub fn exchanges()(
        areas in 1..=MAX_AREAS,
        effects in vec(-1.5..1.5, MAX_AREAS),
        fishery_areas in vec(0..MAX_AREAS, MAX_FISHERIES),
        routes in vec(vec(vec(option::of(route_weights()), MAX_AREAS), MAX_AREAS), MAX_SEASONS),
        sex_change in option::of(sex_change()),
    ) -> Exchanges {
        Exchanges { areas, effects, fishery_areas, routes, sex_change }
    }
}

pub fn stock_with_exchanges() -> impl Strategy<Value = GeneratedStock> {
    (generated_stock(), exchanges()).prop_map(|(stock, exchanges)| exchanges.in_areas(&stock))
}

impl Exchanges {
    /// The stock in one area, with the sex change.
    pub fn in_one_area(&self, stock: &GeneratedStock) -> GeneratedStock {
        let mut stock = stock.clone();
        let Some(change) = self.sex_change.filter(|_| stock.sexes == 2) else { return stock };
        // Recruits that settle in the season of their spawning must not count among its spawners.
        let male_share = if stock.settles_as_it_spawns() { 0.0 } else { change.male_spawning_share };
        stock.more_keys.extend([
            format!("hermaphroditism.from = '{}'", if change.from_female { "female" } else { "male" }),
            format!("hermaphroditism.first_age = {}", change.first_age),
            format!("hermaphroditism.inflection_age = {}", change.inflection_age),
            format!("hermaphroditism.asymptote = {}", change.asymptote),
            format!("hermaphroditism.male_spawning_share = {male_share}"),
            "hermaphroditism.sd = 1.5".to_owned(),
        ]);
        if change.season < stock.seasons() {
            stock.more_keys.push(format!("hermaphroditism.season = {}", change.season + 1));
        }
        stock
    }

    /// The stock in areas that differ in their recruits, their fisheries and their routes.
    fn in_areas(&self, stock: &GeneratedStock) -> GeneratedStock {
        let mut stock = self.in_one_area(stock);
        if self.areas == 1 {
            return stock;
        }
        let fishery_areas: Vec<usize> = self.fishery_areas.iter().map(|area| area % self.areas).collect();
        add_areas(&mut stock, self.areas, &fishery_areas, |season, from, to| self.routes[season][from][to]);
        for (number, effect) in (1..=self.areas).zip(&self.effects) {
            stock.more_keys.push(format!("recruit_distribution.areas.{number} = {effect}"));
        }
        stock
    }

    /// The stock in two areas that are alike. The second has a copy of each fishery, after those of the first.
    pub fn in_twin_areas(&self, stock: &GeneratedStock) -> GeneratedStock {
        let mut stock = self.in_one_area(stock);
        let fisheries = stock.fisheries.len();
        stock.fisheries.extend_from_within(..);
        let fishery_areas: Vec<usize> = (0..2 * fisheries).map(|fishery| fishery / fisheries).collect();
        add_areas(&mut stock, 2, &fishery_areas, |season, from, to| self.routes[season][0][usize::from(from != to)]);
        stock
    }
}

/// `route` is asked for each season, area left and area reached.
fn add_areas(
    stock: &mut GeneratedStock,
    areas: usize,
    fishery_areas: &[usize],
    route: impl Fn(usize, usize, usize) -> Option<RouteWeights>,
) {
    let mut keys = vec![format!("areas.names = {:?}", &["west", "middle", "east"][..areas])];
    for (fishery, area) in fishery_areas.iter().enumerate().take(stock.fisheries.len()) {
        keys.push(format!("fleets.fleet_{fishery}.area = {}", area + 1));
    }
    for season in 0..stock.seasons() {
        for (from, to) in (0..areas).flat_map(|from| (0..areas).map(move |to| (from, to))) {
            let Some(RouteWeights { young, old, first_age }) = route(season, from, to) else { continue };
            let first_age = if from == to { 0 } else { first_age };
            let way = format!("season = {}, from = {}, to = {}", season + 1, from + 1, to + 1);
            let weights = format!("first_age = {first_age}, ages = [1, 3], young = {young}, old = {old}");
            keys.push(format!("movement.route_{season}_{from}_{to} = {{ {way}, {weights} }}"));
        }
    }
    stock.more_keys.extend(keys);
}
