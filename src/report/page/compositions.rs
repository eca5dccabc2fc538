//! The fit to compositions of any kind: sample by sample, in aggregate, as residuals, and by their means.

use super::bubbles::Bubbles;
use super::curves::colour_of;
use super::sample_group::{SampleGroup, of_sex};
use crate::model::{CompositionSample, Predictions};
use crate::report::figure::{Axis, BLACK, BLUE, Colour, Figure, GREY, Layer, Mark, Panel, Point};
use crate::stock::{Sex, Sexes};

const COLUMNS: usize = 6;
/// A figure with no more panels than this has larger ones, in half as many columns.
const FEW_PANELS: usize = 9;
/// More panels than this would not fit a printed page.
const PANELS_TO_A_FIGURE: usize = 54;
const PALE: Colour = (195, 195, 195);
const SEXES: [&str; 3] = ["combined", "female", "male"];
/// 95% of a normal distribution lies within so many SDs of its mean.
pub(super) const NORMAL_95: f64 = 1.96;

/// Small panels with shared axes, in as many figures as they need.
pub(super) fn in_parts(title: &str, caption: &str, panels: &[Panel]) -> Vec<Figure> {
    let parts = panels.len().div_ceil(PANELS_TO_A_FIGURE).max(1);
    let panels_to_a_part = panels.len().div_ceil(parts).next_multiple_of(COLUMNS).max(COLUMNS);
    let mut figures = Vec::new();
    for (part, shown) in panels.chunks(panels_to_a_part).enumerate() {
        let ending = if parts > 1 { format!(", part {}", part + 1) } else { String::new() };
        let figure = Figure::new(format!("{title}{ending}"), caption, shown.to_vec());
        let columns = if panels.len() > FEW_PANELS { COLUMNS } else { COLUMNS / 2 };
        figures.push(figure.in_columns(columns).sharing_axes());
    }
    figures
}

/// The name of a series and its colour, for one of the [`SEXES`]. `plain` is the colour of both sexes together.
pub(super) fn series_of(name: &str, sex: &str, plain: Colour) -> (String, Colour) {
    match Sex::BOTH.into_iter().find(|one| one.name() == sex) {
        Some(one) => (format!("{name} {sex}s"), colour_of(one)),
        None => (name.to_owned(), plain),
    }
}

/// Observed and predicted proportions, each of which is given for one sex at a time. Males are drawn downwards.
/// `beside_sexes` says whether the figure has the colours of the sexes anywhere.
fn fit_panel(
    group: &SampleGroup<'_>,
    beside_sexes: bool,
    observed: impl Fn(&str) -> Vec<(f64, f64)>,
    predicted: impl Fn(&str) -> Vec<(f64, f64)>,
) -> Panel {
    let mark = if group.measure.is_age() { Mark::Bars(0.8) } else { Mark::Area };
    let plain = if beside_sexes { BLACK } else { BLUE };
    let mut layers = Vec::new();
    for sex in SEXES {
        let is_male = sex == Sex::Male.name();
        let shaded = Layer::new("Observed", mark, PALE, observed(sex)).downwards_if(is_male);
        layers.insert(0, if is_male { Layer { name: "Observed males".into(), ..shaded.unlisted() } } else { shaded });
        let (name, colour) = series_of("Predicted", sex, plain);
        layers.push(Layer::new(name, Mark::Line, colour, predicted(sex)).downwards_if(is_male));
    }
    if !observed(Sex::Male.name()).is_empty() {
        layers.push(Layer::level("Zero", 0, GREY, 0.0).unlisted());
    }
    Panel::new(group.measure.axis(), Axis::mirrored("Proportion"), layers)
}

fn males_remark(groups: &[SampleGroup<'_>]) -> &'static str {
    if groups.iter().any(|group| group.sexes().contains("male")) { " Males are drawn downwards." } else { "" }
}

/// A panel for each sample.
pub(super) fn by_sample(group: &SampleGroup<'_>, fitted: &Predictions) -> Vec<Figure> {
    let mut panels = Vec::new();
    for sample in &group.samples {
        let observed = |sex: &str| of_sex(sample, sex, &sample.observed);
        let predicted = |sex: &str| of_sex(sample, sex, sample.predicted(fitted));
        let title = format!("{} ({:.0})", group.date(sample), sample.effective_size(fitted));
        panels.push(fit_panel(group, group.is_by_sex(), observed, predicted).titled(title));
    }
    let its_month = if group.has_several_months() { ", its month" } else { "" };
    let males = males_remark(std::slice::from_ref(group));
    let caption = format!("Each panel has its year{its_month} and, in brackets, its effective sample size.{males}");
    in_parts(&format!("{} compositions of {}", group.measure.title, group.name), &caption, &panels)
}

/// A panel for each group, with another for any samples of it that were not sexed.
pub(super) fn aggregate(title: &str, groups: &[SampleGroup<'_>], fitted: &Predictions) -> Figure {
    let mut panels = Vec::new();
    for group in groups {
        let (unsexed, sexed): (Vec<_>, Vec<_>) =
            group.samples.iter().partition(|sample| sample.seen.sexes == Sexes::Combined);
        let unsexed_ending = if sexed.is_empty() { "" } else { ", unsexed" };
        for (samples, ending) in [(sexed, ""), (unsexed, unsexed_ending)] {
            let edges = group.edges();
            let observed =
                |sex: &str| mean_proportions(&samples, &edges, fitted, |one| of_sex(one, sex, &one.observed));
            let predicted =
                |sex: &str| mean_proportions(&samples, &edges, fitted, |one| of_sex(one, sex, one.predicted(fitted)));
            panels.push(
                fit_panel(group, groups.iter().any(SampleGroup::is_by_sex), observed, predicted)
                    .titled(format!("{}{ending}", group.name)),
            );
        }
    }
    let males = males_remark(groups);
    Figure::new(title, format!("The mean over all samples, weighted by their effective sizes.{males}"), panels)
}

/// `sum of N p / sum of N` at each of the `edges` that any sample has, with effective sizes `N` and proportions `p`.
fn mean_proportions(
    samples: &[&CompositionSample<'_>],
    edges: &[f64],
    fitted: &Predictions,
    proportions: impl Fn(&CompositionSample<'_>) -> Vec<(f64, f64)>,
) -> Vec<(f64, f64)> {
    let total_size: f64 = samples.iter().map(|sample| sample.effective_size(fitted)).sum();
    let mut means: Vec<Option<f64>> = vec![None; edges.len()];
    for sample in samples {
        let share = sample.effective_size(fitted) / total_size;
        for (edge, proportion) in proportions(sample) {
            let bin = edges.partition_point(|&other| other < edge);
            *means[bin].get_or_insert(0.0) += share * proportion;
        }
    }
    edges.iter().zip(means).filter_map(|(&edge, mean)| Some((edge, mean?))).collect()
}

/// The Pearson residuals by year and bin, with a panel for each sex.
pub(super) fn residuals(group: &SampleGroup<'_>, fitted: &Predictions) -> Figure {
    let mut panels = Vec::new();
    for sex in group.sexes() {
        let mut points = Vec::new();
        for sample in &group.samples {
            let time = group.time(sample);
            let residuals = sample.residuals(fitted, sample.effective_size(fitted));
            for (edge, residual) in of_sex(sample, sex, &residuals) {
                points.push(Point::at(time, edge).sized(residual));
            }
        }
        panels.push((if group.is_by_sex() { sex.to_owned() } else { String::new() }, points));
    }
    let bubbles = Bubbles {
        title: format!("{} residuals of {}", group.measure.title, group.name),
        caption: "Pearson residuals at the effective sample size",
        pattern: if group.measure.is_age() { "an age, a year or a cohort" } else { "a size, a year or a cohort" },
        x: Axis::years(),
        y: group.measure.axis(),
    };
    bubbles.figure(panels)
}

/// The mean of the bins' lower edges, over the fish of one sample or of several.
#[derive(Clone, Copy, Default)]
pub(super) struct Mean {
    size: f64,
    observed_sum: f64,
    predicted_sum: f64,
    /// The variance of the observed sum, as the model has it.
    variance: f64,
}

impl Mean {
    /// Each sample counts by its effective size `N`, and adds `N var(x)` to the variance (Francis 2011).
    pub fn of<'s, 'a: 's>(samples: impl IntoIterator<Item = &'s CompositionSample<'a>>, fitted: &Predictions) -> Self {
        let mut mean = Self::default();
        for sample in samples {
            let size = sample.effective_size(fitted);
            let predicted = sample.moment(sample.predicted(fitted), 1);
            mean.size += size;
            mean.observed_sum += size * sample.moment(&sample.observed, 1);
            mean.predicted_sum += size * predicted;
            mean.variance += size * (sample.moment(sample.predicted(fitted), 2) - predicted.powi(2)).max(0.0);
        }
        mean
    }

    /// With the 95% interval of its sampling error.
    pub fn observed_at(&self, x: f64) -> Point {
        let mean = self.observed_sum / self.size;
        let reach = NORMAL_95 * self.variance.sqrt() / self.size;
        Point::at(x, mean).within([(mean - reach).max(0.0), mean + reach])
    }

    pub fn predicted_at(&self, x: f64) -> Point {
        Point::at(x, self.predicted_sum / self.size)
    }

    /// In standard errors.
    pub fn residual(&self) -> f64 {
        (self.observed_sum - self.predicted_sum) / self.variance.sqrt()
    }
}

/// A line through predictions, or a cross for one that stands alone.
pub(super) fn predicted_layer(name: impl Into<String>, colour: Colour, points: Vec<Point>) -> Layer {
    let is_lone = points.iter().all(|point| point.x == points[0].x);
    Layer::new(name, if is_lone { Mark::Crosses } else { Mark::Line }, colour, points)
}

/// The mean at each date, over all its samples.
pub(super) fn means_by_date(group: &SampleGroup<'_>, fitted: &Predictions) -> Panel {
    let mut observed = Vec::new();
    let mut predicted = Vec::new();
    for samples in group.samples.chunk_by(|sample, next| group.date(sample) == group.date(next)) {
        let mean = Mean::of(samples, fitted);
        observed.push(mean.observed_at(group.time(&samples[0])));
        predicted.push(mean.predicted_at(group.time(&samples[0])));
    }
    let y = group.measure.mean_axis().close_to(observed.iter().chain(&predicted).map(|point| point.y));
    let layers = [Layer::new("Observed", Mark::Dots, BLACK, observed), predicted_layer("Predicted", BLUE, predicted)];
    Panel::new(Axis::years(), y, layers).titled(&group.name)
}

/// A figure of one column, or of two if it has many panels.
pub(super) fn time_series(title: impl Into<String>, caption: &str, panels: Vec<Panel>) -> Figure {
    let figure = Figure::new(title, caption, panels);
    let columns = match figure.panels.len() {
        0..=2 => 1,
        3..=8 => 2,
        _ => 3,
    };
    figure.in_columns(columns)
}

pub(super) const WHISKERS_REMARK: &str =
    "Whiskers are 95% intervals of the sampling error at the effective sample size. The longest are cut.";
