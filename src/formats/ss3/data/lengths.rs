//! Length bins, and length compositions.

use super::Data;
use super::compositions::{PARTS, SampleReader, SettingsRow};
use super::timing::Clock;
use crate::formats::admb::tokens::{Read, Tokens};
use crate::stock::{CatchPart, Compositions, ObservationKind, Observed};

const MAX_LENGTH_BINS: f64 = 10_000.0;
/// SS3 puts this in place of a first population bin of 0.
const SMALLEST_LENGTH: f64 = 0.001;
/// SS3 keeps so many empty data bins for a model without length data.
const BINS_WITHOUT_DATA: usize = 2;

/// The lower edges of the bins.
#[derive(Default)]
pub(in crate::formats::ss3) struct LengthBins {
    /// Never empty once read.
    pub population: Vec<f64>,
    pub data: Vec<f64>,
}

pub(super) fn read(tokens: &mut Tokens, data: &mut Data, clock: &mut Clock) -> Read<()> {
    let population = population_bins(tokens)?;
    let layout = tokens.length_or_none("use length compositions")?;
    if layout == 0 && population.is_none() {
        tokens.warn(&tokens.here(), "length bin method 1 has no data bins to copy, so the lengths start at 0");
        data.length_bins.population = vec![SMALLEST_LENGTH; BINS_WITHOUT_DATA];
        return Ok(());
    }
    if layout > 0 {
        let settings = settings(tokens, layout, data)?;
        data.length_bins.data = listed_bins(tokens, "length bin")?;
        tokens.mark("tables.length_compositions");
        compositions(tokens, data, clock, &settings)?;
    }
    data.length_bins.population = population.unwrap_or_else(|| data.length_bins.data.clone());
    if data.length_bins.population[0] == 0.0 {
        data.length_bins.population[0] = SMALLEST_LENGTH;
    }
    Ok(())
}

/// None if they are the bins of the data.
fn population_bins(tokens: &mut Tokens) -> Read<Option<Vec<f64>>> {
    let method = tokens.within("length bin method", 1..=3)?;
    tokens.mark("growth.settlement_length");
    tokens.mark("lengths.population_bins");
    match method {
        1 => Ok(None),
        2 => {
            let width = tokens.number("population bin width")?;
            tokens.require(width > 0.0, "a width above 0")?;
            let first = tokens.number("first population bin")?;
            let last = tokens.number("last population bin")?;
            let steps = (last - first) / width;
            let allowed = format!("a length from the first bin to {MAX_LENGTH_BINS} bins above it");
            tokens.require((0.0..=MAX_LENGTH_BINS).contains(&steps), allowed)?;
            // SS3 adds the width again and again, and its rounding decides which data bins a population bin touches.
            let edges = std::iter::successors(Some(first), |edge| Some(edge + width));
            Ok(Some(edges.take((steps + 1.0) as usize).collect()))
        }
        _ => listed_bins(tokens, "population length bin").map(Some),
    }
}

fn listed_bins(tokens: &mut Tokens, name: &str) -> Read<Vec<f64>> {
    let count = tokens.count(&format!("number of {name}s"), 1..=MAX_LENGTH_BINS as usize)?;
    tokens.numbers(count, name)
}

/// A fleet's settings for each of the [`PARTS`].
type ByPart = [SettingsRow; PARTS.len()];

/// Layout 1 has a row for each fleet, and any other a list by fleet and partition.
fn settings(tokens: &mut Tokens, layout: usize, data: &mut Data) -> Read<Vec<ByPart>> {
    let fleets = data.fleets.len();
    let for_all_parts = |row: SettingsRow| PARTS.map(|_| row.clone());
    let mut settings = vec![for_all_parts(SettingsRow::absent(ObservationKind::Lengths, &tokens.here())); fleets];
    if layout == 1 {
        for of_fleet in &mut settings {
            *of_fleet = for_all_parts(SettingsRow::read(tokens, ObservationKind::Lengths)?);
        }
    }
    while layout > 1
        && let Some(signed) = tokens.row("fleet of the length settings", 9)?
    {
        let number = signed.unsigned_abs() as usize;
        tokens.require((1..=fleets).contains(&number), format_args!("a fleet from 1 to {fleets}, or its negative"))?;
        if signed > 0 {
            let part = tokens.count("partition of the length settings", 0..=2)?;
            settings[number - 1][part] = SettingsRow::read(tokens, ObservationKind::Lengths)?;
        } else {
            // A negative fleet stands for every part of that fleet and of all later ones.
            tokens.skip(1, "partition of the length settings")?;
            settings[number - 1..].fill(for_all_parts(SettingsRow::read(tokens, ObservationKind::Lengths)?));
        }
    }
    for row in settings.iter().flatten() {
        row.declare_theta(data)?;
    }
    Ok(settings)
}

fn compositions(tokens: &mut Tokens, data: &mut Data, clock: &mut Clock, settings: &[ByPart]) -> Read<()> {
    let bins = data.length_bins.data.len();
    let mut reader = SampleReader::new(ObservationKind::Lengths, bins);
    while let Some(heading) = clock.heading(tokens, "length composition", 6 + data.dimensions.sexes * bins)? {
        data.observed_years.insert(heading.year);
        let sample = SampleReader::open(tokens, &heading)?;
        let row = &settings[heading.fleet][sample.part as usize];
        if let Some(sample) = reader.close(tokens, data, &heading, sample, row.is_multinomial())? {
            row.refuse_all_bins_combined(tokens, &sample);
            data.fleets[heading.fleet].add_length_composition(sample, Compositions::PLAIN);
        }
    }
    for (fleet, rows) in settings.iter().enumerate() {
        apply_settings(tokens, data, fleet, rows)?;
    }
    reader.finish(tokens)
}

/// A part has settings of its own only if it has samples, and its row differs from that of the whole catch.
fn apply_settings(tokens: &mut Tokens, data: &mut Data, fleet: usize, rows: &ByPart) -> Read<()> {
    let Some(compositions) = data.fleets[fleet].length_compositions_mut() else { return Ok(()) };
    let observations = std::mem::take(&mut compositions.observations);
    let sexes = data.dimensions.sexes;
    let bins = data.length_bins.data.len();
    let without_minimum = |row: &SettingsRow| Compositions { minimum_sample_size: 0.0, ..row.settings(sexes, bins) };

    let whole = &rows[CatchPart::All as usize];
    whole.apply(tokens, data, fleet, CatchPart::All)?;
    // SS3 applies the minimum sample size of lengths only under the multinomial.
    let mut settings = if whole.is_multinomial() { whole.settings(sexes, bins) } else { without_minimum(whole) };
    for (part, row) in PARTS.into_iter().zip(rows) {
        let differs = without_minimum(row) != without_minimum(whole) || row.theta() != whole.theta();
        if differs && observations.iter().any(|sample| sample.part == part) {
            row.apply(tokens, data, fleet, part)?;
            settings.by_part.insert(part, without_minimum(row));
        }
    }
    data.fleets[fleet].observed.set(Observed::Lengths(Box::new(Compositions { observations, ..settings })));
    Ok(())
}
