//! The layers and labels that several figures share.

use chains::quantile;

use super::figure::{Axis, BLUE, Colour, Layer, Mark, Point};
use crate::estimate::Spread;
use crate::stock::Stock;

const MOST_BINS: usize = 40;
/// A histogram leaves out this share of the draws at either end.
const HIDDEN_TAIL: f64 = 0.005;
/// A fan is cut at this multiple of the highest point of its middle line.
const HIGHEST_BAND: f64 = 2.5;

/// What a reported series is called, and its unit.
fn name_and_unit<'a>(stock: &'a Stock, quantity: &str) -> (String, &'a str) {
    let units = &stock.units;
    let calendar = &stock.calendar;
    match quantity {
        "spawning_biomass" => (stock.spawning_title().into(), stock.spawning_units()),
        "summary_biomass" => (format!("Age-{}+ biomass", calendar.summary_age), &*units.mass),
        "depletion" => ("Depletion".into(), "share of unfished"),
        "recruitment" => {
            let title = calendar.common_settlement_age().map_or("Recruits".into(), |age| format!("Age-{age} recruits"));
            (title, &*units.numbers)
        }
        "fishing_intensity" => ("Fishing intensity".into(), "relative to target"),
        "age_diversity" => ("Age diversity".into(), "effective ages"),
        _ if stock.fishing.relative_to.is_some() => ("Fishing mortality".into(), "relative"),
        _ => ("Fishing mortality".into(), "per year"),
    }
}

pub fn series_name(stock: &Stock, quantity: &str) -> String {
    let (name, _) = name_and_unit(stock, quantity);
    name
}

pub fn series_axis(stock: &Stock, quantity: &str) -> Axis {
    let (name, unit) = name_and_unit(stock, quantity);
    Axis::amount(format!("{name} ({unit})"))
}

/// A shaded area between a lower and an upper end at each x.
pub fn band(name: &str, colour: Colour, opacity: f64, ends: impl IntoIterator<Item = (f64, [f64; 2])>) -> Layer {
    Layer::new(name, Mark::Band(opacity), colour, ends.into_iter().map(|(x, ends)| Point::at(x, f64::NAN).within(ends)))
}

/// The bands of the 95% and 50% intervals, and the line through their middle, which is named `centre`.
pub fn fan(centre: &str, points: &[(f64, Spread)]) -> Vec<Layer> {
    vec![
        band("95% interval", BLUE, 0.16, points.iter().map(|(x, spread)| (*x, spread.most))),
        band("50% interval", BLUE, 0.3, points.iter().map(|(x, spread)| (*x, spread.half))),
        Layer::new(centre, Mark::Line, BLUE, points.iter().map(|(x, spread)| (*x, spread.centre))),
    ]
}

/// Where an axis should end so that wide intervals do not flatten the middle line, and a sentence if that cuts any.
pub fn ceiling<'a>(mut spreads: impl Iterator<Item = &'a Spread> + Clone) -> (f64, &'static str) {
    let ceiling = HIGHEST_BAND * spreads.clone().map(|spread| spread.centre).fold(0.0, f64::max);
    let cuts_any = ceiling > 0.0 && spreads.any(|spread| spread.most[1] > ceiling);
    let remark = if cuts_any { " The widest intervals are cut at the top of the axis." } else { "" };
    (ceiling, remark)
}

/// A probability density, as a histogram or as a curve. A constant has no points.
#[derive(Default)]
pub struct Density {
    /// Each value with its density. A histogram's values are the middles of its bins.
    pub points: Vec<(f64, f64)>,
    /// Absent for a curve.
    pub bin_width: Option<f64>,
}

impl Density {
    pub fn curve(points: Vec<(f64, f64)>) -> Self {
        Self { points, bin_width: None }
    }
}

/// The histogram of n draws, in `2 n^(1/3)` bins, which is Rice's rule.
pub fn histogram(draws: &[f64]) -> Density {
    let low = quantile(draws, HIDDEN_TAIL);
    let high = quantile(draws, 1.0 - HIDDEN_TAIL);
    let bins = MOST_BINS.min((2.0 * (draws.len() as f64).cbrt()).ceil() as usize);
    let width = (high - low) / bins as f64;
    if !(width > 1e-12 * high.abs() && width.is_finite()) {
        return Density::default();
    }
    let mut counts = vec![0.0; bins];
    for draw in draws.iter().filter(|draw| (low..=high).contains(draw)) {
        let bin = ((draw - low) / width) as usize;
        counts[bin.min(bins - 1)] += 1.0;
    }
    let middle = |bin: usize| low + (bin as f64 + 0.5) * width;
    let density = |bin: usize| counts[bin] / draws.len() as f64 / width;
    Density { points: (0..bins).map(|bin| (middle(bin), density(bin))).collect(), bin_width: Some(width) }
}

/// A function at evenly spaced points.
pub fn traced([from, to]: [f64; 2], function: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
    const STEPS: u8 = 120;
    (0..=STEPS).map(|step| from + (to - from) * f64::from(step) / f64::from(STEPS)).map(|x| (x, function(x))).collect()
}

/// The density of a lognormal, from its 0.1% to its 99% quantile. There are no points if sigma is 0.
pub fn lognormal(median: f64, sigma: f64) -> Vec<(f64, f64)> {
    let Ok(lognormal) = priors::Distribution::lognormal(median, sigma) else { return Vec::new() };
    traced([lognormal.quantile(0.001), lognormal.quantile(0.99)], |x| lognormal.density(x))
}

/// The points, scaled so that the highest is 1.
pub fn relative(points: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    let highest = points.iter().map(|&(_, y)| y).fold(0.0, f64::max);
    points.into_iter().map(|(x, y)| (x, y / highest)).collect()
}
