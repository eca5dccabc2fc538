//! Checks of what each fleet's observations see, of F as a process, and of the penalties on F.

use super::parameters::series_within;
use super::require::Allowed::{Between, NotNegative, Positive};
use super::require::*;
use super::settings::{count, setting, weight};
use super::{bycatch, discards, predation};
use crate::stock::{Catches, FProcess, Stock};

pub(super) fn check(stock: &Stock) -> Checked {
    for fleet in &stock.fleets {
        let key = |part: &str| format!("fleets.{}.{part}", fleet.name);
        if let Some(ages) = &fleet.observation_filter.ages {
            count(stock, &key("ages"), *ages.end(), *ages.start(), stock.dimensions.plus_age)?;
        }
        setting(stock, &key("month_shift"), fleet.observation_filter.month_shift, Between(-12.0, 12.0))?;
        if let Some(catches) = &fleet.catches {
            if let Some(process) = catches.f_process {
                f_process(stock, &fleet.name, catches, process)?;
            }
            discards::check(stock, &fleet.name, catches)?;
        }
    }
    bycatch::check(stock)?;
    predation::check(stock)?;
    weight(stock, "fishing.pull", &stock.fishing.pull)?;
    if let Some(penalty) = stock.fishing.penalty {
        setting(stock, "fishing.penalty.above", penalty.above, Positive)?;
        setting(stock, "fishing.penalty.weight", penalty.weight, NotNegative)?;
    }
    Ok(())
}

fn f_process(stock: &Stock, name: &str, catches: &Catches, process: FProcess) -> Checked {
    let key = format!("{}.{name}", process.keys()[0]);
    ensure(catches.apical_f.is_empty() && catches.multiplier.is_none(), || {
        stock.locate(&key).error(format!("\"{name}\" has {key}, so it can have neither f nor a catch multiplier"))
    })?;

    let earliest = stock.calendar.first_year + i32::from(process.about_mean.is_none());
    series_within(&stock.parameters[process.steps], &(earliest..=stock.calendar.last_year))?;
    if let Some(sd) = process.about_mean {
        setting(stock, &format!("{key}.sd"), sd, Positive)?;
    }
    for catch in &catches.records {
        let what = format!("the standard error of the catch of \"{name}\" in {}", catch.year);
        Positive.check(catch.log_se, &what, &catch.origin.column("log_se"))?;
    }
    Ok(())
}
