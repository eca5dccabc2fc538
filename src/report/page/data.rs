//! Which data there are, the catches, and the fit to the indices.

use std::collections::{BTreeMap, BTreeSet};

use crate::diagnose::{Checks, Kind, time_of};
use crate::model::{AgeSample, IndexPoint, Predictions};
use crate::report::figure::{Axis, BLACK, BLUE, Figure, GREEN, GREY, Layer, Mark, ORANGE, Panel, Point, RED};
use crate::report::section::Section;
use crate::report::shapes::band;
use crate::run::Results;
use crate::stock::{CatchUnits, Fishery, Index, IndexUnits, Stock, Year};

/// Predicted catches are shown if any year's differs from the record by this share.
const MISFIT: f64 = 0.01;

pub(super) fn section(results: &Results, checks: &Checks, fitted: &Predictions) -> Section {
    let (mut section, stock) = (Section::new("Catch and indices"), &results.stock);
    section.add(coverage(stock));
    let panels = [CatchUnits::Biomass, CatchUnits::Numbers].map(|units| catches(stock, fitted, units));
    section.add(Figure::new("Catch", "As recorded, summed over seasons and stacked by fishery.", panels).in_columns(1));
    let points = IndexPoint::all(stock);
    let panels = points.chunk_by(|a, b| a.fleet == b.fleet).map(|own| index(stock, own, checks, fitted));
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

fn coverage(stock: &Stock) -> Figure {
    let (points, samples) = (IndexPoint::all(stock), AgeSample::all(stock));
    let mut rows = Vec::new();
    for (kind, colour) in [("catch", BLUE), ("discards", RED), ("index", ORANGE), ("ages", GREEN)] {
        for (place, fleet) in stock.fleets.iter().enumerate() {
            let years: BTreeSet<(Year, bool)> = match kind {
                "catch" => fleet.catches.iter().flat_map(|own| own.taken()).map(|own| (own.year, true)).collect(),
                "discards" => fleet
                    .catches
                    .iter()
                    .flat_map(|own| &own.discards)
                    .flat_map(|own| &own.records)
                    .map(|own| (own.year, true))
                    .collect(),
                "index" => {
                    points.iter().filter(|own| own.fleet == place).map(|own| (own.seen.year, own.counts())).collect()
                }
                _ => samples.iter().filter(|own| own.fleet == place).map(|own| (own.seen.year, own.counts())).collect(),
            };
            rows.extend((!years.is_empty()).then(|| (format!("{} {kind}", fleet.name), colour, years)));
        }
    }
    rows.reverse();
    let layers = rows.iter().zip(0..).flat_map(|((name, colour, years), height): (_, i32)| {
        let with = |used: bool| {
            years
                .iter()
                .filter(move |own| own.1 == used && (used || !years.contains(&(own.0, true))))
                .map(move |own| (own.0, height.into()))
        };
        [
            Layer::new(name, Mark::Dots, *colour, with(true)).unlisted(),
            Layer::new("Not fitted", Mark::Rings, GREY, with(false)),
        ]
    });
    let panel = Panel::new(Axis::years(), Axis::named(rows.iter().map(|own| own.0.clone()).collect()), layers);
    Figure::new("Data by year", "A mark for each year in which a fleet has data of a kind.", [panel])
        .of_height(110 + 54 * rows.len() as u32)
}

fn catches(stock: &Stock, fitted: &Predictions, units: CatchUnits) -> Panel {
    let (mut totals, mut predicted, mut layers) =
        (BTreeMap::<Year, f64>::new(), BTreeMap::<Year, f64>::new(), Vec::new());
    for (place, Fishery { fleet_index, fleet, catches, .. }) in stock.fisheries().enumerate() {
        let mut own = BTreeMap::<Year, f64>::new();
        for (catch, prediction) in
            catches.taken().zip(&fitted.fleets[fleet_index].landings).filter(|_| catches.units == units)
        {
            *own.entry(catch.year).or_default() += catch.amount;
            *predicted.entry(catch.year).or_default() += prediction;
        }
        let stacked = own.into_iter().map(|(year, amount)| {
            let total = totals.entry(year).or_default();
            *total += amount;
            Point::at(year, amount).within([*total - amount, *total])
        });
        layers.push(Layer::new(&fleet.name, Mark::Bars(0.8), Layer::colour(place), stacked));
    }
    if predicted.iter().any(|(year, own)| (own / totals[year] - 1.0).abs() > MISFIT) {
        layers.push(Layer::new("Predicted total", Mark::Rings, BLACK, predicted));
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

/// Where a source's replicates fall, and its observations.
pub(super) fn predictive(checks: &Checks, fleet: &str, kind: Kind, predicted: Vec<(f64, f64)>) -> Vec<Layer> {
    let all = checks.source(fleet, kind).map_or(&[][..], |source| &source.observations);
    // One observation alone has a band of some width.
    let sides: &[f64] =
        if all.first().map(|own| own.time) == all.last().map(|own| own.time) { &[-0.2, 0.2] } else { &[0.0] };
    let each = || all.iter().flat_map(|own| sides.iter().map(move |side| (own.time + side, own.predictive)));
    vec![
        band("95% predictive", BLUE, 0.16, each().map(|(time, own)| (time, own.most))),
        band("50% predictive", BLUE, 0.3, each().map(|(time, own)| (time, own.half))),
        Layer::new("Predicted", Mark::Line, BLUE, predicted),
        Layer::new("Observed", Mark::Dots, BLACK, all.iter().map(|own| (own.time, own.observed))),
    ]
}

fn index(stock: &Stock, points: &[IndexPoint<'_>], checks: &Checks, fitted: &Predictions) -> Panel {
    let (fleet, counted) = (&stock.fleets[points[0].fleet].name, || points.iter().filter(|own| own.counts()));
    let shown: Vec<_> = if counted().count() > 0 { counted().collect() } else { points.iter().collect() };
    let time =
        |own: &IndexPoint<'_>| time_of(own.seen.year, own.seen.month, shown.iter().map(|other| other.seen.month));
    let mut predicted: Vec<_> = shown.iter().map(|own| (time(own), own.predicted(fitted))).collect();
    predicted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let most = 2.0 * shown.iter().map(|own| own.seen.value.max(own.predicted(fitted))).fold(0.0, f64::max);
    let mut layers = predictive(checks, fleet, Kind::Index, predicted);
    // An unused row far from the others holds a dummy value, which only asks for a prediction.
    let smallest = shown.iter().map(|own| own.seen.value).fold(f64::INFINITY, f64::min);
    let unused = points.iter().filter(|own| !own.counts() && (0.01 * smallest..=most).contains(&own.seen.value));
    layers.push(Layer::new("Not fitted", Mark::Rings, GREY, unused.map(|own| (time(own), own.seen.value))));
    Panel::new(
        Axis::years(),
        Axis::amount("Index (in its own units)").up_to(most).suited_to(shown.iter().map(|own| own.seen.value)),
        layers,
    )
    .titled(format!("{fleet}: {}", measure(points[0].index)))
}
