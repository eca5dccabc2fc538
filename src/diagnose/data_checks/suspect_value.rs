//! A value that was probably mistyped, and the wording that all checks share.

use crate::formats::table::number_text;
use crate::stock::{Origin, Stock, Year};

pub(super) struct SuspectValue {
    text: String,
    /// About how many times too large or too small the value is; 1 where that has no meaning.
    factor: f64,
}

impl SuspectValue {
    /// `finding` says what is odd, and `remedy` what to do about it.
    pub fn new(finding: String, remedy: &str, origin: &Origin) -> Self {
        let place = match origin.file {
            Some(_) => format!(" ({})", Origin { field: None, ..origin.clone() }),
            None => String::new(),
        };
        Self { text: format!("possible slip: {finding}; {remedy}{place}"), factor: 1.0 }
    }

    /// Ranks the warning by the ratio of the value to what was expected.
    pub fn off_by(self, ratio: f64) -> Self {
        Self { factor: ratio.max(ratio.recip()), ..self }
    }
}

pub(super) fn worst_first(mut suspects: Vec<SuspectValue>) -> Vec<String> {
    suspects.sort_by(|first, second| second.factor.total_cmp(&first.factor));
    suspects.into_iter().map(|suspect| suspect.text).collect()
}

/// A whole number, or three significant digits of a smaller one.
pub(super) fn figure(value: f64) -> String {
    let rounded = if value.abs() >= 100.0 { value.round() } else { format!("{value:.2e}").parse().unwrap_or(value) };
    number_text(rounded)
}

/// A ratio in words that go before what it is a ratio to: `12 times`, or `1/12 of`.
pub(super) fn times(ratio: f64) -> String {
    if ratio >= 1.0 { format!("{} times", figure(ratio)) } else { format!("1/{} of", figure(ratio.recip())) }
}

/// `2015`, or `season 2 of 2015` in a model with seasons. `season` is counted from 0.
pub(super) fn date(stock: &Stock, year: Year, season: usize) -> String {
    if stock.calendar.seasons() > 1 { format!("season {} of {year}", season + 1) } else { year.to_string() }
}

pub(super) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let values: Vec<f64> = values.into_iter().collect();
    (!values.is_empty()).then(|| chains::quantile(&values, 0.5))
}

/// Whether a ratio is at least `factor`, or at most its reciprocal.
pub(super) fn is_beyond(ratio: f64, factor: f64) -> bool {
    ratio >= factor || ratio <= factor.recip()
}
