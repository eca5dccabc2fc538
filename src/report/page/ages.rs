//! The fit to the age compositions, and selectivity.

use std::collections::BTreeSet;

use super::data::predictive;
use super::selectivity;
use crate::diagnose::{Checks, Kind, pooled_samples, rows_add_up, time_of};
use crate::model::{AgeSample, Predictions};
use crate::report::figure::{Axis, BLUE, Colour, Figure, LARGEST_BUBBLE, Layer, Mark, Panel, Point, RED};
use crate::report::section::Section;
use crate::run::Results;
use crate::stock::Stock;

const COLUMNS: usize = 6;
/// More panels than this would not fit a printed page.
const PANELS_TO_A_FIGURE: usize = 54;
const PALE: Colour = (185, 185, 185);

/// `quantiles` holds the 2.5%, 50% and 97.5% quantiles of the predictions.
pub(super) fn section(results: &Results, checks: &Checks, quantiles: &[Predictions; 3]) -> Section {
    let stock = &results.stock;
    let [_, median, _] = quantiles;
    let mut section = Section::new("Ages and selectivity");
    let mut means = Vec::new();
    for samples in fitted_samples(stock).chunk_by(|sample, next| sample.fleet == next.fleet) {
        let fleet = &stock.fleets[samples[0].fleet].name;
        for figure in compositions(fleet, samples, median) {
            section.add(figure);
        }
        section.add(bubbles(fleet, samples, median));
        means.push(mean_age(fleet, samples, median, checks));
    }
    let columns = if means.len() > 2 { 2 } else { 1 };
    let caption =
        "Of each sample, by the lowest age of each bin. The bands are where a new sample of the same size would fall.";
    section.add(Figure::new("Mean age", caption, means).in_columns(columns));
    section.add(selectivity::figure(stock, quantiles));
    section
}

/// The samples that the likelihood counts, in order of fleet and time. Rows that add up to one sample are pooled.
fn fitted_samples(stock: &Stock) -> Vec<AgeSample<'_>> {
    let (adding_up, mut samples): (Vec<_>, Vec<_>) =
        AgeSample::all(stock).into_iter().filter(AgeSample::counts).partition(|sample| rows_add_up(sample.settings));
    samples.extend(pooled_samples(stock, &adding_up));
    samples.sort_by(|first, second| {
        let by_year = (first.fleet, first.seen.year).cmp(&(second.fleet, second.seen.year));
        by_year.then(first.seen.month.total_cmp(&second.seen.month))
    });
    samples
}

fn mean_age(fleet: &str, samples: &[AgeSample<'_>], fitted: &Predictions, checks: &Checks) -> Panel {
    let predicted = samples.iter().map(|sample| (time(sample, samples), sample.moment(sample.predicted(fitted), 1)));
    let layers = predictive(checks, fleet, Kind::MeanAge, predicted.collect());
    Panel::new(Axis::years(), Axis::free("Mean age (years)"), layers).titled(fleet)
}

/// A sample's place on an axis of years, among all the samples of its fleet.
fn time(sample: &AgeSample<'_>, all: &[AgeSample<'_>]) -> f64 {
    time_of(sample.seen.year, sample.seen.month, all.iter().map(|other| other.seen.month))
}

/// The age and value of each of a sample's bins of one sex.
fn of_sex<'a>(sample: &'a AgeSample<'_>, sex: &'a str, values: &'a [f64]) -> impl Iterator<Item = (f64, f64)> + 'a {
    (0..values.len()).filter(move |&bin| sample.sexes[bin] == sex).map(|bin| (sample.ages[bin], values[bin]))
}

fn sexes(samples: &[AgeSample<'_>]) -> BTreeSet<&'static str> {
    samples.iter().flat_map(|sample| sample.sexes.iter().copied()).collect()
}

fn are_by_sex(samples: &[AgeSample<'_>]) -> bool {
    sexes(samples) != ["combined"].into()
}

/// The observed and predicted proportions, with a panel for each sample and sex, in as many figures as they need.
fn compositions(fleet: &str, samples: &[AgeSample<'_>], fitted: &Predictions) -> Vec<Figure> {
    let by_month = samples.iter().any(|sample| sample.seen.month != samples[0].seen.month);
    let by_sex = are_by_sex(samples);
    let mut panels = Vec::new();
    for sample in samples {
        for sex in sexes(std::slice::from_ref(sample)) {
            let layers = [
                Layer::new("Observed", Mark::Bars(0.8), PALE, of_sex(sample, sex, &sample.observed)),
                Layer::new("Predicted", Mark::Line, BLUE, of_sex(sample, sex, sample.predicted(fitted))),
            ];
            let mut title = sample.seen.year.to_string();
            if by_month {
                title += &format!("/{}", sample.seen.month);
            }
            if by_sex {
                title += &format!(" {sex}");
            }
            title += &format!(" ({:.0})", sample.effective_size(fitted));
            panels.push(Panel::new(Axis::ages(), Axis::amount("Proportion"), layers).titled(title));
        }
    }

    let its_month = if by_month { ", its month" } else { "" };
    let caption = format!("Each panel has its year{its_month} and, in brackets, its effective sample size.");
    let parts = panels.len().div_ceil(PANELS_TO_A_FIGURE);
    let panels_to_a_part = panels.len().div_ceil(parts).next_multiple_of(COLUMNS);
    let mut figures = Vec::new();
    for (part, shown) in panels.chunks(panels_to_a_part).enumerate() {
        let ending = if parts > 1 { format!(", part {}", part + 1) } else { String::new() };
        let figure = Figure::new(format!("Age compositions of {fleet}{ending}"), &caption, shown.to_vec());
        figures.push(figure.in_columns(COLUMNS).sharing_axes());
    }
    figures
}

/// The Pearson residuals by year and age, with a panel for each sex.
fn bubbles(fleet: &str, samples: &[AgeSample<'_>], fitted: &Predictions) -> Figure {
    let residuals: Vec<Vec<f64>> =
        samples.iter().map(|sample| sample.residuals(fitted, sample.effective_size(fitted))).collect();
    let years = samples[samples.len() - 1].seen.year - samples[0].seen.year + 1;
    let columns = f64::from(years).max(samples.len() as f64 / 2.0);
    let ages = samples.iter().flat_map(|sample| &sample.ages).map(|age| age + 1.0).fold(1.0, f64::max);
    let height = (46.0 * ages).clamp(420.0, 800.0);
    // Bubbles for a residual of 2 all but touch.
    let mark = Mark::Bubbles((0.34 * (1400.0 / columns).min(height / ages)).clamp(3.0, 14.0));

    let mut panels = Vec::new();
    for sex in sexes(samples) {
        let mut points = Vec::new();
        for (sample, residuals) in samples.iter().zip(&residuals) {
            let time = time(sample, samples);
            points.extend(of_sex(sample, sex, residuals).map(|(age, residual)| Point::at(time, age).sized(residual)));
        }
        let (above, below): (Vec<_>, Vec<_>) = points.into_iter().partition(|point| point.size > 0.0);
        let layers = [
            Layer::new("Observed above predicted, by 2", mark, BLUE, above),
            Layer::new("Below, by 2", mark, RED, below),
        ];
        panels.push(Panel::new(Axis::years(), Axis::ages(), layers).titled(if are_by_sex(samples) { sex } else { "" }));
    }
    let largest = residuals.iter().flatten().map(|residual| residual.abs()).fold(0.0, f64::max);
    let cut = if largest > LARGEST_BUBBLE {
        format!(", and none is drawn larger than {LARGEST_BUBBLE}")
    } else {
        String::new()
    };
    let caption = format!(
        "Pearson residuals at the effective sample size, as areas. The largest is {largest:.1}{cut}. A run of one \
         sign along an age, a year or a cohort points to a misfit."
    );
    Figure::new(format!("Age residuals of {fleet}"), caption, panels).in_columns(1).of_height(height as u32 + 70)
}
