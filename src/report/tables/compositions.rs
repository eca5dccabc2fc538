//! Tables with a row for each sample and bin, and its Pearson residual at the input sample size.

use super::fits::flag;
use crate::model::{CompositionSample, Predictions};
use crate::report::sheet::Cell::{Number, Text};
use crate::report::sheet::{Cell, Csv};
use crate::stock::{CatchPart, ObservationKind, Stock};

/// `bin` heads the lower edge of each bin. `more` heads the columns that [`add_sample`] is given.
fn table(bin: &str, more: &[&str]) -> Csv {
    let columns = ["fleet", "used", "year", "month", bin, "sample_size", "observed", "predicted", "residual", "sex"];
    Csv::new(columns.iter().chain(more).copied())
}

fn add_sample(csv: &mut Csv, stock: &Stock, sample: &CompositionSample<'_>, fitted: &Predictions, more: &[Cell<'_>]) {
    let &CompositionSample { fleet, seen, size, .. } = sample;
    for (bin, residual) in sample.residuals(fitted, size).into_iter().enumerate() {
        let observed = sample.observed[bin];
        let predicted = sample.predicted(fitted)[bin];
        let numbers = [seen.year.into(), seen.month, sample.edges[bin], size, observed, predicted, residual];
        let keys = [Text(&stock.fleets[fleet].name), flag(seen.used)];
        let sex = [Text(sample.sexes[bin])];
        csv.row(keys.into_iter().chain(numbers.map(Number)).chain(sex).chain(more.iter().copied()));
    }
}

/// The ages of fish of any length. There is a column `part` if any sample is not of the whole catch.
pub(super) fn ages(stock: &Stock, fitted: &Predictions) -> String {
    let mut samples = CompositionSample::of_ages(stock);
    samples.retain(|sample| sample.seen.lengths.is_none());
    let by_part = samples.iter().any(|sample| sample.seen.part != CatchPart::All);
    let mut csv = table("age", by_part.then_some("part").as_slice());
    for sample in &samples {
        add_sample(&mut csv, stock, sample, fitted, by_part.then(|| Text(sample.seen.part.name())).as_slice());
    }
    csv.finish()
}

pub(super) fn age_at_length(stock: &Stock, fitted: &Predictions) -> Option<String> {
    let mut csv = None;
    for sample in &CompositionSample::of_ages(stock) {
        let Some(range) = &sample.seen.lengths else { continue };
        let csv = csv.get_or_insert_with(|| table("age", &["part", "min_length", "max_length"]));
        let more = [Text(sample.seen.part.name()), Number(range.min_length), Number(range.max_length)];
        add_sample(csv, stock, sample, fitted, &more);
    }
    csv.map(Csv::finish)
}

pub(super) fn lengths(stock: &Stock, fitted: &Predictions) -> Option<String> {
    let mut csv = None;
    for sample in &CompositionSample::of_kind(stock, ObservationKind::Lengths) {
        let csv = csv.get_or_insert_with(|| table("length", &["part"]));
        add_sample(csv, stock, sample, fitted, &[Text(sample.seen.part.name())]);
    }
    csv.map(Csv::finish)
}

pub(super) fn sizes(stock: &Stock, fitted: &Predictions) -> Option<String> {
    let mut csv = None;
    for sample in &CompositionSample::of_kind(stock, ObservationKind::SizeFrequencies) {
        let Some(method) = sample.method else { continue };
        let csv = csv.get_or_insert_with(|| table("size", &["part", "method", "units"]));
        let more = [sample.seen.part.name(), &method.name, method.unit.symbol()].map(Text);
        add_sample(csv, stock, sample, fitted, &more);
    }
    csv.map(Csv::finish)
}
