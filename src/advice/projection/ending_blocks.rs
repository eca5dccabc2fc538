//! Blocks of years that end before the projection does, so that their parameter falls back to its base value.

use crate::stock::{FutureRecruits, LateBasis, Period, PeriodEffect, Stock, Varying, Year};

/// A warning for each parameter that the projection uses, and one of whose blocks it drops.
pub fn ending_blocks(stock: &Stock) -> Vec<String> {
    let warning = |(varying, used_until): (Varying, Year)| {
        let is_dropped = |period: &&Period| {
            let end = *period.years.end();
            let is_followed = varying.periods.iter().any(|next| *next.years.start() == end + 1);
            (stock.calendar.last_year..used_until).contains(&end)
                && !is_followed
                && !has_no_effect(stock, &varying, period)
        };
        let period = varying.periods.iter().find(is_dropped)?;
        let end = *period.years.end();
        let block = &stock.parameters[period.parameter];
        let name = &stock.parameters[varying.base].name;
        Some(format!(
            "a block of {name} ends in {end}, so the projection goes back to its base value from {}; if the \
             block should go on, add --set {}.last_year={} ({})",
            end + 1,
            block.name,
            stock.last_projected_year(),
            block.origin
        ))
    };
    projected_parameters(stock).into_iter().filter_map(warning).collect()
}

/// The parameters that the projection uses, each with the last year in which it takes that year's value.
fn projected_parameters(stock: &Stock) -> Vec<(Varying, Year)> {
    let projection = &stock.projection;
    let unless_averaged =
        |is_averaged: bool| if is_averaged { stock.calendar.last_year } else { stock.last_projected_year() };
    let recruitment = &stock.recruitment;
    let leaves_curve = recruitment.late_mean.as_ref().filter(|late| late.basis != LateBasis::Curve);
    let on_curve_until = unless_averaged(matches!(projection.recruitment, Some(FutureRecruits::Recent(_))))
        .min(leaves_curve.map_or(Year::MAX, |late| late.from - 1));
    let from_r0 = leaves_curve.is_some_and(|late| late.basis == LateBasis::Unfished);
    let fished: Vec<String> = stock.fisheries().map(|fishery| format!("selectivity.{}.", fishery.fleet.name)).collect();
    let used_until = |varying: &Varying| {
        let name = &stock.parameters[varying.base].name;
        if recruitment.ln_r0.as_ref() == Some(varying) {
            Some(if from_r0 { stock.last_projected_year() } else { on_curve_until })
        } else if recruitment.regime.iter().chain(&recruitment.shape).any(|part| part == varying) {
            Some(on_curve_until)
        } else if name.starts_with("natural_mortality") {
            Some(unless_averaged(projection.mortality_years.is_some()))
        } else if fished.iter().any(|prefix| name.starts_with(prefix)) {
            Some(unless_averaged(projection.selectivity_years.is_some()))
        } else {
            matches!(name.as_str(), "female_fraction" | "outside_recruitment").then(|| stock.last_projected_year())
        }
    };
    stock.varying().into_iter().filter_map(|varying| used_until(&varying).map(|year| (varying, year))).collect()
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
