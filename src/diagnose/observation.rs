//! The observations of the likelihood, by fleet and kind, in order of time.

use std::collections::BTreeMap;

use rand::Rng;

use super::datum::Datum;
use super::kind::Kind;
use crate::model::{MorphSample, Predictions};
use crate::stock::{Stock, Year};

/// Where an observation stands on an axis of years: at its year, unless its fleet observes in several `months`.
pub fn time_of(year: Year, month: f64, mut months: impl Iterator<Item = f64>) -> f64 {
    f64::from(year) + if months.all(|other| other == month) { 0.0 } else { (month - 1.0) / 12.0 }
}

/// One value or one composition. The ages at length of one date are one observation too, as are its sizes at age.
pub(super) struct Observation<'a> {
    /// There is at least one, and all have the same date.
    pub data: Vec<Datum<'a>>,
}

/// One fleet's observations of one kind and subset, in order of time.
pub(super) struct Source<'a> {
    pub fleet: &'a str,
    pub kind: Kind,
    pub subset: String,
    pub observations: Vec<Observation<'a>>,
}

impl<'a> Source<'a> {
    /// Kind by kind, and within each, fleet by fleet. The tags, which are of no one fleet, come last.
    pub fn all(stock: &'a Stock) -> Vec<Self> {
        let mut by_series: BTreeMap<(Kind, usize, String), Vec<Datum>> = BTreeMap::new();
        for (place, fleet) in stock.fleets.iter().enumerate() {
            for datum in fleet.observed.iter().flat_map(|observed| Datum::counted(stock, place, observed)) {
                let (kind, subset) = datum.series();
                by_series.entry((kind, place, subset)).or_default().push(datum);
            }
        }
        for sample in MorphSample::all(stock).into_iter().filter(MorphSample::counts) {
            by_series
                .entry((Kind::MorphShare, sample.seen.fleet, String::new()))
                .or_default()
                .push(Datum::Morphs(sample));
        }
        let mut sources = Vec::new();
        for ((kind, place, subset), data) in by_series {
            sources.push(Self { fleet: &stock.fleets[place].name, kind, subset, observations: in_order(kind, data) });
        }
        let groups: Vec<Datum> = stock.counted_tags().into_iter().map(Datum::Recaptures).collect();
        if !groups.is_empty() {
            let kind = Kind::Recaptures;
            sources.push(Self { fleet: "tags", kind, subset: String::new(), observations: in_order(kind, groups) });
        }
        sources
    }

    pub fn time(&self, observation: &Observation<'_>) -> f64 {
        let (year, month) = observation.date();
        time_of(year, month, self.observations.iter().map(|other| other.date().1))
    }
}

fn in_order(kind: Kind, mut data: Vec<Datum<'_>>) -> Vec<Observation<'_>> {
    data.sort_by(|first, second| {
        let (first_year, first_month) = first.date();
        let (second_year, second_month) = second.date();
        first_year.cmp(&second_year).then(first_month.total_cmp(&second_month))
    });
    let joins_dates = matches!(kind, Kind::MeanAgeAtLength | Kind::LengthAtAge | Kind::WeightAtAge);
    let mut observations: Vec<Observation> = Vec::new();
    for datum in data {
        match observations.last_mut() {
            Some(last) if joins_dates && last.date() == datum.date() => last.data.push(datum),
            _ => observations.push(Observation { data: vec![datum] }),
        }
    }
    observations
}

impl<'a> Observation<'a> {
    /// The year and month of the observation.
    pub fn date(&self) -> (Year, f64) {
        self.data[0].date()
    }

    pub fn observed(&self) -> f64 {
        self.mean(Datum::observed)
    }

    pub fn predicted(&self, fitted: &Predictions) -> f64 {
        self.mean(|datum| datum.predicted(fitted))
    }

    /// The error of a prediction: a log ratio under lognormal errors, and otherwise a difference.
    pub fn error(&self, predicted: f64) -> f64 {
        self.mean(|datum| datum.error(predicted))
    }

    pub fn ln_likelihood(&self, fitted: &Predictions) -> f64 {
        self.data.iter().map(|datum| datum.ln_likelihood(fitted)).sum()
    }

    /// The numbers that make it the observation that it is, whatever the model.
    pub fn identity(&self) -> Vec<f64> {
        self.data.iter().flat_map(Datum::identity).collect()
    }

    /// A new value from the likelihood, and how much worse than the real one the model fits it.
    pub fn replicate(&self, fitted: &Predictions, random: &mut impl Rng) -> (f64, f64) {
        let mut total_excess = 0.0;
        let value = self.mean(|datum| {
            let (value, excess) = datum.replicate(fitted, random);
            total_excess += excess;
            value
        });
        (value, total_excess)
    }

    /// The mean of a value over the data, weighted by their sample sizes.
    fn mean(&self, mut value: impl FnMut(&Datum<'a>) -> f64) -> f64 {
        if let [only] = &self.data[..] {
            return value(only);
        }
        let total: f64 = self.data.iter().map(Datum::size).sum();
        self.data.iter().map(|datum| datum.size() / total * value(datum)).sum()
    }
}
