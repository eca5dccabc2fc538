//! The compositions that share a figure: those of one fleet, one kind and one part of the catch.

use std::collections::BTreeSet;

use crate::diagnose::{pooled_samples, rows_add_up, time_of};
use crate::model::CompositionSample;
use crate::report::figure::Axis;
use crate::stock::{CatchPart, Stock};

/// What the bins of a composition measure.
#[derive(Clone)]
pub(super) struct Measure {
    /// As in "Length compositions".
    pub title: &'static str,
    pub units: String,
}

impl Measure {
    pub fn age() -> Self {
        Self { title: "Age", units: "years".into() }
    }

    pub fn length() -> Self {
        Self { title: "Length", units: "cm".into() }
    }

    pub fn is_age(&self) -> bool {
        self.title == Self::age().title
    }

    pub fn name(&self) -> String {
        self.title.to_lowercase()
    }

    pub fn axis(&self) -> Axis {
        if self.is_age() { Axis::ages() } else { Axis::free(format!("{} ({})", self.title, self.units)) }
    }

    pub fn mean_axis(&self) -> Axis {
        Axis::free(format!("Mean {} ({})", self.name(), self.units))
    }
}

/// A fleet's name, with the part of its catch unless that is all of it.
pub(super) fn name_with_part(fleet: &str, part: CatchPart) -> String {
    if part == CatchPart::All { fleet.to_owned() } else { format!("{fleet}, {}", part.name()) }
}

pub(super) struct SampleGroup<'a> {
    pub name: String,
    pub measure: Measure,
    /// In order of time. There is at least one.
    pub samples: Vec<CompositionSample<'a>>,
}

impl<'a> SampleGroup<'a> {
    /// Of the samples that the likelihood counts, in order of fleet. Rows that add up to one sample are pooled.
    pub fn all(
        stock: &Stock,
        measure: &Measure,
        samples: impl IntoIterator<Item = CompositionSample<'a>>,
    ) -> Vec<Self> {
        let (adding_up, mut samples): (Vec<_>, Vec<_>) =
            samples.into_iter().filter(CompositionSample::counts).partition(|sample| rows_add_up(sample.settings));
        samples.extend(pooled_samples(stock, &adding_up));
        let source = |sample: &CompositionSample<'_>| (sample.fleet, sample.seen.part);
        samples.sort_by(|first, second| {
            let by_year = (source(first), first.seen.year).cmp(&(source(second), second.seen.year));
            by_year.then(first.seen.month.total_cmp(&second.seen.month))
        });
        let group = |samples: &[CompositionSample<'a>]| Self {
            name: name_with_part(&stock.fleets[samples[0].fleet].name, samples[0].seen.part),
            measure: measure.clone(),
            samples: samples.to_vec(),
        };
        samples.chunk_by(|sample, next| source(sample) == source(next)).map(group).collect()
    }

    /// A sample's place on an axis of years.
    pub fn time(&self, sample: &CompositionSample<'_>) -> f64 {
        time_of(sample.seen.year, sample.seen.month, self.samples.iter().map(|other| other.seen.month))
    }

    pub fn has_several_months(&self) -> bool {
        self.samples.iter().any(|sample| sample.seen.month != self.samples[0].seen.month)
    }

    /// A sample's year, with its month if the group has several.
    pub fn date(&self, sample: &CompositionSample<'_>) -> String {
        let year = sample.seen.year;
        if self.has_several_months() { format!("{year}/{}", sample.seen.month) } else { year.to_string() }
    }

    /// Those of "combined", "female" and "male" that any bin has.
    pub fn sexes(&self) -> BTreeSet<&'static str> {
        self.samples.iter().flat_map(|sample| sample.sexes.iter().copied()).collect()
    }

    pub fn is_by_sex(&self) -> bool {
        self.sexes() != ["combined"].into()
    }

    /// The lower edge of each bin that any sample has, in ascending order.
    pub fn edges(&self) -> Vec<f64> {
        let mut edges: Vec<f64> = self.samples.iter().flat_map(|sample| sample.edges.iter().copied()).collect();
        edges.sort_by(f64::total_cmp);
        edges.dedup();
        edges
    }
}

/// The lower edge and the value of each of a sample's bins of one sex.
pub(super) fn of_sex(sample: &CompositionSample<'_>, sex: &str, values: &[f64]) -> Vec<(f64, f64)> {
    (0..values.len()).filter(|&bin| sample.sexes[bin] == sex).map(|bin| (sample.edges[bin], values[bin])).collect()
}
