//! Checks of the model of weight at age.

use super::require::Allowed::{Between, NotNegative, Positive};
use super::require::*;
use super::settings::{count, setting};
use crate::stock::Stock;

pub(super) fn check(stock: &Stock) -> Checked {
    let Some(model) = &stock.weight_model else { return Ok(()) };
    let first_age = *model.ages.start();
    let last_year = stock.last_projected_year();
    let is_fishery = stock.fleets[model.fleet].catches.is_some();
    ensure(is_fishery, || stock.locate("weight_model.fleet").error("the fleet must be a fishery"))?;
    count(stock, "weight_model.ages", *model.ages.end(), first_age + 1, stock.dimensions.plus_age)?;
    count(stock, "weight_model.old_age", model.old_age, first_age + 1, MAX_AGE)?;
    let early = Between(f64::from(last_year) - MAX_YEARS as f64, stock.calendar.last_year.into());
    setting(stock, "weight_model.first_year", model.first_year.into(), early)?;
    setting(stock, "weight_model.curve_weight", model.curve_weight, NotNegative)?;
    let retention = &stock.parameters[model.curve[2]];
    ensure(retention.values[0] != 1.0, || {
        retention.origin.error(format!("{} is 1, at which no fish grows", retention.name))
    })?;
    let years = Between(model.first_year.into(), f64::from(last_year) + MAX_PROJECTED_YEARS as f64);
    if let Some(year) = model.held_year {
        setting(stock, "weight_model.held_year", year.into(), years)?;
    }
    for source in &model.sources {
        ensure([0, model.ages.clone().count()].contains(&source.scales.len()), || {
            let key = format!("weight_model.scales.{}", source.name);
            stock.locate(&key).error(format!("{key} needs each of weight_model.ages"))
        })?;
        for sample in &source.samples {
            years.check(sample.year.into(), "the year of a sample of weights", &sample.origin.column("year"))?;
            for ((age, &mean), &error) in model.ages.clone().zip(&sample.means).zip(&sample.errors) {
                let cell = sample.origin.column(&age.to_string());
                NotNegative.check(mean, &format!("the mean weight at age {age} in {}", sample.year), &cell)?;
                Positive.check(error, &format!("the standard error at age {age} in {}", sample.year), &cell)?;
            }
        }
    }
    Ok(())
}
