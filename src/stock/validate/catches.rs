//! Checks of a fishery's catches, and of its F parameters.

use std::collections::BTreeSet;

use super::data::{season_exists, year_exists};
use super::require::Allowed::{Between, NotNegative, Positive};
use super::require::*;
use super::settings::weight;
use crate::stock::{Catches, Fleet, Stock};

pub(super) fn check(stock: &Stock, fleet: &Fleet, catches: &Catches) -> Checked {
    let name = &fleet.name;
    weight(stock, &format!("fleets.{name}.catch_weight"), &catches.weight)?;
    weight(stock, &format!("fleets.{name}.equilibrium_catch_weight"), &catches.equilibrium_weight)?;
    records(stock, name, catches)?;
    f_parameters(stock, catches)?;
    initial_equilibrium(stock, name, catches)
}

fn records(stock: &Stock, name: &str, catches: &Catches) -> Checked {
    let mut seen = BTreeSet::new();
    for catch in &catches.records {
        let origin = &catch.origin;
        let what = format!("the catch of \"{name}\" in {}", catch.year);
        year_exists(stock, catch.year, "a catch", origin)?;
        season_exists(stock, catch.season, origin)?;
        NotNegative.check(catch.amount, &what, &origin.column("catch"))?;
        if catch.amount > 0.0 {
            Positive.check(catch.log_se, &format!("the standard error of {what}"), &origin.column("log_se"))?;
        }
        ensure(seen.insert((catch.year, catch.season)), || {
            origin.column("year").error(format!("{what}, season {}, is given twice", catch.season + 1))
        })?;
    }
    Ok(())
}

fn f_parameters(stock: &Stock, catches: &Catches) -> Checked {
    for (&(season, year), &id) in &catches.apical_f {
        let parameter = &stock.parameters[id];
        season_exists(stock, season, &parameter.origin)?;
        let what = format!("the years of {}", parameter.name);
        within(&(year..=year), &stock.calendar.years(), &what, &parameter.origin)?;
    }
    Ok(())
}

fn initial_equilibrium(stock: &Stock, name: &str, catches: &Catches) -> Checked {
    let solves_first_year =
        catches.taken().any(|catch| catch.year == stock.calendar.first_year && catches.solves_f_from(catch));
    let can_follow_first_year = !solves_first_year && catches.initial.is_empty() && stock.initial_numbers.is_none();
    ensure(!stock.fishing.initial_as_first_year || can_follow_first_year, || {
        let problem = stock
            .locate("fishing.initial_as_first_year")
            .error("the first year's fishing cannot set the initial equilibrium");
        problem.help(
            "give each of that year's catches a parameter under f or f_walk, and leave out initial_f and \
            initial_numbers",
        )
    })?;
    for initial in &catches.initial {
        let origin = &stock.parameters[initial.apical_f].origin;
        Between(1.0, stock.calendar.seasons() as f64).check(initial.season as f64 + 1.0, "the season", origin)?;
        if let Some((amount, log_se)) = initial.catch {
            Positive.check(amount, &format!("the equilibrium catch of \"{name}\""), origin)?;
            Positive.check(log_se, "the standard error of the equilibrium catch", origin)?;
        }
    }
    Ok(())
}
