//! Checks of selectivity that walks from year to year, and of the penalties on any selectivity's shape.

use super::parameters::series_within;
use super::require::Allowed::{NotNegative, Positive};
use super::require::*;
use super::settings::{count, history_years, setting};
use crate::stock::{ParameterShape, Roughness, SelectivityForm, Smoothing, Stock, YearlyWalk};

pub(super) fn check(stock: &Stock) -> Checked {
    for fleet in &stock.fleets {
        let table = format!("selectivity.{}", fleet.name);
        if let SelectivityForm::YearlyWalk(walk) = &fleet.selectivity.form {
            yearly_walk(stock, &table, walk)?;
        }
        for penalty in &fleet.selectivity.smoothing {
            smoothing(stock, &format!("{table}.penalties.{}", penalty.kind.key()), penalty)?;
        }
    }
    Ok(())
}

fn yearly_walk(stock: &Stock, table: &str, walk: &YearlyWalk) -> Checked {
    let key = |name: &str| format!("{table}.{name}");
    let ages = Vec::from_iter(walk.ln_at_age.keys().copied());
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
    if let Some(sd) = walk.change_sd {
        setting(stock, &key("change_sd"), sd, Positive)?;
    }
    setting(stock, &key("level_weight"), walk.level_weight, NotNegative)
}

fn smoothing(stock: &Stock, table: &str, penalty: &Smoothing) -> Checked {
    let key = |name: &str| format!("{table}.{name}");
    count(stock, &key("ages"), *penalty.ages.end(), *penalty.ages.start(), stock.dimensions.plus_age)?;
    history_years(stock, &key("years"), &penalty.years)?;
    setting(stock, &key("weight"), penalty.weight, NotNegative)?;
    for (&year, &weight) in &penalty.by_year {
        let key = key(&format!("by_year.{year}"));
        within(&(year..=year), &penalty.years, "the years of by_year", &stock.locate(&key))?;
        setting(stock, &key, weight, NotNegative)?;
    }
    ensure(!penalty.from_one || penalty.kind == Roughness::Change, || {
        stock.locate(&key("from_one")).error("from_one is for the penalty on change")
    })
}
