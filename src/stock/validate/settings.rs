//! Checks of the calendar, the structure and the management settings.

use std::collections::BTreeSet;

use super::require::Allowed::{Any, Between, Month, NotNegative, Positive, Share};
use super::require::*;
use crate::stock::calendar::YEAR_TOLERANCE;
use crate::stock::{
    BiasAdjustment, Fishing, FishingEquation, LateBasis, LikelihoodWeight, MortalityByAge, Origin, Stock, Years,
};

impl Fishing {
    /// Far above real use.
    pub const MAX_REFINEMENTS: usize = 100;
}

pub(super) fn check(stock: &Stock) -> Checked {
    calendar(stock)?;
    life_cycle(stock)?;
    fishing(stock)?;
    mortality(stock)?;
    bias_adjustment(stock)?;
    objective(stock)?;
    fleet_names(stock)?;
    super::projection::check(stock)
}

pub(super) fn setting(stock: &Stock, key: &str, value: f64, allowed: Allowed) -> Checked {
    allowed.check(value, key, &stock.locate(key))
}

pub(super) fn weight(stock: &Stock, key: &str, weight: &LikelihoodWeight) -> Checked {
    for value in weight.all() {
        setting(stock, key, value, NotNegative)?;
    }
    Ok(())
}

pub(super) fn count(stock: &Stock, key: &str, value: usize, least: usize, most: usize) -> Checked {
    setting(stock, key, value as f64, Between(least as f64, most as f64))
}

pub(super) fn history_years(stock: &Stock, key: &str, years: &Years) -> Checked {
    within(years, &stock.calendar.years(), key, &stock.locate(key))
}

fn calendar(stock: &Stock) -> Checked {
    let calendar = &stock.calendar;
    let dimensions = &stock.dimensions;
    let first = f64::from(calendar.first_year);
    setting(stock, "calendar.first_year", first, Between(-f64::from(YEAR_LIMIT), YEAR_LIMIT.into()))?;
    let last = first + MAX_YEARS as f64 - 1.0;
    setting(stock, "calendar.last_year", calendar.last_year.into(), Between(first, last)).map_err(|problem| {
        problem.help(format!("give a year from {first} to {last}: a model has at most {MAX_YEARS} years"))
    })?;
    count(stock, "calendar.plus_age", dimensions.plus_age, 2, MAX_AGE)?;
    count(stock, "calendar.summary_age", calendar.summary_age, 0, dimensions.plus_age)?;
    count(stock, "calendar.sexes", dimensions.sexes, 1, 2)?;

    count(stock, "projection.years", stock.projection.years, 1, MAX_PROJECTED_YEARS)?;
    let seasons = stock.locate("calendar.season_months");
    Between(1.0, MAX_SEASONS as f64).check(calendar.seasons() as f64, "the number of seasons", &seasons)?;
    for &months in &calendar.season_months {
        Positive.check(months, "the length of a season", &seasons)?;
    }
    let total: f64 = calendar.season_months.iter().sum();
    ensure(calendar.has_short_years() || (total - 12.0).abs() <= YEAR_TOLERANCE, || {
        seasons
            .error(format!("the seasons last {total} months in all, not 12"))
            .help("only a model with one season may have a shorter year")
    })
}

/// Checks that a month lies within the model's year.
pub(super) fn month(stock: &Stock, month: f64, what: &str, origin: &Origin) -> Checked {
    Month.check(month, what, origin)?;
    let months = stock.calendar.year_months();
    ensure(month < 1.0 + months, || {
        let help = format!("a year of this model lasts {months} months, so give a month below {}", 1.0 + months);
        origin.error(format!("{what} is {month}")).help(help)
    })
}

fn life_cycle(stock: &Stock) -> Checked {
    let key = "calendar.spawning_month";
    month(stock, stock.calendar.spawning_month, key, &stock.locate(key))?;
    super::settlement::check(stock)?;
    recruitment_years(stock)
}

/// The years in which the curve is renewed, or gives way to a mean.
fn recruitment_years(stock: &Stock) -> Checked {
    let calendar = &stock.calendar;
    let recruitment = &stock.recruitment;
    for &year in &recruitment.renewal_years {
        let key = "recruitment.renewal_years";
        let years = calendar.first_year..=stock.last_projected_year();
        within(&(year..=year), &years, key, &stock.locate(key))?;
    }
    if let Some(late) = &recruitment.late_mean {
        let key = "recruitment.late_mean";
        let main = recruitment.deviations.main;
        let after_main =
            main.and_then(|id| stock.parameters[id].shape.years()).map_or(-YEAR_LIMIT, |years| years.end() + 1);
        within(&(late.from..=late.from), &(after_main..=YEAR_LIMIT), key, &stock.locate(key))?;
        setting(stock, "recruitment.late_mean.multiplier", late.multiplier, Positive)?;
        if let LateBasis::Years(years) = &late.basis {
            let earlier = calendar.first_year..=calendar.last_year.min(late.from - 1);
            within(years, &earlier, "the years of mean recruitment", &stock.locate(key))?;
        }
    }
    Ok(())
}

fn fishing(stock: &Stock) -> Checked {
    let fishing = &stock.fishing;
    let allowed = if fishing.equation == FishingEquation::MidSeason { Share } else { Positive };
    setting(stock, "fishing.max_rate", fishing.max_rate, allowed)?;
    count(stock, "fishing.refinements", fishing.refinements, 0, Fishing::MAX_REFINEMENTS)?;
    count(stock, "fishing.ages", *fishing.ages.end(), *fishing.ages.start(), stock.dimensions.plus_age)?;
    let Some((year, rate)) = fishing.ballpark else { return Ok(()) };
    history_years(stock, "fishing.ballpark.year", &(year..=year))?;
    setting(stock, "fishing.ballpark.rate", rate, NotNegative)
}

fn mortality(stock: &Stock) -> Checked {
    let lorenzen = match &stock.biology.mortality_by_age {
        MortalityByAge::Constant | MortalityByAge::Maturity(_) => return Ok(()),
        MortalityByAge::Breaks { first_age, later } => {
            let ages: Vec<f64> = [*first_age].into_iter().chain(later.iter().map(|(age, _)| *age)).collect();
            return ensure(ages.iter().all(|age| age.is_finite()) && ages.is_sorted(), || {
                stock.locate("natural_mortality.breaks").error("the ages of natural mortality's breaks must not fall")
            });
        }
        MortalityByAge::Table { ages, .. } => {
            return count(stock, "natural_mortality.table_ages", *ages.end(), *ages.start(), stock.dimensions.plus_age);
        }
        MortalityByAge::Lorenzen(lorenzen) => lorenzen,
    };
    let ages = &lorenzen.ages;
    count(stock, "natural_mortality.lorenzen_ages", *ages.start(), 0, stock.dimensions.plus_age.min(*ages.end()))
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
                let years = stock.calendar.first_year - stock.dimensions.plus_age as i32..=stock.last_projected_year();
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
    for (key, value) in stock.objective.weights.by_key() {
        weight(stock, &format!("objective.weights.{key}"), value)?;
    }
    Ok(())
}

fn fleet_names(stock: &Stock) -> Checked {
    let origin = stock.locate("fleets");
    Between(1.0, MAX_FLEETS as f64).check(stock.fleets.len() as f64, "the number of fleets", &origin)?;
    ensure(stock.fisheries().next().is_some(), || {
        origin.error("the model has no fishery").help("reference points need a fleet that takes catch")
    })?;
    let mut seen = BTreeSet::new();
    for fleet in &stock.fleets {
        let origin = stock.locate(&format!("fleets.{}", fleet.name));
        ensure(!fleet.name.trim().is_empty(), || origin.error("a fleet has no name"))?;
        ensure(seen.insert(fleet.name.to_lowercase()), || {
            origin.error(format!("two fleets are named \"{}\"", fleet.name))
        })?;
    }
    Ok(())
}
