//! Mean body weight or length, and mean size at age.

use super::Data;
use super::compositions::PARTS;
use super::timing::{Clock, Heading, SuperPeriods};
use crate::formats::admb::tokens::{Read, Tokens};
use crate::formats::ss3::components::SIZE_AT_AGE;
use crate::stock::{
    CatchPart, IndexErrors, MeanWeightObservation, MeanWeights, SizeAtAgeObservation, SizeMeasure, SizesAtAge,
};

const BODY_SIZE_COLUMNS: usize = 7;
/// Before SS3 3.30.12, no column said whether a mean body size is a length or a weight. All were weights.
const OLD_BODY_SIZE_COLUMNS: usize = 6;

fn partition(tokens: &mut Tokens) -> Read<CatchPart> {
    Ok(PARTS[tokens.count("partition", 0..=2)?])
}

pub(super) fn read_body_sizes(tokens: &mut Tokens, data: &mut Data, clock: &mut Clock) -> Read<()> {
    if tokens.integer("use mean body size")? <= 0 {
        return Ok(());
    }
    let errors = IndexErrors::additive_student_t(tokens.number("degrees of freedom of mean body size")?);
    for fleet in &data.fleets {
        tokens.mark(format!("mean_weight.{}", fleet.name));
    }
    let is_old = tokens.next_row_width() == OLD_BODY_SIZE_COLUMNS;
    tokens.note_if(is_old, "mean body size has 6 columns, as before SS3 3.30.12");
    let width = if is_old { OLD_BODY_SIZE_COLUMNS } else { BODY_SIZE_COLUMNS };
    let mut unused = Vec::new();
    while let Some(heading) = clock.heading(tokens, "mean body size", width)? {
        if heading.marks_super_period {
            let message = "a negative month is read as positive, since SS3 has no super-periods of mean body size";
            tokens.warn(&heading.origin, message);
        }
        if !heading.used {
            unused.push(heading.origin.clone());
        }
        let part = partition(tokens)?;
        let measure = if is_old { SizeMeasure::Weight } else { body_size_measure(tokens)? };
        let value = tokens.number("mean body size")?;
        let standard_error = value * tokens.number("CV of mean body size")?;
        let Heading { year, month, timing, fleet, used, origin, .. } = heading;
        let fleet = &mut data.fleets[fleet];
        if fleet.mean_weights().is_none() {
            fleet.observed.set(MeanWeights::new(errors.clone()));
        }
        if let Some(weights) = fleet.mean_weights_mut() {
            weights.observations.push(MeanWeightObservation {
                year,
                month,
                timing,
                part,
                measure,
                value,
                standard_error,
                super_period: None,
                used,
                origin,
            });
        }
    }
    tokens.note_rows(&unused, "mean body sizes that are not in the likelihood");
    Ok(())
}

fn body_size_measure(tokens: &mut Tokens) -> Read<SizeMeasure> {
    let given = tokens.integer("type of mean body size")?;
    if !matches!(given, 1 | 2) {
        tokens.read_as(1, "under any type but 2, a mean body size is a length");
    }
    Ok(if given == 2 { SizeMeasure::Weight } else { SizeMeasure::Length })
}

pub(super) fn read_sizes_at_age(tokens: &mut Tokens, data: &mut Data, clock: &mut Clock) -> Read<()> {
    if tokens.integer("use mean size at age")? <= 0 {
        return Ok(());
    }
    for fleet in &data.fleets {
        tokens.mark(format!("size_at_age.{}", fleet.name));
    }
    let width = 7 + 2 * data.dimensions.sexes * data.ageing.bins.len();
    let mut super_periods = SuperPeriods::new("mean size at age");
    let mut unused = Vec::new();
    while let Some(heading) = clock.heading(tokens, "mean size at age", width)? {
        if !heading.used {
            unused.push(heading.origin.clone());
        }
        let Some(observation) = size_at_age(tokens, data, &heading, &mut super_periods)? else { continue };
        let fleet = &mut data.fleets[heading.fleet];
        if fleet.sizes_at_age().is_none() {
            fleet.observed.set(SizesAtAge::PLAIN);
        }
        if let Some(sizes) = fleet.sizes_at_age_mut() {
            sizes.observations.push(observation);
        }
    }
    super_periods.finish(tokens)?;
    tokens.note_rows(&unused, "mean sizes at age that are not in the likelihood");
    Ok(())
}

/// None for a row that cannot be predicted.
fn size_at_age(
    tokens: &mut Tokens,
    data: &mut Data,
    heading: &Heading,
    super_periods: &mut SuperPeriods,
) -> Read<Option<SizeAtAgeObservation>> {
    if tokens.integer("sex")? == 0 && data.dimensions.sexes == 2 && heading.used {
        let message = "as in SS3, mean sizes at age are of females and then of males, although the sex code is 0";
        tokens.warn(&heading.origin, message);
    }
    let part = partition(tokens)?;
    // The sign says what is measured.
    let errors = data.ageing.errors.len() as i32;
    let signed_error = tokens.within("ageing error", -errors..=errors)?;
    let error_field = tokens.here();
    let weight = tokens.number("sample size of mean size at age")?;
    tokens.require(weight >= 0.0, "a value of 0 or more")?;
    let cells = data.dimensions.sexes * data.ageing.bins.len();
    let given_means = tokens.numbers(cells, "mean size at age")?;
    let given_sizes = tokens.numbers(cells, "number of fish at age")?;
    let super_period = super_periods.row(heading, weight);
    if signed_error == 0 {
        data.add_unmodelled(SIZE_AT_AGE, "mean sizes at age with an ageing error of 0", heading, &error_field);
        return Ok(None);
    }
    let mut means = Vec::new();
    let mut sample_sizes = Vec::new();
    for (mean, fish) in given_means.into_iter().zip(given_sizes) {
        let is_observed = mean > 0.0 && fish > 0.0;
        means.push(if is_observed { mean } else { 0.0 });
        sample_sizes.push(if is_observed { fish } else { 0.0 });
    }
    Ok(Some(SizeAtAgeObservation {
        year: heading.year,
        month: heading.month,
        timing: heading.timing,
        part,
        measure: if signed_error > 0 { SizeMeasure::Length } else { SizeMeasure::Weight },
        ageing_error: Some(signed_error.unsigned_abs() as usize - 1),
        means,
        sample_sizes,
        super_period,
        used: heading.used,
        origin: heading.origin.clone(),
    }))
}
