//! The standard normal distribution function on SIMD registers.
//!
//! Both forms find the thinner tail `Φ(-z)` at `z = |x|`, so the lower tail keeps its relative accuracy.

use pulp::Simd;

use crate::lanes::Lanes;

/// Beyond this many standard deviations, the tail and the density are less than the least positive `f64`.
const TAIL_END: f64 = 40.0;

/// `1 / sqrt(2 pi)`.
const DENSITY_AT_ZERO: f64 = 0.398_942_280_401_432_7;

/// `P` in `Φ(-z) exp(z^2 / 2) = P(z) / (1 + z Q(z))`, which `tests/fit_normal_tail.py` fits to 6e-17 (relative) from 0
/// to [`TAIL_END`]. Every coefficient is positive, so no digits cancel.
const TAIL_NUMERATOR: [f64; 10] = [
    0.5,
    0.775_238_723_009_925_5,
    0.594_568_262_628_526,
    0.289_701_155_534_024_26,
    0.097_862_732_608_472_75,
    0.023_671_662_645_950_234,
    0.004_099_607_070_424_243,
    4.918_778_237_569_873e-4,
    3.738_363_619_790_485_5e-5,
    1.391_273_955_060_422e-6,
];

/// `Q` in the equation of [`TAIL_NUMERATOR`].
const TAIL_DENOMINATOR: [f64; 10] = [
    2.348_362_006_822_709_3,
    2.562_858_313_677_195_6,
    1.716_047_907_928_986_8,
    0.783_078_369_210_960_2,
    0.255_394_258_454_332_06,
    0.060_562_039_353_361_31,
    0.010_369_897_866_410_64,
    0.001_236_442_267_515_406_2,
    9.370_687_950_018_872e-5,
    3.487_406_633_521_685_6e-6,
];

/// Keeps the 26 leading binary digits of a number, whose square is then exact.
const LEADING_DIGITS: u64 = u64::MAX << 27;

/// `p` in formula 26.2.17 of Abramowitz and Stegun (1964).
const ABRAMOWITZ_STEGUN_SCALE: f64 = 0.231_641_9;

/// `b1` to `b5` in formula 26.2.17 of Abramowitz and Stegun (1964).
const ABRAMOWITZ_STEGUN_SERIES: [f64; 5] =
    [0.319_381_530, -0.356_563_782, 1.781_477_937, -1.821_255_978, 1.330_274_429];

/// `1 / sqrt(2 pi)`, to the ten digits that ADMB's `cumd_norm` uses.
const ADMB_DENSITY_AT_ZERO: f64 = 0.398_942_280_4;

impl<S: Simd, const N: usize> Lanes<S, N> {
    /// `Φ(x)`, and the density `exp(-x^2 / 2) / sqrt(2 pi)`.
    #[inline(always)]
    pub(crate) fn normal_cdf_and_density(self) -> (Self, Self) {
        let z = self.distance_within_tail();
        let bell = z.exp_of_minus_half_square();
        let ratio = z.polynomial(&TAIL_NUMERATOR) / z.mul_add(z.polynomial(&TAIL_DENOMINATOR), z.all(1.0));
        (self.probability_below(bell * ratio), bell * DENSITY_AT_ZERO)
    }

    /// Formula 26.2.17 of Abramowitz and Stegun (1964), and its derivative:
    ///
    /// `Φ(-z) = φ(z) (b1 t + b2 t^2 + b3 t^3 + b4 t^4 + b5 t^5)`, where `t = 1 / (1 + p z)`.
    #[inline(always)]
    pub(crate) fn abramowitz_stegun_cdf_and_slope(self) -> (Self, Self) {
        let z = self.distance_within_tail();
        let density = (z * z * -0.5).scaled_exp_of_negative(ADMB_DENSITY_AT_ZERO);
        let t = z.all(1.0) / z.mul_add(z.all(ABRAMOWITZ_STEGUN_SCALE), z.all(1.0));
        let [b1, b2, b3, b4, b5] = ABRAMOWITZ_STEGUN_SERIES;
        let p = ABRAMOWITZ_STEGUN_SCALE;
        let series = t.polynomial(&[b1, b2, b3, b4, b5]) * t;
        let series_slope = t.polynomial(&[p * b1, 2.0 * p * b2, 3.0 * p * b3, 4.0 * p * b4, 5.0 * p * b5]);
        let slope = density * (t * t).mul_add(series_slope, z * series);
        (self.probability_below(density * series), slope)
    }

    /// `min(|x|, TAIL_END)`. A NaN fails the comparison, and stays.
    #[inline(always)]
    fn distance_within_tail(self) -> Self {
        let end = self.all(TAIL_END);
        end.below(self.abs()).select(end, self.abs())
    }

    /// `Φ(x)`, from `tail = Φ(-|x|)`.
    #[inline(always)]
    fn probability_below(self, tail: Self) -> Self {
        self.below(self.all(0.0)).select(tail, self.all(1.0) - tail)
    }

    /// `exp(-z^2 / 2)`. The rounding of the square would cost up to three digits, so it is found and made good.
    #[inline(always)]
    fn exp_of_minus_half_square(self) -> Self {
        let square = self * self;
        let head = self.map_bits(|bits| bits & LEADING_DIGITS);
        let rounding = (self - head).mul_add(self + head, head * head - square);
        let rounded = (square * -0.5).scaled_exp_of_negative(1.0);
        (rounding * -0.5).mul_add(rounded, rounded)
    }
}
