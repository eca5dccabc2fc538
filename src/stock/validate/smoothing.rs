//! Checks of selectivity that walks from year to year, and of the penalties on any selectivity's shape.

use super::parameters::series_within;
use super::require::Allowed::{NotNegative, Positive};
use super::require::*;
use super::settings::{count, history_years, setting};
use crate::stock::{ParameterShape, Roughness, SelectivityForm, Smoothing, Stock, YearlyWalk};

pub(super) fn check(stock: &Stock) -> Checked {
    for fleet in &stock.fleets {
        let table = format!("selectivity.{}", fleet.name);
        if let SelectivityForm::YearlyWalk(own) = &fleet.selectivity.form {
            walk(stock, &table, own)?;
        }
        for own in &fleet.selectivity.smoothing {
            smoothing(stock, &format!("{table}.penalties.{}", own.kind.key()), own)?;
        }
    }
    Ok(())
}

fn walk(stock: &Stock, table: &str, walk: &YearlyWalk) -> Checked {
    let (key, ages) = (|name: &str| format!("{table}.{name}"), Vec::from_iter(walk.ln_at_age.keys().copied()));
    let run = ages.first().zip(ages.last()).map(|(&first, &last)| first..=last);
    let fits = run.filter(|run| {
        run.clone().count() == ages.len() && *run.start() >= walk.first_age && *run.end() <= stock.dimensions.plus_age
    });
    let run = fits.ok_or_else(|| {
        let problem =
            format!("ln_at_age needs a run of ages within {} to {}", walk.first_age, stock.dimensions.plus_age);
        stock.locate(&key("ln_at_age")).error(problem)
    })?;
    let mut earliest = stock.calendar.first_year + 1;
    for (&first, series) in &walk.changes {
        let series = &stock.parameters[series.base];
        series_within(series, &(earliest..=stock.last_projected_year()))?;
        let ParameterShape::YearsByAges(years, ages) = &series.shape else { continue };
        ensure(*years.start() == first && *ages == run, || {
            series.origin.error(format!("{} must start in {first}, and have the ages of ln_at_age", series.name))
        })?;
        earliest = years.end() + 1;
    }
    walk.change_sd.iter().try_for_each(|&sd| setting(stock, &key("change_sd"), sd, Positive))?;
    setting(stock, &key("level_weight"), walk.level_weight, NotNegative)
}

fn smoothing(stock: &Stock, table: &str, own: &Smoothing) -> Checked {
    let key = |name: &str| format!("{table}.{name}");
    count(stock, &key("ages"), *own.ages.end(), *own.ages.start(), stock.dimensions.plus_age)?;
    history_years(stock, &key("years"), &own.years)?;
    setting(stock, &key("weight"), own.weight, NotNegative)?;
    for (&year, &weight) in &own.by_year {
        let key = key(&format!("by_year.{year}"));
        within(&(year..=year), &own.years, "the years of by_year", &stock.locate(&key))?;
        setting(stock, &key, weight, NotNegative)?;
    }
    ensure(!own.from_one || own.kind == Roughness::Change, || {
        stock.locate(&key("from_one")).error("from_one is for the penalty on change")
    })
}
