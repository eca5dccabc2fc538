//! Checks of the growth patterns after the first, and of platoons.

use super::growth::reproduction;
use super::require::Allowed::{NotNegative, Positive};
use super::require::*;
use crate::stock::{Fecundity, GrowthForm, GrowthPattern, Maturity, Platoons, Stock};

pub(super) fn check(stock: &Stock) -> Checked {
    let biology = &stock.biology;
    ensure(biology.other_patterns.len() + 1 == stock.dimensions.growth_patterns, || {
        stock.locate("growth_patterns").error("some growth patterns have no life history")
    })?;
    let groups = stock.dimensions.growth_patterns * stock.dimensions.platoons;
    ensure(groups == 1 || stock.initial_numbers.is_none(), || {
        stock.locate("initial_numbers").error("initial_numbers needs one growth pattern and one platoon")
    })?;
    for (pattern, number) in biology.other_patterns.iter().zip(2..) {
        let prefix = format!("growth_patterns.{number}.");
        lists(stock, pattern, &prefix)?;
        if let Some(GrowthForm::Richards { shape }) = biology.growth.as_ref().map(|growth| &growth.form)
            && let Some(own) = pattern.in_place_of(&shape.female.parameter).filter(|own| own.female.basis.is_none())
        {
            let female = &stock.parameters[own.female.parameter.base];
            ensure(female.values[0] != 0.0, || {
                female.origin.error(format!("{} is 0, at which the curve has no value", female.name))
            })?;
        }
    }
    biology.platoons.as_ref().map_or(Ok(()), |settings| platoons(stock, settings))
}

/// A pattern's own lists of maturity and fecundity must do in place of the first pattern's.
fn lists(stock: &Stock, pattern: &GrowthPattern, prefix: &str) -> Checked {
    let Some(mut own) = stock.biology.reproduction.clone() else { return Ok(()) };
    if let (Maturity::AtAge(shares) | Maturity::AtLength(shares), Some(given)) = (&mut own.maturity, &pattern.maturity)
    {
        shares.clone_from(given);
    }
    if let (Fecundity::AtAge(eggs), Some(given)) = (&mut own.fecundity, &pattern.fecundity) {
        eggs.clone_from(given);
    }
    reproduction(stock, &own, prefix)
}

fn platoons(stock: &Stock, settings: &Platoons) -> Checked {
    let origin = stock.locate("platoons.shares");
    let count = settings.shares.len();
    ensure(Platoons::COUNTS.contains(&count) && count == stock.dimensions.platoons, || {
        origin.error(format!("there are {count} platoons")).help("give 3 or 5 shares")
    })?;
    for (&share, number) in settings.shares.iter().zip(1..) {
        NotNegative.check(share, &format!("the share of platoon {number}"), &origin)?;
    }
    Positive.check(settings.shares.iter().sum(), "the sum of the platoons' shares", &origin)?;
    ensure(stock.biology.length_spread().is_some(), || {
        let problem = stock.locate("platoons").error("platoons need lengths.population_bins");
        problem.help("platoons differ only in length, so give the model lengths, or no platoons")
    })
}
