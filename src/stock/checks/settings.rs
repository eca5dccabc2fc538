//! Checks of the calendar, the structure and the management settings.

use std::collections::BTreeSet;

use super::require::Allowed::{Any, Between, Month, NotNegative, Positive, Share};
use super::require::*;
use crate::stock::{BiasAdjustment, FixedAmount, PlusGroupLength, Stock, Years};

const MAX_REFINEMENTS: usize = 100;

pub(super) fn check(stock: &Stock) -> Checked {
    calendar(stock)?;
    life_cycle(stock)?;
    growth(stock)?;
    bias_adjustment(stock)?;
    objective(stock)?;
    fleet_names(stock)?;
    reference_points(stock)?;
    projection(stock)?;
    stock.management.check(|key| stock.locate(&format!("management.{key}")))
}

pub(super) fn setting(stock: &Stock, key: &str, value: f64, allowed: Allowed) -> Checked {
    allowed.check(value, key, &stock.locate(key))
}

pub(super) fn count(stock: &Stock, key: &str, value: usize, least: usize, most: usize) -> Checked {
    setting(stock, key, value as f64, Between(least as f64, most as f64))
}

fn history_years(stock: &Stock, key: &str, years: &Years) -> Checked {
    within(years, &stock.calendar.years(), key, &stock.locate(key))
}

fn calendar(stock: &Stock) -> Checked {
    let calendar = &stock.calendar;
    let first = f64::from(calendar.first_year);
    setting(stock, "calendar.first_year", first, Between(-f64::from(YEAR_LIMIT), YEAR_LIMIT.into()))?;
    setting(stock, "calendar.last_year", calendar.last_year.into(), Between(first, first + MAX_YEARS as f64 - 1.0))?;
    count(stock, "calendar.plus_age", calendar.plus_age, 2, MAX_AGE)?;
    count(stock, "calendar.summary_age", calendar.summary_age, 0, calendar.plus_age)?;
    count(stock, "projection.years", stock.projection.years, 1, MAX_PROJECTED_YEARS)?;
    let seasons = stock.locate("calendar.season_months");
    Between(1.0, MAX_SEASONS as f64).check(calendar.seasons() as f64, "the number of seasons", &seasons)?;
    for &months in &calendar.season_months {
        Positive.check(months, "the length of a season", &seasons)?;
    }
    let total: f64 = calendar.season_months.iter().sum();
    ensure((total - 12.0).abs() < 1e-6, || seasons.problem(format!("the seasons last {total} months in all, not 12")))
}

fn life_cycle(stock: &Stock) -> Checked {
    let calendar = &stock.calendar;
    setting(stock, "calendar.spawning_month", calendar.spawning_month, Month)?;
    setting(stock, "calendar.settlement_month", calendar.settlement_month, Month)?;
    ensure(calendar.moment(calendar.settlement_month).elapsed == 0.0, || {
        stock
            .locate("calendar.settlement_month")
            .problem(format!("settlement in month {}, within a season, is not supported", calendar.settlement_month))
            .help("let recruits settle in the first month of a season")
    })?;
    setting(stock, "fishing.max_rate", stock.fishing.max_rate, Positive)?;
    count(stock, "fishing.refinements", stock.fishing.refinements, 0, MAX_REFINEMENTS)?;
    setting(stock, "recruitment.spawner_offset", stock.recruitment.spawner_offset, NotNegative)
}

fn growth(stock: &Stock) -> Checked {
    let Some(lorenzen) = &stock.biology.lorenzen else { return Ok(()) };
    let (ages, growth) = (&lorenzen.ages, &lorenzen.growth);
    count(stock, "natural_mortality.lorenzen_ages", *ages.end(), *ages.start(), stock.calendar.plus_age)?;
    setting(stock, "growth.settlement_length", growth.settlement_length, Positive)?;
    setting(stock, "growth.young_age", growth.young_age, Between(0.0, stock.calendar.plus_age as f64 - 1.0))?;
    if let Some(old_age) = growth.old_age {
        let origin = stock.locate("growth.old_age");
        Positive.check(old_age - growth.young_age, "the span from the young age to the old age", &origin)?;
    }
    match growth.plus_group_length {
        PlusGroupLength::AtPlusAge => Ok(()),
        PlusGroupLength::Curve { decay } | PlusGroupLength::Linear { decay } => {
            setting(stock, "growth.plus_group_decay", decay, NotNegative)
        }
    }
}

fn bias_adjustment(stock: &Stock) -> Checked {
    let adjustments = &stock.recruitment.bias_adjustment;
    for (key, adjustment) in
        [("bias_adjustment.mode", &adjustments.mode), ("bias_adjustment.sampling", &adjustments.sampling)]
    {
        match adjustment {
            BiasAdjustment::Ramp(ramp) => {
                for year in [ramp.start, ramp.full_from, ramp.full_to, ramp.end] {
                    setting(stock, key, year, Any)?;
                }
                NotNegative.check(ramp.maximum, "the maximum bias adjustment", &stock.locate(key))?;
            }
            BiasAdjustment::ByYear(shares) => {
                let years = stock.calendar.first_year - stock.calendar.plus_age as i32..=stock.last_projected_year();
                for (&year, &share) in shares {
                    within(&(year..=year), &years, "the years of the bias adjustment", &stock.locate(key))?;
                    setting(stock, key, share, NotNegative)?;
                }
            }
            BiasAdjustment::None | BiasAdjustment::Full | BiasAdjustment::Estimated => {}
        }
    }
    Ok(())
}

fn objective(stock: &Stock) -> Checked {
    let weights = stock.objective.weights;
    for (key, value) in [
        ("index_offset", stock.objective.index_offset),
        ("weights.recruitment", weights.recruitment),
        ("weights.late_recruitment", weights.late_recruitment),
        ("weights.initial_regime", weights.initial_regime),
        ("weights.priors", weights.priors),
        ("weights.deviations", weights.deviations),
    ] {
        setting(stock, &format!("objective.{key}"), value, NotNegative)?;
    }
    Ok(())
}

fn fleet_names(stock: &Stock) -> Checked {
    let origin = stock.locate("fleets");
    Between(1.0, MAX_FLEETS as f64).check(stock.fleets.len() as f64, "the number of fleets", &origin)?;
    ensure(stock.fisheries().next().is_some(), || {
        origin.problem("the model has no fishery").help("reference points need a fleet that takes catch")
    })?;
    let mut seen = BTreeSet::new();
    for fleet in &stock.fleets {
        let origin = stock.locate(&format!("fleets.{}", fleet.name));
        ensure(!fleet.name.trim().is_empty(), || origin.problem("a fleet has no name"))?;
        ensure(seen.insert(fleet.name.to_lowercase()), || {
            origin.problem(format!("two fleets are named \"{}\"", fleet.name))
        })?;
    }
    Ok(())
}

fn reference_points(stock: &Stock) -> Checked {
    let reference = &stock.reference;
    setting(stock, "reference_points.spr_target", reference.spr_target, Share)?;
    setting(stock, "reference_points.biomass_target", reference.biomass_target, Share)?;
    history_years(stock, "reference_points.biology_years", &reference.biology_years)?;
    history_years(stock, "reference_points.selectivity_years", &reference.selectivity_years)?;
    history_years(stock, "reference_points.relative_f_years", &reference.relative_f_years)
}

fn projection(stock: &Stock) -> Checked {
    let projection = &stock.projection;
    history_years(stock, "projection.selectivity_years", &projection.selectivity_years)?;
    history_years(stock, "projection.relative_f_years", &projection.relative_f_years)?;
    count(stock, "projection.secant_passes", projection.secant_passes, 0, 2)?;
    if let Some(rule) = &projection.control_rule {
        setting(stock, "projection.control_rule.lower", rule.lower, Positive)?;
        let origin = stock.locate("projection.control_rule.upper");
        Positive.check(
            rule.upper - rule.lower,
            "the span from the control rule's lower to its upper level",
            &origin,
        )?;
        setting(stock, "projection.control_rule.buffer", rule.buffer, NotNegative)?;
    }
    let projected = stock.calendar.last_year + 1..=stock.last_projected_year();
    let mut seen = BTreeSet::new();
    for fixed in &projection.fixed {
        let origin = &fixed.origin;
        let years = Between((*projected.start()).into(), (*projected.end()).into());
        years.check(fixed.year.into(), "the year of a fixed catch", &origin.column("year"))?;
        let seasons = Between(1.0, stock.calendar.seasons() as f64);
        seasons.check(fixed.season as f64 + 1.0, "the season of a fixed catch", &origin.column("season"))?;
        ensure(stock.fleets.get(fixed.fleet).is_some_and(|fleet| fleet.catches.is_some()), || {
            origin.column("fleet").problem("a fixed catch is given to a fleet that is not a fishery")
        })?;
        let (FixedAmount::Catch(amount) | FixedAmount::Rate(amount)) = fixed.amount;
        NotNegative.check(amount, "a fixed catch or rate", origin)?;
        ensure(seen.insert((fixed.year, fixed.season, fixed.fleet)), || {
            origin.problem(format!("the same fleet and season have two fixed catches in {}", fixed.year))
        })?;
    }
    Ok(())
}
