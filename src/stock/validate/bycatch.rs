//! Checks of the bycatch fleets.

use super::require::Allowed::NotNegative;
use super::require::*;
use super::settings::{history_years, setting};
use crate::stock::{Bycatch, BycatchRate, Fishery, FishingEquation, RelativeF, Stock};

pub(super) fn check(stock: &Stock) -> Checked {
    for fishery in stock.fisheries() {
        if let Some(bycatch) = &fishery.catches.bycatch {
            fleet(stock, fishery, bycatch)?;
        }
    }
    if !stock.has_total_f() {
        return Ok(());
    }
    relative_f(stock, "reference_points.relative_f", &stock.reference.relative_f)?;
    relative_f(stock, "projection.relative_f", &stock.projection.relative_f)
}

fn fleet(stock: &Stock, Fishery { fleet, catches, .. }: Fishery, bycatch: &Bycatch) -> Checked {
    let name = &fleet.name;
    let section = format!("fleets.{name}");
    if let Some(catch) = catches.taken().next() {
        let problem = catch.origin.column("catch").error(format!("\"{name}\" is a bycatch fleet, and has no landings"));
        return Err(problem.help("give what it kills as total discards, or give it type = \"fishery\""));
    }
    let has_equilibrium_catch = catches.initial.iter().any(|initial| initial.catch.is_some());
    ensure(catches.multiplier.is_none() && !has_equilibrium_catch, || {
        let message = format!("\"{name}\" is a bycatch fleet, so it has no catch multiplier or equilibrium catch");
        stock.locate(&section).error(message)
    })?;
    ensure(stock.fishing.equation == FishingEquation::Continuous, || {
        stock.locate(&section).error(format!("the bycatch fleet \"{name}\" needs the continuous catch equation"))
    })?;
    match &bycatch.future_f {
        BycatchRate::Scaled => Ok(()),
        BycatchRate::Fixed(rate) => setting(stock, &format!("{section}.future_f"), *rate, NotNegative),
        BycatchRate::Mean(years) => history_years(stock, &format!("{section}.future_f_years"), years),
    }
}

/// Shares that are given must leave some to a fleet that follows the total F.
fn relative_f(stock: &Stock, key: &str, given: &RelativeF) -> Checked {
    let has_share = |fishery: &Fishery| given.get(&fishery.fleet_index).into_iter().flatten().any(|&share| share > 0.0);
    let mut sharing = stock.fisheries().filter(has_share).peekable();
    ensure(sharing.peek().is_none() || sharing.any(|fishery| fishery.catches.follow_total_f()), || {
        stock.locate(key).error(format!("{key} gives shares only to bycatch fleets whose F is set apart"))
    })
}
