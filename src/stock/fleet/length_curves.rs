//! The curves of selectivity at length that have a few named parameters. Each one's keys and equation stand together.
//!
//! In the equations, `l` is the midpoint of a bin, and `L(x) = 1 / (1 + exp(-x))` is the logistic function. The curves
//! are those of Stock Synthesis 3.30 (Methot and Wetzel 2013).

use std::ops::RangeInclusive;

use autodiff::Array;

use super::curve_pieces::{self, CurveParameters, DoubleNormal, LimbEnd, PlateauLimb, TOP_LIMIT};
use crate::stock::Dimensions;

/// The slope of the logistics that join the pieces of a plateau, per unit of length, as in Stock Synthesis.
const PLATEAU_JOIN: f64 = 10.0;
/// Stock Synthesis widens the ends of a plateau's limbs by these factors.
const PLATEAU_WIDENING: [f64; 2] = [0.9999, 1.0001];
/// Stock Synthesis adds this to a product of logistics before it scales it.
const PRODUCT_FLOOR: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LengthCurve {
    Logistic,
    DoubleNormal,
    /// Two half normals that meet a flat top with no smooth joins, and have free ends.
    PlainDoubleNormal,
    /// A rising logistic times a falling one.
    LogisticProduct,
    ExponentialLogistic,
    /// Two logistic limbs about a flat top. The fall ends in the last bin.
    Plateau,
    /// A plateau whose fall ends at the mean length of the female plus group at the start of the first year.
    PlateauToOldest,
}

/// The lengths that a curve is worked out over.
pub struct CurveLengths<'a, 'g> {
    pub dimensions: &'a Dimensions,
    /// The bins that the curve covers.
    pub bins: &'a RangeInclusive<usize>,
    /// The midpoint of every bin, in a row for each year that differs.
    pub length: Array<'g>,
    /// The mean length of the female plus group at the start of the first year.
    pub oldest: Array<'g>,
}

impl CurveLengths<'_, '_> {
    fn midpoint(&self, bin: usize) -> f64 {
        self.dimensions.length_midpoints()[bin]
    }

    fn last_bin(&self) -> usize {
        self.dimensions.length_bins.len() - 1
    }

    /// The width of the bin that ends the shorter half of the bins.
    fn usual_width(&self) -> f64 {
        let edges = &self.dimensions.length_bins;
        let middle = edges.len() / 2;
        edges[middle] - edges[middle - 1]
    }
}

impl LengthCurve {
    /// The keys of the parameters that the curve needs.
    pub fn required(self) -> &'static [&'static str] {
        match self {
            Self::Logistic => &["length_50", "width"],
            Self::DoubleNormal | Self::PlainDoubleNormal => &["peak", "top_logit", "ln_rise", "ln_fall"],
            Self::LogisticProduct => &["rise_length", "rise_slope", "fall_length", "fall_slope"],
            Self::ExponentialLogistic => &["rise_slope", "peak_share", "fall_share"],
            Self::Plateau | Self::PlateauToOldest => {
                &["peak", "first", "rise_logit", "ln_rise_slope", "last_logit", "fall_logit", "ln_fall_slope", "width"]
            }
        }
    }

    /// The keys of the parameters that the curve can do without. A double normal has at most one of `last_logit` and
    /// `last`.
    pub fn optional(self) -> &'static [&'static str] {
        match self {
            Self::DoubleNormal => &["first_logit", "last_logit", "last"],
            Self::LogisticProduct => &["coupling"],
            _ => &[],
        }
    }

    /// The keys by which one sex may depart from the curve. Each is added to the parameter of its name, but for two:
    /// `height` is the curve's top, and `scale` multiplies both the top and the value that is given for the last bin.
    pub fn offsets(self) -> &'static [&'static str] {
        match self {
            Self::Logistic => &["length_50", "width", "height"],
            Self::DoubleNormal => &["peak", "ln_rise", "ln_fall", "last_logit", "scale", "height"],
            _ => &[],
        }
    }

    /// Whether the parameter with this key cannot be 0.
    pub fn divides_by(self, key: &str) -> bool {
        self == Self::Logistic && key == "width"
    }

    /// The curve in every bin, in each of the years of `terms`.
    pub fn selectivity<'g>(self, terms: &impl CurveParameters<'g>, lengths: &CurveLengths<'_, 'g>) -> Array<'g> {
        let last_midpoint = lengths.midpoint(lengths.last_bin());
        match self {
            Self::Logistic => {
                let curve = curve_pieces::logistic(terms, lengths.length, "length_50");
                terms.of_sex("height").map_or(curve, |height| height * curve)
            }
            Self::DoubleNormal => double_normal(terms, lengths),
            Self::PlainDoubleNormal => plain_double_normal(terms, lengths),
            Self::LogisticProduct => logistic_product(terms, lengths),
            Self::ExponentialLogistic => {
                let first_midpoint = lengths.midpoint(0);
                let peak = first_midpoint + (last_midpoint - first_midpoint) * terms.parameter("peak_share");
                curve_pieces::exponential_logistic(terms, lengths.length, peak)
            }
            Self::Plateau => plateau(terms, lengths, lengths.length.graph().scalar(last_midpoint)),
            Self::PlateauToOldest => plateau(terms, lengths, lengths.oldest),
        }
    }
}

/// A [`DoubleNormal`] whose ends are the first and the last bin of the curve.
fn double_normal<'g>(terms: &impl CurveParameters<'g>, lengths: &CurveLengths<'_, 'g>) -> Array<'g> {
    let one = lengths.length.graph().scalar(1.0);
    let scale = terms.of_sex("scale").unwrap_or(one);
    let last = lengths.midpoint(*lengths.bins.end());
    let first_end = LimbEnd::from_logit(terms, "first_logit", lengths.midpoint(*lengths.bins.start()));
    let mut last_end = match terms.optional("last") {
        Some(given) => LimbEnd { key: "last", at: last, selectivity: Some(given) },
        None => LimbEnd::from_logit(terms, "last_logit", last),
    };
    last_end.selectivity = last_end.selectivity.map(|given| scale * given);
    let height = scale * terms.of_sex("height").unwrap_or(one);
    let curve = DoubleNormal { height, least_top: lengths.usual_width(), last, ends: [first_end, last_end] };
    curve.selectivity(terms, lengths.length)
}

/// `S(l) = exp(-(l - peak)^2 / exp(ln_rise))` below the peak, `exp(-(l - top_end)^2 / exp(ln_fall))` above the top, and
/// 1 between. With `E` the lower edge of the last bin, `top_end = peak + (0.99 E - peak) L(top_logit)`.
fn plain_double_normal<'g>(terms: &impl CurveParameters<'g>, lengths: &CurveLengths<'_, 'g>) -> Array<'g> {
    let length = lengths.length;
    let last_edge = lengths.dimensions.length_bins[lengths.last_bin()];
    let peak = terms.parameter("peak");
    let top_end = peak + (TOP_LIMIT * last_edge - peak) * terms.mapped("top_logit", Array::logistic);
    let rise = (length - peak).square() / terms.mapped("ln_rise", Array::exp);
    let fall = (length.max(top_end) - top_end).square() / terms.mapped("ln_fall", Array::exp);
    (-(peak - length).select(rise, fall)).exp()
}

/// `S(l) = L(rise_slope (l - rise_length)) L(fall_slope (fall_length + coupling rise_length - l)) + 0.000001`, over its
/// maximum. Below the curve's first bin, the product is 0.
fn logistic_product<'g>(terms: &impl CurveParameters<'g>, lengths: &CurveLengths<'_, 'g>) -> Array<'g> {
    let product = curve_pieces::logistic_product(terms, lengths.length, ["rise_length", "fall_length"]);
    let past_first_edge = lengths.length - lengths.dimensions.length_bins[*lengths.bins.start()];
    terms.scaled(past_first_edge.select(product, product.graph().scalar(0.0)) + PRODUCT_FLOOR)
}

/// A [limb](PlateauLimb) from `first` at the lower edge of the first bin to 1 at `peak`, a top of the given `width`, and
/// a limb to `L(last_logit)` at `fall_end`, which longer fish keep. Each join at a length `t` is `L(10 (l - t))`.
fn plateau<'g>(terms: &impl CurveParameters<'g>, lengths: &CurveLengths<'_, 'g>, fall_end: Array<'g>) -> Array<'g> {
    let length = lengths.length;
    let limb = |from: Array<'g>, to: Array<'g>, logit: &str, ln_slope: &str| {
        let slope = terms.mapped(ln_slope, Array::exp);
        PlateauLimb { from, to, logit: terms.parameter(logit), slope, widening: PLATEAU_WIDENING }.at(length)
    };
    let joined = |below: Array<'g>, at: Array<'g>, above: Array<'g>| {
        below + (above - below) * ((length - at) * PLATEAU_JOIN).logistic()
    };
    let peak = terms.parameter("peak");
    let top_end = peak + terms.parameter("width");
    let first = terms.parameter("first");
    let last = terms.mapped("last_logit", Array::logistic);
    let first_edge = length.graph().scalar(lengths.dimensions.length_bins[0]);
    let rise = first + (1.0 - first) * limb(first_edge, peak, "rise_logit", "ln_rise_slope");
    let fall = 1.0 + (last - 1.0) * limb(top_end, fall_end, "fall_logit", "ln_fall_slope");
    let to_top = joined(rise, peak, length.graph().scalar(1.0));
    joined(joined(to_top, top_end, fall), fall_end, last)
}
