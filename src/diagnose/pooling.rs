//! Rows of compositions that sample the same fish, taken together, so that no diagnostic depends on how they were
//! split.

use std::collections::BTreeMap;

use super::composition_set::CompositionSet;
use crate::model::CompositionSample;
use crate::stock::{Composition, Compositions, Stock, Timing};

/// The month that a sample stands for: its own or, if it is of a whole season's catch, the middle of that season.
pub(super) fn month_sampled(stock: &Stock, sample: &CompositionSample<'_>) -> f64 {
    let calendar = &stock.calendar;
    match sample.seen.timing.unwrap_or(stock.fleets[sample.fleet].timing) {
        Timing::Month => sample.seen.month,
        Timing::Season => {
            let season = calendar.moment(sample.seen.month).season;
            let months_before: f64 = calendar.season_months[..season].iter().sum();
            1.0 + months_before + 0.5 * calendar.season_months[season]
        }
    }
}

/// The samples in groups that have one prediction, in the order of each group's first. A row of a super-period stays
/// alone, since it also has a weight in the period's prediction.
fn with_one_prediction<'s, 'a>(
    stock: &Stock,
    samples: &'s [CompositionSample<'a>],
) -> Vec<Vec<&'s CompositionSample<'a>>> {
    let mut groups: Vec<Vec<&CompositionSample>> = Vec::new();
    let mut places = BTreeMap::new();
    for sample in samples {
        let row = sample.seen;
        let timing = row.timing.unwrap_or(stock.fleets[sample.fleet].timing);
        let when = (row.year, month_sampled(stock, sample).to_bits(), timing as u8);
        let bins = (row.sexes as u8, row.ageing_error, &sample.columns);
        let data = (sample.fleet, sample.kind, sample.method.map(|method| &method.name));
        let fish = (row.part, row.lengths.map(|range| [range.min_length.to_bits(), range.max_length.to_bits()]));
        let alone = row.super_period.map(|_| sample.row);
        let place = *places.entry((data, when, fish, bins, alone)).or_insert(groups.len());
        if place == groups.len() {
            groups.push(Vec::new());
        }
        groups[place].push(sample);
    }
    groups
}

/// One sample for each prediction, with the summed size and the pooled proportions. It serves for residuals and
/// effective sizes, and not for the likelihood. With sizes N and proportions o, the pooled o = sum N o / sum N.
pub fn pooled_samples<'a>(stock: &Stock, samples: &[CompositionSample<'a>]) -> Vec<CompositionSample<'a>> {
    let pooled = |group: Vec<&CompositionSample<'a>>| {
        let mut whole = group[0].clone();
        if group.len() > 1 {
            whole.size = group.iter().map(|part| part.size).sum();
            for (bin, proportion) in whole.observed.iter_mut().enumerate() {
                *proportion = group.iter().map(|part| part.size * part.observed[bin]).sum::<f64>() / whole.size;
            }
        }
        whole
    };
    with_one_prediction(stock, samples).into_iter().map(pooled).collect()
}

/// Whether the likelihood of several rows is that of their sum, up to a constant. Under any other, each row has an
/// error of its own, and splitting one changes the model.
pub fn rows_add_up(settings: &Compositions) -> bool {
    let is_raised = |row: &Composition| {
        row.used && row.sample_size * settings.sample_size_multiplier < settings.minimum_sample_size
    };
    settings.each_part().all(|(_, part)| part.distribution().rows_add_up())
        && !settings.observations.iter().any(is_raised)
}

/// The same posterior with one row for each prediction, wherever [`rows_add_up`]. Absent if there is nothing to pool.
pub(super) fn with_pooled_rows(stock: &Stock) -> Option<Stock> {
    let mut definition = stock.clone().into_definition();
    let mut has_pooled = false;
    for set in CompositionSet::fitted(stock).iter().filter(|set| rows_add_up(set.settings)) {
        let groups = with_one_prediction(stock, &set.samples);
        has_pooled |= groups.len() < set.samples.len();
        let rows = &mut set.edited_in(&mut definition)?.observations;
        rows.retain(|row| !row.used);
        rows.splice(0..0, groups.iter().map(|group| pooled_row(group)));
    }
    if has_pooled { Stock::new(definition).ok() } else { None }
}

fn pooled_row(group: &[&CompositionSample<'_>]) -> Composition {
    let mut whole = group[0].seen.clone();
    if group.len() == 1 {
        return whole;
    }
    whole.sample_size = group.iter().map(|part| part.seen.sample_size).sum();
    whole.amounts.fill(0.0);
    for part in group {
        let by_sex = part.seen.amounts.chunks(part.seen.bins());
        let omitted = part.settings.of_part(part.seen.part).omitted_bins;
        let counted: f64 = by_sex.flat_map(|amounts| &amounts[omitted..]).sum();
        for (total, amount) in whole.amounts.iter_mut().zip(&part.seen.amounts) {
            *total += part.seen.sample_size * amount / counted;
        }
    }
    whole
}
