//! Which data each fleet has in each year.

use std::collections::BTreeMap;

use crate::model::{CompositionSample, IndexPoint, MeasuredPoint, MorphSample};
use crate::report::figure::{
    Axis, BLACK, BLUE, Colour, Figure, GREEN, GREY, Layer, Mark, ORANGE, PURPLE, Panel, RED, SKY,
};
use crate::stock::{Fishery, Fleet, ObservationKind, Stock, Year};

/// The rows close up so as to stay within this height, which fits a printed page.
const MOST_HEIGHT: u32 = 1900;

/// The years in which one fleet has one kind of data.
struct DataYears {
    name: String,
    colour: Colour,
    /// Whether any of a year's data are fitted.
    is_fitted: BTreeMap<Year, bool>,
}

impl DataYears {
    /// `records` gives the year of each record, and whether it is fitted.
    fn new(fleet: &Fleet, kind: &str, colour: Colour, records: impl Iterator<Item = (Year, bool)>) -> Self {
        let mut is_fitted = BTreeMap::new();
        for (year, is_record_fitted) in records {
            *is_fitted.entry(year).or_default() |= is_record_fitted;
        }
        Self { name: format!("{} {kind}", fleet.name), colour, is_fitted }
    }

    /// Each kind of data that a fleet has, in order of kind and then of fleet.
    fn all(stock: &Stock) -> Vec<Self> {
        let mut all = Vec::new();
        for Fishery { fleet, catches, .. } in stock.fisheries() {
            all.push(Self::new(fleet, "catch", BLUE, catches.taken().map(|catch| (catch.year, true))));
        }
        for (fleet, discards) in stock.discarding() {
            all.push(Self::new(fleet, "discards", RED, discards.records.iter().map(|record| (record.year, true))));
        }
        all.extend(Self::of_measurements(stock, "discards", RED, ObservationKind::Discards));
        for points in IndexPoint::all(stock).chunk_by(|point, next| point.fleet == next.fleet) {
            let records = points.iter().map(|point| (point.seen.year, point.counts()));
            all.push(Self::new(&stock.fleets[points[0].fleet], "index", ORANGE, records));
        }
        let of_kind = |kind: ObservationKind| CompositionSample::of_kind(stock, kind);
        let (at_length, ages): (Vec<_>, Vec<_>) =
            of_kind(ObservationKind::Ages).into_iter().partition(|sample| sample.seen.lengths.is_some());
        all.extend(Self::of_samples(stock, "lengths", PURPLE, &of_kind(ObservationKind::Lengths)));
        all.extend(Self::of_samples(stock, "size frequencies", PURPLE, &of_kind(ObservationKind::SizeFrequencies)));
        all.extend(Self::of_samples(stock, "ages", GREEN, &ages));
        all.extend(Self::of_samples(stock, "age at length", SKY, &at_length));
        all.extend(Self::of_measurements(stock, "size at age", BLACK, ObservationKind::SizesAtAge));
        all.extend(Self::of_measurements(stock, "mean weight", BLACK, ObservationKind::MeanWeights));
        let morphs = MorphSample::all(stock);
        for (place, fleet) in stock.fleets.iter().enumerate() {
            let samples = morphs.iter().filter(|sample| sample.seen.fleet == place);
            all.push(Self::new(fleet, "morphs", GREEN, samples.map(|sample| (sample.seen.year, sample.counts()))));
        }
        all.extend(Self::of_recaptures(stock));
        all.retain(|data| !data.is_fitted.is_empty());
        all
    }

    fn of_recaptures(stock: &Stock) -> Vec<Self> {
        let Some(tags) = &stock.tags else { return Vec::new() };
        let calendar = &stock.calendar;
        let groups = tags.histories(calendar);
        let of_fleet = |(place, fleet): (usize, &Fleet)| {
            let rows = tags.recaptures.iter().filter(|row| row.fleet == place && row.recaptured > 0.0);
            let records = rows.map(|row| {
                let group = &groups[row.release];
                let has_mixed =
                    group.release.seasons_until(calendar, row.year, row.season) >= group.first_fitted as i64;
                (row.year, group.counts() && has_mixed && row.year <= tags.last_fitted_year(calendar))
            });
            Self::new(fleet, "recaptures", RED, records)
        };
        stock.fleets.iter().enumerate().map(of_fleet).collect()
    }

    fn of_samples(stock: &Stock, name: &str, colour: Colour, samples: &[CompositionSample<'_>]) -> Vec<Self> {
        let of_fleet = |samples: &[CompositionSample<'_>]| {
            let records = samples.iter().map(|sample| (sample.seen.year, sample.counts()));
            Self::new(&stock.fleets[samples[0].fleet], name, colour, records)
        };
        samples.chunk_by(|sample, next| sample.fleet == next.fleet).map(of_fleet).collect()
    }

    fn of_measurements(stock: &Stock, name: &str, colour: Colour, kind: ObservationKind) -> Vec<Self> {
        let of_fleet = |points: &[MeasuredPoint<'_>]| {
            let records = points.iter().map(|point| (point.seen.year, point.counts()));
            Self::new(&stock.fleets[points[0].fleet], name, colour, records)
        };
        MeasuredPoint::of_kind(stock, kind).chunk_by(|point, next| point.fleet == next.fleet).map(of_fleet).collect()
    }

    /// A point at this height for each year that is fitted, or for each that is not.
    fn points(&self, fitted: bool, height: f64) -> Vec<(Year, f64)> {
        self.is_fitted.iter().filter(|&(_, &is_fitted)| is_fitted == fitted).map(|(&year, _)| (year, height)).collect()
    }
}

pub(super) fn figure(stock: &Stock) -> Figure {
    let mut names = Vec::new();
    let mut layers = Vec::new();
    for (height, data) in DataYears::all(stock).into_iter().rev().enumerate() {
        layers.push(Layer::new(&data.name, Mark::Dots, data.colour, data.points(true, height as f64)).unlisted());
        layers.push(Layer::new("Not fitted", Mark::Rings, GREY, data.points(false, height as f64)));
        names.push(data.name);
    }
    let height = 110 + (54 * names.len() as u32).min(MOST_HEIGHT).max(28 * names.len() as u32);
    let panel = Panel::new(Axis::years(), Axis::named(names), layers);
    Figure::new("Data by year", "A mark for each year in which a fleet has data of a kind.", [panel]).of_height(height)
}
