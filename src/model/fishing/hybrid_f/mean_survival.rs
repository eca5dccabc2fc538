//! Survival averaged over the season, by a Taylor series that is no longer than the mortality needs.

use autodiff::simd::exprel_and_slope;
use pulp::Simd;

/// The Taylor series of `(exp(x) - 1 - x) / x^2`, whose term `n` is `x^n / (n + 2)!`.
const SERIES: [f64; 16] = {
    let mut series = [0.5; 16];
    let mut power = 1;
    while power < series.len() {
        series[power] = series[power - 1] / (power + 2) as f64;
        power += 1;
    }
    series
};

/// Up to these values of `|x|`, the first term that is left out of 8, 12 and 16 terms is below 2e-11.
const REACH: [f64; 3] = [0.3, 1.04, 2.08];

/// `exprel(-Z t)` at each age, and its slope with respect to `-Z t`.
pub struct MeanSurvival<'a, V> {
    pub values: &'a mut [V],
    pub slopes: &'a mut [V],
}

/// `Z t = (mortality + factor fishing) duration`
#[derive(Clone, Copy)]
pub struct Exposure<'a, V> {
    pub mortality: &'a [V],
    pub fishing: &'a [V],
    pub factor: f64,
    pub duration: f64,
    /// No `|Z t|` is larger.
    pub most: f64,
}

impl<V: Copy> MeanSurvival<'_, V> {
    /// Fills the values, and with `SLOPES` the slopes.
    #[inline(always)]
    pub fn update<const SLOPES: bool, S: Simd<f64s = V>>(&mut self, simd: S, exposure: Exposure<'_, V>) {
        if exposure.most <= REACH[0] {
            self.fill::<SLOPES, 8, S>(simd, exposure);
        } else if exposure.most <= REACH[1] {
            self.fill::<SLOPES, 12, S>(simd, exposure);
        } else if exposure.most <= REACH[2] {
            self.fill::<SLOPES, 16, S>(simd, exposure);
        } else {
            self.fill::<SLOPES, 0, S>(simd, exposure);
        }
    }

    /// By so many terms of the series, or with none by the exponential.
    #[inline(always)]
    fn fill<const SLOPES: bool, const TERMS: usize, S: Simd<f64s = V>>(&mut self, simd: S, exposure: Exposure<'_, V>) {
        let by_fishing = simd.splat_f64s(-exposure.duration * exposure.factor);
        let by_mortality = simd.splat_f64s(-exposure.duration);
        for block in 0..self.values.len() {
            let unfished = simd.mul_f64s(by_mortality, exposure.mortality[block]);
            let exponent = simd.mul_add_e_f64s(by_fishing, exposure.fishing[block], unfished);
            let (value, slope) =
                if TERMS == 0 { exprel_and_slope(simd, exponent) } else { by_series(simd, exponent, TERMS) };
            self.values[block] = value;
            if SLOPES {
                self.slopes[block] = slope;
            }
        }
    }
}

/// `exprel(x) = 1 + x g` and its slope `exprel(x) - g`, where `g` is [`SERIES`]. It is summed four terms at a time, to
/// shorten the chain of dependent operations.
#[inline(always)]
fn by_series<S: Simd>(simd: S, x: S::f64s, terms: usize) -> (S::f64s, S::f64s) {
    let square = simd.mul_f64s(x, x);
    let fourth = simd.mul_f64s(square, square);
    let mut series = x;
    for group in (0..terms / 4).rev() {
        let first = 4 * group;
        let low = simd.mul_add_e_f64s(x, simd.splat_f64s(SERIES[first + 1]), simd.splat_f64s(SERIES[first]));
        let high = simd.mul_add_e_f64s(x, simd.splat_f64s(SERIES[first + 3]), simd.splat_f64s(SERIES[first + 2]));
        let four = simd.mul_add_e_f64s(square, high, low);
        series = if first + 4 == terms { four } else { simd.mul_add_e_f64s(fourth, series, four) };
    }
    let value = simd.mul_add_e_f64s(x, series, simd.splat_f64s(1.0));
    (value, simd.sub_f64s(value, series))
}
