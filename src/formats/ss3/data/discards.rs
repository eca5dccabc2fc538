//! Totals of discards.

use std::collections::BTreeMap;

use super::Data;
use super::timing::{Clock, Heading, SuperPeriods};
use crate::formats::admb::tokens::{Read, Tokens};
use crate::stock::{DiscardObservation, DiscardUnits, IndexErrors, Timing, TotalDiscards};

/// SS3 puts this in place of a standard error or a CV of 0.
const LEAST_ERROR: f64 = 0.001;

/// A fleet's row of settings.
struct FleetSettings {
    units: DiscardUnits,
    errors: IndexErrors,
    /// Whether each row gives a coefficient of variation, and not a standard error.
    gives_cv: bool,
}

pub(super) fn read(tokens: &mut Tokens, data: &mut Data, clock: &mut Clock) -> Read<()> {
    let fleets = tokens.count_or_none("number of fleets with discards", data.fleets.len())?;
    if fleets == 0 {
        return Ok(());
    }
    let mut settings = BTreeMap::new();
    for _ in 0..fleets {
        let fleet = tokens.count("fleet with discards", 1..=data.fleets.len())? - 1;
        tokens.mark(format!("total_discards.{}", data.fleets[fleet].name));
        let mut given = fleet_settings(tokens)?;
        if data.pending[fleet].is_predator && given.units == DiscardUnits::Fraction {
            tokens.warn(&tokens.this_line(), "as in SS3, a predator's consumption is in weight, and not a fraction");
            given.units = DiscardUnits::Catch;
        }
        settings.insert(fleet, given);
    }
    let mut super_periods = SuperPeriods::new("discard");
    let mut unused = Vec::new();
    while let Some(mut heading) = clock.heading(tokens, "discard", 5)? {
        let value = tokens.number("discard value")?;
        let error = tokens.number("discard standard error")?;
        tokens.require(error >= 0.0, "a value of 0 or more")?;
        // A negative value is an older way to leave a row out of the likelihood.
        heading.used &= value >= 0.0;
        let super_period = super_periods.row(&heading, error);
        if !heading.used {
            unused.push(heading.origin.clone());
        }
        let FleetSettings { units, errors, gives_cv } = settings.entry(heading.fleet).or_insert_with(|| {
            let message =
                "the fleet has no settings of discards: as in SS3, they are in the units of its catch, with a CV";
            tokens.warn(&heading.origin, message);
            FleetSettings { units: DiscardUnits::Catch, errors: IndexErrors::NORMAL, gives_cv: true }
        });
        let error = if error == 0.0 { LEAST_ERROR } else { error };
        let observation = DiscardObservation {
            year: heading.year,
            month: month_of_subseason(data, &heading),
            value: value.abs(),
            standard_error: if *gives_cv { error * value.abs() } else { error },
            super_period,
            used: heading.used,
            origin: heading.origin,
        };
        let fleet = &mut data.fleets[heading.fleet];
        if fleet.total_discards().is_none() {
            fleet.observed.set(TotalDiscards::new(*units, errors.clone()));
        }
        if let Some(discards) = fleet.total_discards_mut() {
            discards.observations.push(observation);
        }
    }
    super_periods.finish(tokens)?;
    tokens.note_rows(&unused, "discards that are not in the likelihood");
    Ok(())
}

fn fleet_settings(tokens: &mut Tokens) -> Read<FleetSettings> {
    let units = match tokens.integer("discard units")? {
        1 => DiscardUnits::Catch,
        2 => DiscardUnits::Fraction,
        3 => DiscardUnits::Numbers,
        _ => {
            tokens.read_as(1, "under any units but 2 and 3, discards are in the units of the catch");
            DiscardUnits::Catch
        }
    };
    let (errors, gives_cv) = match tokens.integer("discard error type")? {
        freedom @ 1.. => (IndexErrors::additive_student_t(freedom.into()), true),
        0 => (IndexErrors::NORMAL, true),
        -1 => (IndexErrors::NORMAL, false),
        -2 => (IndexErrors::LOGNORMAL, false),
        -3 => (IndexErrors::TRUNCATED_NORMAL, true),
        _ => return Err(tokens.invalid("-3 or more")),
    };
    Ok(FleetSettings { units, errors, gives_cv })
}

/// Rows that span the same season lie in one of SS3's subseasons, and all take the month of the first.
fn month_of_subseason(data: &Data, heading: &Heading) -> f64 {
    let fleet = &data.fleets[heading.fleet];
    if heading.timing.unwrap_or(fleet.timing) == Timing::Month {
        return heading.month;
    }
    let season = |month| data.calendar.moment(month).season;
    let mut earlier = fleet.total_discards().into_iter().flat_map(|discards| &discards.observations);
    let first = earlier.find(|row| row.year == heading.year && season(row.month) == season(heading.month));
    first.map_or(heading.month, |first| first.month)
}
