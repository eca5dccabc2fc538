//! Indices of abundance.

use super::timing::{Clock, Heading, SuperPeriods};
use super::{Data, PendingIndex};
use crate::formats::admb::tokens::{Read, Tokens};
use crate::formats::ss3::layouts::SHORT_INDEX_SETTINGS;
use crate::stock::{IndexErrors, IndexObservation, IndexUnits};

pub(super) fn read(tokens: &mut Tokens, data: &mut Data, clock: &mut Clock) -> Read<()> {
    let units: Vec<_> = (1..=data.fleets.len()).map(|number| units(tokens, number)).collect::<Read<_>>()?;
    let mut super_periods = SuperPeriods::new("index");
    let mut unused = Vec::new();
    while let Some(heading) = clock.heading(tokens, "index", 5)? {
        data.observed_years.insert(heading.year);
        let value = tokens.number("index value")?;
        let log_se = tokens.number("index standard error")?;
        let super_period = super_periods.row(&heading, log_se);
        let index = pending_index(data, heading.fleet, &units)?;
        let Heading { year, month, timing, used, origin, shares_subseason, .. } = heading;
        // SS3 predicts only the first value of a subseason.
        if shares_subseason && used {
            let problem = origin.field("index month").error("the fleet already has an index value in this subseason");
            return Err(problem.help("delete one of them, or raise the number of subseasons"));
        } else if shares_subseason {
            tokens.warn(&origin, "an index value that is not fitted is dropped, since its subseason already has one");
            continue;
        }
        if !used {
            unused.push(origin.clone());
        }
        index.observations.push(IndexObservation { year, month, timing, value, log_se, super_period, used, origin });
    }
    super_periods.finish(tokens)?;
    // A row after the last year is left out, but its fleet still has a catchability in the control file.
    for &fleet in &clock.observed_later {
        pending_index(data, fleet, &units)?;
    }
    tokens.note_rows(
        &unused,
        "index values with a negative fleet or past the retrospective year, which are predicted but not fitted",
    );
    Ok(())
}

/// A fleet's index, which starts with no observations. `settings` has the [`units`] of each fleet.
fn pending_index<'a>(
    data: &'a mut Data,
    fleet: usize,
    settings: &[Read<(IndexUnits, IndexErrors)>],
) -> Read<&'a mut PendingIndex> {
    let (units, errors) = settings[fleet].clone()?;
    Ok(data.pending[fleet].index.get_or_insert(PendingIndex { units, errors, observations: Vec::new() }))
}

/// A fleet's units and errors, or the fault that applies if it turns out to have an index.
fn units(tokens: &mut Tokens, fleet: usize) -> Read<Read<(IndexUnits, IndexErrors)>> {
    let is_short = SHORT_INDEX_SETTINGS.applies_at_width(tokens, 3);
    if tokens.number("fleet of the index units")? != fleet as f64 {
        tokens.read_as(fleet, "SS3 takes the rows of index units in the order of the fleets");
    }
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
        35 => Ok(IndexUnits::ParameterDeviation),
        _ => Err(tokens.invalid("0, 1, 2, or a value from 30 to 36")),
    };
    let errors = match tokens.integer("index error type")? {
        -1 => Ok(IndexErrors::NORMAL),
        0 => Ok(IndexErrors::LOGNORMAL),
        1 => Ok(IndexErrors::LOGNORMAL_MEAN),
        freedom @ 2.. => Ok(IndexErrors::student_t(freedom.into())),
        _ => Err(tokens.invalid("-1 or more")),
    };
    tokens.skip(usize::from(!is_short), "index standard error report")?;
    Ok(units.and_then(|units| Ok((units, errors?))))
}
