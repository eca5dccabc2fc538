//! The selectivity curves that have a few named parameters. Each one's keys and equation stand together here.

use std::ops::RangeInclusive;

use autodiff::Array;

/// The slopes of the logistics that join the pieces of a double normal and of a plateau.
const NORMAL_JOIN: f64 = 20.0;
const PLATEAU_JOIN: f64 = 30.0;
/// So steep that a join falls between whole ages, and the shift that puts a tie on its upper side.
const STEP: (f64, f64) = (1e12, 1e-9);
/// A double normal's top ends by this share of its last age.
const TOP_LIMIT: f64 = 0.99;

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
    /// The same, joined at whole ages.
    SteppedPlateau,
    /// A logistic in terms of its scale, with a maximum of 1.
    ScaledLogistic,
    /// The same, times a falling one before it is scaled.
    ScaledDoubleLogistic,
    /// A logistic in terms of the slope of its logit.
    SlopedLogistic,
    /// A rising logistic times a falling one, which meet where each is at 95%.
    TiedDoubleLogistic,
    /// A rising logistic below an age, and one that falls to a level above it.
    JointLogistic,
}

impl CurveShape {
    /// The keys of the parameters that it needs.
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

    /// The keys of those that it can do without.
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
}

/// What a curve is worked out from. Each array has a row for each year that differs, and a column for each age.
pub trait CurveTerms<'g> {
    /// Those that the curve covers.
    fn ages(&self) -> &RangeInclusive<usize>;
    fn plus_age(&self) -> usize;
    fn of_age(&self, value: impl Fn(usize) -> f64) -> Array<'g>;
    fn has(&self, key: &str) -> bool;
    /// A function of a parameter, which is taken once for all ages.
    fn mapped(&self, key: &str, function: impl Fn(Array<'g>) -> Array<'g>) -> Array<'g>;
    /// The top of one sex's double normal.
    fn height(&self) -> Option<Array<'g>>;
    /// To a maximum of 1.
    fn scaled(&self, curve: Array<'g>) -> Array<'g>;

    fn part(&self, key: &str) -> Array<'g> {
        self.mapped(key, |own| own)
    }

    fn optional(&self, key: &str) -> Option<Array<'g>> {
        self.has(key).then(|| self.part(key))
    }

    fn curve(&self, shape: CurveShape) -> Array<'g> {
        let (age, oldest) = (self.of_age(|age| age as f64), self.plus_age() as f64);
        let rising = |middle: &str, spread: &str| (age - self.part(middle)) / self.part(spread);
        match shape {
            CurveShape::ScaledLogistic => self.scaled(rising("age_50", "spread").logistic()),
            CurveShape::ScaledDoubleLogistic => self
                .scaled(rising("rise_age", "rise_spread").logistic() * (-rising("fall_age", "fall_spread")).logistic()),
            CurveShape::Logistic => {
                ((age - self.part("age_50")) * self.mapped("width", |width| 19_f64.ln() / width)).logistic()
            }
            CurveShape::SlopedLogistic => {
                let shifted = self.optional("age_shift").map_or(age, |shift| age + shift);
                let curve = ((shifted - self.part("age_50")) * self.part("slope")).logistic();
                let is_first = self.of_age(|age| f64::from(age == *self.ages().start()));
                self.optional("ln_first").map_or(curve, |first| curve * (1.0 - is_first) + first.exp() * is_first)
            }
            CurveShape::TiedDoubleLogistic => {
                let (rise, fall) = (self.part("rise_width"), self.part("fall_width"));
                let past_peak = age - self.part("foot_age") - 2.0 * rise;
                let limb = |widths: Array<'g>| (19_f64.ln() * (1.0 + widths)).logistic() / 0.95;
                limb(past_peak / rise) * limb(-past_peak / fall)
            }
            CurveShape::JointLogistic => {
                let limb = |middle: &str, slope: &str| ((age - self.part(middle)) * self.part(slope)).logistic();
                let side = |sign: f64| ((sign * (age - self.part("joint_age")) - STEP.1) * STEP.0).logistic();
                let (young, old) =
                    (1.0 - limb("rise_age", "rise_slope"), (1.0 - self.part("last")) * limb("fall_age", "fall_slope"));
                self.scaled(1.0 - side(-1.0) * young - side(1.0) * old)
            }
            CurveShape::HalfNormal => {
                let short = (age - oldest * self.part("peak_logit").logistic()).min(age.graph().scalar(0.0));
                (-short.square() / self.part("ln_rise").exp()).exp()
            }
            CurveShape::DoubleNormal => self.double_normal(age, oldest, *self.ages().end() as f64),
            CurveShape::LogisticProduct => {
                let (rise_age, fall_age) = (self.part("rise_age"), self.part("fall_age"));
                let fall_age = self.optional("coupling").map_or(fall_age, |share| fall_age + share * rise_age);
                let rise = ((age - rise_age) * self.part("rise_slope")).logistic();
                self.scaled(rise * ((fall_age - age) * self.part("fall_slope")).logistic())
            }
            CurveShape::ExponentialLogistic => {
                let (lead, fall) =
                    (self.part("rise_slope") * (oldest * self.part("peak_share") - age), self.part("fall_share"));
                (fall * lead).exp() / (1.0 - fall * (1.0 - lead.exp()))
            }
            CurveShape::Plateau | CurveShape::SteppedPlateau => {
                self.plateau(age, oldest, shape == CurveShape::SteppedPlateau)
            }
        }
    }

    fn double_normal(&self, age: Array<'g>, oldest: f64, last_age: f64) -> Array<'g> {
        let height = self.height().unwrap_or(age.graph().scalar(1.0));
        let peak = self.part("peak");
        let top_end = peak + 1.0 + (TOP_LIMIT * last_age - peak - 1.0) * self.part("top_logit").logistic();
        // A half normal from the top, rescaled to reach a given value at the end of the ages if there is one.
        let limb = |top: Array<'g>, ln_width: &str, end_logit: &str, end_age: f64| {
            let normal = |distance: Array<'g>| (-distance.square() / self.part(ln_width).exp()).exp();
            match self.optional(end_logit).map(Array::logistic) {
                Some(end) => {
                    end + (height - end) * (normal(age - top) - normal(end_age - top)) / (1.0 - normal(end_age - top))
                }
                None => height * normal(age - top),
            }
        };
        let past = |top: Array<'g>| (NORMAL_JOIN * (age - top) / (1.0 + (age - top).abs())).logistic();
        let (rise, fall) = (limb(peak, "ln_rise", "first_logit", 0.0), limb(top_end, "ln_fall", "last_logit", oldest));
        rise * (1.0 - past(peak)) + past(peak) * (height * (1.0 - past(top_end)) + fall * past(top_end))
    }

    fn plateau(&self, age: Array<'g>, oldest: f64, stepped: bool) -> Array<'g> {
        let (zero, peak) = (age.graph().scalar(0.0), self.part("peak"));
        let top_end = peak + self.part("width");
        // A logistic from 0 at one age to 1 at another, bent to be a half at its inflection. Its ends are widened a
        // little, so that the power is finite there.
        let limb = |from: Array<'g>, to: Array<'g>, logit: &str, slope: &str, widening: f64| {
            let inflection = from + (to - from) * self.part(logit).logistic();
            let logistic = |age: Array<'g>| ((age - inflection) * self.part(slope)).logistic();
            let (low, high) = (logistic(from) * widening, logistic(to) * 1.00001);
            let share = |value: Array<'g>| (value - low) / (high - low);
            let power = 0.5_f64.ln() / share(zero + 0.5).ln();
            (share(logistic(age)).abs().ln() * power).exp()
        };
        let first = self.part("first");
        let rise = first
            + (1.0 - first) * limb(zero, peak, "rise_logit", "rise_slope", if stepped { 0.9999999 } else { 0.9999 });
        let fall = limb(top_end, zero + oldest, "fall_logit", "fall_slope", 0.9999);
        let fall = 1.0 + (self.part("last_logit").logistic() - 1.0) * fall;
        let (rising, falling) = if stepped {
            (((peak - age - 1.0 + STEP.1) * STEP.0).logistic(), ((age - top_end - STEP.1) * STEP.0).logistic())
        } else {
            (((peak - age) * PLATEAU_JOIN).logistic(), ((age - top_end) * PLATEAU_JOIN).logistic())
        };
        (rise * rising + (1.0 - rising)) * (1.0 - falling) + fall * falling
    }
}
