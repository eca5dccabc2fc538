//! Checks of a fleet's age compositions.

use super::data::{distribution, year_exists};
use super::require::Allowed::{Between, Month, NotNegative, Positive};
use super::require::*;
use super::settings::{count, setting, weight};
use crate::stock::{Compositions, Fleet, Sexes, Stock};

pub(super) fn check(stock: &Stock, fleet: &Fleet, compositions: &Compositions) -> Checked {
    let key = |part: &str| format!("composition.{}.{part}", fleet.name);
    weight(stock, &key("weight"), &compositions.weight)?;
    setting(stock, &key("tail_compression"), compositions.tail_compression.unwrap_or(0.0), Between(0.0, 0.5))?;
    setting(stock, &key("added_constant"), compositions.added_constant, NotNegative)?;
    setting(stock, &key("sample_size_multiplier"), compositions.sample_size_multiplier, NotNegative)?;
    setting(stock, &key("minimum_sample_size"), compositions.minimum_sample_size, NotNegative)?;
    let bins = &stock.ageing.bins;
    count(stock, &key("combined_bins"), compositions.combined_bins, 0, bins.len() - 1)?;
    count(stock, &key("merged_bins"), compositions.merged_bins, 0, bins.len() - 1)?;
    count(
        stock,
        &key("omitted_bins"),
        compositions.omitted_bins,
        0,
        (bins.len() - 2).saturating_sub(compositions.merged_bins),
    )?;
    setting(stock, &key("padding"), compositions.padding, NotNegative)?;
    distribution(stock, &format!("composition.{}", fleet.name), &compositions.errors)?;
    if !compositions.errors.distribution.uses_sample_size() {
        setting(stock, &key("sample_size_multiplier"), compositions.sample_size_multiplier, Positive)?;
    }
    let takes_theta = compositions.errors.distribution.with_theta().is_some() && compositions.padding == 0.0;
    ensure(takes_theta || !compositions.has_theta(), || {
        stock.locate(&key("errors")).error("the Dirichlet-multinomial takes neither other errors nor padding")
    })?;
    let has_theta = |other: usize| stock.fleets[other].compositions().is_some_and(|ages| ages.ln_theta.is_some());
    ensure(compositions.theta_from.is_none_or(|other| has_theta(other) && compositions.ln_theta.is_none()), || {
        stock
            .locate(&key("theta_from"))
            .error("theta_from must name a fleet with ln_theta, and this fleet must not set its own")
    })?;
    for observation in &compositions.observations {
        let origin = &observation.origin;
        let what = format!("the composition of \"{}\" in {}", fleet.name, observation.year);
        year_exists(stock, observation.year, "a composition", origin)?;
        Month.check(observation.month, &format!("the month of {what}"), &origin.column("month"))?;
        let size = compositions.sample_size(observation);
        let size = if observation.sample_size >= 0.0 { size } else { observation.sample_size };
        let allowed = if observation.used { Positive } else { NotNegative };
        allowed.check(size, &format!("the sample size of {what}"), &origin.column("sample_size"))?;
        ensure(observation.ageing_error.is_none_or(|key| key < stock.ageing.errors.len()), || {
            origin.column("ageing_error").error(format!("{what} names an ageing error that is not defined"))
        })?;
        ensure(stock.dimensions.sexes == 2 || observation.sexes == Sexes::Combined, || {
            origin.column("sex").error(format!("{what} is by sex, but the model has one sex"))
        })?;
        let expected = bins.len() * if observation.sexes == Sexes::Joint { 2 } else { 1 };
        ensure(observation.amounts.len() == expected, || {
            origin.error(format!("{what} has {} values, where its bins call for {expected}", observation.amounts.len()))
        })?;
        for (&amount, age) in observation.amounts.iter().zip(bins.iter().cycle()) {
            NotNegative.check(amount, &format!("{what} at age {age}"), &origin.column(&age.to_string()))?;
        }
        let counted = observation.amounts.chunks(bins.len()).flat_map(|sex| &sex[compositions.omitted_bins..]);
        allowed.check(counted.sum(), &format!("the sum of {what}"), origin)?;
    }
    Ok(())
}
