//! Blocks of years that end before the projection does, so that their parameter falls back to its base value.

use crate::stock::{FutureRecruits, LateBasis, Period, PeriodEffect, Stock, Varying, Year};

/// A warning for each parameter that the projection uses, and one of whose blocks it drops.
pub fn ending_blocks(stock: &Stock) -> Vec<String> {
    let parameters = stock.varying().into_iter();
    parameters.filter_map(|varying| warning(stock, &varying, last_year_used(stock, &varying)?)).collect()
}

fn warning(stock: &Stock, varying: &Varying, last_year_used: Year) -> Option<String> {
    let is_dropped = |period: &&Period| {
        let end = *period.years.end();
        let is_followed = varying.periods.iter().any(|next| next.years.contains(&(end + 1)));
        (stock.calendar.last_year..last_year_used).contains(&end)
            && !is_followed
            && !has_no_effect(stock, varying, period)
    };
    let period = varying.periods.iter().find(is_dropped)?;
    let end = *period.years.end();
    let block = &stock.parameters[period.parameter];
    let name = &stock.parameters[varying.base].name;
    Some(format!(
        "a block of {name} ends in {end}, so the projection goes back to its base value from {}; if the block should \
         go on, add --set {}.last_year={} ({})",
        end + 1,
        block.name,
        stock.last_projected_year(),
        block.origin
    ))
}

/// The last year in which the projection takes that year's value of a parameter, if it uses the parameter at all.
fn last_year_used(stock: &Stock, varying: &Varying) -> Option<Year> {
    let projection = &stock.projection;
    let recruitment = &stock.recruitment;
    let unless_averaged =
        |is_averaged: bool| if is_averaged { stock.calendar.last_year } else { stock.last_projected_year() };
    let off_curve = recruitment.late_mean.as_ref().filter(|late| late.basis != LateBasis::Curve);
    let takes_recent_recruits = matches!(projection.recruitment, Some(FutureRecruits::Recent(_)));
    let last_on_curve = unless_averaged(takes_recent_recruits).min(off_curve.map_or(Year::MAX, |late| late.from - 1));
    let name = &stock.parameters[varying.base].name;

    if recruitment.ln_r0.as_ref() == Some(varying) {
        let recruits_at_r0 = off_curve.is_some_and(|late| late.basis == LateBasis::Unfished);
        Some(if recruits_at_r0 { stock.last_projected_year() } else { last_on_curve })
    } else if recruitment.regime.iter().chain(&recruitment.shape).any(|part| part == varying) {
        Some(last_on_curve)
    } else if stock.parameters[varying.base].process() == "natural_mortality" {
        Some(unless_averaged(projection.mortality_years.is_some()))
    } else if name.starts_with("movement.") {
        Some(unless_averaged(projection.movement_years.is_some()))
    } else if name.starts_with("hermaphroditism.") || name.starts_with("predation.") {
        Some(stock.last_projected_year())
    } else if stock.fleets.iter().any(|fleet| fleet.kills_fish() && is_of_curve(name, &fleet.name)) {
        Some(unless_averaged(projection.selectivity_years.is_some()))
    } else if name.ends_with("female_fraction") || name.starts_with("recruit_distribution") {
        Some(unless_averaged(projection.distribution_years.is_some()))
    } else {
        (name == "outside_recruitment").then(|| stock.last_projected_year())
    }
}

/// Whether a parameter belongs to a fleet's selectivity, retention or discard mortality.
fn is_of_curve(name: &str, fleet: &str) -> bool {
    let sections = ["selectivity", "length_selectivity", "retention", "discard_mortality"];
    sections.iter().any(|section| name.starts_with(&format!("{section}.{fleet}.")))
}

/// Whether a block is fixed at the base value.
fn has_no_effect(stock: &Stock, varying: &Varying, period: &Period) -> bool {
    let base = &stock.parameters[varying.base];
    let block = &stock.parameters[period.parameter];
    let is_neutral = match varying.period_effect {
        PeriodEffect::Replace => !base.is_estimated() && block.values == base.values,
        PeriodEffect::Add | PeriodEffect::Multiply => block.values == [0.0],
        PeriodEffect::Step => false,
    };
    is_neutral && !block.is_estimated()
}
