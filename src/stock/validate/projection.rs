//! Checks of the reference points, the projection and the management settings.

use std::collections::BTreeSet;

use super::parameters::series_within;
use super::require::Allowed::{Between, NotNegative, Positive, Share};
use super::require::*;
use super::settings::{count, history_years, setting};
use crate::stock::{Anchor, FixedAmount, FutureRecruits, Maximised, ProjectedRate, ReferenceRate, RelativeF, Stock};

pub(super) fn check(stock: &Stock) -> Checked {
    reference_points(stock)?;
    biomass_levels(stock)?;
    msy(stock)?;
    projection(stock)?;
    control_rule(stock)?;
    fixed_fishing(stock)?;
    fill(stock)?;
    limits(stock)?;
    let year = stock.management_year();
    let projected = stock.calendar.last_year + 1..=stock.last_projected_year();
    let help = format!("give a year from {} to {}, or raise projection.years", projected.start(), projected.end());
    within(&(year..=year), &projected, "the management years", &stock.locate("management.year"))
        .map_err(|problem| problem.help(help))?;
    stock.management.check(|key| stock.locate(&format!("management.{key}")))
}

fn is_fishery(stock: &Stock, key: &str, fleet: usize) -> Checked {
    ensure(stock.fleets.get(fleet).is_some_and(|fleet| fleet.catches.is_some()), || {
        stock.locate(key).error(format!("{key} names a fleet that is not a fishery"))
    })
}

fn relative_f(stock: &Stock, key: &str, given: &RelativeF) -> Checked {
    for (&fleet, seasons) in given {
        is_fishery(stock, key, fleet)?;
        ensure(seasons.len() == stock.calendar.seasons(), || {
            stock.locate(key).error(format!("{key} needs a value for each season"))
        })?;
        for &value in seasons {
            setting(stock, key, value, NotNegative)?;
        }
    }
    ensure(given.is_empty() || given.values().flatten().any(|&value| value > 0.0), || {
        stock.locate(key).error(format!("{key} is 0 throughout"))
    })
}

fn reference_points(stock: &Stock) -> Checked {
    let reference = &stock.reference;
    setting(stock, "reference_points.spr_target", reference.spr_target, Share)?;
    setting(stock, "reference_points.biomass_target", reference.biomass_target, Share)?;
    relative_f(stock, "reference_points.relative_f", &reference.relative_f)?;
    history_years(stock, "reference_points.curve_years", &reference.curve_years)?;
    history_years(stock, "reference_points.biology_years", &reference.biology_years)?;
    history_years(stock, "reference_points.selectivity_years", &reference.selectivity_years)?;
    history_years(stock, "reference_points.relative_f_years", &reference.relative_f_years)
}

fn biomass_levels(stock: &Stock) -> Checked {
    let reference = &stock.reference;
    ensure(reference.target_anchor != Some(Anchor::Msy), || {
        let problem = stock.locate("reference_points.target_anchor").error("the biomass target is a share of BMSY");
        problem.help("give \"virgin\" or \"unfished\"; reference_points.biomass_limit can be a share of BMSY")
    })?;
    if let Some(limit) = reference.biomass_limit {
        let allowed = if limit.anchor == Anchor::Msy { Positive } else { Share };
        return setting(stock, "reference_points.biomass_limit.share", limit.share, allowed);
    }
    let rates = [
        ("projection.limit_rate", Some(stock.projection.limit_rate)),
        ("fishing.relative_to", stock.fishing.relative_to),
    ];
    for (key, rate) in rates {
        ensure(rate != Some(ReferenceRate::BiomassLimit), || {
            let problem =
                stock.locate(key).error(format!("{key} is the rate at a biomass limit, but the model has none"));
            problem.help("give reference_points.biomass_limit")
        })?;
    }
    Ok(())
}

fn msy(stock: &Stock) -> Checked {
    let reference = &stock.reference;
    let economics = &reference.economics;
    let proxy = stock.locate("reference_points.msy_proxy");
    ensure(reference.msy_proxy != Some(ReferenceRate::Msy), || proxy.error("MSY cannot stand in for itself"))?;
    ensure(reference.msy_proxy != Some(ReferenceRate::BiomassLimit), || {
        proxy.error("the biomass limit is found after MSY, and cannot stand in for it")
    })?;
    let is_target = |rate: ReferenceRate| matches!(rate, ReferenceRate::BiomassTarget | ReferenceRate::F01);
    ensure(reference.fixed_steps_beside.is_none_or(is_target), || {
        stock.locate("reference_points.fixed_steps_beside").error("this must name the biomass target or F0.1")
    })?;
    if let Some(rate) = reference.msy_rate {
        setting(stock, "reference_points.msy_rate", rate, Positive)?;
        ensure(reference.msy_proxy.is_none(), || {
            proxy.error("both msy_proxy and msy_rate are given").help("give only one of them")
        })?;
    }
    for (key, by_fleet) in
        [("reference_points.prices", &economics.prices), ("reference_points.costs", &economics.costs)]
    {
        for (&fleet, &value) in by_fleet {
            is_fishery(stock, key, fleet)?;
            setting(stock, key, value, NotNegative)?;
        }
    }
    let has_price = economics.prices.values().any(|&price| price > 0.0);
    ensure(has_price || economics.maximised != Maximised::Profit, || {
        let problem =
            stock.locate("reference_points.maximised").error("profit is to be maximised, but no catch has a price");
        problem.help("give a fishery a price in reference_points.prices")
    })?;
    let key = "reference_points.held_at_msy";
    for &fleet in &economics.held_fleets {
        is_fishery(stock, key, fleet)?;
    }
    ensure(economics.held_fleets.is_empty() || economics.held_fleets.len() < stock.fisheries().count(), || {
        stock.locate(key).error("every fishery keeps its F at MSY, so there is nothing to search for")
    })
}

fn projection(stock: &Stock) -> Checked {
    let projection = &stock.projection;
    if let Some(years) = &projection.selectivity_years {
        history_years(stock, "projection.selectivity_years", years)?;
    }
    if let Some(ProjectedRate::Given(rate)) = projection.rate {
        setting(stock, "projection.rate", rate, NotNegative)?;
    }
    history_years(stock, "projection.relative_f_years", &projection.relative_f_years)?;
    relative_f(stock, "projection.relative_f", &projection.relative_f)?;
    if let Some(years) = &projection.mortality_years {
        history_years(stock, "projection.mortality_years", years)?;
    }
    if let Some(FutureRecruits::Recent(years)) = &projection.recruitment {
        history_years(stock, "projection.recruitment", years)?;
    }
    if let Some(error) = projection.catch_error {
        setting(stock, "projection.catch_error.sd", error.sd, Positive)?;
        series_within(&stock.parameters[error.values], &(stock.calendar.last_year + 1..=stock.last_projected_year()))?;
    }
    Ok(())
}

fn control_rule(stock: &Stock) -> Checked {
    if let Some(closure) = stock.projection.closure {
        setting(stock, "projection.closure.share", closure.share, Positive)?;
        ensure(stock.projection.control_rule.is_none(), || {
            let problem = stock.locate("projection.closure").error("projection.closure is given beside a control rule");
            problem.help("give the level as projection.control_rule.closure")
        })?;
    }
    if let Some(rule) = &stock.projection.control_rule {
        setting(stock, "projection.control_rule.lower", rule.lower, Positive)?;
        let origin = stock.locate("projection.control_rule.upper");
        Positive.check(
            rule.upper - rule.lower,
            "the span from the control rule's lower to its upper level",
            &origin,
        )?;
        setting(stock, "projection.control_rule.buffer", rule.buffer, NotNegative)?;
        for &buffer in rule.buffers.values() {
            setting(stock, "projection.control_rule.buffers", buffer, NotNegative)?;
        }
        setting(stock, "projection.control_rule.closure", rule.closure.unwrap_or(0.0), NotNegative)?;
    }
    Ok(())
}

fn fixed_fishing(stock: &Stock) -> Checked {
    let projected = stock.calendar.last_year + 1..=stock.last_projected_year();
    let mut seen = BTreeSet::new();
    for fixed in &stock.projection.fixed {
        let origin = &fixed.origin;
        let years = Between((*projected.start()).into(), (*projected.end()).into());
        years.check(fixed.year.into(), "the year of a fixed catch", &origin.column("year"))?;
        let seasons = Between(1.0, stock.calendar.seasons() as f64);
        seasons.check(fixed.season as f64 + 1.0, "the season of a fixed catch", &origin.column("season"))?;
        ensure(stock.fleets.get(fixed.fleet).is_some_and(|fleet| fleet.catches.is_some()), || {
            origin.column("fleet").error("a fixed catch is given to a fleet that is not a fishery")
        })?;
        let (FixedAmount::Catch(amount) | FixedAmount::Retained(amount) | FixedAmount::Rate(amount)) = fixed.amount;
        NotNegative.check(amount, "a fixed catch or rate", origin)?;
        ensure(seen.insert((fixed.year, fixed.season, fixed.fleet)), || {
            origin.error(format!("the same fleet and season have two fixed catches in {}", fixed.year))
        })?;
    }
    Ok(())
}

fn fill(stock: &Stock) -> Checked {
    let Some(fill) = stock.projection.fill else { return Ok(()) };
    let calendar = &stock.calendar;
    let origin = stock.locate("projection.fill");
    let finished = calendar.first_year..=calendar.last_year - i32::from(fill.from_season.is_some());
    within(
        &(fill.since..=*finished.end()),
        &finished,
        "the years of the mean",
        &stock.locate("projection.fill.since"),
    )?;
    count(stock, "projection.fill.from_season", fill.from_season.unwrap_or(0) + 1, 1, calendar.seasons())?;
    ensure(fill.from_season.is_some() || stock.management_year() > calendar.last_year + 1, || {
        origin
            .error("there is nothing to fill before the management year")
            .help("give projection.fill.from_season, or a later management.year")
    })
}

fn limits(stock: &Stock) -> Checked {
    let limits = &stock.projection.limits;
    for (&fleet, &cap) in &limits.fleet_caps {
        is_fishery(stock, "projection.caps", fleet)?;
        setting(stock, "projection.caps", cap, Positive)?;
    }
    for (&area, &cap) in &limits.area_caps {
        count(stock, "projection.area_caps", area + 1, 1, stock.dimensions.areas)?;
        setting(stock, "projection.area_caps", cap, Positive)?;
    }
    if let Some(cap) = limits.total_cap {
        setting(stock, "projection.total_cap", cap, Positive)?;
    }
    for &fleet in limits.groups.keys() {
        is_fishery(stock, "projection.groups", fleet)?;
    }
    let key = "projection.allocation";
    let groups = limits.groups.values().max().map_or(0, |last| last + 1);
    for shares in limits.allocation.values() {
        ensure(shares.len() == groups, || {
            stock.locate(key).error(format!("{key} needs a share for each of {groups} groups"))
        })?;
        for &share in shares {
            setting(stock, key, share, NotNegative)?;
        }
        Positive.check(shares.iter().sum(), "the sum of a year's allocation", &stock.locate(key))?;
    }
    let first = limits.from.max(stock.calendar.last_year + 1);
    let covered = first > stock.last_projected_year() || limits.allocation.range(..=first).next().is_some();
    ensure(groups == 0 || covered, || stock.locate(key).error(format!("{key} has no shares for {first}")))
}
