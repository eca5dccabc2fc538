//! Age bins, ageing error and age compositions.

use super::Data;
use super::lengths::LengthBins;
use super::timing::{Clock, Heading};
use crate::formats::ss3::tokens::{Read, Tokens};
use crate::stock::{AgeingError, Composition, Compositions, MAX_AGE, Problem};

/// SS3 raises a smaller minimum to this.
const SMALLEST_SAMPLE: f64 = 0.001;
/// A mean age read at or below this asks for no bias.
const UNBIASED: f64 = -1.0;

/// A fleet's row of settings.
struct Settings {
    compositions: Compositions,
    /// Applies only if the fleet has compositions.
    refusal: Option<Problem>,
}

pub(super) fn read(tokens: &mut Tokens, data: &mut Data, clock: &mut Clock) -> Read<()> {
    let bins = tokens.count("number of age bins", 0..=MAX_AGE + 1)?;
    tokens.mark("tables.compositions");
    if bins == 0 {
        return Ok(());
    }
    data.ageing.bins = (0..bins).map(|_| tokens.count("age bin", 0..=MAX_AGE)).collect::<Read<_>>()?;
    for number in 1..=tokens.length("number of ageing errors")? {
        data.ageing.errors.push(ageing_error(tokens, number, data.calendar.ages())?);
    }
    let settings: Vec<_> = (0..data.fleets.len()).map(|fleet| settings(tokens, data, fleet)).collect::<Read<_>>()?;
    let length_method = tokens.within("length bin method of the ages", 1..=3)?;
    let mut unused = Vec::new();
    while let Some(heading) = clock.heading(tokens, "age composition", 9 + bins)? {
        let observation = observation(tokens, data, &heading, length_method)?;
        if !data.calendar.years().contains(&heading.year) {
            continue;
        }
        unused.extend((!heading.used).then_some(heading.origin));
        let (Some(observation), settings) = (observation, &settings[heading.fleet]) else { continue };
        if let Some(problem) = &settings.refusal {
            return Err(problem.clone());
        }
        let compositions = data.fleets[heading.fleet].compositions.get_or_insert_with(|| settings.compositions.clone());
        compositions.observations.push(observation);
    }
    tokens.note_rows(&unused, "age compositions with a negative fleet, which are not fitted");
    Ok(())
}

fn ageing_error(tokens: &mut Tokens, number: usize, ages: usize) -> Read<AgeingError> {
    let given = tokens.numbers(ages, "mean age read")?.into_iter().enumerate();
    let mean = given.map(|(age, mean)| if mean <= UNBIASED { age as f64 + 0.5 } else { mean }).collect();
    let sd = tokens.numbers(ages, "SD of the age read")?;
    tokens.refuse_if(sd[0] < 0.0, "ageing error from parameters is")?;
    Ok(AgeingError { name: number.to_string(), mean, sd, origin: tokens.this_line() })
}

fn settings(tokens: &mut Tokens, data: &mut Data, fleet: usize) -> Read<Settings> {
    let tail = tokens.number("age tail compression")?;
    tokens.mark(format!("composition.{}.tail_compression", data.fleets[fleet].name));
    let added_constant = tokens.number("constant added to ages")?;
    tokens.mark(format!("composition.{}.added_constant", data.fleets[fleet].name));
    tokens.skip(1, "age bins with sexes combined")?;
    let merged = tokens.integer("age bins to compress")?;
    let mut refusal = (merged > 0).then(|| tokens.refusal("compressing the oldest age bins is"));
    let likelihood = tokens.within("age composition likelihood", 0..=3)?;
    tokens.refuse_if(likelihood == 2, "the saturating Dirichlet-multinomial is")?;
    tokens.refuse_if(likelihood == 3, "the multivariate Tweedie likelihood is")?;
    // Parameters are numbered as they first appear, whether or not a likelihood uses them.
    let defined = data.pending.iter().filter(|pending| pending.has_theta).count();
    let parameter = tokens.count("age Dirichlet parameter", likelihood as usize..=defined + 1)?;
    let pending = &mut data.pending[fleet];
    (pending.has_theta, pending.uses_theta) = (parameter > defined, likelihood == 1);
    if pending.uses_theta && !pending.has_theta {
        refusal = Some(tokens.refusal("a Dirichlet-multinomial parameter that fleets share is"));
    }
    let compositions = Compositions {
        ln_theta: None,
        tail_compression: (tail >= 0.0).then_some(tail),
        added_constant,
        sample_size_multiplier: 1.0,
        minimum_sample_size: tokens.number("minimum age sample size")?.max(SMALLEST_SAMPLE),
        observations: Vec::new(),
        weight: 1.0,
    };
    Ok(Settings { compositions, refusal })
}

/// None for a row that is out of the likelihood and of a kind that cannot be predicted.
fn observation(tokens: &mut Tokens, data: &Data, heading: &Heading, length_method: i32) -> Read<Option<Composition>> {
    let males = tokens.within("sex", 0..=3)? == 2;
    tokens.refuse_if(heading.used && males, "compositions of males are")?;
    // With no discards, the retained catch (2) is the whole catch (0).
    let discards = tokens.within("partition", 0..=2)? == 1;
    tokens.refuse_if(heading.used && discards, "compositions of discards are")?;
    let ageing_error = Some(tokens.count("ageing error", 1..=data.ageing.errors.len())? - 1);
    let lengths = (tokens.number("lowest length bin")?, tokens.number("highest length bin")?);
    let conditional = !covers_all_lengths(&data.length_bins, length_method, lengths);
    tokens.refuse_if(heading.used && conditional, "conditional age-at-length data are")?;
    let sample_size = tokens.number("age sample size")?;
    tokens.require(sample_size > 0.0 || !heading.used, "a sample size above 0")?;
    let amounts = tokens.numbers(data.ageing.bins.len(), "age composition")?;
    let &Heading { year, month, used, .. } = heading;
    let origin = heading.origin.clone();
    let composition = Composition { year, month, sample_size, ageing_error, amounts, used, origin };
    Ok((!(males || discards || conditional)).then_some(composition))
}

/// The ends are population bins (method 1), data bins (2) or lengths (3). One of 0 or less is the furthest bin.
fn covers_all_lengths(bins: &LengthBins, method: i32, (low, high): (f64, f64)) -> bool {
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
