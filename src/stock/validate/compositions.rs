//! Checks of a fleet's compositions of ages or of lengths.

use super::data::{distribution, year_exists};
use super::require::Allowed::{Any, Between, NotNegative, Positive};
use super::require::*;
use super::settings::{count, setting, weight};
use crate::stock::{
    CatchPart, Composition, Compositions, Fleet, LengthRange, ObservationKind, Origin, Sexes, Stock, bin_starting_at,
};

pub(super) fn check(stock: &Stock, fleet: &Fleet, kind: ObservationKind, compositions: &Compositions) -> Checked {
    let section = Compositions::section(kind, &fleet.name, CatchPart::All);
    if kind == ObservationKind::Lengths {
        length_bins(stock, &section)?;
    }
    in_bins(stock, fleet, kind, &section, stock.bins_of(kind), compositions)
}

/// Checks the settings, which a model file has in `section`, and the samples, whose `bins` are known to be sound.
pub(super) fn in_bins(
    stock: &Stock,
    fleet: &Fleet,
    kind: ObservationKind,
    section: &str,
    bins: &[f64],
    compositions: &Compositions,
) -> Checked {
    let key = |name: &str| format!("{section}.{name}");
    weight(stock, &key("weight"), &compositions.weight)?;
    setting(stock, &key("sample_size_multiplier"), compositions.sample_size_multiplier, NotNegative)?;
    setting(stock, &key("minimum_sample_size"), compositions.minimum_sample_size, NotNegative)?;
    bins_and_distribution(stock, section, kind, bins.len(), compositions)?;
    for (&part, settings) in &compositions.by_part {
        bins_and_distribution(stock, &Compositions::section(kind, &fleet.name, part), kind, bins.len(), settings)?;
        of_part(stock, &Compositions::section(kind, &fleet.name, part), part, settings)?;
    }
    for sample in &compositions.observations {
        let adjective = if kind == ObservationKind::Ages { String::new() } else { format!("{} ", noun(kind)) };
        let what = format!("the {adjective}composition of \"{}\" in {}", fleet.name, sample.year);
        sampled_fish(stock, fleet, kind, sample, &what)?;
        amounts(bins, kind, compositions, sample, &what)?;
        super_period(compositions, sample, &what)?;
    }
    Ok(())
}

/// Edges that are meant to be equal may differ by rounding.
const EDGE_TOLERANCE: f64 = 1e-8;

fn length_bins(stock: &Stock, section: &str) -> Checked {
    has_lengths(stock, "length compositions", &stock.locate(section))?;
    let bins = &stock.data_length_bins;
    let origin = stock.locate("tables.length_compositions");
    for &edge in bins {
        Any.check(edge, "the lower edge of a length bin", &origin)?;
    }
    ensure(bins.len() > 1 && bins.is_sorted_by(|shorter, longer| shorter < longer), || {
        origin.error("length compositions need two or more length bins, in rising order")
    })?;
    let last = bins[bins.len() - 1];
    let last_of_population = stock.dimensions.length_bins[stock.dimensions.length_bins.len() - 1];
    ensure(last <= last_of_population + EDGE_TOLERANCE, || {
        let message =
            format!("the last length bin starts at {last}, above the population's last at {last_of_population}");
        origin.error(message).help("extend lengths.population_bins, or merge the longest bins of the data")
    })
}

pub(super) fn has_lengths(stock: &Stock, what: &str, origin: &Origin) -> Checked {
    ensure(!stock.dimensions.length_bins.is_empty(), || {
        let problem = origin.error(format!("{what} need the population's lengths, which the model lacks"));
        problem.help("give lengths.population_bins, and a growth curve with its spread")
    })
}

/// The settings that a part of the catch may have for itself.
fn bins_and_distribution(
    stock: &Stock,
    section: &str,
    kind: ObservationKind,
    bins: usize,
    settings: &Compositions,
) -> Checked {
    let key = |name: &str| format!("{section}.{name}");
    setting(stock, &key("tail_compression"), settings.tail_compression.unwrap_or(0.0), Between(0.0, 0.5))?;
    setting(stock, &key("added_constant"), settings.added_constant, NotNegative)?;
    count(stock, &key("combined_bins"), settings.combined_bins, 0, bins - 1)?;
    count(stock, &key("merged_bins"), settings.merged_bins, 0, bins - 1)?;
    count(stock, &key("omitted_bins"), settings.omitted_bins, 0, (bins - 2).saturating_sub(settings.merged_bins))?;
    setting(stock, &key("padding"), settings.padding, NotNegative)?;
    ensure(kind == ObservationKind::Ages || !settings.shares_before_ageing_error, || {
        stock.locate(&key("shares_before_ageing_error")).error("shares_before_ageing_error applies only to ages")
    })?;
    distribution(stock, section, &settings.errors)?;
    if !settings.errors.distribution.uses_sample_size() {
        setting(stock, &key("sample_size_multiplier"), settings.sample_size_multiplier, Positive)?;
    }
    let takes_theta = settings.errors.distribution.with_theta().is_some() && settings.padding == 0.0;
    ensure(takes_theta || !settings.has_theta(), || {
        stock.locate(&key("errors")).error("the Dirichlet-multinomial takes neither other errors nor padding")
    })?;
    ensure(settings.theta_from.is_none() || (stock.ln_theta(settings).is_some() && settings.ln_theta.is_none()), || {
        stock
            .locate(&key("theta_from"))
            .error("theta_from must name a fleet with ln_theta, and this fleet must not set its own")
    })
}

/// A part's own settings leave the weighting of the samples to the fleet's.
fn of_part(stock: &Stock, section: &str, part: CatchPart, settings: &Compositions) -> Checked {
    let plain = Compositions::PLAIN;
    let has_no_weighting = settings.weight == plain.weight
        && settings.sample_size_multiplier == plain.sample_size_multiplier
        && settings.minimum_sample_size == plain.minimum_sample_size;
    let is_only_settings = part != CatchPart::All && settings.by_part.is_empty() && settings.observations.is_empty();
    ensure(has_no_weighting && is_only_settings && settings.errors.distribution.uses_sample_size(), || {
        let problem = stock.locate(section).error("a part of the catch is weighted as the fleet's other samples are");
        problem
            .help("give weight, sample_size_multiplier, minimum_sample_size and lognormal errors for the whole fleet")
    })
}

/// The time, sex, part and lengths of the fish, and how they are aged.
fn sampled_fish(stock: &Stock, fleet: &Fleet, kind: ObservationKind, sample: &Composition, what: &str) -> Checked {
    let origin = &sample.origin;
    year_exists(stock, sample.year, "a composition", origin)?;
    super::settings::month(stock, sample.month, &format!("the month of {what}"), &origin.column("month"))?;
    ensure(sample.ageing_error.is_none_or(|key| key < stock.ageing.errors.len()), || {
        origin.column("ageing_error").error(format!("{what} names an ageing error that is not defined"))
    })?;
    ensure(stock.dimensions.sexes == 2 || sample.sexes == Sexes::Combined, || {
        origin.column("sex").error(format!("{what} is by sex, but the model has one sex"))
    })?;
    ensure(sample.part != CatchPart::Discarded || fleet.retention.is_some(), || {
        let problem = origin.column("part").error(format!("{what} is of discards, but the fleet has no retention"));
        problem.help(format!("give retention.{}", fleet.name))
    })?;
    ensure(kind == ObservationKind::Ages || (sample.ageing_error.is_none() && sample.lengths.is_none()), || {
        origin.error(format!("{what} has an ageing error or a range of lengths, which only ages can have"))
    })?;
    sample.lengths.map_or(Ok(()), |lengths| length_range(stock, lengths, what, origin))
}

fn length_range(stock: &Stock, lengths: LengthRange, what: &str, origin: &Origin) -> Checked {
    has_lengths(stock, "ages at length", &origin.column("min_length"))?;
    for (column, length) in [("min_length", lengths.min_length), ("max_length", lengths.max_length)] {
        ensure(bin_starting_at(&stock.dimensions.length_bins, length).is_some(), || {
            let problem = origin.column(column).error(format!("{what} has a {column} of {length}"));
            problem.help("give the lower edge of one of the population's length bins")
        })?;
    }
    ensure(lengths.min_length <= lengths.max_length, || {
        origin.column("max_length").error(format!("{what} has a max_length below its min_length"))
    })
}

/// What the fish are sorted by.
fn noun(kind: ObservationKind) -> &'static str {
    match kind {
        ObservationKind::Lengths => "length",
        ObservationKind::SizeFrequencies => "size",
        _ => "age",
    }
}

fn amounts(bins: &[f64], kind: ObservationKind, settings: &Compositions, sample: &Composition, what: &str) -> Checked {
    let origin = &sample.origin;
    let size = if sample.sample_size >= 0.0 { settings.sample_size(sample) } else { sample.sample_size };
    let allowed = if sample.used { Positive } else { NotNegative };
    allowed.check(size, &format!("the sample size of {what}"), &origin.column("sample_size"))?;
    let expected = bins.len() * if sample.sexes == Sexes::Joint { 2 } else { 1 };
    ensure(sample.amounts.len() == expected, || {
        origin.error(format!("{what} has {} values, where its bins call for {expected}", sample.amounts.len()))
    })?;
    let noun = noun(kind);
    for (&amount, edge) in sample.amounts.iter().zip(bins.iter().cycle()) {
        if !NotNegative.holds(amount) {
            return NotNegative.check(amount, &format!("{what} at {noun} {edge}"), &origin.column(&edge.to_string()));
        }
    }
    let omitted = settings.of_part(sample.part).omitted_bins;
    let counted = sample.amounts.chunks(bins.len()).flat_map(|sex| &sex[omitted..]);
    allowed.check(counted.sum(), &format!("the sum of {what}"), origin)
}

fn super_period(compositions: &Compositions, sample: &Composition, what: &str) -> Checked {
    let Some(own) = sample.super_period else { return Ok(()) };
    let origin = sample.origin.column("super_period");
    NotNegative.check(own.weight, &format!("the weight of {what} in its super-period"), &origin)?;
    let mut periods = compositions.observations.iter().filter_map(|row| row.super_period);
    ensure(!sample.used || periods.any(|period| period.number == own.number && period.weight > 0.0), || {
        origin.error(format!("no row has any weight in the super-period of {what}"))
    })
}
