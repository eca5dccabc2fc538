//! The reference points and the projection.

use std::collections::BTreeMap;

use super::parameter::parameter;
use crate::formats::native::tree::{NONE, Node};
use crate::stock::{CatchUnits, ControlRule, FutureRecruits, ProjectedRate, Stock};

fn by_fleet<T>(stock: &Stock, given: &BTreeMap<usize, T>, node: impl Fn(&T) -> Node) -> Node {
    given.iter().map(|(&fleet, value)| (&stock.fleets[fleet].name, node(value))).collect()
}

pub(super) fn reference(stock: &Stock) -> Node {
    let reference = &stock.reference;
    Node::table()
        .with("spr_target", reference.spr_target)
        .with("biomass_target", reference.biomass_target)
        .with("biology_years", &reference.biology_years)
        .with("selectivity_years", &reference.selectivity_years)
        .with("relative_f_years", &reference.relative_f_years)
        .with_filled("relative_f", by_fleet(stock, &reference.relative_f, |seasons| seasons[..].into()))
        .with("curve_years", &reference.curve_years)
        .with("curve_biology", reference.curve_biology)
        .with_some("msy_proxy", reference.msy_proxy)
        .unless("fishable_in_population_weight", reference.fishable_in_population_weight, false)
}

pub(super) fn projection(stock: &Stock) -> Node {
    let (projection, limits) = (&stock.projection, &stock.projection.limits);
    let rate = projection
        .rate
        .map(|rate| if let ProjectedRate::Given(rate) = rate { Node::from(rate) } else { "recent".into() });
    let recruitment = projection.recruitment.as_ref().map(|recruits| match recruits {
        FutureRecruits::Model => Node::from("model"),
        FutureRecruits::Curve => "curve".into(),
        FutureRecruits::Recent(years) => years.into(),
    });
    let fill = projection.fill.map(|fill| {
        let node = Node::table().with("since", fill.since).with("mean", if fill.by_rate { "rate" } else { "catch" });
        node.with_some("from_season", fill.from_season.map(|season| season + 1))
    });
    Node::table()
        .with("years", projection.years)
        .with("limit_rate", projection.limit_rate)
        .with_some("rate", rate)
        .with("selectivity_years", projection.selectivity_years.as_ref().map_or(NONE.into(), Node::from))
        .with("relative_f_years", &projection.relative_f_years)
        .with_filled("relative_f", by_fleet(stock, &projection.relative_f, |seasons| seasons[..].into()))
        .with_some("mortality_years", projection.mortality_years.as_ref())
        .with_some("recruitment", recruitment)
        .with_some("fill", fill)
        .with("catch_basis", projection.catch_basis)
        .unless("secant_passes", stock.compatibility.secant_passes, 0)
        .unless("catch_units", limits.units, CatchUnits::Biomass)
        .unless("limits_from", limits.from, stock.calendar.last_year + 1)
        .with_filled("caps", by_fleet(stock, &limits.fleet_caps, |&cap| cap.into()))
        .with_some("total_cap", limits.total_cap)
        .with_filled("groups", by_fleet(stock, &limits.groups, |group| (group + 1).into()))
        .with_filled("allocation", limits.allocation.iter().map(|(year, shares)| (year, shares[..].into())).collect())
        .with_some(
            "catch_error",
            projection.catch_error.map(|error| parameter(stock, error.values).with("sd", error.sd)),
        )
        .with_some("control_rule", projection.control_rule.as_ref().map(control_rule))
}

fn control_rule(rule: &ControlRule) -> Node {
    Node::table()
        .with("ramp", rule.ramp)
        .with("upper", rule.upper)
        .with("lower", rule.lower)
        .with("buffer", rule.buffer)
        .with_filled("buffers", rule.buffers.iter().map(|(year, &buffer)| (year, buffer.into())).collect())
        .unless("buffer_on_catch", rule.buffer_on_catch, false)
        .with_some("closure", rule.closure)
        .with("anchor", rule.anchor)
}
