//! Checks of the predators.

use super::require::*;
use crate::stock::Stock;

pub(super) fn check(stock: &Stock) -> Checked {
    let movement = &stock.biology.movement;
    for (place, predation) in stock.predators() {
        let name = &stock.fleets[place].name;
        let origin = stock.locate(&format!("predation.{name}"));
        let seasons = stock.calendar.seasons();
        ensure(predation.seasons.is_empty() || predation.seasons.len() == seasons, || {
            origin.error(format!("predation.{name}.seasons needs a multiplier for each of {seasons} seasons"))
        })?;
        ensure(movement.emigration.rows.is_empty() && movement.availability.rows.is_empty(), || {
            let problem = origin.error("predators beside emigration or availability are not supported");
            problem.help("give the fish that are out of reach an area of their own")
        })?;
    }
    Ok(())
}
