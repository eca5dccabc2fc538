//! The model as it would have been fitted some years ago: catches stay, and later observations are only predicted.

use rayon::prelude::*;

use super::bias_ramp::RampInPeels;
use super::edit;
use super::trial::{Attempt, Base};
use super::uninformed::WithoutData;
use crate::stock::{
    BiasAdjustment, Constant, Definition, InputError, LateBasis, Origin, Parameter, ParameterShape, Stock, Year, Years,
};

/// A peel keeps at least this many years.
const LEAST_YEARS: usize = 2;

/// The fits with 1, 2, ... years left out.
pub struct Peels {
    pub(super) fits: Vec<PeelFit>,
    /// Absent if the model has no ramp.
    pub(super) bias_ramp: Option<RampInPeels>,
}

pub(super) struct PeelFit {
    /// The last year of the peel's data.
    pub last_year: Year,
    pub attempt: Attempt,
    pub without_data: WithoutData,
}

impl Peels {
    /// Without a number, up to `usual`.
    pub fn count(stock: &Stock, asked: Option<usize>, usual: usize) -> Result<usize, InputError> {
        let most = stock.calendar.years().count().saturating_sub(LEAST_YEARS);
        match asked {
            Some(count) if count > most => {
                let problem =
                    Origin::file("--peels").error(format!("{count} peels leave under {LEAST_YEARS} years of data"));
                Err(problem.help(format!("give at most {most}")))
            }
            _ => Ok(asked.unwrap_or(usual.min(most))),
        }
    }

    pub fn fit(base: &Base, count: usize, ramp: RampInPeels) -> Self {
        let fit = |last_year: Year| {
            let (definition, without_data) = peeled(base, last_year, ramp);
            PeelFit { last_year, attempt: base.refit(definition), without_data }
        };
        Self {
            fits: last_years(&base.stock, count).into_par_iter().with_max_len(1).map(fit).collect(),
            bias_ramp: ramp.applied_to(&base.stock.recruitment.bias_adjustment.mode),
        }
    }
}

pub(super) fn last_years(stock: &Stock, count: usize) -> Vec<Year> {
    stock.calendar.years().rev().skip(1).take(count).collect()
}

/// The base's stock with the data up to `last`, and the parameters that this leaves without any.
pub(super) fn peeled(base: &Base, last: Year, ramp: RampInPeels) -> (Definition, WithoutData) {
    let mut definition = with_data_up_to(&base.stock, last);
    let adjustments = &mut definition.recruitment.bias_adjustment;
    for adjustment in [&mut adjustments.mode, &mut adjustments.sampling] {
        ramp.peel(adjustment, base.stock.calendar.last_year - last);
    }
    let without_data = WithoutData::remove(&mut definition, base, last);
    (definition, without_data)
}

pub(super) fn with_data_up_to(stock: &Stock, last: Year) -> Definition {
    let mut definition = stock.clone().into_definition();
    for place in 0..definition.fleets.len() {
        let fleet = &mut definition.fleets[place];
        for observed in fleet.observed.iter_mut() {
            observed.leave_out_after(last);
        }
        if let Some(index) = fleet.index_mut() {
            index.also_floats_on.retain(|&year| year <= last);
        }
        if let Some(discards) = fleet.catches.as_mut().and_then(|catches| catches.discards.as_mut()) {
            discards.records.retain(|record| record.year <= last);
        }
        if fleet.index_rows().all(|seen| !seen.used) {
            edit::anchor(&mut definition, place);
        }
    }
    if let Some(tags) = &mut definition.tags {
        tags.last_year = Some(last.min(tags.last_fitted_year(&stock.calendar)));
    }
    for sample in definition.morph_compositions.iter_mut().flat_map(|morphs| &mut morphs.observations) {
        sample.used &= sample.year <= last;
    }
    // A mean over the whole history shortens with it.
    if let Some(mean_years) = definition.management.constants.get_mut(&Constant::MEAN_YEARS) {
        *mean_years = mean_years.min(f64::from(last - stock.calendar.first_year + 1));
    }
    for source in definition.weight_model.iter_mut().flat_map(|model| &mut model.sources) {
        source.samples.retain(|sample| sample.year <= last);
    }
    if let Some(mean) = &mut definition.recruitment.about_mean {
        // The curve stays as far behind the data as it was.
        let (first, end) = mean.curve_years.clone().into_inner();
        mean.curve_years = first..=first.max(end - (stock.calendar.last_year - last));
        mean.omitted_years.retain(|year| mean.curve_years.contains(year));
    }
    if let Some((year, _)) = &mut definition.fishing.ballpark {
        *year = last.min(*year);
    }
    // The curve's unfished state comes from the latest biology that the peel knows.
    if let Some(year) = &mut definition.recruitment.biology_year {
        *year = last.min(*year);
    }
    end_penalised_fishing(&mut definition, last);
    // Deviations that start with the first year's recruits also end with the last year's, spawned in the year before.
    // One more would have no data, and would take up the whole of their zero sum.
    let last_spawning = last - Year::from(definition.initial_numbers.is_some());
    end_main_deviations(&mut definition, last_spawning);
    definition
}

/// Free deviations of F fit the later catches whatever the stock is. Deviations that are penalised or fixed cannot, so
/// those catches would inform the peel. They are then left out, and F stays at its last value, or at its mean.
fn end_penalised_fishing(definition: &mut Definition, last: Year) {
    let Definition { fleets, parameters, .. } = definition;
    for catches in fleets.iter_mut().filter_map(|fleet| fleet.catches.as_mut()) {
        let Some(walk) = catches.f_process else { continue };
        let steps = &mut parameters[walk.steps];
        if steps.is_estimated() && steps.prior.is_none() && walk.about_mean.is_none() {
            continue;
        }
        catches.records.retain(|record| record.year <= last);
        if let Some(years) = steps.shape.years().filter(|years| years.contains(&last)) {
            respan(steps, *years.start()..=last);
        }
    }
}

/// Over new years, keeping the values of the old ones.
fn respan(series: &mut Parameter, years: Years) {
    let old: Vec<_> = series.shape.years().into_iter().flatten().zip(series.values.clone()).collect();
    let old_value = |year: Year| old.iter().find(|&&(known, _)| known == year).map_or(0.0, |&(_, value)| value);
    series.values = years.clone().map(old_value).collect();
    series.shape = ParameterShape::Years(years);
    series.sum_to_zero &= series.values.len() > 1;
}

/// The main deviations after `last` become late ones or, in a model that has none, are dropped.
fn end_main_deviations(definition: &mut Definition, last: Year) {
    let Definition { recruitment, parameters, calendar, .. } = definition;
    let Some((main, years)) = recruitment.deviations.main.and_then(|id| Some((id, parameters[id].shape.years()?)))
    else {
        return;
    };
    let first = *years.start();
    let moved = (last + 1).max(first)..=*years.end();
    if moved.is_empty() {
        return;
    }
    if first <= last {
        respan(&mut parameters[main], first..=last);
    } else {
        recruitment.deviations.main = None;
    }
    let late = recruitment.deviations.late.and_then(|id| Some((id, *parameters[id].shape.years()?.end())));
    if let Some((id, end)) = late {
        respan(&mut parameters[id], *moved.start()..=end);
    }
    if !late.is_some_and(|(id, _)| parameters[id].is_estimated())
        && let BiasAdjustment::ByYear(shares) = &mut recruitment.bias_adjustment.mode
    {
        shares.retain(|year, _| !moved.contains(year));
    }
    recruitment.relative_sd.retain(|year, _| !moved.contains(year));
    if let Some(mean) = recruitment.late_mean.as_mut().filter(|mean| mean.from == moved.end() + 1) {
        mean.from = *moved.start();
        if let LateBasis::Years(years) = &mut mean.basis {
            let back = (years.end() - last).max(0);
            *years = calendar.first_year.max(years.start() - back)..=years.end() - back;
        }
    }
}
