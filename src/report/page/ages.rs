//! The fit to the age compositions, and selectivity.

use std::collections::BTreeSet;

use super::data::predictive;
use crate::diagnose::{Checks, Kind, pooled_samples, rows_add_up, time_of};
use crate::model::{AgeSample, Predictions};
use crate::report::figure::{Axis, BLUE, Figure, GREY, LARGEST_BUBBLE, Layer, Mark, Panel, Point, RED};
use crate::report::section::Section;
use crate::report::shapes::band;
use crate::run::Results;
use crate::stock::{Dimension, Sex, Stock};

const COLUMNS: usize = 6;
/// More panels than this would not fit a printed page.
const PANELS_TO_A_FIGURE: usize = 54;
const PALE: (u8, u8, u8) = (185, 185, 185);

/// `fitted` holds the 2.5%, 50% and 97.5% quantiles.
pub(super) fn section(results: &Results, checks: &Checks, fitted: &[Predictions; 3]) -> Section {
    let (mut section, stock, median) = (Section::new("Ages and selectivity"), &results.stock, &fitted[1]);
    let (adding_up, mut counted): (Vec<_>, Vec<_>) =
        AgeSample::all(stock).into_iter().filter(AgeSample::counts).partition(|sample| rows_add_up(sample.settings));
    counted.extend(pooled_samples(stock, &adding_up));
    counted.sort_by(|a, b| {
        (a.fleet, a.seen.year).cmp(&(b.fleet, b.seen.year)).then(a.seen.month.total_cmp(&b.seen.month))
    });
    let mut means = Vec::new();
    for samples in counted.chunk_by(|a, b| a.fleet == b.fleet) {
        let fleet = &stock.fleets[samples[0].fleet].name;
        compositions(fleet, samples, median).for_each(|figure| section.add(figure));
        section.add(bubbles(fleet, samples, median));
        let predicted = samples.iter().map(|own| (time(own, samples), own.moment(own.predicted(median), 1))).collect();
        means.push(
            Panel::new(
                Axis::years(),
                Axis::free("Mean age (years)"),
                predictive(checks, fleet, Kind::MeanAge, predicted),
            )
            .titled(fleet),
        );
    }
    let columns = if means.len() > 2 { 2 } else { 1 };
    let caption =
        "Of each sample, by the lowest age of each bin. The bands are where a new sample of the same size would fall.";
    section.add(Figure::new("Mean age", caption, means).in_columns(columns));
    section.add(selectivity(stock, fitted));
    section
}

fn time(sample: &AgeSample<'_>, all: &[AgeSample<'_>]) -> f64 {
    time_of(sample.seen.year, sample.seen.month, all.iter().map(|other| other.seen.month))
}

/// The age and value of each of a sample's bins of one sex.
fn of_sex<'a>(sample: &'a AgeSample<'_>, sex: &'a str, values: &'a [f64]) -> impl Iterator<Item = (f64, f64)> + 'a {
    (0..values.len()).filter(move |&bin| sample.sexes[bin] == sex).map(|bin| (sample.ages[bin], values[bin]))
}

fn sexes(samples: &[AgeSample<'_>]) -> BTreeSet<&'static str> {
    samples.iter().flat_map(|own| own.sexes.iter().copied()).collect()
}

fn compositions(fleet: &str, samples: &[AgeSample<'_>], fitted: &Predictions) -> impl Iterator<Item = Figure> {
    let (by_month, by_sex) =
        (samples.iter().any(|own| own.seen.month != samples[0].seen.month), sexes(samples) != ["combined"].into());
    let mut panels = Vec::new();
    for (own, sex) in
        samples.iter().flat_map(|own| sexes(std::slice::from_ref(own)).into_iter().map(move |sex| (own, sex)))
    {
        let layers = [
            Layer::new("Observed", Mark::Bars(0.8), PALE, of_sex(own, sex, &own.observed)),
            Layer::new("Predicted", Mark::Line, BLUE, of_sex(own, sex, own.predicted(fitted))),
        ];
        let month = if by_month { format!("/{}", own.seen.month) } else { String::new() };
        let title = format!(
            "{}{month}{} ({:.0})",
            own.seen.year,
            if by_sex { format!(" {sex}") } else { String::new() },
            own.effective_size(fitted)
        );
        panels.push(Panel::new(Axis::ages(), Axis::amount("Proportion"), layers).titled(title));
    }
    let parts = panels.len().div_ceil(PANELS_TO_A_FIGURE);
    let caption = format!(
        "Each panel has its year{} and, in brackets, its effective sample size.",
        if by_month { ", its month" } else { "" }
    );
    let length = panels.len().div_ceil(parts).next_multiple_of(COLUMNS);
    let figure = |(part, own): (usize, &[Panel])| {
        let ending = if parts > 1 { format!(", part {}", part + 1) } else { String::new() };
        Figure::new(format!("Age compositions of {fleet}{ending}"), &caption, own.to_vec())
            .in_columns(COLUMNS)
            .sharing_axes()
    };
    panels.chunks(length).enumerate().map(figure).collect::<Vec<_>>().into_iter()
}

fn bubbles(fleet: &str, samples: &[AgeSample<'_>], fitted: &Predictions) -> Figure {
    let residuals: Vec<Vec<f64>> =
        samples.iter().map(|own| own.residuals(fitted, own.effective_size(fitted))).collect();
    let years =
        f64::from(samples[samples.len() - 1].seen.year - samples[0].seen.year + 1).max(samples.len() as f64 / 2.0);
    let ages = samples.iter().flat_map(|own| &own.ages).fold(1.0, |most, age| f64::max(most, age + 1.0));
    let height = (46.0 * ages).clamp(420.0, 800.0);
    // Bubbles for a residual of 2 all but touch.
    let mark = Mark::Bubbles((0.34 * (1400.0 / years).min(height / ages)).clamp(3.0, 14.0));
    let (all, by_sex) = (sexes(samples), sexes(samples) != ["combined"].into());
    let panel = |&sex: &&str| {
        let cells = samples.iter().zip(&residuals).flat_map(|(own, values)| {
            of_sex(own, sex, values).map(move |(age, residual)| Point::at(time(own, samples), age).sized(residual))
        });
        let (above, below): (Vec<_>, Vec<_>) = cells.partition(|cell| cell.size > 0.0);
        let layers = [
            Layer::new("Observed above predicted, by 2", mark, BLUE, above),
            Layer::new("Below, by 2", mark, RED, below),
        ];
        Panel::new(Axis::years(), Axis::ages(), layers).titled(if by_sex { sex } else { "" })
    };
    let largest = residuals.iter().flatten().fold(0.0, |most, own| f64::max(most, own.abs()));
    let cut = if largest > LARGEST_BUBBLE {
        format!(", and none is drawn larger than {LARGEST_BUBBLE}")
    } else {
        String::new()
    };
    let caption = format!(
        "Pearson residuals at the effective sample size, as areas. The largest is {largest:.1}{cut}. A run of one \
         sign along an age, a year or a cohort points to a misfit."
    );
    Figure::new(format!("Age residuals of {fleet}"), caption, all.iter().map(panel))
        .in_columns(1)
        .of_height(height as u32 + 70)
}

fn selectivity(stock: &Stock, fitted: &[Predictions; 3]) -> Figure {
    let (calendar, mut panels) = (&stock.calendar, Vec::new());
    let years = calendar.years().count();
    let dimensions = &stock.dimensions;
    for (place, fleet) in stock.fleets.iter().enumerate() {
        if fleet.catches.is_none()
            && fleet.compositions().is_none()
            && !fleet.index().is_some_and(|own| own.units.needs_selectivity())
        {
            continue;
        }
        for sex in 0..dimensions.sexes {
            let row = |quantile: usize, year: usize| {
                fitted[quantile].selectivity.at(&[
                    (Dimension::Fleet, place),
                    (Dimension::Year, year),
                    (Dimension::Sex, sex),
                ])
            };
            let (curve, last) = (
                |year: usize| (0..).zip(row(1, year).iter().copied()).map(|(age, value): (i32, f64)| (age, value)),
                years - 1,
            );
            let changed = (0..last).filter(|&year| row(1, year) != row(1, year + 1));
            let earlier = changed.map(|year| {
                Layer::new(format!("Until {}", calendar.first_year + year as i32), Mark::Thin, GREY, curve(year))
                    .unlisted()
            });
            let ends = (0..dimensions.ages()).map(|age| (age as f64, [row(0, last)[age], row(2, last)[age]]));
            let mut layers: Vec<Layer> = earlier.collect();
            layers.extend((row(0, last) != row(2, last)).then(|| band("95% interval", BLUE, 0.25, ends)));
            layers.push(Layer::new(calendar.last_year.to_string(), Mark::Line, BLUE, curve(last)));
            let title = if dimensions.sexes > 1 {
                format!("{}, {}", fleet.name, Sex::BOTH[sex].name())
            } else {
                fleet.name.clone()
            };
            panels.push(Panel::new(Axis::ages(), Axis::amount("Selectivity (relative)"), layers).titled(title));
        }
    }
    Figure::new("Selectivity", "In the last year. Any thin grey lines are the curves of earlier years.", panels)
}
