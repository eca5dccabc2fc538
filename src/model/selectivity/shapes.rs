//! The curves that have a few named parameters.

use std::ops::RangeInclusive;

use autodiff::Array;

use super::grid::Grid;
use crate::stock::{CurveShape, Parts};

/// The slopes of the logistics that join the pieces of a double normal and of a plateau.
const NORMAL_JOIN: f64 = 20.0;
const PLATEAU_JOIN: f64 = 30.0;
/// So steep that a join falls between whole ages, and the shift that puts a tie on its upper side.
const STEP: (f64, f64) = (1e12, 1e-9);
/// A double normal's top ends by this share of its last age.
const TOP_LIMIT: f64 = 0.99;

/// A shape's parameters as whole matrices. Any offsets are added to them.
pub(super) struct Shaped<'a, 'g> {
    pub grid: &'a Grid<'a, 'g>,
    pub parts: &'a Parts,
    pub offsets: Option<&'a Parts>,
}

impl<'g> Shaped<'_, 'g> {
    fn by_row(&self, key: &str) -> Array<'g> {
        let own = self.grid.course(&self.parts[key]);
        self.offsets.and_then(|offsets| offsets.get(key)).map_or(own, |offset| own + self.grid.course(offset))
    }

    fn part(&self, key: &str) -> Array<'g> {
        self.grid.spread(self.by_row(key))
    }

    fn optional(&self, key: &str) -> Option<Array<'g>> {
        self.parts.contains_key(key).then(|| self.part(key))
    }

    pub fn matrix(&self, shape: CurveShape, ages: &RangeInclusive<usize>, floor: f64) -> Array<'g> {
        let grid = self.grid;
        let (age, oldest) = (grid.of_age(|age| age as f64), (grid.ages() - 1) as f64);
        let rising = |middle: &str, spread: &str| (age - self.part(middle)) / self.part(spread);
        let scaled = |curve: Array<'g>| {
            let own: Vec<usize> = ages.clone().collect();
            curve / grid.spread(grid.columns(curve, &own).row_max(own.len()))
        };
        let matrix = match shape {
            CurveShape::ScaledLogistic => scaled(rising("age_50", "spread").logistic()),
            CurveShape::ScaledDoubleLogistic => {
                scaled(rising("rise_age", "rise_spread").logistic() * (-rising("fall_age", "fall_spread")).logistic())
            }
            CurveShape::Logistic => {
                ((age - self.part("age_50")) * grid.spread(19_f64.ln() / self.by_row("width"))).logistic()
            }
            CurveShape::SlopedLogistic => {
                let shifted = self.optional("age_shift").map_or(age, |shift| age + shift);
                let curve = ((shifted - self.part("age_50")) * self.part("slope")).logistic();
                let is_first = grid.of_age(|age| f64::from(age == *ages.start()));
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
                scaled(1.0 - side(-1.0) * young - side(1.0) * old)
            }
            CurveShape::HalfNormal => {
                let short = (age - oldest * self.part("peak_logit").logistic()).min(grid.graph.scalar(0.0));
                (-short.square() / self.part("ln_rise").exp()).exp()
            }
            CurveShape::DoubleNormal => self.double_normal(age, oldest, *ages.end() as f64),
            CurveShape::LogisticProduct => {
                let (rise_age, fall_age) = (self.part("rise_age"), self.part("fall_age"));
                let fall_age = self.optional("coupling").map_or(fall_age, |share| fall_age + share * rise_age);
                let rise = ((age - rise_age) * self.part("rise_slope")).logistic();
                scaled(rise * ((fall_age - age) * self.part("fall_slope")).logistic())
            }
            CurveShape::ExponentialLogistic => {
                let (lead, fall) =
                    (self.part("rise_slope") * (oldest * self.part("peak_share") - age), self.part("fall_share"));
                (fall * lead).exp() / (1.0 - fall * (1.0 - lead.exp()))
            }
            CurveShape::Plateau | CurveShape::SteppedPlateau => {
                self.plateau(age, oldest, shape == CurveShape::SteppedPlateau)
            }
        };
        grid.confined(matrix, ages, floor)
    }

    fn double_normal(&self, age: Array<'g>, oldest: f64, last_age: f64) -> Array<'g> {
        let height = self.offsets.and_then(|offsets| offsets.get("height"));
        let height = height.map_or(self.grid.graph.scalar(1.0), |height| self.grid.spread(self.grid.course(height)));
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
        let (zero, peak) = (self.grid.graph.scalar(0.0), self.part("peak"));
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

/// The ratio of one sex's selectivity to the other's.
pub(super) fn dogleg<'g>(grid: &Grid<'_, 'g>, parts: &Parts) -> Array<'g> {
    /// Keeps a knee at the plus age off it.
    const GUARD: f64 = 1e-5;
    let part = |key: &str| grid.spread(grid.course(&parts[key]));
    let (age, knee, oldest) = (grid.of_age(|age| age as f64), part("knee") - GUARD, (grid.ages() - 1) as f64);
    let (at_zero, at_knee) = (part("at_zero"), part("at_knee"));
    let (before, after) = (age.min(knee) / knee, (age.max(knee) - knee) / (oldest - knee));
    (at_zero + before * (at_knee - at_zero) + after * (part("at_plus_age") - at_knee)).exp()
}
