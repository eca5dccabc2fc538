//! Growth, and weight, maturity and fecundity at length and at age.

use super::compositions::NORMAL_95;
use super::curves::{Curves, LAST_YEAR_REMARK, colour_of};
use crate::model::{ByYear, GrowthPredictions, Predictions};
use crate::report::figure::{Axis, BLUE, Figure, Layer, Mark, Panel, SKY};
use crate::report::section::Section;
use crate::report::shapes::band;
use crate::stock::{Sex, SpreadForm, Stock};

/// Growth through time is drawn for no more ages than this.
const MOST_AGES: usize = 6;
/// Growth is drawn through time if any mean length changes by this share.
const LEAST_CHANGE: f64 = 0.001;

/// `quantiles` holds the 2.5%, 50% and 97.5% quantiles of the predictions.
pub(super) fn section(stock: &Stock, quantiles: &[Predictions; 3]) -> Section {
    let mut section = Section::new("Growth and maturity");
    let [_, median, _] = quantiles;
    let lengths = Curves::of(stock, quantiles, |predictions| Some(&predictions.growth.as_ref()?.at_start.mean_length));
    if let Some((growth, lengths)) = median.growth.as_ref().zip(lengths) {
        section.add(length_at_age(stock, growth, lengths));
        section.add(through_time(stock, lengths));
        section.add(weight_and_maturity(stock, quantiles));
    }
    section
}

/// Names the sex and the growth pattern, as far as there are several.
fn titled(panel: Panel, stock: &Stock, curves: Curves<'_>, sex: usize) -> Panel {
    let title = curves.with_pattern(if stock.dimensions.sexes > 1 { Sex::BOTH[sex].name() } else { "" });
    if title.is_empty() { panel } else { panel.titled(title) }
}

/// Each growth pattern's sexes in turn.
fn each_group<'a>(stock: &Stock, curves: Curves<'a>) -> Vec<(Curves<'a>, usize)> {
    curves.each_pattern().flat_map(|curves| (0..stock.dimensions.sexes).map(move |sex| (curves, sex))).collect()
}

fn length_at_age(stock: &Stock, growth: &GrowthPredictions, lengths: Curves<'_>) -> Figure {
    let year = stock.calendar.last_year;
    let mut panels = Vec::new();
    for (lengths, sex) in each_group(stock, lengths) {
        let means = lengths.points(year, sex);
        let sds = lengths.own(&growth.at_start.length_sd, year, sex);
        let spread = means.iter().zip(sds).map(|(&(age, mean), &sd)| (age, most_lengths(stock, mean, sd)));
        let mut layers = vec![band("95% of the fish", SKY, 0.25, spread)];
        layers.extend(lengths.earlier(sex));
        layers.extend(lengths.interval("95% interval of the mean", BLUE, sex));
        layers.push(Layer::new(format!("Mean in {year}"), Mark::Line, BLUE, means));
        panels.push(titled(Panel::new(Axis::ages(), Axis::amount("Length (cm)"), layers), stock, lengths, sex));
    }
    let whose = if stock.dimensions.settlements > 1 { ", for the first settlement" } else { "" };
    let caption =
        format!("Length at the start of the year{whose}. The oldest age holds all older fish. {LAST_YEAR_REMARK}");
    Figure::new("Growth", caption, panels).sharing_axes().of_height(680)
}

/// The range that holds the central 95% of the lengths of one age.
fn most_lengths(stock: &Stock, mean: f64, sd: f64) -> [f64; 2] {
    let spread = stock.biology.growth.as_ref().and_then(|growth| growth.spread.as_ref());
    let deviates = [-NORMAL_95, NORMAL_95];
    if spread.is_some_and(|spread| spread.form == SpreadForm::LogSdByAge) {
        return deviates.map(|deviate| mean * (deviate * sd - 0.5 * sd * sd).exp());
    }
    deviates.map(|deviate| (mean + deviate * sd).max(0.0))
}

/// It has no panels if growth hardly varies.
fn through_time(stock: &Stock, lengths: Curves<'_>) -> Figure {
    let calendar = &stock.calendar;
    let groups = each_group(stock, lengths);
    let changes = |&(lengths, sex): &(Curves<'_>, usize)| {
        let first = lengths.own(lengths.median, calendar.first_year, sex);
        let mut pairs = calendar.years().flat_map(|year| lengths.own(lengths.median, year, sex).iter().zip(first));
        pairs.any(|(length, first)| (length / first - 1.0).abs() > LEAST_CHANGE)
    };
    let varies = groups.iter().any(changes);
    let mut panels = Vec::new();
    for (lengths, sex) in groups.into_iter().filter(|_| varies) {
        let mut layers = Vec::new();
        for (place, age) in shown_ages(stock.dimensions.plus_age).into_iter().enumerate() {
            let points = calendar.years().map(|year| (year, lengths.own(lengths.median, year, sex)[age]));
            layers.push(Layer::nth(place, format!("Age {age}"), points));
        }
        panels.push(titled(Panel::new(Axis::years(), Axis::amount("Mean length (cm)"), layers), stock, lengths, sex));
    }
    Figure::new("Growth through time", "At the start of each year.", panels).of_height(680)
}

/// From age 1 to the plus age by a constant factor, since young fish grow the fastest.
fn shown_ages(plus_age: usize) -> Vec<usize> {
    let age = |step: usize| (plus_age as f64).powf(step as f64 / (MOST_AGES - 1) as f64).round() as usize;
    let mut ages: Vec<usize> = (0..MOST_AGES).map(|step| age(step).min(plus_age)).collect();
    ages.dedup();
    ages
}

fn weight_and_maturity(stock: &Stock, quantiles: &[Predictions; 3]) -> Figure {
    let year = stock.calendar.last_year;
    let of_pattern = |title: &str, y: &Axis, sexes: usize, curves: Curves<'_>| {
        let mut layers: Vec<Layer> = (0..sexes).flat_map(|sex| curves.earlier(sex)).collect();
        for (place, sex) in Sex::BOTH.into_iter().enumerate().take(sexes) {
            let (name, colour) = match (stock.dimensions.sexes, sex) {
                (1, _) => (year.to_string(), BLUE),
                (_, Sex::Female) => (format!("Females in {year}"), colour_of(sex)),
                (_, Sex::Male) => (format!("Males in {year}"), colour_of(sex)),
            };
            let mark = if sex == Sex::Female { Mark::Line } else { Mark::Dashed(20) };
            layers.extend(curves.interval(&format!("{name}, 95% interval"), colour, place).map(Layer::unlisted));
            layers.push(Layer::new(name, mark, colour, curves.points(year, place)));
        }
        Panel::new(curves.x_axis(), y.clone(), layers).titled(curves.with_pattern(title))
    };
    let panel = |title: &str, y: &Axis, sexes: usize, curve: fn(&GrowthPredictions) -> Option<&ByYear>| {
        let curves = Curves::of(stock, quantiles, |predictions| curve(predictions.growth.as_ref()?));
        curves
            .into_iter()
            .flat_map(Curves::each_pattern)
            .map(|own| of_pattern(title, y, sexes, own))
            .collect::<Vec<_>>()
    };
    let sexes = stock.dimensions.sexes;
    let weight = Axis::amount("Weight (kg)");
    let maturity = Axis::amount("Share mature").including([0.0, 1.0]);
    let fecundity =
        Axis::amount(if stock.counts_eggs() { "Eggs (in the model's units)" } else { "Mature weight (kg)" });
    let panels = [
        panel("Weight at length", &weight, sexes, |growth| Some(&growth.weight_at_length)),
        panel("Weight at age", &weight, sexes, |growth| Some(&growth.weight_at_age)),
        panel("Maturity at length", &maturity, 1, |growth| growth.maturity_at_length.as_ref()),
        panel("Maturity at age", &maturity, 1, |growth| growth.maturity_at_age.as_ref()),
        panel("Fecundity at length", &fecundity, 1, |growth| growth.fecundity_at_length.as_ref()),
        panel("Fecundity at age", &fecundity, 1, |growth| Some(&growth.fecundity_at_age)),
    ];
    let caption = format!(
        "Weight is at the start of the year. Fecundity is what one female adds to {}, so it takes in maturity. Any \
         bands are 95% intervals. {LAST_YEAR_REMARK}",
        stock.spawning_name()
    );
    Figure::new("Weight, maturity and fecundity", caption, panels.into_iter().flatten()).in_columns(2)
}
