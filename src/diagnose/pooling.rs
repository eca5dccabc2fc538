//! Rows of age compositions that sample the same fish, taken together, so that no diagnostic depends on how they were
//! split.

use std::collections::BTreeMap;

use crate::model::AgeSample;
use crate::stock::{Composition, Compositions, Stock, Timing};

/// The month that a sample stands for: its own or, if it is of a whole season's catch, the middle of that season.
pub(super) fn month_sampled(stock: &Stock, sample: &AgeSample<'_>) -> f64 {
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

/// The samples in groups that have one prediction, in the order of each group's first.
fn with_one_prediction<'s, 'a>(stock: &Stock, samples: &'s [AgeSample<'a>]) -> Vec<Vec<&'s AgeSample<'a>>> {
    let mut groups: Vec<Vec<&AgeSample>> = Vec::new();
    let mut places = BTreeMap::new();
    for sample in samples {
        let row = sample.seen;
        let timing = row.timing.unwrap_or(stock.fleets[sample.fleet].timing);
        let when = (row.year, month_sampled(stock, sample).to_bits(), timing as u8);
        let bins = (row.sexes as u8, row.ageing_error, &sample.columns);
        let place = *places.entry((sample.fleet, when, bins)).or_insert(groups.len());
        if place == groups.len() {
            groups.push(Vec::new());
        }
        groups[place].push(sample);
    }
    groups
}

/// One sample for each prediction, with the summed size and the pooled proportions. It serves for residuals and
/// effective sizes, and not for the likelihood. With sizes N and proportions o, the pooled o = sum N o / sum N.
pub fn pooled_samples<'a>(stock: &Stock, samples: &[AgeSample<'a>]) -> Vec<AgeSample<'a>> {
    let pooled = |group: Vec<&AgeSample<'a>>| {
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
    settings.distribution().rows_add_up() && !settings.observations.iter().any(is_raised)
}

/// The same posterior with one row for each prediction, wherever [`rows_add_up`]. Absent if there is nothing to pool.
pub(super) fn with_pooled_rows(stock: &Stock) -> Option<Stock> {
    let mut samples = AgeSample::all(stock);
    samples.retain(|sample| sample.counts() && rows_add_up(sample.settings));
    let groups = with_one_prediction(stock, &samples);
    if groups.len() == samples.len() {
        return None;
    }
    let mut definition = stock.clone().into_definition();
    for of_fleet in groups.chunk_by(|a, b| a[0].fleet == b[0].fleet) {
        let rows = &mut definition.fleets[of_fleet[0][0].fleet].compositions_mut()?.observations;
        rows.retain(|row| !row.used);
        rows.splice(0..0, of_fleet.iter().map(|group| pooled_row(stock, group)));
    }
    Stock::new(definition).ok()
}

fn pooled_row(stock: &Stock, group: &[&AgeSample<'_>]) -> Composition {
    let mut whole = group[0].seen.clone();
    if group.len() == 1 {
        return whole;
    }
    whole.sample_size = group.iter().map(|part| part.seen.sample_size).sum();
    whole.amounts.fill(0.0);
    for part in group {
        let by_sex = part.seen.amounts.chunks(stock.ageing.bins.len());
        let counted: f64 = by_sex.flat_map(|amounts| &amounts[part.settings.omitted_bins..]).sum();
        for (total, amount) in whole.amounts.iter_mut().zip(&part.seen.amounts) {
            *total += part.seen.sample_size * amount / counted;
        }
    }
    whole
}
