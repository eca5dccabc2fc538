//! The selectivity curves that have a few named parameters. Each one's keys and equation stand together here.
//!
//! In the equations, `a` is age, `A` is the plus age, and `L(x) = 1 / (1 + exp(-x))` is the logistic function.

use std::ops::RangeInclusive;

use autodiff::Array;

/// The slope of the logistics that join the pieces of a double normal, as in Stock Synthesis.
const NORMAL_JOIN: f64 = 20.0;
/// The slope of the logistics that join the pieces of a plateau, as in Stock Synthesis.
const PLATEAU_JOIN: f64 = 30.0;
/// A logistic with this slope is a step that falls between whole ages.
const STEP_SLOPE: f64 = 1e12;
/// Puts an age that ties with a step on one side of it.
const STEP_TIE: f64 = 1e-9;
/// A double normal's top ends by this share of its last age, as in Stock Synthesis.
const TOP_LIMIT: f64 = 0.99;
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
            Self::Logistic => logistic(terms),
            Self::ScaledLogistic => scaled_logistic(terms),
            Self::ScaledDoubleLogistic => scaled_double_logistic(terms),
            Self::SlopedLogistic => sloped_logistic(terms),
            Self::TiedDoubleLogistic => tied_double_logistic(terms),
            Self::JointLogistic => joint_logistic(terms),
            Self::LogisticProduct => logistic_product(terms),
            Self::ExponentialLogistic => exponential_logistic(terms),
            Self::HalfNormal => half_normal(terms),
            Self::DoubleNormal => double_normal(terms),
            Self::Plateau | Self::SteppedPlateau => plateau(terms, self == Self::SteppedPlateau),
        }
    }
}

/// What a curve is worked out from. Each array has a row for each year that differs, and a column for each age.
pub trait CurveTerms<'g> {
    /// The ages that the curve covers.
    fn ages(&self) -> &RangeInclusive<usize>;
    fn plus_age(&self) -> usize;
    /// The same function of age in every year.
    fn of_age(&self, value: impl Fn(usize) -> f64) -> Array<'g>;
    /// Whether an optional parameter is given.
    fn has(&self, key: &str) -> bool;
    /// A function of a parameter, which is taken once for all ages.
    fn mapped(&self, key: &str, function: impl Fn(Array<'g>) -> Array<'g>) -> Array<'g>;
    /// The top of one sex's double normal, if it is not 1.
    fn height(&self) -> Option<Array<'g>>;
    /// A curve over its maximum within the [`ages`](Self::ages).
    fn scaled(&self, curve: Array<'g>) -> Array<'g>;

    fn age(&self) -> Array<'g> {
        self.of_age(|age| age as f64)
    }

    fn parameter(&self, key: &str) -> Array<'g> {
        self.mapped(key, |value| value)
    }

    fn optional(&self, key: &str) -> Option<Array<'g>> {
        self.has(key).then(|| self.parameter(key))
    }
}

/// `S(a) = L(ln(19) (a - age_50) / width)`, which is 95% at `age_50 + width` (Methot and Wetzel 2013).
fn logistic<'g>(terms: &impl CurveTerms<'g>) -> Array<'g> {
    ((terms.age() - terms.parameter("age_50")) * terms.mapped("width", |width| 19_f64.ln() / width)).logistic()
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

/// `S(a) = L(rise_slope (a - rise_age)) L(fall_slope (fall_age + coupling rise_age - a))`, over its maximum, as in
/// Stock Synthesis 3.30.
fn logistic_product<'g>(terms: &impl CurveTerms<'g>) -> Array<'g> {
    let age = terms.age();
    let rise_age = terms.parameter("rise_age");
    let fall_age = terms.parameter("fall_age");
    let fall_age = terms.optional("coupling").map_or(fall_age, |coupling| fall_age + coupling * rise_age);
    let rise = ((age - rise_age) * terms.parameter("rise_slope")).logistic();
    let fall = ((fall_age - age) * terms.parameter("fall_slope")).logistic();
    terms.scaled(rise * fall)
}

/// `S(a) = exp(c z) / (1 - c (1 - exp(z)))`, where `c = fall_share` and `z = rise_slope (A peak_share - a)` (Thompson
/// 1994).
fn exponential_logistic<'g>(terms: &impl CurveTerms<'g>) -> Array<'g> {
    let plus_age = terms.plus_age() as f64;
    let before_peak = terms.parameter("rise_slope") * (plus_age * terms.parameter("peak_share") - terms.age());
    let fall_share = terms.parameter("fall_share");
    (fall_share * before_peak).exp() / (1.0 - fall_share * (1.0 - before_peak.exp()))
}

/// `S(a) = exp(-(a - p)^2 / exp(ln_rise))` below the peak `p = A L(peak_logit)`, and 1 from there, as in Stock
/// Synthesis 3.30.
fn half_normal<'g>(terms: &impl CurveTerms<'g>) -> Array<'g> {
    let age = terms.age();
    let peak = terms.plus_age() as f64 * terms.parameter("peak_logit").logistic();
    let distance = (age - peak).min(age.graph().scalar(0.0));
    (-distance.square() / terms.parameter("ln_rise").exp()).exp()
}

/// Two half normals about a flat top of height `H` (Methot and Wetzel 2013). The top runs from `peak` to
/// `top_end = peak + 1 + (0.99 last_age - peak - 1) L(top_logit)`.
///
/// `S(a) = rise(a) (1 - j(peak)) + j(peak) (H (1 - j(top_end)) + fall(a) j(top_end))`, where the join at an age `t` is
/// `j(t) = L(20 (a - t) / (1 + |a - t|))`.
///
/// With `n(a) = exp(-(a - t)^2 / exp(ln_width))`, a limb is `H n(a)`. If its value `e` at the end age is given, it is
/// `e + (H - e) (n(a) - n(end age)) / (1 - n(end age))`.
fn double_normal<'g>(terms: &impl CurveTerms<'g>) -> Array<'g> {
    let age = terms.age();
    let last_age = *terms.ages().end() as f64;
    let height = terms.height().unwrap_or(age.graph().scalar(1.0));
    let peak = terms.parameter("peak");
    let top_end = peak + 1.0 + (TOP_LIMIT * last_age - peak - 1.0) * terms.parameter("top_logit").logistic();
    let limb = |top: Array<'g>, ln_width: &str, end_logit: &str, end_age: f64| {
        let normal = |distance: Array<'g>| (-distance.square() / terms.parameter(ln_width).exp()).exp();
        match terms.optional(end_logit).map(Array::logistic) {
            Some(end) => {
                end + (height - end) * (normal(age - top) - normal(end_age - top)) / (1.0 - normal(end_age - top))
            }
            None => height * normal(age - top),
        }
    };
    let is_past = |top: Array<'g>| (NORMAL_JOIN * (age - top) / (1.0 + (age - top).abs())).logistic();
    let rise = limb(peak, "ln_rise", "first_logit", 0.0);
    let fall = limb(top_end, "ln_fall", "last_logit", terms.plus_age() as f64);
    rise * (1.0 - is_past(peak)) + is_past(peak) * (height * (1.0 - is_past(top_end)) + fall * is_past(top_end))
}

/// The double logistic of Stock Synthesis 3.30: a limb from `first` at age 0 to 1 at `peak`, a top of `width` years,
/// and a limb to `L(last_logit)` at the plus age.
///
/// A limb from one age to another is `g(a)^p`. `g` is a logistic, rescaled to run from 0 to 1 between the two ages, and
/// the power `p` makes the limb a half at the logistic's inflection.
fn plateau<'g>(terms: &impl CurveTerms<'g>, is_stepped: bool) -> Array<'g> {
    let age = terms.age();
    let zero = age.graph().scalar(0.0);
    let peak = terms.parameter("peak");
    let top_end = peak + terms.parameter("width");
    let limb = |from: Array<'g>, to: Array<'g>, logit: &str, slope: &str, low_end: f64| {
        let inflection = from + (to - from) * terms.parameter(logit).logistic();
        let logistic = |age: Array<'g>| ((age - inflection) * terms.parameter(slope)).logistic();
        let low = logistic(from) * low_end;
        let high = logistic(to) * HIGH_END;
        let rescaled = |value: Array<'g>| (value - low) / (high - low);
        let power = 0.5_f64.ln() / rescaled(zero + 0.5).ln();
        (rescaled(logistic(age)).abs().ln() * power).exp()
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
