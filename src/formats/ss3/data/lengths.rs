//! Length bins, and length compositions, which may be present only if they carry no weight.

use super::Data;
use super::timing::Clock;
use crate::formats::admb::tokens::{Read, Tokens};
use crate::formats::ss3::components::LENGTHS;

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
        settings(tokens, layout, data)?;
        data.length_bins.data = listed_bins(tokens, "length bin")?;
        compositions(tokens, data, clock)?;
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
            Ok(Some((0..(steps + 1.0) as usize).map(|step| first + step as f64 * width).collect()))
        }
        _ => listed_bins(tokens, "population length bin").map(Some),
    }
}

fn listed_bins(tokens: &mut Tokens, name: &str) -> Read<Vec<f64>> {
    let count = tokens.count(&format!("number of {name}s"), 1..=MAX_LENGTH_BINS as usize)?;
    tokens.numbers(count, name)
}

/// Layout 1 has a row for each fleet, and layout 2 a list by fleet and partition.
fn settings(tokens: &mut Tokens, layout: usize, data: &mut Data) -> Read<()> {
    let fleets = data.fleets.len();
    let mut row = |tokens: &mut Tokens| {
        tokens.skip(4, "length composition settings")?;
        let likelihood = tokens.count_or_none("length composition likelihood", 3)?;
        tokens.stop_if(likelihood == 3, "the multivariate Tweedie likelihood is")?;
        data.theta(tokens, "length Dirichlet parameter", if likelihood == 2 { "beta)_Len" } else { "theta)_Len" })?;
        tokens.skip(1, "minimum length sample size")
    };
    if layout == 1 {
        for _ in 0..fleets {
            row(tokens)?;
        }
        return Ok(());
    }
    while tokens.row("fleet of the length settings", 9)?.is_some() {
        tokens.skip(1, "partition of the length settings")?;
        row(tokens)?;
    }
    Ok(())
}

fn compositions(tokens: &mut Tokens, data: &mut Data, clock: &mut Clock) -> Read<()> {
    let width = 6 + data.dimensions.sexes * data.length_bins.data.len();
    let mut unused = Vec::new();
    while let Some(heading) = clock.heading(tokens, "length composition", width)? {
        data.add_unmodelled(LENGTHS, "length compositions", &heading, &tokens.here());
        if !heading.used {
            unused.push(heading.origin);
        }
        tokens.skip(width - 3, "length composition")?;
    }
    tokens.note_rows(&unused, "length compositions that are not in the likelihood");
    Ok(())
}
