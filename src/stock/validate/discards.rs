//! Checks of a fishery's discards.

use std::collections::BTreeSet;

use super::age_tables::{age_table, by_age};
use super::data::year_exists;
use super::require::Allowed::{Between, NotNegative, Positive};
use super::require::*;
use super::settings::{setting, weight};
use crate::stock::{Catches, Discards, Stock};

pub(super) fn check(stock: &Stock, name: &str, catches: &Catches) -> Checked {
    let Some(discards) = &catches.discards else { return Ok(()) };
    discard_tables(stock, name, discards)?;
    discard_records(stock, name, catches, discards)
}

fn discard_tables(stock: &Stock, name: &str, discards: &Discards) -> Checked {
    setting(stock, &format!("discards.{name}.mortality"), discards.mortality, Between(0.0, 1.0))?;
    weight(stock, &format!("discards.{name}.weight"), &discards.weight)?;
    let seasons = 0..stock.calendar.seasons();
    let released = format!("the share that \"{name}\" releases");
    age_table(
        stock,
        &discards.released,
        &released,
        seasons.clone().map(|season| discards.released.season_or_first(season)),
    )?;
    for row in discards.released.rows.values() {
        for sex in 0..stock.dimensions.sexes {
            by_age(stock, stock.dimensions.of_sex(&row.values, sex), Between(0.0, 1.0), &released, row.origin_of(sex))?;
        }
    }
    let weights = &discards.weight_at_age;
    let what = format!("the weight of the discards of \"{name}\"");
    age_table(stock, weights, &what, seasons.map(|season| weights.season_or_first(season)))
}

fn discard_records(stock: &Stock, name: &str, catches: &Catches, discards: &Discards) -> Checked {
    let mut covered = BTreeSet::new();
    for record in &discards.records {
        let origin = &record.origin;
        let what = format!("the discard of \"{name}\" in {}", record.year);
        year_exists(stock, record.year, "a discard", origin)?;
        NotNegative.check(record.amount, &what, &origin.column("discards"))?;
        Positive.check(record.log_se, &format!("the standard error of {what}"), &origin.column("log_se"))?;
        NotNegative.check(record.sample_size, &format!("the sample size of {what}"), &origin.column("sample_size"))?;
        by_age(stock, &record.ages, NotNegative, &what, origin)?;
        if record.sample_size > 0.0 {
            Positive.check(record.ages.iter().sum(), &format!("the sum over ages of {what}"), origin)?;
        }
        for season in (0..stock.calendar.seasons()).filter(|&season| record.covers(season)) {
            let is_new = covered.insert((record.year, season));
            ensure(is_new, || origin.column("year").error(format!("{what} is given twice")))?;
        }
        let has_landings = catches.taken().any(|catch| catch.year == record.year && record.covers(catch.season));
        ensure(record.amount == 0.0 || has_landings || catches.f_process.is_some(), || {
            let error = origin.column("discards").error(format!("{what} has no landings from which to solve F"));
            error.help(format!("give the landings, or make F a parameter: add [f_walk.{name}] or [f_mean.{name}]"))
        })?;
    }
    Ok(())
}
