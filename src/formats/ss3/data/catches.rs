//! Catches, and the equilibrium catch before the first year.

use std::collections::BTreeMap;

use super::Data;
use super::timing::UNCHECKED_ROW;
use crate::formats::admb::tokens::{Read, Tokens};
use crate::stock::{Catch, Year};

/// The year that marks an equilibrium catch.
const EQUILIBRIUM: Year = -999;
/// SS3 leaves this in place of the standard error of a catch that it spreads over the seasons.
const DEFAULT_LOG_SE: f64 = 0.01;

/// By fleet, year and season.
type Totals = BTreeMap<(usize, Year, usize), Catch>;

pub(super) fn read(tokens: &mut Tokens, data: &mut Data) -> Read<()> {
    let totals = totals(tokens, data)?;
    for pending in &mut data.pending {
        pending.equilibrium_catch = vec![None; data.calendar.seasons()];
    }
    for ((fleet, year, season), mut catch) in totals {
        if catch.amount < 0.0 {
            tokens.warn(&catch.origin, "a negative catch is read as no catch, as in SS3");
        }
        if year == EQUILIBRIUM {
            data.pending[fleet].equilibrium_catch[season] =
                (catch.amount != 0.0).then_some((catch.amount, catch.log_se));
        } else if let Some(catches) = &mut data.fleets[fleet].catches {
            catch.amount = catch.amount.max(0.0);
            catches.records.push(catch);
        }
    }
    Ok(())
}

fn totals(tokens: &mut Tokens, data: &Data) -> Read<Totals> {
    let seasons = data.calendar.seasons();
    let mut totals = Totals::new();
    let mut left_out = Vec::new();
    while let Some(year) = tokens.row("catch year", 5)? {
        let origin = tokens.this_line();
        if year != EQUILIBRIUM && !data.calendar.years().contains(&year) {
            let [_, fleet, amount, _] = tokens.numbers(4, "catch")?[..] else { continue };
            if !(1.0..=data.fleets.len() as f64).contains(&fleet) {
                tokens.warn(&origin, UNCHECKED_ROW);
            }
            if amount > 0.0 {
                left_out.push(origin);
            }
            continue;
        }
        let season = tokens.length_or_none("catch season")?;
        if season > seasons {
            tokens.warn(&tokens.here(), format_args!("there is no season {season}, so the catch is put in the last"));
        }
        let fleet = tokens.count("catch fleet", 1..=data.fleets.len())? - 1;
        let amount = tokens.number("catch")?;
        let log_se = tokens.number("catch standard error")?;
        if data.fleets[fleet].catches.is_none() {
            if amount > 0.0 {
                left_out.push(origin);
            }
            continue;
        }
        let spread = if season == 0 { 0..seasons } else { season.min(seasons) - 1..season.min(seasons) };
        for place in spread.clone() {
            let new = Catch { year, season: place, amount: 0.0, log_se: DEFAULT_LOG_SE, origin: origin.clone() };
            let total = totals.entry((fleet, year, place)).or_insert(new);
            if total.amount > 0.0 && amount > 0.0 {
                tokens.warn(&origin, "this catch is added to an earlier one of the same fleet, year and season");
            }
            total.amount += amount / spread.len() as f64;
            if season > 0 {
                total.log_se = log_se;
                total.origin = origin.clone();
            }
        }
    }
    tokens.note_rows(&left_out, "catch by a survey, or outside the model's years");
    Ok(totals)
}
