//! Age bins, ageing error and age compositions.

use super::Data;
use super::lengths::LengthBins;
use super::timing::{Clock, Heading};
use crate::formats::admb::tokens::{Read, Tokens};
use crate::formats::ss3::components::AGES;
use crate::stock::{AgeingError, Composition, Compositions, MAX_AGE, Origin, Sexes};

/// SS3 raises a smaller minimum to this.
const SMALLEST_SAMPLE: f64 = 0.001;
/// A mean age read at or below this asks for no bias.
const UNBIASED: f64 = -1.0;

impl Data {
    /// Reads the number of a Dirichlet-multinomial parameter, and returns its place. Parameters are numbered as they
    /// first appear, whether or not a likelihood uses them.
    pub(super) fn theta(&mut self, tokens: &mut Tokens, name: &str, title: &str) -> Read<Option<usize>> {
        let number = tokens.count_or_none(name, self.thetas.len() + 1)?;
        if number > self.thetas.len() {
            self.thetas.push(format!("ln(DM_{title}_P{number}"));
        }
        Ok(number.checked_sub(1))
    }
}

pub(super) fn read(tokens: &mut Tokens, data: &mut Data, clock: &mut Clock) -> Read<()> {
    let bins = tokens.count_or_none("number of age bins", MAX_AGE + 1)?;
    tokens.mark("tables.compositions");
    if bins == 0 {
        return Ok(());
    }
    data.ageing.bins = (0..bins).map(|_| age_bin(tokens)).collect::<Read<_>>()?;
    for number in 1..=tokens.length("number of ageing errors")? {
        let error = ageing_error(tokens, number, data.dimensions.ages())?;
        if error.sd[0] < 0.0 && data.ageing_from_parameters.replace(number - 1).is_some() {
            return Err(tokens.error("only one ageing error can come from parameters, as a negative SD at age 0 asks"));
        }
        data.ageing.errors.push(error);
    }
    let settings: Vec<_> = (0..data.fleets.len()).map(|fleet| settings(tokens, data, fleet)).collect::<Read<_>>()?;
    let mut length_method = tokens.integer("length bin method of the ages")?;
    if !(1..=3).contains(&length_method) {
        tokens.read_as(1, "under any method but 2 and 3, the lengths of the ages are population bins");
        length_method = 1;
    }
    let mut unused = Vec::new();
    while let Some(heading) = clock.heading(tokens, "age composition", 9 + data.dimensions.sexes * bins)? {
        heading.refuse_super_period(tokens, "age composition");
        let observation = observation(tokens, data, &heading, length_method)?;
        if !heading.used {
            unused.push(heading.origin);
        }
        let Some(observation) = observation else { continue };
        let FleetSettings { compositions, all_combined } = settings[heading.fleet].clone()?;
        if let Some(origin) = all_combined.filter(|_| observation.sexes == Sexes::Joint) {
            tokens.findings.refuse(&origin, "combining the sexes in every age bin is");
        }
        data.fleets[heading.fleet].add_composition(observation, compositions);
    }
    tokens.note_rows(
        &unused,
        "age compositions with a negative fleet or past the retrospective year, which are not fitted",
    );
    Ok(())
}

/// SS3 keeps the edges as real numbers.
fn age_bin(tokens: &mut Tokens) -> Read<usize> {
    let edge = tokens.number("age bin")?;
    tokens.require((0.0..=MAX_AGE as f64).contains(&edge), format_args!("a value from 0 to {MAX_AGE}"))?;
    tokens.refuse_if(edge.fract() != 0.0, "age bins that start between whole ages are");
    Ok(edge as usize)
}

fn ageing_error(tokens: &mut Tokens, number: usize, ages: usize) -> Read<AgeingError> {
    let given = tokens.numbers(ages, "mean age read")?.into_iter().enumerate();
    let mean = given.map(|(age, mean)| if mean <= UNBIASED { age as f64 + 0.5 } else { mean }).collect();
    let sd = tokens.numbers(ages, "SD of the age read")?;
    Ok(AgeingError { name: number.to_string(), mean, sd, read_as: Default::default(), origin: tokens.this_line() })
}

/// A fleet's row of settings.
#[derive(Clone)]
struct FleetSettings {
    compositions: Compositions,
    /// Where it asks to combine the sexes in every bin, if it does.
    all_combined: Option<Origin>,
}

/// A fleet's settings, or the fault that applies if it turns out to have compositions.
fn settings(tokens: &mut Tokens, data: &mut Data, fleet: usize) -> Read<Read<FleetSettings>> {
    let tail = tokens.number("age tail compression")?;
    tokens.mark(format!("composition.{}.tail_compression", data.fleets[fleet].name));
    let added_constant = tokens.number("constant added to ages")?;
    tokens.mark(format!("composition.{}.added_constant", data.fleets[fleet].name));
    let last_bin = data.ageing.bins.len() as i32 - 1;
    let combined = tokens.integer("age bins with sexes combined")?;
    let all_combined = (combined > last_bin).then(|| tokens.here());
    let merged_bins = tokens.integer("age bins to compress")?.clamp(0, last_bin) as usize;
    let likelihood = tokens.count("age composition likelihood", 0..=3)?;
    tokens.stop_if(likelihood == 3, "the multivariate Tweedie likelihood is")?;
    let theta =
        data.theta(tokens, "age Dirichlet parameter", if likelihood == 2 { "beta)_Age" } else { "theta)_Age" })?;
    let complete = tokens.require(likelihood == 0 || theta.is_some(), "the number of a parameter");
    data.pending[fleet].theta = theta.filter(|_| likelihood > 0);
    let compositions = Compositions {
        saturating: likelihood == 2,
        combined_bins: if data.dimensions.sexes == 2 { combined.clamp(0, last_bin) as usize } else { 0 },
        merged_bins,
        tail_compression: (tail >= 0.0).then_some(tail),
        added_constant,
        minimum_sample_size: tokens.number("minimum age sample size")?.max(SMALLEST_SAMPLE),
        ..Compositions::PLAIN
    };
    Ok(complete.map(|()| FleetSettings { compositions, all_combined }))
}

/// None for a row of a kind that cannot be predicted.
fn observation(
    tokens: &mut Tokens,
    data: &mut Data,
    heading: &Heading,
    length_method: i32,
) -> Read<Option<Composition>> {
    let mut predictable = true;
    let mut unmodelled = |data: &mut Data, tokens: &Tokens, applies: bool, what| {
        if applies {
            data.add_unmodelled(AGES, what, heading, &tokens.here());
            predictable = false;
        }
    };
    let sexes = data.dimensions.sexes;
    let bins = data.ageing.bins.len();
    let given = [Sexes::Combined, Sexes::Female, Sexes::Male, Sexes::Joint][tokens.count("sex", 0..=3)?];
    unmodelled(data, tokens, sexes == 1 && given == Sexes::Male, "compositions of males in a model with one sex");
    // With no discards, the retained catch (2) is the whole catch (0).
    let discards = tokens.within("partition", 0..=2)? == 1;
    unmodelled(data, tokens, discards, "compositions of discards");
    let ageing_error = Some(tokens.count("ageing error", 1..=data.ageing.errors.len())? - 1);
    let lowest_length = tokens.number("lowest length bin")?;
    let highest_length = tokens.number("highest length bin")?;
    let conditional = !covers_all_lengths(&data.length_bins, length_method, lowest_length, highest_length);
    unmodelled(data, tokens, conditional, "conditional age-at-length data");
    let sample_size = tokens.number("age sample size")?;
    tokens.require(sample_size > 0.0 || !heading.used, "a sample size above 0")?;
    let columns = tokens.numbers(sexes * bins, "age composition")?;
    let sexes = if sexes == 1 { Sexes::Combined } else { given };
    let amounts = match sexes {
        Sexes::Combined | Sexes::Female => columns[..bins].to_vec(),
        Sexes::Male => columns[bins..].to_vec(),
        Sexes::Joint => columns.clone(),
    };
    if !heading.used && amounts.iter().any(|&amount| amount < 0.0) {
        tokens.warn(&heading.origin, "an age composition that is not fitted has negative values, and is dropped");
        return Ok(None);
    }
    if heading.used && amounts.iter().sum::<f64>() < columns.iter().sum() {
        tokens.note(&heading.origin, "the row's sex code leaves out the values in the other sex's columns");
    }
    let &Heading { year, month, timing, used, .. } = heading;
    let origin = heading.origin.clone();
    Ok(predictable.then_some(Composition {
        year,
        month,
        timing,
        sexes,
        sample_size,
        ageing_error,
        amounts,
        used,
        origin,
    }))
}

/// The ends are population bins (method 1), data bins (2) or lengths (3). One of 0 or less is the furthest bin.
fn covers_all_lengths(bins: &LengthBins, method: i32, low: f64, high: f64) -> bool {
    let LengthBins { population, data } = bins;
    let same_ends = data.first() == population.first() && data.last() == population.last();
    let (lowest, highest) = match method {
        1 => (1.0, population.len() as f64),
        2 if same_ends || data.is_empty() => (1.0, data.len() as f64),
        2 => return false,
        _ => (population[0], population[population.len() - 1]),
    };
    low <= lowest && (high <= 0.0 || high >= highest)
}
