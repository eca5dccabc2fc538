//! The fit to discards, mean weights and mean sizes at age, and the catch that dies beside the catch that is kept.

use super::bubbles::Bubbles;
use super::compositions::{NORMAL_95, in_parts, predicted_layer, series_of, time_series};
use super::sample_group::name_with_part;
use crate::diagnose::time_of;
use crate::model::{MeasuredPoint, Predictions};
use crate::report::figure::{Axis, BLACK, BLUE, Figure, Layer, Mark, Panel, Point, RED};
use crate::report::shapes::band;
use crate::stock::{CatchUnits, DiscardUnits, Measurements, ObservationKind, SizeMeasure, Stock};

const WHISKERS_REMARK: &str = "Whiskers reach 1.96 standard errors, after any reweighting.";

/// The fitted values of one kind, in groups of one fleet, part of the catch and measure, each in order of time.
fn groups(stock: &Stock, kind: ObservationKind) -> Vec<Vec<MeasuredPoint<'_>>> {
    let mut points = MeasuredPoint::of_kind(stock, kind);
    points.retain(MeasuredPoint::counts);
    let source = |point: &MeasuredPoint<'_>| (point.fleet, point.part(), point.measure());
    points.sort_by(|first, second| {
        let by_year = (source(first), first.seen.year).cmp(&(source(second), second.seen.year));
        by_year.then(first.seen.month.total_cmp(&second.seen.month))
    });
    points.chunk_by(|point, next| source(point) == source(next)).map(Vec::from).collect()
}

fn name(stock: &Stock, point: &MeasuredPoint<'_>) -> String {
    name_with_part(&stock.fleets[point.fleet].name, point.part())
}

/// A value's place on an axis of years, among all those of its group.
fn time(point: &MeasuredPoint<'_>, group: &[MeasuredPoint<'_>]) -> f64 {
    time_of(point.seen.year, point.seen.month, group.iter().map(|other| other.seen.month))
}

fn observed_at(x: f64, point: &MeasuredPoint<'_>, fitted: &Predictions) -> Point {
    let reach = NORMAL_95 * point.standard_error(fitted);
    let scaled = point.scaled(point.seen.value);
    let ends = [scaled - reach, scaled + reach].map(|end| point.data.errors().scale().undo(end).max(0.0));
    Point::at(x, point.seen.value).within(ends)
}

/// One group through time. `quantiles` holds the 2.5%, 50% and 97.5% quantiles of the predictions.
fn fit_panel(group: &[MeasuredPoint<'_>], y: Axis, [lower, median, upper]: &[Predictions; 3]) -> Panel {
    let mut observed = Vec::new();
    let mut predicted = Vec::new();
    let mut intervals = Vec::new();
    for point in group {
        let time = time(point, group);
        observed.push(observed_at(time, point, median));
        predicted.push(Point::at(time, point.predicted(median)));
        intervals.push((time, [point.predicted(lower), point.predicted(upper)]));
    }
    intervals.retain(|(_, [lower, upper])| lower != upper);
    let ceiling = 2.0 * observed.iter().chain(&predicted).map(|point| point.y).fold(0.0, f64::max);
    let layers = [
        band("95% interval of the prediction", BLUE, 0.25, intervals),
        Layer::new("Observed", Mark::Dots, BLACK, observed),
        predicted_layer("Predicted", BLUE, predicted),
    ];
    Panel::new(Axis::years(), y.up_to(ceiling), layers)
}

pub(super) fn discards(stock: &Stock, quantiles: &[Predictions; 3]) -> Figure {
    let mut panels = Vec::new();
    for group in groups(stock, ObservationKind::Discards) {
        let fleet = &stock.fleets[group[0].fleet];
        let Measurements::Discards(discards) = group[0].data else { continue };
        let catch_units = fleet.catches.as_ref().map_or(CatchUnits::Biomass, |catches| catches.units);
        let noun = if fleet.predation.is_some() { "Consumption" } else { "Discards" };
        let units = match (discards.units, catch_units) {
            (DiscardUnits::Fraction, _) => "share of the catch",
            (DiscardUnits::Catch, CatchUnits::Biomass) => &stock.units.mass,
            _ => &stock.units.numbers,
        };
        panels.push(fit_panel(&group, Axis::amount(format!("{noun} ({units})")), quantiles).titled(&fleet.name));
    }
    time_series("Fit to the discards", &format!("Dead or alive. {WHISKERS_REMARK}"), panels)
}

fn mean_size_axis(point: &MeasuredPoint<'_>) -> Axis {
    Axis::amount(if point.measure() == Some(SizeMeasure::Length) { "Mean length (cm)" } else { "Mean weight (kg)" })
}

pub(super) fn mean_weights(stock: &Stock, quantiles: &[Predictions; 3]) -> Figure {
    let mut panels = Vec::new();
    let mut title = "Mean weight";
    for group in groups(stock, ObservationKind::MeanWeights) {
        panels.push(fit_panel(&group, mean_size_axis(&group[0]), quantiles).titled(name(stock, &group[0])));
        if group[0].measure() == Some(SizeMeasure::Length) {
            title = "Mean body size";
        }
    }
    time_series(title, &format!("Of the fish of all ages in the catch. {WHISKERS_REMARK}"), panels)
}

/// For each group, the fit to each sample and the residuals.
pub(super) fn sizes_at_age(stock: &Stock, fitted: &Predictions) -> Vec<Figure> {
    let mut figures = Vec::new();
    for group in groups(stock, ObservationKind::SizesAtAge) {
        let measure = group[0].measure().map_or("size", SizeMeasure::name);
        let subject = format!("{measure} at age of {}", name(stock, &group[0]));
        let by_month = group.iter().any(|point| point.seen.month != group[0].seen.month);
        let mut panels = Vec::new();
        for sample in group.chunk_by(|point, next| point.seen.row == next.seen.row) {
            let seen = sample[0].seen;
            let date = if by_month { format!("{}/{}", seen.year, seen.month) } else { seen.year.to_string() };
            panels.push(size_at_age_panel(stock, sample, fitted).titled(date));
        }
        figures.extend(in_parts(&format!("Mean {subject}"), "By the age that was read.", &panels));

        let of_sex = |sex: &str| {
            let of_sex = group.iter().filter(|point| point.sex(stock) == sex);
            let points =
                of_sex.map(|point| Point::at(time(point, &group), point.age(stock)).sized(point.residual(fitted)));
            (if sex == "combined" { String::new() } else { sex.to_owned() }, points.collect())
        };
        let bubbles = Bubbles {
            title: format!("Residuals of mean {subject}"),
            caption: "The observed mean less the predicted, in standard errors",
            pattern: "an age, a year or a cohort",
            x: Axis::years(),
            y: Axis::ages(),
        };
        figures.push(bubbles.figure(["combined", "female", "male"].map(of_sex).into()));
    }
    figures
}

fn size_at_age_panel(stock: &Stock, sample: &[MeasuredPoint<'_>], fitted: &Predictions) -> Panel {
    let mut layers = Vec::new();
    for points in sample.chunk_by(|point, next| point.sex(stock) == next.sex(stock)) {
        let (name, colour) = series_of("Observed", points[0].sex(stock), BLACK);
        layers.push(Layer::new(
            name,
            Mark::Dots,
            colour,
            points.iter().map(|point| (point.age(stock), point.seen.value)),
        ));
        let (name, colour) = series_of("Predicted", points[0].sex(stock), BLUE);
        let predicted = points.iter().map(|point| Point::at(point.age(stock), point.predicted(fitted)));
        layers.push(predicted_layer(name, colour, predicted.collect()));
    }
    Panel::new(Axis::ages(), mean_size_axis(&sample[0]), layers)
}

/// A panel for each fishery that discards.
pub(super) fn dead_catch(stock: &Stock, fitted: &Predictions) -> Figure {
    let mut panels = Vec::new();
    for (fleet, fates) in stock.fleets.iter().zip(&fitted.catch_fates) {
        let Some(fates) = fates else { continue };
        let mut retained_bars = Vec::new();
        let mut discard_bars = Vec::new();
        for (year, (&retained, &dead)) in stock.calendar.years().zip(fates.retained.iter().zip(&fates.dead)) {
            if dead > 0.0 {
                retained_bars.push(Point::at(year, retained));
                discard_bars.push(Point::at(year, dead - retained).within([retained, dead]));
            }
        }
        let layers = [
            Layer::new("Retained", Mark::Bars(0.8), BLUE, retained_bars),
            Layer::new("Discarded and dead", Mark::Bars(0.8), RED, discard_bars),
        ];
        let y = Axis::amount(format!("Catch ({})", stock.units.mass));
        panels.push(Panel::new(Axis::years(), y, layers).titled(&fleet.name));
    }
    let caption =
        "As the model has them. The whole bar is the dead catch, which reference points and catch limits count.";
    time_series("Retained and dead catch", caption, panels)
}
