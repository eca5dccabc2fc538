//! Each fleet's observations of each kind as a time series, with one value for each date.

use statrs::statistics::{Data, Median};

use super::datum::Datum;
use super::kind::Kind;
use super::observation::{Source, time_of};
use super::pooling::month_sampled;
use crate::model::Predictions;
use crate::stock::{Stock, Year};

/// A year's rows that lie closer than this many months are one observation.
const SAME_TIME: f64 = 0.5;

/// Observations whose months lie this far apart are never of the same season.
const SEASON_MONTHS: f64 = 3.0;

pub(super) struct TimeSeries<'a> {
    pub fleet: &'a str,
    pub kind: Kind,
    pub subset: String,
    /// In order of time.
    pub values: Vec<Dated<'a>>,
}

/// A value, or the mean age or size of all the fish that a fleet sampled at one date.
pub(super) struct Dated<'a> {
    pub year: Year,
    /// The last year that it observes, which is later than its own in some super-periods.
    pub last_year: Year,
    month: f64,
    /// On an axis of years.
    pub time: f64,
    rows: Vec<Datum<'a>>,
}

impl<'a> TimeSeries<'a> {
    /// Tags form none, since a release group's recaptures span many dates.
    pub fn all(stock: &'a Stock) -> Vec<Self> {
        Source::all(stock)
            .into_iter()
            .filter(|source| source.kind != Kind::Recaptures)
            .map(|source| Self::new(stock, source))
            .collect()
    }

    fn new(stock: &Stock, source: Source<'a>) -> Self {
        let mut values: Vec<Dated> = Vec::new();
        for datum in source.observations.into_iter().flat_map(|observation| observation.data) {
            let (year, mut month) = datum.date();
            if let Datum::Composition(sample) = &datum {
                month = month_sampled(stock, sample);
            }
            let last_year = datum.last_year(stock);
            let mut of_year = values.iter_mut().rev().take_while(|value| value.year == year);
            match of_year.find(|value| (value.month - month).abs() < SAME_TIME) {
                Some(value) => {
                    value.last_year = last_year.max(value.last_year);
                    value.rows.push(datum);
                }
                None => values.push(Dated { year, last_year, month, time: f64::NAN, rows: vec![datum] }),
            }
        }
        let months: Vec<f64> = values.iter().map(|value| value.month).collect();
        for value in &mut values {
            value.time = time_of(value.year, value.month, months.iter().copied());
        }
        values.sort_by(|a, b| a.time.total_cmp(&b.time));
        Self { fleet: source.fleet, kind: source.kind, subset: source.subset, values }
    }

    /// The naive forecast of `next`: the latest value of an earlier year in the same season or, if that season is new
    /// to the series, in any.
    pub fn naive_forecast(&self, next: &Dated<'_>) -> Option<f64> {
        let earlier = || self.values.iter().filter(|value| value.last_year < next.year);
        let months_apart = |value: &Dated| (value.month - next.month).abs();
        let season_months = self.season_months();
        let in_season = earlier().filter(|value| months_apart(value) < season_months);
        let latest = in_season.max_by(|a, b| a.year.cmp(&b.year).then(months_apart(b).total_cmp(&months_apart(a))));
        latest.or_else(|| earlier().next_back()).map(Dated::observed)
    }

    /// A survey's month wanders from year to year. It is the same survey within half the usual gap between two of one year.
    fn season_months(&self) -> f64 {
        let pairs = self.values.windows(2).filter(|pair| pair[0].year == pair[1].year);
        let gaps: Vec<f64> = pairs.map(|pair| pair[1].month - pair[0].month).collect();
        if gaps.is_empty() { SEASON_MONTHS } else { SEASON_MONTHS.min(0.5 * Data::new(gaps).median()) }
    }
}

impl<'a> Dated<'a> {
    pub fn observed(&self) -> f64 {
        self.mean(Datum::observed)
    }

    pub fn predicted(&self, fitted: &Predictions) -> f64 {
        self.mean(|row| row.predicted(fitted))
    }

    /// The error of a prediction: a log ratio under lognormal errors, and otherwise a difference.
    pub fn error(&self, predicted: f64) -> f64 {
        self.mean(|row| row.error(predicted))
    }

    fn mean(&self, value: impl Fn(&Datum<'a>) -> f64) -> f64 {
        let total: f64 = self.rows.iter().map(Datum::size).sum();
        self.rows.iter().map(|row| row.size() / total * value(row)).sum()
    }
}
