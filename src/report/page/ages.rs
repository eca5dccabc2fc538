//! The fit to the ages, and selectivity.

use super::data::predictive;
use super::sample_group::{Measure, SampleGroup};
use super::{compositions, measurements, selectivity};
use crate::diagnose::{Checks, Kind, subset};
use crate::model::{CompositionSample, Predictions};
use crate::report::figure::{Axis, Panel};
use crate::report::section::Section;
use crate::stock::Stock;

/// `quantiles` holds the 2.5%, 50% and 97.5% quantiles of the predictions.
pub(super) fn section(stock: &Stock, checks: &Checks, quantiles: &[Predictions; 3]) -> Section {
    let [_, median, _] = quantiles;
    let marginal = CompositionSample::of_ages(stock).into_iter().filter(|sample| sample.seen.lengths.is_none());
    let groups = SampleGroup::all(stock, &Measure::age(), marginal);
    let mut figures = Vec::new();
    for group in &groups {
        figures.extend(compositions::by_sample(group, median));
        figures.push(compositions::residuals(group, median));
    }
    figures.push(compositions::aggregate("Ages in aggregate", &groups, median));
    let caption =
        "Of each sample, by the lowest age of each bin. The bands are where a new sample of the same size would fall.";
    let means = groups.iter().map(|group| mean_age(stock, group, median, checks));
    figures.push(compositions::time_series("Mean age", caption, means.collect()));
    figures.extend(measurements::sizes_at_age(stock, median));
    let has_ages = figures.iter().any(|figure| !figure.panels.is_empty());
    figures.extend(selectivity::figures(stock, quantiles));
    Section::of(if has_ages { "Ages and selectivity" } else { "Selectivity" }, figures)
}

fn mean_age(stock: &Stock, group: &SampleGroup<'_>, fitted: &Predictions, checks: &Checks) -> Panel {
    let fleet = &stock.fleets[group.samples[0].fleet].name;
    let predicted = group.samples.iter().map(|sample| (group.time(sample), sample.moment(sample.predicted(fitted), 1)));
    let layers = predictive(checks, fleet, Kind::MeanAge, &subset(group.samples[0].seen.part, ""), predicted.collect());
    Panel::new(Axis::years(), group.measure.mean_axis(), layers).titled(&group.name)
}
