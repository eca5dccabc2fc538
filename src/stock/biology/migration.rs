//! Movement between areas.

use crate::stock::Varying;

/// At the end of each season, the fish of an area go along each route from it in proportion to the route's weight.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Migration {
    /// With none, every fish stays in the area in which it settled.
    pub routes: Vec<Route>,
}

/// One way from an area, in one season, for one growth pattern. All places count from 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Route {
    pub name: String,
    pub season: usize,
    pub growth_pattern: usize,
    pub from: usize,
    /// It may be `from`, to give staying a weight other than 1.
    pub to: usize,
    /// No younger fish leaves by it.
    pub first_age: usize,
    /// The logarithm of the weight is `young` up to the first of these ages, `old` from the second, and linear between.
    pub ages: [f64; 2],
    pub young: RouteWeight,
    pub old: RouteWeight,
}

/// The logarithm of a route's weight at one end of its ages.
#[derive(Clone, Debug, PartialEq)]
#[allow(clippy::large_enum_variant, reason = "most weights are their own, and a model has few")]
pub enum RouteWeight {
    Own(Varying),
    /// That of the same end of the route at this place, which does not take it from a third.
    OfRoute(usize),
    /// For old fish only: that of the route's young fish.
    AsYoung,
}

impl Route {
    /// How far an age lies from the route's first age to its second, from 0 to 1.
    pub fn share_of_old(&self, age: f64) -> f64 {
        let [young, old] = self.ages;
        if age <= young {
            0.0
        } else if age >= old {
            1.0
        } else {
            (age - young) / (old - young)
        }
    }

    /// The parameters that are its own.
    pub fn parameters(&self) -> impl Iterator<Item = &Varying> {
        [&self.young, &self.old].into_iter().filter_map(RouteWeight::own)
    }
}

impl RouteWeight {
    pub fn own(&self) -> Option<&Varying> {
        match self {
            Self::Own(parameter) => Some(parameter),
            Self::OfRoute(_) | Self::AsYoung => None,
        }
    }
}

impl Migration {
    /// The parameter that gives a route's weight for young fish. A checked stock has one.
    pub fn young<'a>(&'a self, route: &'a Route) -> Option<&'a Varying> {
        match &route.young {
            RouteWeight::OfRoute(other) => self.routes.get(*other)?.young.own(),
            weight => weight.own(),
        }
    }

    /// The parameter that gives a route's weight for old fish. A checked stock has one.
    pub fn old<'a>(&'a self, route: &'a Route) -> Option<&'a Varying> {
        match &route.old {
            RouteWeight::Own(parameter) => Some(parameter),
            RouteWeight::OfRoute(other) => {
                let other = self.routes.get(*other)?;
                if other.old == RouteWeight::AsYoung { self.young(other) } else { other.old.own() }
            }
            RouteWeight::AsYoung => self.young(route),
        }
    }

    pub fn varies(&self) -> bool {
        self.routes.iter().flat_map(Route::parameters).any(Varying::varies)
    }

    pub fn parameters_mut(&mut self) -> impl Iterator<Item = &mut Varying> {
        let weights = self.routes.iter_mut().flat_map(|route| [&mut route.young, &mut route.old]);
        weights.filter_map(|weight| match weight {
            RouteWeight::Own(parameter) => Some(parameter),
            RouteWeight::OfRoute(_) | RouteWeight::AsYoung => None,
        })
    }
}
