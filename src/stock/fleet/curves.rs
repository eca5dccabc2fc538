//! The selectivity curves that have a few named parameters. Each one's keys and equation stand together here.
//!
//! In the equations, `a` is age, `A` is the plus age, and `L(x) = 1 / (1 + exp(-x))` is the logistic function.

use std::ops::RangeInclusive;

use autodiff::Array;

use super::curve_pieces::{self, CurveParameters, DoubleNormal, LimbEnd, PlateauLimb};

/// The slope of the logistics that join the pieces of a plateau, as in Stock Synthesis.
const PLATEAU_JOIN: f64 = 30.0;
/// A logistic with this slope is a step that falls between whole ages.
const STEP_SLOPE: f64 = 1e12;
/// Puts an age that ties with a step on one side of it.
const STEP_TIE: f64 = 1e-9;
/// Stock Synthesis widens the ends of a plateau's limbs by these factors, so that the limb's power is finite there.
const LOW_END: f64 = 0.9999;
const STEPPED_LOW_END: f64 = 0.9999999;
const HIGH_END: f64 = 1.00001;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CurveShape {
    Logistic,
    HalfNormal,
    DoubleNormal,
    /// A rising logistic times a falling one.
    LogisticProduct,
    ExponentialLogistic,
    /// Two logistic limbs about a flat top, joined smoothly.
    Plateau,
    /// Two logistic limbs about a flat top, joined at whole ages.
    SteppedPlateau,
    /// A logistic in terms of its scale, with a maximum of 1.
    ScaledLogistic,
    /// A rising logistic times a falling one, each in terms of its scale, with a maximum of 1.
    ScaledDoubleLogistic,
    /// A logistic in terms of the slope of its logit.
    SlopedLogistic,
    /// A rising logistic times a falling one, which meet where each is at 95%.
    TiedDoubleLogistic,
    /// A rising logistic below an age, and one that falls to a level above it.
    JointLogistic,
}

impl CurveShape {
    /// The keys of the parameters that the curve needs.
    pub fn required(self) -> &'static [&'static str] {
        match self {
            Self::Logistic => &["age_50", "width"],
            Self::ScaledLogistic => &["age_50", "spread"],
            Self::ScaledDoubleLogistic => &["rise_age", "rise_spread", "fall_age", "fall_spread"],
            Self::SlopedLogistic => &["age_50", "slope"],
            Self::TiedDoubleLogistic => &["foot_age", "rise_width", "fall_width"],
            Self::JointLogistic => &["rise_age", "rise_slope", "joint_age", "fall_age", "fall_slope", "last"],
            Self::HalfNormal => &["peak_logit", "ln_rise"],
            Self::DoubleNormal => &["peak", "top_logit", "ln_rise", "ln_fall"],
            Self::LogisticProduct => &["rise_age", "rise_slope", "fall_age", "fall_slope"],
            Self::ExponentialLogistic => &["rise_slope", "peak_share", "fall_share"],
            Self::Plateau | Self::SteppedPlateau => {
                &["peak", "first", "rise_logit", "rise_slope", "last_logit", "fall_logit", "fall_slope", "width"]
            }
        }
    }

    /// The keys of the parameters that the curve can do without.
    pub fn optional(self) -> &'static [&'static str] {
        match self {
            Self::DoubleNormal => &["first_logit", "last_logit"],
            Self::LogisticProduct => &["coupling"],
            Self::SlopedLogistic => &["age_shift", "ln_first"],
            _ => &[],
        }
    }

    /// Whether the parameter with this key cannot be 0.
    pub fn divides_by(self, key: &str) -> bool {
        key.ends_with("spread") || (key.ends_with("width") && matches!(self, Self::Logistic | Self::TiedDoubleLogistic))
    }

    /// The curve at every age, in each of the years of `terms`.
    pub fn selectivity<'g>(self, terms: &impl CurveTerms<'g>) -> Array<'g> {
        match self {
            Self::Logistic => curve_pieces::logistic(terms, terms.age(), "age_50"),
            Self::ScaledLogistic => scaled_logistic(terms),
            Self::ScaledDoubleLogistic => scaled_double_logistic(terms),
            Self::SlopedLogistic => sloped_logistic(terms),
            Self::TiedDoubleLogistic => tied_double_logistic(terms),
            Self::JointLogistic => joint_logistic(terms),
            Self::LogisticProduct => {
                terms.scaled(curve_pieces::logistic_product(terms, terms.age(), ["rise_age", "fall_age"]))
            }
            Self::ExponentialLogistic => {
                let peak = terms.plus_age() as f64 * terms.parameter("peak_share");
                curve_pieces::exponential_logistic(terms, terms.age(), peak)
            }
            Self::HalfNormal => half_normal(terms),
            Self::DoubleNormal => double_normal(terms),
            Self::Plateau | Self::SteppedPlateau => plateau(terms, self == Self::SteppedPlateau),
        }
    }
}

/// What a curve over age is worked out from.
pub trait CurveTerms<'g>: CurveParameters<'g> {
    /// The ages that the curve covers.
    fn ages(&self) -> &RangeInclusive<usize>;
    fn plus_age(&self) -> usize;
    /// The same function of age in every year.
    fn of_age(&self, value: impl Fn(usize) -> f64) -> Array<'g>;

    fn age(&self) -> Array<'g> {
        self.of_age(|age| age as f64)
    }
}

/// `S(a) = L((a - age_50) / spread)`, over its maximum (Legault and Restrepo 1998).
fn scaled_logistic<'g>(terms: &impl CurveTerms<'g>) -> Array<'g> {
    terms.scaled(((terms.age() - terms.parameter("age_50")) / terms.parameter("spread")).logistic())
}

/// `S(a) = L((a - rise_age) / rise_spread) L(-(a - fall_age) / fall_spread)`, over its maximum (Legault and Restrepo
/// 1998).
fn scaled_double_logistic<'g>(terms: &impl CurveTerms<'g>) -> Array<'g> {
    let age = terms.age();
    let rise = ((age - terms.parameter("rise_age")) / terms.parameter("rise_spread")).logistic();
    let fall = (-((age - terms.parameter("fall_age")) / terms.parameter("fall_spread"))).logistic();
    terms.scaled(rise * fall)
}

/// `S(a) = L(slope (a + age_shift - age_50))`, and `exp(ln_first)` at the first age, as in the pollock model.
fn sloped_logistic<'g>(terms: &impl CurveTerms<'g>) -> Array<'g> {
    let age = terms.age();
    let shifted = terms.optional("age_shift").map_or(age, |shift| age + shift);
    let curve = ((shifted - terms.parameter("age_50")) * terms.parameter("slope")).logistic();
    let is_first = terms.of_age(|age| f64::from(age == *terms.ages().start()));
    terms.optional("ln_first").map_or(curve, |ln_first| curve * (1.0 - is_first) + ln_first.exp() * is_first)
}

/// `S(a) = L(ln(19) (1 + d / rise_width)) L(ln(19) (1 - d / fall_width)) / 0.95^2`, where
/// `d = a - foot_age - 2 rise_width` is the distance past the peak.
fn tied_double_logistic<'g>(terms: &impl CurveTerms<'g>) -> Array<'g> {
    let rise_width = terms.parameter("rise_width");
    let fall_width = terms.parameter("fall_width");
    let past_peak = terms.age() - terms.parameter("foot_age") - 2.0 * rise_width;
    let limb = |widths: Array<'g>| (19_f64.ln() * (1.0 + widths)).logistic() / 0.95;
    limb(past_peak / rise_width) * limb(-past_peak / fall_width)
}

/// `S(a) = L(rise_slope (a - rise_age))` below `joint_age`, 1 at it, and `1 - (1 - last) L(fall_slope (a - fall_age))`
/// above it, over the maximum.
fn joint_logistic<'g>(terms: &impl CurveTerms<'g>) -> Array<'g> {
    let age = terms.age();
    let limb = |middle: &str, slope: &str| ((age - terms.parameter(middle)) * terms.parameter(slope)).logistic();
    let is_on_side = |sign: f64| ((sign * (age - terms.parameter("joint_age")) - STEP_TIE) * STEP_SLOPE).logistic();
    let young_shortfall = 1.0 - limb("rise_age", "rise_slope");
    let old_shortfall = (1.0 - terms.parameter("last")) * limb("fall_age", "fall_slope");
    terms.scaled(1.0 - is_on_side(-1.0) * young_shortfall - is_on_side(1.0) * old_shortfall)
}

/// `S(a) = exp(-(a - p)^2 / exp(ln_rise))` below the peak `p = A L(peak_logit)`, and 1 from there, as in Stock
/// Synthesis 3.30.
fn half_normal<'g>(terms: &impl CurveTerms<'g>) -> Array<'g> {
    let age = terms.age();
    let peak = terms.plus_age() as f64 * terms.parameter("peak_logit").logistic();
    let distance = (age - peak).min(age.graph().scalar(0.0));
    (-distance.square() / terms.parameter("ln_rise").exp()).exp()
}

/// A [`DoubleNormal`] whose ends are age 0 and the plus age.
fn double_normal<'g>(terms: &impl CurveTerms<'g>) -> Array<'g> {
    let age = terms.age();
    let height = terms.of_sex("height").unwrap_or(age.graph().scalar(1.0));
    let first_end = LimbEnd::from_logit(terms, "first_logit", 0.0);
    let last_end = LimbEnd::from_logit(terms, "last_logit", terms.plus_age() as f64);
    let last = *terms.ages().end() as f64;
    DoubleNormal { height, least_top: 1.0, last, ends: [first_end, last_end] }.selectivity(terms, age)
}

/// The double logistic of Stock Synthesis 3.30: a [limb](PlateauLimb) from `first` at age 0 to 1 at `peak`, a top of
/// `width` years, and a limb to `L(last_logit)` at the plus age.
fn plateau<'g>(terms: &impl CurveTerms<'g>, is_stepped: bool) -> Array<'g> {
    let age = terms.age();
    let zero = age.graph().scalar(0.0);
    let peak = terms.parameter("peak");
    let top_end = peak + terms.parameter("width");
    let limb = |from: Array<'g>, to: Array<'g>, logit: &str, slope: &str, low_end: f64| {
        let widening = [low_end, HIGH_END];
        PlateauLimb { from, to, logit: terms.parameter(logit), slope: terms.parameter(slope), widening }.at(age)
    };
    let first = terms.parameter("first");
    let low_end = if is_stepped { STEPPED_LOW_END } else { LOW_END };
    let rise = first + (1.0 - first) * limb(zero, peak, "rise_logit", "rise_slope", low_end);
    let fall = limb(top_end, zero + terms.plus_age() as f64, "fall_logit", "fall_slope", LOW_END);
    let fall = 1.0 + (terms.parameter("last_logit").logistic() - 1.0) * fall;

    let before_peak = if is_stepped { (peak - age - 1.0 + STEP_TIE) * STEP_SLOPE } else { (peak - age) * PLATEAU_JOIN };
    let is_rising = before_peak.logistic();
    let after_top = if is_stepped { (age - top_end - STEP_TIE) * STEP_SLOPE } else { (age - top_end) * PLATEAU_JOIN };
    let is_falling = after_top.logistic();
    (rise * is_rising + (1.0 - is_rising)) * (1.0 - is_falling) + fall * is_falling
}
