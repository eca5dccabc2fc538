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
            origin.column("year").error(format!("{what}, season {}, is given twice", catch.season + 1))
        })?;
    }
    for (&(season, year), &rate) in &catches.apical_f {
        season_exists(stock, season, &stock.parameters[rate].origin)?;
        let parameter = &stock.parameters[rate];
        within(
            &(year..=year),
            &stock.calendar.years(),
            &format!("the years of {}", parameter.name),
            &parameter.origin,
        )?;
    }
    let is_solved = |own: &&crate::stock::Catch| {
        own.year == stock.calendar.first_year
            && catches.f_process.is_none()
            && !catches.apical_f.contains_key(&(own.season, own.year))
    };
    let has_rates =
        catches.taken().find(is_solved).is_none() && catches.initial.is_empty() && stock.initial_numbers.is_none();
    ensure(!stock.fishing.initial_as_first_year || has_rates, || {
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
