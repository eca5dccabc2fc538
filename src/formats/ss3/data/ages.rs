//! Age bins, ageing error and age compositions.

use super::Data;
use super::compositions::{SampleReader, SettingsRow};
use super::lengths::LengthBins;
use super::timing::Clock;
use crate::formats::admb::tokens::{Read, Tokens};
use crate::stock::{AgeingError, CatchPart, LengthRange, MAX_AGE, ObservationKind, bin_starting_at};

/// A mean age read at or below this asks for no bias.
const UNBIASED: f64 = -1.0;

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
    let mut settings = Vec::new();
    for _ in 0..data.fleets.len() {
        let row = SettingsRow::read(tokens, ObservationKind::Ages)?;
        row.declare_theta(data)?;
        settings.push(row);
    }
    compositions(tokens, data, clock, &settings)
}

fn age_bin(tokens: &mut Tokens) -> Read<f64> {
    let edge = tokens.number("age bin")?;
    tokens.require((0.0..=MAX_AGE as f64).contains(&edge), format_args!("a value from 0 to {MAX_AGE}"))?;
    Ok(edge)
}

fn ageing_error(tokens: &mut Tokens, number: usize, ages: usize) -> Read<AgeingError> {
    let given = tokens.numbers(ages, "mean age read")?.into_iter().enumerate();
    let mean = given.map(|(age, mean)| if mean <= UNBIASED { age as f64 + 0.5 } else { mean }).collect();
    let sd = tokens.numbers(ages, "SD of the age read")?;
    Ok(AgeingError {
        name: number.to_string(),
        mean,
        sd,
        read_as: Default::default(),
        curves: None,
        origin: tokens.this_line(),
    })
}

/// `settings` has a row for each fleet.
fn compositions(tokens: &mut Tokens, data: &mut Data, clock: &mut Clock, settings: &[SettingsRow]) -> Read<()> {
    let method = LengthMethod::read(tokens)?;
    let sexes = data.dimensions.sexes;
    let bins = data.ageing.bins.len();
    let mut reader = SampleReader::new(ObservationKind::Ages, bins);
    while let Some(heading) = clock.heading(tokens, "age composition", 9 + sexes * bins)? {
        data.observed_years.insert(heading.year);
        let mut sample = SampleReader::open(tokens, &heading)?;
        sample.ageing_error = Some(tokens.count("ageing error", 1..=data.ageing.errors.len())? - 1);
        let lengths = method.range(tokens, &data.length_bins)?;
        let Some(mut sample) =
            reader.close(tokens, data, &heading, sample, settings[heading.fleet].is_multinomial())?
        else {
            continue;
        };
        match lengths {
            Ok(lengths) => sample.lengths = lengths,
            Err(problem) if sample.used || sample.super_period.is_some() => return Err(problem),
            Err(problem) => {
                tokens
                    .warn(&problem.origin, format_args!("{}; the row is not fitted, and is dropped", problem.message));
                continue;
            }
        }
        let row = &settings[heading.fleet];
        if data.fleets[heading.fleet].compositions().is_none() {
            row.apply(tokens, data, heading.fleet, CatchPart::All)?;
        }
        row.refuse_all_bins_combined(tokens, &sample);
        data.fleets[heading.fleet].add_composition(sample, row.settings(sexes, bins));
    }
    reader.finish(tokens)
}

/// What the two ends of a row's range of lengths are given as.
#[derive(Clone, Copy)]
enum LengthMethod {
    PopulationBins,
    DataBins,
    Lengths,
}

impl LengthMethod {
    fn read(tokens: &mut Tokens) -> Read<Self> {
        Ok(match tokens.integer("length bin method of the ages")? {
            1 => Self::PopulationBins,
            2 => Self::DataBins,
            3 => Self::Lengths,
            _ => {
                tokens.read_as(1, "under any method but 2 and 3, the lengths of the ages are population bins");
                Self::PopulationBins
            }
        })
    }

    /// Reads a row's range of lengths, which is absent if it covers the population. The inner fault applies if the row
    /// turns out to matter.
    fn range(self, tokens: &mut Tokens, bins: &LengthBins) -> Read<Read<Option<LengthRange>>> {
        let last_bin = bins.population.len() - 1;
        let low = tokens.number("lowest length bin")?;
        let first = self.population_bin(bins, low, End::Lowest).ok_or_else(|| tokens.invalid(self.allowed()));
        let high = tokens.number("highest length bin")?;
        let last = self.population_bin(bins, high, End::Highest).ok_or_else(|| tokens.invalid(self.allowed()));
        Ok(match (first, last) {
            (Err(problem), _) | (_, Err(problem)) => Err(problem),
            (Ok(first), Ok(last)) if first > last => Err(tokens.invalid("a bin that is not below the lowest")),
            (Ok(0), Ok(last)) if last == last_bin => Ok(None),
            (Ok(first), Ok(last)) => {
                Ok(Some(LengthRange { min_length: bins.population[first], max_length: bins.population[last] }))
            }
        })
    }

    /// The population bin at one end of a range. A value of 0 or less stands for the furthest bin. A data bin stands
    /// for the one population bin that starts where it does, even if it is wider.
    fn population_bin(self, bins: &LengthBins, value: f64, end: End) -> Option<usize> {
        let LengthBins { population, data } = bins;
        let edges = if matches!(self, Self::DataBins) && !data.is_empty() { data } else { population };
        let longest = edges[edges.len() - 1];
        let length = match (self, end) {
            (_, End::Lowest) if value <= 0.0 => edges[0],
            (_, End::Highest) if value <= 0.0 => longest,
            (Self::Lengths, End::Lowest) => value.max(edges[0]),
            (Self::Lengths, End::Highest) => value.min(longest),
            (_, End::Lowest) => *edges.get((value as usize).saturating_sub(1))?,
            (_, End::Highest) => edges.get((value as usize).saturating_sub(1)).copied().unwrap_or(longest),
        };
        // A file with no bins of its own leaves the population with bins that all start at one length.
        let last_bin = population.len() - 1;
        if matches!(end, End::Highest) && length == population[last_bin] {
            return Some(last_bin);
        }
        bin_starting_at(population, length)
    }

    fn allowed(self) -> &'static str {
        match self {
            Self::PopulationBins => "the number of a population length bin",
            Self::DataBins => "the number of a data length bin that starts where a population bin does",
            Self::Lengths => "the lower edge of a population length bin",
        }
    }
}

#[derive(Clone, Copy)]
enum End {
    Lowest,
    Highest,
}
