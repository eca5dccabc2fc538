//! The value and slope of [`smooth_ceiling`](super::smooth_ceiling), with no exponential far below its knee.

use super::plain::CEILING_SHARPNESS;
use super::refinement::NEGLIGIBLE;

pub struct Ceiling {
    knee: f64,
    ceiling: f64,
    /// What the ceiling makes of 0.
    lift: f64,
    /// Below this, the ceiling adds `lift` to a value, and otherwise changes it and its slope by a negligible share.
    clear_below: f64,
}

impl Ceiling {
    /// Well below the knee, the ceiling adds less than `ceiling exp(30 (x - knee))` to `x`, and 30 times that to its
    /// slope.
    pub fn new(knee: f64, ceiling: f64) -> Self {
        let lift = ceiling * (-CEILING_SHARPNESS * knee).exp();
        let clear_below = knee - (CEILING_SHARPNESS * ceiling / NEGLIGIBLE).ln() / CEILING_SHARPNESS;
        Self { knee, ceiling, lift, clear_below }
    }

    /// Puts each value under the ceiling, and gives the slopes.
    #[inline(always)]
    pub fn apply<const G: usize>(&self, values: &mut [f64; G]) -> [f64; G] {
        if values.iter().fold(true, |is_clear, &value| is_clear & (value.abs() < self.clear_below)) {
            *values = values.map(|value| value + self.lift);
            return [1.0; G];
        }
        let slopes;
        (*values, slopes) = self.joined(*values);
        slopes
    }

    #[cold]
    #[inline(never)]
    fn joined<const G: usize>(&self, mut values: [f64; G]) -> ([f64; G], [f64; G]) {
        let slopes = values.each_mut().map(|value| {
            let below = 1.0 / (1.0 + (CEILING_SHARPNESS * (*value - self.knee)).exp());
            let slope = below + CEILING_SHARPNESS * below * (1.0 - below) * (self.ceiling - *value);
            *value = below * *value + (1.0 - below) * self.ceiling;
            slope
        });
        (values, slopes)
    }
}
