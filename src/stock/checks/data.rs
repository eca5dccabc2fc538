//! Checks of the data: catches, indices, compositions, ageing error and weights.
//!
//! A row's origin holds its file and line; the checks add the column.

use std::collections::BTreeSet;

use super::require::Allowed::{Any, Between, Month, NotNegative, Positive};
use super::require::*;
use super::settings::setting;
use crate::stock::{AgeTable, Catches, Compositions, Fleet, Index, IndexUnits, Origin, Stock, Year};

pub(super) fn check(stock: &Stock) -> Checked {
    let calendar = &stock.calendar;
    age_table(stock, &stock.biology.weight, "the population's weight", [0])?;
    let spawning = calendar.moment(calendar.spawning_month).season;
    age_table(stock, &stock.biology.fecundity, "fecundity", [spawning])?;
    for (&(_, year), row) in stock.biology.fecundity.rows.iter().filter(|((season, _), _)| *season == spawning) {
        Positive.check(row.values.iter().sum(), &format!("the sum of fecundity over ages in {year}"), &row.origin)?;
    }
    ageing(stock)?;
    for fleet in &stock.fleets {
        age_table(stock, &fleet.weight, &format!("the weight of \"{}\"", fleet.name), weighed_seasons(stock, fleet))?;
        fleet.catches.iter().try_for_each(|data| catches(stock, fleet, data))?;
        fleet.index.iter().try_for_each(|data| index(stock, fleet, data))?;
        fleet.compositions.iter().try_for_each(|data| compositions(stock, fleet, data))?;
    }
    Ok(())
}

fn weighed_seasons(stock: &Stock, fleet: &Fleet) -> BTreeSet<usize> {
    if fleet.catches.is_some() {
        return (0..stock.calendar.seasons()).collect();
    }
    let observations =
        fleet.index.iter().filter(|index| index.units == IndexUnits::Biomass).flat_map(|i| &i.observations);
    observations.map(|observation| stock.calendar.moment(observation.month).season).collect()
}

fn age_table(stock: &Stock, table: &AgeTable, what: &str, seasons: impl IntoIterator<Item = usize>) -> Checked {
    let calendar = &stock.calendar;
    for (&(season, _), row) in &table.rows {
        season_exists(stock, season, &row.origin)?;
        by_age(stock, &row.values, NotNegative, what, &row.origin)?;
    }
    for season in seasons {
        ensure(table.find(calendar.first_year, season).is_some(), || {
            stock
                .locate("tables.weights")
                .problem(format!("{what} at age is missing for {}, season {}", calendar.first_year, season + 1))
                .help("give a row for the first year; a later year without one takes the latest row before it")
        })?;
    }
    Ok(())
}

fn by_age(stock: &Stock, values: &[f64], allowed: Allowed, what: &str, origin: &Origin) -> Checked {
    ensure(values.len() == stock.calendar.ages(), || {
        origin.problem(format!("{what} has {} values, for the ages 0 to {}", values.len(), stock.calendar.plus_age))
    })?;
    match values.iter().position(|&value| !allowed.holds(value)) {
        Some(age) => allowed.check(values[age], &format!("{what} at age {age}"), &origin.column(&age.to_string())),
        None => Ok(()),
    }
}

fn season_exists(stock: &Stock, season: usize, origin: &Origin) -> Checked {
    Between(1.0, stock.calendar.seasons() as f64).check(season as f64 + 1.0, "the season", &origin.column("season"))
}

fn year_exists(stock: &Stock, year: Year, what: &str, origin: &Origin) -> Checked {
    let years = Between(stock.calendar.first_year.into(), stock.calendar.last_year.into());
    years.check(year.into(), &format!("the year of {what}"), &origin.column("year"))
}

fn ageing(stock: &Stock) -> Checked {
    let bins = &stock.ageing.bins;
    let needed = stock.fleets.iter().any(|fleet| fleet.compositions.is_some());
    ensure(!needed || (bins.len() > 1 && bins.is_sorted_by(|a, b| a < b)), || {
        stock.locate("tables.compositions").problem("age compositions need two or more age bins, in rising order")
    })?;
    for error in &stock.ageing.errors {
        by_age(stock, &error.mean, Any, "the mean age read", &error.origin)?;
        by_age(stock, &error.sd, Positive, "the SD of the age read", &error.origin)?;
    }
    Ok(())
}

fn catches(stock: &Stock, fleet: &Fleet, catches: &Catches) -> Checked {
    let name = &fleet.name;
    setting(stock, &format!("fleets.{name}.catch_weight"), catches.weight, NotNegative)?;
    setting(stock, &format!("fleets.{name}.equilibrium_catch_weight"), catches.equilibrium_weight, NotNegative)?;
    let mut seen = BTreeSet::new();
    for catch in &catches.records {
        let (origin, what) = (&catch.origin, format!("the catch of \"{name}\" in {}", catch.year));
        year_exists(stock, catch.year, "a catch", origin)?;
        season_exists(stock, catch.season, origin)?;
        NotNegative.check(catch.amount, &what, &origin.column("catch"))?;
        if catch.amount > 0.0 {
            Positive.check(catch.log_se, &format!("the standard error of {what}"), &origin.column("log_se"))?;
        }
        ensure(seen.insert((catch.year, catch.season)), || {
            origin.column("year").problem(format!("{what}, season {}, is given twice", catch.season + 1))
        })?;
    }
    for initial in &catches.initial {
        let origin = &stock.parameters[initial.rate].origin;
        Between(1.0, stock.calendar.seasons() as f64).check(initial.season as f64 + 1.0, "the season", origin)?;
        if let Some((amount, log_se)) = initial.catch {
            Positive.check(amount, &format!("the equilibrium catch of \"{name}\""), origin)?;
            Positive.check(log_se, "the standard error of the equilibrium catch", origin)?;
        }
    }
    Ok(())
}

fn index(stock: &Stock, fleet: &Fleet, index: &Index) -> Checked {
    let name = &fleet.name;
    setting(stock, &format!("index.{name}.weight"), index.weight, NotNegative)?;
    setting(stock, &format!("index.{name}.added_sd"), index.added_sd, Any)?;
    let mut seen = BTreeSet::new();
    for observation in &index.observations {
        let (origin, what) = (&observation.origin, format!("the index \"{name}\" in {}", observation.year));
        year_exists(stock, observation.year, "an index", origin)?;
        Month.check(observation.month, &format!("the month of {what}"), &origin.column("month"))?;
        if observation.used {
            Positive.check(observation.value, &what, &origin.column("value"))?;
            let log_se = observation.log_se + index.added_sd;
            Positive.check(log_se, &format!("the standard error of {what}"), &origin.column("log_se"))?;
            ensure(seen.insert((observation.year, observation.month.to_bits())), || {
                origin.column("year").problem(format!("{what}, month {}, is given twice", observation.month))
            })?;
        }
    }
    let catchability = &index.catchability;
    let base = &stock.parameters[catchability.base];
    let free = base.is_estimated() || catchability.varies();
    ensure(!index.floating || !free, || {
        base.origin.problem(format!("{} floats, so it cannot also be estimated or vary in time", base.name))
    })?;
    ensure(!index.floating || !seen.is_empty(), || {
        base.origin.problem(format!("{} floats, but the index has no observation in use", base.name))
    })
}

fn compositions(stock: &Stock, fleet: &Fleet, compositions: &Compositions) -> Checked {
    let key = |part: &str| format!("composition.{}.{part}", fleet.name);
    setting(stock, &key("weight"), compositions.weight, NotNegative)?;
    setting(stock, &key("tail_compression"), compositions.tail_compression.unwrap_or(0.0), Between(0.0, 0.5))?;
    setting(stock, &key("added_constant"), compositions.added_constant, Positive)?;
    setting(stock, &key("sample_size_multiplier"), compositions.sample_size_multiplier, NotNegative)?;
    setting(stock, &key("minimum_sample_size"), compositions.minimum_sample_size, NotNegative)?;
    let bins = &stock.ageing.bins;
    for observation in &compositions.observations {
        let origin = &observation.origin;
        let what = format!("the composition of \"{}\" in {}", fleet.name, observation.year);
        year_exists(stock, observation.year, "a composition", origin)?;
        Month.check(observation.month, &format!("the month of {what}"), &origin.column("month"))?;
        let size =
            (observation.sample_size * compositions.sample_size_multiplier).max(compositions.minimum_sample_size);
        let size = if observation.sample_size >= 0.0 { size } else { observation.sample_size };
        let allowed = if observation.used { Positive } else { NotNegative };
        allowed.check(size, &format!("the sample size of {what}"), &origin.column("sample_size"))?;
        ensure(observation.ageing_error.is_none_or(|key| key < stock.ageing.errors.len()), || {
            origin.column("ageing_error").problem(format!("{what} names an ageing error that is not defined"))
        })?;
        ensure(observation.amounts.len() == bins.len(), || {
            origin.problem(format!("{what} has {} values for {} age bins", observation.amounts.len(), bins.len()))
        })?;
        for (&amount, age) in observation.amounts.iter().zip(bins) {
            NotNegative.check(amount, &format!("{what} at age {age}"), &origin.column(&age.to_string()))?;
        }
        allowed.check(observation.amounts.iter().sum(), &format!("the sum of {what}"), origin)?;
    }
    Ok(())
}
