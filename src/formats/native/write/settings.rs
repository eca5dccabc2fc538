//! The sections that hold no parameters.

use crate::formats::native::tree::{NONE, Node};
use crate::formats::native::vocabulary::{DEFAULT_OBJECTIVE, default_fishing};
use crate::stock::{
    FishingEquation, Management, ObjectiveSettings, PlusGroup, ProjectedRate, Projection, ReferenceSettings,
    SardineConstants, Stock,
};

pub(super) fn calendar(stock: &Stock) -> Node {
    let calendar = &stock.calendar;
    Node::table()
        .with("first_year", calendar.first_year)
        .with("last_year", calendar.last_year)
        .unless("season_months", &calendar.season_months[..], &[12.0])
        .with("spawning_month", calendar.spawning_month)
        .with("settlement_month", calendar.settlement_month)
        .unless("settlement_age", calendar.settlement_age, 0)
        .with_some("subseasons", calendar.subseasons)
        .unless("sexes", calendar.sexes, 1)
        .with("plus_age", calendar.plus_age)
        .with("summary_age", calendar.summary_age)
        .unless("plus_group", stock.biology.plus_group, PlusGroup::Exact)
}

pub(super) fn fishing(stock: &Stock) -> Node {
    let (fishing, default) = (&stock.fishing, default_fishing(&stock.calendar, FishingEquation::Continuous));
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
        .unless("pull", &fishing.pull, &default.pull)
        .with_some("ballpark", fishing.ballpark.map(|(year, rate)| Node::table().with("year", year).with("rate", rate)))
}

pub(super) fn objective(objective: &ObjectiveSettings) -> Node {
    let default = DEFAULT_OBJECTIVE;
    let weights = objective.weights.by_key().into_iter().zip(default.weights.by_key());
    let weights = weights.fold(Node::table(), |node, ((key, given), (_, default))| node.unless(key, given, default));
    Node::table()
        .unless("lognormal_form", objective.lognormal_form, default.lognormal_form)
        .unless("prior_form", objective.prior_form, default.prior_form)
        .unless("soft_bounds", objective.soft_bounds, default.soft_bounds)
        .unless("series_tilt", objective.series_tilt, default.series_tilt)
        .unless("priors_on_fixed", objective.priors_on_fixed, default.priors_on_fixed)
        .unless("log_sd_terms", objective.log_sd_terms, default.log_sd_terms)
        .unless("index_offset", objective.index_offset, default.index_offset)
        .with_filled("weights", weights)
        .with_filled("constants", objective.constants.iter().map(|(name, &value)| (name, value.into())).collect())
}

pub(super) fn reference(reference: &ReferenceSettings) -> Node {
    Node::table()
        .with("spr_target", reference.spr_target)
        .with("biomass_target", reference.biomass_target)
        .with("biology_years", &reference.biology_years)
        .with("selectivity_years", &reference.selectivity_years)
        .with("relative_f_years", &reference.relative_f_years)
        .with("curve_years", &reference.curve_years)
        .with("curve_biology", reference.curve_biology)
        .with_some("msy_proxy", reference.msy_proxy)
}

pub(super) fn projection(projection: &Projection) -> Node {
    let rate = projection
        .rate
        .map(|rate| if let ProjectedRate::Given(rate) = rate { Node::from(rate) } else { "recent".into() });
    let control_rule = projection.control_rule.map(|rule| {
        let levels = Node::table().with("ramp", rule.ramp).with("upper", rule.upper).with("lower", rule.lower);
        levels.with("buffer", rule.buffer).with("anchor", rule.anchor)
    });
    Node::table()
        .with("years", projection.years)
        .with("limit_rate", projection.limit_rate)
        .with_some("rate", rate)
        .with("selectivity_years", projection.selectivity_years.as_ref().map_or(NONE.into(), Node::from))
        .with("relative_f_years", &projection.relative_f_years)
        .with("catch_basis", projection.catch_basis)
        .unless("secant_passes", projection.secant_passes, 0)
        .with_some("control_rule", control_rule)
}

pub(super) fn management(management: &Management) -> Node {
    let (sardine, default) = (management.sardine, SardineConstants::default());
    Node::table()
        .with_some("rule", management.rule)
        .with_some("category", management.category.map(f64::from))
        .with_some("pstar", management.pstar)
        .with_some("emsy", management.emsy)
        .with_some("sst", management.sst)
        .unless("distribution", sardine.distribution, default.distribution)
        .unless("max_emsy", sardine.max_emsy, default.max_emsy)
        .unless("cutoff", sardine.cutoff, default.cutoff)
        .unless("min_fraction", sardine.min_fraction, default.min_fraction)
        .unless("max_fraction", sardine.max_fraction, default.max_fraction)
        .unless("max_catch", sardine.max_catch, default.max_catch)
}
