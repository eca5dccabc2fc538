//! Which data there are, the catches and discards, and the fit to the indices and mean weights.

use std::collections::BTreeMap;

use super::{coverage, measurements};
use crate::diagnose::{Checks, Kind, time_of};
use crate::model::{IndexPoint, Predictions};
use crate::report::figure::{Axis, BLACK, BLUE, Figure, GREY, Layer, Mark, Panel, Point};
use crate::report::section::Section;
use crate::report::shapes::band;
use crate::run::Results;
use crate::stock::{CatchUnits, Fishery, Index, IndexUnits, Stock, Year};

/// Predicted catches are shown if any year's differs from the record by this share.
const MISFIT: f64 = 0.01;

/// `quantiles` holds the 2.5%, 50% and 97.5% quantiles of the predictions.
pub(super) fn section(results: &Results, checks: &Checks, quantiles: &[Predictions; 3]) -> Section {
    let [_, fitted, _] = quantiles;
    let stock = &results.stock;
    let mut section = Section::new("Catch and indices");
    section.add(coverage::figure(stock));
    let panels = [CatchUnits::Biomass, CatchUnits::Numbers].map(|units| catches(stock, fitted, units));
    section.add(Figure::new("Catch", "As recorded, summed over seasons and stacked by fishery.", panels).in_columns(1));
    section.add(measurements::dead_catch(stock, fitted));
    section.add(measurements::discards(stock, quantiles));
    section.add(measurements::mean_weights(stock, quantiles));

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

fn measure(stock: &Stock, index: &Index) -> &'static str {
    match index.units {
        IndexUnits::Biomass => "biomass",
        IndexUnits::Numbers => "numbers",
        IndexUnits::SpawningBiomass | IndexUnits::SpawnersTimesDeviation => stock.spawning_name(),
        IndexUnits::Depletion => "depletion",
        IndexUnits::Recruits => "recruits",
        IndexUnits::Deviation | IndexUnits::DeviationFactor => "recruitment deviations",
        IndexUnits::ParameterDeviation => "a parameter's deviations",
        IndexUnits::Effort => "effort",
        IndexUnits::SummaryBiomass => "summary biomass",
    }
}

/// The predictive intervals of one fleet's data of one kind, with the predictions and the observations.
pub(super) fn predictive(
    checks: &Checks,
    fleet: &str,
    kind: Kind,
    subset: &str,
    predicted: Vec<(f64, f64)>,
) -> Vec<Layer> {
    let observations = checks.source(fleet, kind, subset).map_or(&[][..], |source| &source.observations);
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
    let mut layers = predictive(checks, fleet, Kind::Index, "", predicted);

    // An unused row far from the others holds a dummy value, which only asks for a prediction.
    let plausible = 0.01 * observed().fold(f64::INFINITY, f64::min)..=ceiling;
    let unused = points.iter().filter(|point| !point.counts() && plausible.contains(&point.seen.value));
    layers.push(Layer::new("Not fitted", Mark::Rings, GREY, unused.map(|point| (time(point), point.seen.value))));
    let y = Axis::amount("Index (in its own units)").up_to(ceiling).suited_to(observed());
    Panel::new(Axis::years(), y, layers).titled(format!("{fleet}: {}", measure(stock, points[0].index)))
}
