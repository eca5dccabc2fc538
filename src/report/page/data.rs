//! Which data there are, the catches, and the fit to the indices.

use std::collections::BTreeMap;

use crate::diagnose::{Checks, Kind, time_of};
use crate::model::{AgeSample, IndexPoint, Predictions};
use crate::report::figure::{Axis, BLACK, BLUE, Colour, Figure, GREEN, GREY, Layer, Mark, ORANGE, Panel, Point, RED};
use crate::report::section::Section;
use crate::report::shapes::band;
use crate::run::Results;
use crate::stock::{CatchUnits, Fishery, Fleet, Index, IndexUnits, Stock, Year};

/// Predicted catches are shown if any year's differs from the record by this share.
const MISFIT: f64 = 0.01;

pub(super) fn section(results: &Results, checks: &Checks, fitted: &Predictions) -> Section {
    let stock = &results.stock;
    let mut section = Section::new("Catch and indices");
    section.add(coverage(stock));
    let panels = [CatchUnits::Biomass, CatchUnits::Numbers].map(|units| catches(stock, fitted, units));
    section.add(Figure::new("Catch", "As recorded, summed over seasons and stacked by fishery.", panels).in_columns(1));

    let points = IndexPoint::all(stock);
    let by_fleet = points.chunk_by(|point, next| point.fleet == next.fleet);
    let panels = by_fleet.map(|points| index(stock, points, checks, fitted));
    let basis = if results.draws.is_some() {
        "uncertainty of both the stock and the survey"
    } else {
        "survey's error about the estimate"
    };
    let caption = format!("The bands are where a new observation would fall, with the {basis}.");
    let figure = Figure::new("Fit to the indices", caption, panels);
    let columns = if figure.panels.len() > 2 { 2 } else { 1 };
    section.add(figure.in_columns(columns));
    section
}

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
        for points in IndexPoint::all(stock).chunk_by(|point, next| point.fleet == next.fleet) {
            let records = points.iter().map(|point| (point.seen.year, point.counts()));
            all.push(Self::new(&stock.fleets[points[0].fleet], "index", ORANGE, records));
        }
        for samples in AgeSample::all(stock).chunk_by(|sample, next| sample.fleet == next.fleet) {
            let records = samples.iter().map(|sample| (sample.seen.year, sample.counts()));
            all.push(Self::new(&stock.fleets[samples[0].fleet], "ages", GREEN, records));
        }
        all.retain(|data| !data.is_fitted.is_empty());
        all
    }

    /// A point at this height for each year that is fitted, or for each that is not.
    fn points(&self, fitted: bool, height: f64) -> Vec<(Year, f64)> {
        self.is_fitted.iter().filter(|&(_, &is_fitted)| is_fitted == fitted).map(|(&year, _)| (year, height)).collect()
    }
}

fn coverage(stock: &Stock) -> Figure {
    let mut names = Vec::new();
    let mut layers = Vec::new();
    for (height, data) in DataYears::all(stock).into_iter().rev().enumerate() {
        layers.push(Layer::new(&data.name, Mark::Dots, data.colour, data.points(true, height as f64)).unlisted());
        layers.push(Layer::new("Not fitted", Mark::Rings, GREY, data.points(false, height as f64)));
        names.push(data.name);
    }
    let height = 110 + 54 * names.len() as u32;
    let panel = Panel::new(Axis::years(), Axis::named(names), layers);
    Figure::new("Data by year", "A mark for each year in which a fleet has data of a kind.", [panel]).of_height(height)
}

/// The yearly catches of the fisheries that are recorded in these units, as stacked bars.
fn catches(stock: &Stock, fitted: &Predictions, units: CatchUnits) -> Panel {
    let mut recorded_totals: BTreeMap<Year, f64> = BTreeMap::new();
    let mut predicted_totals: BTreeMap<Year, f64> = BTreeMap::new();
    let mut layers = Vec::new();
    for (place, Fishery { fleet_index, fleet, catches, .. }) in stock.fisheries().enumerate() {
        if catches.units != units {
            continue;
        }
        let mut recorded: BTreeMap<Year, f64> = BTreeMap::new();
        for (catch, predicted) in catches.taken().zip(&fitted.fleets[fleet_index].landings) {
            *recorded.entry(catch.year).or_default() += catch.amount;
            *predicted_totals.entry(catch.year).or_default() += predicted;
        }
        let mut bars = Vec::new();
        for (year, amount) in recorded {
            let total = recorded_totals.entry(year).or_default();
            *total += amount;
            bars.push(Point::at(year, amount).within([*total - amount, *total]));
        }
        layers.push(Layer::new(&fleet.name, Mark::Bars(0.8), Layer::colour(place), bars));
    }
    if predicted_totals.iter().any(|(year, predicted)| (predicted / recorded_totals[year] - 1.0).abs() > MISFIT) {
        layers.push(Layer::new("Predicted total", Mark::Rings, BLACK, predicted_totals));
    }
    let unit = if units == CatchUnits::Biomass { &stock.units.mass } else { &stock.units.numbers };
    Panel::new(Axis::years(), Axis::amount(format!("Catch ({unit})")), layers)
}

fn measure(index: &Index) -> &'static str {
    match index.units {
        IndexUnits::Biomass => "biomass",
        IndexUnits::Numbers => "numbers",
        IndexUnits::SpawningBiomass | IndexUnits::SpawnersTimesDeviation => "spawning biomass",
        IndexUnits::Depletion => "depletion",
        IndexUnits::Recruits => "recruits",
        IndexUnits::Deviation | IndexUnits::DeviationFactor => "recruitment deviations",
        IndexUnits::Effort => "effort",
        IndexUnits::SummaryBiomass => "summary biomass",
    }
}

/// The predictive intervals of one fleet's data of one kind, with the predictions and the observations.
pub(super) fn predictive(checks: &Checks, fleet: &str, kind: Kind, predicted: Vec<(f64, f64)>) -> Vec<Layer> {
    let observations = checks.source(fleet, kind).map_or(&[][..], |source| &source.observations);
    let observed: Vec<(f64, f64)> = observations.iter().map(|seen| (seen.time, seen.observed)).collect();
    // The band of a lone observation is given some width.
    let is_lone = observations.first().map(|first| first.time) == observations.last().map(|last| last.time);
    let shifts: &[f64] = if is_lone { &[-0.2, 0.2] } else { &[0.0] };
    let mut spreads = Vec::new();
    for observation in observations {
        spreads.extend(shifts.iter().map(|shift| (observation.time + shift, observation.predictive)));
    }
    vec![
        band("95% predictive", BLUE, 0.16, spreads.iter().map(|(time, spread)| (*time, spread.most))),
        band("50% predictive", BLUE, 0.3, spreads.iter().map(|(time, spread)| (*time, spread.half))),
        Layer::new("Predicted", Mark::Line, BLUE, predicted),
        Layer::new("Observed", Mark::Dots, BLACK, observed),
    ]
}

/// The fit to one fleet's index.
fn index(stock: &Stock, points: &[IndexPoint<'_>], checks: &Checks, fitted: &Predictions) -> Panel {
    let fleet = &stock.fleets[points[0].fleet].name;
    let mut shown: Vec<&IndexPoint<'_>> = points.iter().filter(|point| point.counts()).collect();
    if shown.is_empty() {
        shown = points.iter().collect();
    }
    let months = || shown.iter().map(|point| point.seen.month);
    let time = |point: &IndexPoint<'_>| time_of(point.seen.year, point.seen.month, months());
    let observed = || shown.iter().map(|point| point.seen.value);
    let mut predicted: Vec<_> = shown.iter().map(|point| (time(point), point.predicted(fitted))).collect();
    predicted.sort_by(|(first, _), (second, _)| first.total_cmp(second));
    let ceiling = 2.0 * observed().chain(predicted.iter().map(|&(_, value)| value)).fold(0.0, f64::max);
    let mut layers = predictive(checks, fleet, Kind::Index, predicted);

    // An unused row far from the others holds a dummy value, which only asks for a prediction.
    let plausible = 0.01 * observed().fold(f64::INFINITY, f64::min)..=ceiling;
    let unused = points.iter().filter(|point| !point.counts() && plausible.contains(&point.seen.value));
    layers.push(Layer::new("Not fitted", Mark::Rings, GREY, unused.map(|point| (time(point), point.seen.value))));
    let y = Axis::amount("Index (in its own units)").up_to(ceiling).suited_to(observed());
    Panel::new(Axis::years(), y, layers).titled(format!("{fleet}: {}", measure(points[0].index)))
}
