//! The rows of settings that follow the fleets, one for each bycatch fleet.

use std::collections::BTreeSet;

use super::Data;
use crate::formats::admb::tokens::{Read, Tokens};
use crate::stock::{Bycatch, BycatchRate};

/// `fleets` has the places of the bycatch fleets.
pub(super) fn read(tokens: &mut Tokens, data: &mut Data, mut fleets: BTreeSet<usize>) -> Read<()> {
    while !fleets.is_empty() {
        let fleet = tokens.count("bycatch fleet", 1..=data.fleets.len())? - 1;
        tokens.require(fleets.remove(&fleet), "a fleet of type 2 that has no earlier row")?;
        let in_yield = tokens.within("bycatch in the total catch", 1..=2)? == 1;
        let future_f = future_f(tokens, data)?;
        for key in ["future_f", "future_f_years"] {
            tokens.mark(format!("fleets.{}.{key}", data.fleets[fleet].name));
        }
        tokens.skip(1, "unused bycatch setting")?;
        if let Some(catches) = &mut data.fleets[fleet].catches {
            catches.bycatch = Some(Bycatch { in_yield, future_f });
        }
    }
    Ok(())
}

fn future_f(tokens: &mut Tokens, data: &Data) -> Read<BycatchRate> {
    let option = tokens.within("bycatch F option", 1..=3)?;
    if option < 3 {
        let rate = tokens.number("bycatch F")?;
        tokens.skip(1, "last year of the bycatch F")?;
        return Ok(if option == 1 { BycatchRate::Scaled } else { BycatchRate::Fixed(rate) });
    }
    let first = tokens.integer("first year of the bycatch F")?.max(data.calendar.first_year);
    let last = tokens.integer("last year of the bycatch F")?.min(data.last_fitted_year);
    if first > last {
        let message = "the years of the bycatch fleet's mean F hold no fitted year, so as in SS3 its future F is 0";
        tokens.warn(&tokens.here(), message);
        return Ok(BycatchRate::Fixed(0.0));
    }
    Ok(BycatchRate::Mean(first..=last))
}
