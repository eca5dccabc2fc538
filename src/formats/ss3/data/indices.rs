//! Indices of abundance.

use super::Data;
use super::timing::Clock;
use crate::formats::ss3::tokens::{Read, Tokens};
use crate::stock::{IndexErrors, IndexObservation, IndexUnits};

pub(super) fn read(tokens: &mut Tokens, data: &mut Data, clock: &mut Clock) -> Read<()> {
    let units: Vec<_> = data.fleets.iter().map(|_| units(tokens)).collect::<Read<_>>()?;
    let calendar = &data.calendar;
    let mut unused = Vec::new();
    while let Some(heading) = clock.heading(tokens, "index", 5)? {
        let (value, log_se) = (tokens.number("index value")?, tokens.number("index standard error")?);
        if heading.year < calendar.first_year {
            continue;
        }
        // A row after the last year is left out too, but its fleet still has a catchability in the control file.
        let (units, errors) = units[heading.fleet].clone()?;
        let (_, _, observations) = data.pending[heading.fleet].index.get_or_insert((units, errors, Vec::new()));
        if heading.year > calendar.last_year {
            continue;
        }
        let (year, month, used, origin) = (heading.year, heading.month, heading.used, heading.origin);
        if heading.shares_subseason {
            return Err(origin.field("index month").problem("the fleet already has an index value in this subseason"));
        }
        unused.extend((!used).then(|| origin.clone()));
        observations.push(IndexObservation { year, month, timing: heading.timing, value, log_se, used, origin });
    }
    tokens.note_rows(
        &unused,
        "index values with a negative fleet or past the retrospective year, which are predicted but not fitted",
    );
    Ok(())
}

/// A fleet's units and errors, or the fault that applies if it turns out to have an index.
fn units(tokens: &mut Tokens) -> Read<Read<(IndexUnits, IndexErrors)>> {
    tokens.skip(1, "fleet of the index units")?;
    let units = match tokens.integer("index units")? {
        0 => Ok(IndexUnits::Numbers),
        1 => Ok(IndexUnits::Biomass),
        30 => Ok(IndexUnits::SpawningBiomass),
        2 => Ok(IndexUnits::Effort),
        31 => Ok(IndexUnits::DeviationFactor),
        32 => Ok(IndexUnits::SpawnersTimesDeviation),
        33 => Ok(IndexUnits::Recruits),
        34 => Ok(IndexUnits::Depletion),
        36 => Ok(IndexUnits::Deviation),
        35 => Err(tokens.refusal("an index of parameter deviations is")),
        _ => Err(tokens.invalid("0, 1, 2, or a value from 30 to 36")),
    };
    let errors = match tokens.integer("index error type")? {
        -1 => Ok(IndexErrors::Normal),
        0 => Ok(IndexErrors::Lognormal),
        1 => Ok(IndexErrors::LognormalMean),
        freedom @ 2.. => Ok(IndexErrors::StudentT(freedom.into())),
        _ => Err(tokens.invalid("-1 or more")),
    };
    tokens.skip(1, "index standard error report")?;
    Ok(units.and_then(|units| Ok((units, errors?))))
}
