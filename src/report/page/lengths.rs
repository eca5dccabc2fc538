//! The fit to length compositions and to size frequencies.

use super::compositions::{self, WHISKERS_REMARK};
use super::sample_group::{Measure, SampleGroup};
use crate::model::{CompositionSample, Predictions};
use crate::report::section::Section;
use crate::stock::{ObservationKind, SizeMeasure, SizeMethod, Stock};

pub(super) fn lengths(stock: &Stock, fitted: &Predictions) -> Section {
    let groups =
        SampleGroup::all(stock, &Measure::length(), CompositionSample::of_kind(stock, ObservationKind::Lengths));
    section(["Lengths", "Lengths in aggregate", "Mean length"], &groups, fitted)
}

pub(super) fn size_frequencies(stock: &Stock, fitted: &Predictions) -> Section {
    let mut groups = Vec::new();
    for (fleet, observed) in stock.observed(ObservationKind::SizeFrequencies) {
        let Some(method) = observed.size_method() else { continue };
        for group in
            SampleGroup::all(stock, &measure_of(method), CompositionSample::of_observed(stock, fleet, observed))
        {
            groups.push(SampleGroup { name: format!("{} (method {})", group.name, method.name), ..group });
        }
    }
    section(["Size frequencies", "Size frequencies in aggregate", "Mean size"], &groups, fitted)
}

fn measure_of(method: &SizeMethod) -> Measure {
    let title = if method.unit.measure() == SizeMeasure::Length { "Length" } else { "Weight" };
    Measure { title, units: method.unit.symbol().into() }
}

/// The summaries over all fleets, and then each group's own figures.
fn section([title, in_aggregate, mean]: [&str; 3], groups: &[SampleGroup<'_>], fitted: &Predictions) -> Section {
    let caption = format!("At each date, by the lower edge of each bin. {WHISKERS_REMARK}");
    let means = groups.iter().map(|group| compositions::means_by_date(group, fitted));
    let mut figures = vec![
        compositions::aggregate(in_aggregate, groups, fitted),
        compositions::time_series(mean, &caption, means.collect()),
    ];
    for group in groups {
        figures.extend(compositions::by_sample(group, fitted));
        figures.push(compositions::residuals(group, fitted));
    }
    Section::of(title, figures)
}
