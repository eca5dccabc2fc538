//! The calendar, and the settings of fishing, the objective and management.

use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::default_fishing;
use crate::stock::{Compatibility, Emsy, FishingEquation, Management, ObjectiveSettings, OtherCatch, PlusGroup, Stock};

pub(super) fn calendar(stock: &Stock) -> Node {
    let calendar = &stock.calendar;
    let dimensions = &stock.dimensions;
    Node::table()
        .with("first_year", calendar.first_year)
        .with("last_year", calendar.last_year)
        .unless("season_months", &calendar.season_months[..], &[12.0])
        .with("spawning_month", calendar.spawning_month)
        .with("settlement_month", calendar.settlement_month)
        .unless("settlement_age", calendar.settlement_age, 0)
        .with_some("subseasons", stock.compatibility.subseasons)
        .unless("sexes", dimensions.sexes, 1)
        .with("plus_age", dimensions.plus_age)
        .with("summary_age", calendar.summary_age)
        .unless("plus_group", stock.compatibility.plus_group, PlusGroup::Exact)
}

pub(super) fn fishing(stock: &Stock) -> Node {
    let (fishing, default) = (&stock.fishing, default_fishing(&stock.dimensions, FishingEquation::Continuous));
    Node::table()
        .unless("equation", fishing.equation, default.equation)
        .with("max_rate", fishing.max_rate)
        .with("refinements", fishing.refinements)
        .with("measure", fishing.measure)
        .with_some("relative_to", fishing.relative_to)
        .unless("ages", &fishing.ages, &default.ages)
        .with_some(
            "penalty",
            fishing.penalty.map(|own| Node::table().with("above", own.above).with("weight", own.weight)),
        )
        .unless("initial_as_first_year", fishing.initial_as_first_year, false)
        .unless("pull", &fishing.pull, &default.pull)
        .with_some("ballpark", fishing.ballpark.map(|(year, rate)| Node::table().with("year", year).with("rate", rate)))
}

pub(super) fn objective(stock: &Stock) -> Node {
    let compatibility = &stock.compatibility;
    let default = Compatibility::NONE;
    let plain = ObjectiveSettings::PLAIN;
    let weights = stock.objective.weights.by_key().into_iter().zip(plain.weights.by_key());
    let weights = weights.fold(Node::table(), |node, ((key, given), (_, default))| node.unless(key, given, default));
    Node::table()
        .unless("lognormal_form", compatibility.lognormal_form, default.lognormal_form)
        .unless("prior_form", compatibility.prior_form, default.prior_form)
        .unless("soft_bounds", compatibility.soft_bounds, default.soft_bounds)
        .unless("series_tilt", compatibility.series_tilt, default.series_tilt)
        .unless("priors_on_fixed", compatibility.priors_on_fixed, default.priors_on_fixed)
        .unless("log_sd_terms", compatibility.log_sd_terms, default.log_sd_terms)
        .unless("index_offset", compatibility.index_offset, default.index_offset)
        .with_filled("weights", weights)
        .with_filled("constants", compatibility.constants.iter().map(|(name, &value)| (name, value.into())).collect())
}

pub(super) fn management(management: &Management) -> Node {
    let emsy = management.emsy.map(|emsy| if let Emsy::Given(rate) = emsy { Node::from(rate) } else { "own".into() });
    let other_catch = management.other_catch.map(|other_catch| match other_catch {
        OtherCatch::Proportional => Node::from("proportional"),
        OtherCatch::Given(catch) => Node::from(catch),
    });
    let node = Node::table()
        .with_some("rule", management.rule)
        .with_some("year", management.year)
        .with_some("category", management.category.map(f64::from))
        .with_some("pstar", management.pstar)
        .with_some("sigma", management.sigma)
        .with_some("sigma_route", management.sigma_route)
        .with_some("emsy", emsy)
        .with_some("sst", management.sst)
        .with_some("ramp", management.ramp)
        .with_some("anchor", management.anchor)
        .with_some("other_catch", other_catch);
    management.constants.iter().fold(node, |node, (constant, &value)| node.with(constant.key(), value))
}
