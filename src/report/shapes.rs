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

/// A reported series in words, and its axis.
pub fn series(stock: &Stock, name: &str) -> (String, Axis) {
    let (units, calendar) = (&stock.units, &stock.calendar);
    let (words, unit) = match name {
        "spawning_biomass" => ("Spawning biomass".into(), &*units.spawning),
        "summary_biomass" => (format!("Age-{}+ biomass", calendar.summary_age), &*units.mass),
        "depletion" => ("Depletion".into(), "share of unfished"),
        "recruitment" => (format!("Age-{} recruits", calendar.settlement_age), &*units.numbers),
        "fishing_intensity" => ("Fishing intensity".into(), "relative to target"),
        "age_diversity" => ("Age diversity".into(), "effective ages"),
        _ if stock.fishing.relative_to.is_some() => ("Fishing mortality".into(), "relative"),
        _ => ("Fishing mortality".into(), "per year"),
    };
    let axis = Axis::amount(format!("{words} ({unit})"));
    (words, axis)
}

pub fn band(name: &str, colour: Colour, opacity: f64, ends: impl IntoIterator<Item = (f64, [f64; 2])>) -> Layer {
    Layer::new(name, Mark::Band(opacity), colour, ends.into_iter().map(|(x, ends)| Point::at(x, f64::NAN).within(ends)))
}

/// The bands, and the line through their middle.
pub fn fan(centre: &str, points: &[(f64, Spread)]) -> Vec<Layer> {
    vec![
        band("95% interval", BLUE, 0.16, points.iter().map(|(x, own)| (*x, own.most))),
        band("50% interval", BLUE, 0.3, points.iter().map(|(x, own)| (*x, own.half))),
        Layer::new(centre, Mark::Line, BLUE, points.iter().map(|(x, own)| (*x, own.centre))),
    ]
}

/// Where an axis should end so that wide intervals do not flatten the middle line, and a sentence if that cuts any.
pub fn ceiling<'a>(spreads: impl Iterator<Item = &'a Spread> + Clone) -> (f64, &'static str) {
    let most = HIGHEST_BAND * spreads.clone().map(|own| own.centre).fold(0.0, f64::max);
    (
        most,
        if spreads.into_iter().any(|own| own.most[1] > most) && most > 0.0 {
            " The widest intervals are cut at the top of the axis."
        } else {
            ""
        },
    )
}

/// The middle of each bin with the density there, and the bins' width. Nothing for a constant.
pub fn histogram(draws: &[f64]) -> (Vec<(f64, f64)>, f64) {
    let (low, high) = (quantile(draws, HIDDEN_TAIL), quantile(draws, 1.0 - HIDDEN_TAIL));
    // Rice's rule.
    let bins = MOST_BINS.min((2.0 * (draws.len() as f64).cbrt()).ceil() as usize);
    let (width, mut counts) = ((high - low) / bins as f64, vec![0.0; bins]);
    if !(width > 1e-12 * high.abs() && width.is_finite()) {
        return (Vec::new(), 0.0);
    }
    draws
        .iter()
        .filter(|draw| (low..=high).contains(draw))
        .for_each(|draw| counts[(((draw - low) / width) as usize).min(bins - 1)] += 1.0);
    ((0..bins).map(|bin| (low + (bin as f64 + 0.5) * width, counts[bin] / draws.len() as f64 / width)).collect(), width)
}

/// A function at evenly spaced points.
pub fn traced([from, to]: [f64; 2], function: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
    const STEPS: u8 = 120;
    (0..=STEPS).map(|step| from + (to - from) * f64::from(step) / f64::from(STEPS)).map(|x| (x, function(x))).collect()
}

/// The density of a lognormal, over most of it. Nothing for a constant.
pub fn lognormal(median: f64, sigma: f64) -> Vec<(f64, f64)> {
    let Ok(own) = priors::Distribution::lognormal(median, sigma) else { return Vec::new() };
    traced([0.001, 0.99].map(|share| own.quantile(share)), |x| own.density(x))
}

/// Scaled so that the highest is 1.
pub fn relative(mut points: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    let top = points.iter().map(|point| point.1).fold(0.0, f64::max);
    points.iter_mut().for_each(|point| point.1 /= top);
    points
}
