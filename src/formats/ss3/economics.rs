//! MSY option 5 in `forecast.ss`: what is maximised, and each fleet's cost and price.

use super::data::Data;
use crate::formats::admb::tokens::{Read, Tokens};
use crate::stock::{Catches, Economics, Maximised};

/// A fleet's number of this or less, short of the one that closes the list, stands for no fleet.
const NO_FLEET: i32 = -999;

/// Each fishery's place among the fleets, and its catches.
fn fisheries(data: &Data) -> impl Iterator<Item = (usize, &Catches)> {
    data.fleets.iter().enumerate().filter_map(|(place, fleet)| Some((place, fleet.catches.as_ref()?)))
}

pub(super) fn read(tokens: &mut Tokens, data: &Data) -> Read<Economics> {
    let units = tokens.integer("MSY units")?;
    tokens.mark("reference_points.maximised");
    if !(1..=4).contains(&units) {
        tokens.read_as(4, "SS3 maximises profit under any units but 1, 2 and 3");
    }
    let maximised = match units {
        1 if fisheries(data).any(|(_, catches)| !catches.are_in_yield()) => Maximised::CatchWithAllBycatch,
        1 | 2 => Maximised::Catch,
        3 => Maximised::RetainedCatch,
        _ => Maximised::Profit,
    };
    let mut economics = Economics { maximised, ..Economics::default() };
    while let Some(number) = tokens.row("fleet of the cost and price", 4)? {
        tokens.require(number <= data.fleets.len() as i32, "one of the model's fleets")?;
        tokens.require(number != 0, "a fleet, or minus the first of the fleets that the row is for")?;
        let cost = tokens.number("cost of a unit of F")?;
        tokens.mark("reference_points.costs");
        let price = tokens.number("price of a unit of catch")?;
        tokens.mark("reference_points.prices");
        let is_held = tokens.integer("search for the fleet's F")? != 1;
        tokens.mark("reference_points.held_at_msy");
        // A negative number stands for that fleet and all later ones whose F is a share of the total.
        let first = number.unsigned_abs() as usize - 1;
        let fleets = match number {
            1.. => first..first + 1,
            ..=NO_FLEET => 0..0,
            _ => first..data.fleets.len(),
        };
        let is_meant =
            |fleet: usize, catches: &Catches| fleets.contains(&fleet) && (number > 0 || catches.follow_total_f());
        for (fleet, _) in fisheries(data).filter(|&(fleet, catches)| is_meant(fleet, catches)) {
            economics.costs.insert(fleet, cost);
            economics.prices.insert(fleet, price);
            if is_held {
                economics.held_fleets.insert(fleet);
            } else {
                economics.held_fleets.remove(&fleet);
            }
        }
    }
    Ok(economics)
}
