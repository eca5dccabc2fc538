//! The equations that curves over age and curves over length share.
//!
//! `x` is age or length, and `L(x) = 1 / (1 + exp(-x))` is the logistic function.

use autodiff::Array;

/// At or below this, a parameter has no value in a year, as in Stock Synthesis. The end of a double normal is then free,
/// and one age's step or logit repeats that of the age before.
pub const NO_VALUE: f64 = -999.0;
/// In a parameter that varies by periods, a step of this value unselects a first age, and an end of a double normal below
/// it gives the age or the length bin at which the curve ends.
pub const END_CODE: f64 = -1000.0;
/// A double normal's top ends by this share of its last age or length, as in Stock Synthesis.
pub(super) const TOP_LIMIT: f64 = 0.99;
/// The slope of the logistics that join the pieces of a double normal, as in Stock Synthesis.
const NORMAL_JOIN: f64 = 20.0;

/// A curve's parameters. Each array has a row for each year that differs, and a column for each age or length bin.
pub trait CurveParameters<'g> {
    /// Whether an optional parameter is given.
    fn has(&self, key: &str) -> bool;
    /// A function of a parameter, which is taken once for all columns.
    fn mapped(&self, key: &str, function: impl Fn(Array<'g>) -> Array<'g>) -> Array<'g>;
    /// A parameter of one sex's own, which is no offset to one of the curve's.
    fn of_sex(&self, key: &str) -> Option<Array<'g>>;
    /// For a parameter that is [`NO_VALUE`] or less in some years: an array that is positive in the other years.
    fn is_in_force(&self, key: &str) -> Option<Array<'g>>;
    /// A curve over its maximum within the columns that it covers.
    fn scaled(&self, curve: Array<'g>) -> Array<'g>;

    fn parameter(&self, key: &str) -> Array<'g> {
        self.mapped(key, |value| value)
    }

    fn optional(&self, key: &str) -> Option<Array<'g>> {
        self.has(key).then(|| self.parameter(key))
    }
}

/// `S(x) = L(ln(19) (x - middle) / width)`, which is 95% at `middle + width` (Methot and Wetzel 2013).
pub(super) fn logistic<'g>(terms: &impl CurveParameters<'g>, at: Array<'g>, middle: &str) -> Array<'g> {
    ((at - terms.parameter(middle)) * terms.mapped("width", |width| 19_f64.ln() / width)).logistic()
}

/// `S(x) = exp(c z) / (1 - c (1 - exp(z)))`, where `c = fall_share` and `z = rise_slope (peak - x)` (Thompson 1994).
pub(super) fn exponential_logistic<'g>(terms: &impl CurveParameters<'g>, at: Array<'g>, peak: Array<'g>) -> Array<'g> {
    let before_peak = terms.parameter("rise_slope") * (peak - at);
    let fall_share = terms.parameter("fall_share");
    (fall_share * before_peak).exp() / (1.0 - fall_share * (1.0 - before_peak.exp()))
}

/// `L(rise_slope (x - rise)) L(fall_slope (fall + coupling rise - x))`, given the keys of `rise` and `fall`.
pub(super) fn logistic_product<'g>(terms: &impl CurveParameters<'g>, at: Array<'g>, keys: [&str; 2]) -> Array<'g> {
    let [rise_at, fall_at] = keys.map(|key| terms.parameter(key));
    let fall_at = terms.optional("coupling").map_or(fall_at, |coupling| fall_at + coupling * rise_at);
    let rise = ((at - rise_at) * terms.parameter("rise_slope")).logistic();
    let fall = ((fall_at - at) * terms.parameter("fall_slope")).logistic();
    rise * fall
}

/// An end of a double normal, at which its selectivity may be given.
pub(super) struct LimbEnd<'g> {
    /// The key of the parameter that gives it.
    pub key: &'static str,
    /// The age or length.
    pub at: f64,
    pub selectivity: Option<Array<'g>>,
}

impl<'g> LimbEnd<'g> {
    pub fn from_logit(terms: &impl CurveParameters<'g>, key: &'static str, at: f64) -> Self {
        Self { key, at, selectivity: terms.optional(key).map(Array::logistic) }
    }
}

/// Two half normals about a flat top (Methot and Wetzel 2013).
pub(super) struct DoubleNormal<'g> {
    pub height: Array<'g>,
    /// The width of one age class or length bin.
    pub least_top: f64,
    /// The last age or length of the curve.
    pub last: f64,
    pub ends: [LimbEnd<'g>; 2],
}

impl<'g> DoubleNormal<'g> {
    /// The top has the height `H`, and runs from `peak` to
    /// `top_end = peak + least_top + (0.99 last - peak - least_top) L(top_logit)`.
    ///
    /// `S(x) = rise(x) (1 - j(peak)) + j(peak) (H (1 - j(top_end)) + fall(x) j(top_end))`, where the join at `t` is
    /// `j(t) = L(20 (x - t) / (1 + |x - t|))`.
    ///
    /// With `n(x) = exp(-(x - t)^2 / exp(ln_width))`, a limb is `H n(x)`. If its value `e` at the end is given, it is
    /// `e + (H - e) (n(x) - n(end)) / (1 - n(end))`.
    pub fn selectivity(&self, terms: &impl CurveParameters<'g>, at: Array<'g>) -> Array<'g> {
        let height = self.height;
        let peak = terms.parameter("peak");
        let room = TOP_LIMIT * self.last - peak - self.least_top;
        let top_end = peak + self.least_top + room * terms.parameter("top_logit").logistic();
        let limb = |top: Array<'g>, ln_width: &str, end: &LimbEnd<'g>| {
            let normal = |distance: Array<'g>| (-distance.square() / terms.parameter(ln_width).exp()).exp();
            let free = height * normal(at - top);
            let Some(given) = end.selectivity else { return free };
            let at_end = normal(end.at - top);
            let tied = given + (height - given) * (normal(at - top) - at_end) / (1.0 - at_end);
            terms.is_in_force(end.key).map_or(tied, |is_in_force| is_in_force.select(tied, free))
        };
        let is_past = |top: Array<'g>| (NORMAL_JOIN * (at - top) / (1.0 + (at - top).abs())).logistic();
        let rise = limb(peak, "ln_rise", &self.ends[0]);
        let fall = limb(top_end, "ln_fall", &self.ends[1]);
        rise * (1.0 - is_past(peak)) + is_past(peak) * (height * (1.0 - is_past(top_end)) + fall * is_past(top_end))
    }
}

/// A limb of Stock Synthesis's double logistic, which goes from 0 to 1.
pub(super) struct PlateauLimb<'g> {
    pub from: Array<'g>,
    pub to: Array<'g>,
    /// Of the share of the way at which the inflection lies.
    pub logit: Array<'g>,
    pub slope: Array<'g>,
    /// Factors that widen the logistic's values at the two ends, so that the limb's power is finite there.
    pub widening: [f64; 2],
}

impl<'g> PlateauLimb<'g> {
    /// `g(x)^p`, where `g` is a logistic, rescaled to run from 0 to 1 between the ends. The power `p` makes the limb a
    /// half at the logistic's inflection.
    pub fn at(&self, at: Array<'g>) -> Array<'g> {
        let inflection = self.from + (self.to - self.from) * self.logit.logistic();
        let logistic = |at: Array<'g>| ((at - inflection) * self.slope).logistic();
        let low = logistic(self.from) * self.widening[0];
        let high = logistic(self.to) * self.widening[1];
        let rescaled = |value: Array<'g>| (value - low) / (high - low);
        let power = 0.5_f64.ln() / rescaled(at.graph().scalar(0.5)).ln();
        (rescaled(logistic(at)).abs().ln() * power).exp()
    }
}
