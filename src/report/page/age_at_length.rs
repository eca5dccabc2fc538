//! The fit to the ages of fish of known length.

use super::bubbles::Bubbles;
use super::compositions::{Mean, WHISKERS_REMARK, in_parts, means_by_date, predicted_layer, series_of, time_series};
use super::sample_group::{Measure, SampleGroup, of_sex};
use crate::model::{CompositionSample, Predictions};
use crate::report::figure::{Axis, BLACK, Figure, Layer, Mark, Panel, Point};
use crate::report::section::Section;
use crate::stock::{Sexes, Stock};

pub(super) fn section(stock: &Stock, fitted: &Predictions) -> Section {
    let conditional = CompositionSample::of_ages(stock).into_iter().filter(|sample| sample.seen.lengths.is_some());
    let groups = &SampleGroup::all(stock, &Measure::age(), conditional);
    let mut section = Section::new("Age at length");
    let caption = format!("Over all years, by the lowest age and length of each bin. {WHISKERS_REMARK}");
    let panels = groups.iter().map(|group| over_all_years(group, fitted));
    section.add(time_series("Mean age at length", &caption, panels.collect()));
    let caption = format!("Over all lengths, as many of each as were aged. {WHISKERS_REMARK}");
    let panels = groups.iter().map(|group| means_by_date(group, fitted));
    section.add(time_series("Mean age of the samples at length", &caption, panels.collect()));
    for group in groups {
        for figure in by_date(group, fitted) {
            section.add(figure);
        }
        section.add(residuals_by_age(group, fitted));
        section.add(residuals_by_year(group, fitted));
    }
    section
}

/// The lower edge of a sample's length bin, or the middle of those of its first and last bins.
fn length_of(sample: &CompositionSample<'_>) -> f64 {
    sample.seen.lengths.as_ref().map_or(f64::NAN, |range| 0.5 * (range.min_length + range.max_length))
}

fn sex_of(sample: &CompositionSample<'_>) -> &'static str {
    match sample.seen.sexes {
        Sexes::Female => "female",
        Sexes::Male => "male",
        Sexes::Combined | Sexes::Joint => "combined",
    }
}

/// The samples of each length, in ascending order of length.
fn by_length<'s, 'a>(
    samples: impl IntoIterator<Item = &'s CompositionSample<'a>>,
) -> Vec<Vec<&'s CompositionSample<'a>>> {
    let mut samples = Vec::from_iter(samples);
    samples.sort_by(|first, second| length_of(first).total_cmp(&length_of(second)));
    samples.chunk_by(|sample, next| length_of(sample) == length_of(next)).map(Vec::from).collect()
}

/// The mean age at each length, of the samples of one sex.
fn means(samples: &[CompositionSample<'_>], sex: &str, fitted: &Predictions) -> Vec<(f64, Mean)> {
    let at_lengths = by_length(samples.iter().filter(|sample| sex_of(sample) == sex));
    at_lengths.into_iter().map(|samples| (length_of(samples[0]), Mean::of(samples, fitted))).collect()
}

fn mean_age_panel(samples: &[CompositionSample<'_>], fitted: &Predictions) -> Panel {
    let mut layers = Vec::new();
    for sex in ["combined", "female", "male"] {
        let means = means(samples, sex, fitted);
        let (name, colour) = series_of("Observed", sex, BLACK);
        layers.push(Layer::new(name, Mark::Dots, colour, means.iter().map(|(length, mean)| mean.observed_at(*length))));
        let (name, colour) = series_of("Predicted", sex, BLACK);
        let predicted = means.iter().map(|(length, mean)| mean.predicted_at(*length));
        layers.push(predicted_layer(name, colour, predicted.collect()));
    }
    Panel::new(Axis::lengths(), Axis::amount("Mean age (years)"), layers)
}

fn over_all_years(group: &SampleGroup<'_>, fitted: &Predictions) -> Panel {
    let mut panel = mean_age_panel(&group.samples, fitted).titled(&group.name);
    panel.y = panel.y.close_to(panel.layers.iter().flat_map(|layer| &layer.points).map(|point| point.y));
    panel
}

/// A panel for each date, without the whiskers, which would hide the points.
fn by_date(group: &SampleGroup<'_>, fitted: &Predictions) -> Vec<Figure> {
    let mut panels = Vec::new();
    for samples in group.samples.chunk_by(|sample, next| group.date(sample) == group.date(next)) {
        let mut panel = mean_age_panel(samples, fitted);
        for point in panel.layers.iter_mut().flat_map(|layer| &mut layer.points) {
            *point = Point::at(point.x, point.y);
        }
        let size: f64 = samples.iter().map(|sample| sample.effective_size(fitted)).sum();
        panels.push(panel.titled(format!("{} ({size:.0})", group.date(&samples[0]))));
    }
    let caption = "Each panel has its date and, in brackets, the effective sample size over all its lengths.";
    in_parts(&format!("Mean age at length by year of {}", group.name), caption, &panels)
}

/// One length and age, over all years: `sum of N (o - p) / sqrt(sum of N p (1 - p))`, with effective sizes `N`.
#[derive(Clone, Copy, Default)]
struct PooledResidual {
    excess: f64,
    variance: f64,
}

fn residuals_by_age(group: &SampleGroup<'_>, fitted: &Predictions) -> Figure {
    let ages = group.edges();
    let mut panels = Vec::new();
    for sex in group.sexes() {
        let mut points = Vec::new();
        for samples in by_length(group.samples.iter().filter(|sample| sample.sexes.contains(&sex))) {
            let mut pooled = vec![PooledResidual::default(); ages.len()];
            for sample in &samples {
                let size = sample.effective_size(fitted);
                let predictions = of_sex(sample, sex, sample.predicted(fitted));
                for ((age, observed), (_, predicted)) in
                    of_sex(sample, sex, &sample.observed).into_iter().zip(predictions)
                {
                    let cell = &mut pooled[ages.partition_point(|&other| other < age)];
                    cell.excess += size * (observed - predicted);
                    cell.variance += size * predicted * (1.0 - predicted);
                }
            }
            for (&age, cell) in ages.iter().zip(pooled).filter(|(_, cell)| cell.variance > 0.0) {
                points.push(Point::at(age, length_of(samples[0])).sized(cell.excess / cell.variance.sqrt()));
            }
        }
        panels.push((if group.is_by_sex() { sex.to_owned() } else { String::new() }, points));
    }
    let bubbles = Bubbles {
        title: format!("Residuals of age at length of {}", group.name),
        caption: "Pearson residuals of the numbers of fish summed over years, at the effective sample size",
        pattern: "the growth curve or an age",
        x: Axis::ages(),
        y: Axis::lengths(),
    };
    bubbles.figure(panels)
}

fn residuals_by_year(group: &SampleGroup<'_>, fitted: &Predictions) -> Figure {
    let mut panels = Vec::new();
    for sex in ["combined", "female", "male"] {
        let mut points = Vec::new();
        for samples in group.samples.chunk_by(|sample, next| group.date(sample) == group.date(next)) {
            for (length, mean) in means(samples, sex, fitted) {
                points.push(Point::at(group.time(&samples[0]), length).sized(mean.residual()));
            }
        }
        panels.push((if group.is_by_sex() { sex.to_owned() } else { String::new() }, points));
    }
    let bubbles = Bubbles {
        title: format!("Residuals of mean age at length of {}", group.name),
        caption: "The observed mean age less the predicted, in standard errors",
        pattern: "a length or a year",
        x: Axis::years(),
        y: Axis::lengths(),
    };
    bubbles.figure(panels)
}
