//! Cumulative probabilities, quantiles and random draws.

use std::f64::consts::SQRT_2;

use rand::{Rng, RngExt};
use rand_distr::StandardNormal;
use statrs::function::beta::checked_beta_reg;
use statrs::function::erf::erfc_inv;
use statrs::function::gamma::{checked_gamma_lr, checked_gamma_ur};

use crate::bounds::Bounds;
use crate::distribution::Distribution;

/// Beyond this many SDs, the tail of a normal is less than the least positive `f64`.
const NORMAL_TAIL_END: f64 = 40.0;

/// Beyond this many scales, the tail of every valid gamma is less than the least positive `f64`.
const GAMMA_TAIL_END: f64 = 1e9;

/// The value below which a standard normal has probability `p`.
///
/// It is infinite at 0 and 1, and NaN beyond them.
///
/// ```
/// assert!((priors::normal_quantile(0.975) - 1.959964).abs() < 1e-6);
/// ```
pub fn normal_quantile(p: f64) -> f64 {
    // Subtracting from zero gives 0 at the median, where negating would give -0.
    if (0.0..=1.0).contains(&p) { 0.0 - SQRT_2 * erfc_inv(2.0 * p) } else { f64::NAN }
}

impl Distribution {
    /// The probability of a value of at most `x`.
    pub fn cdf(&self, x: f64) -> f64 {
        self.tails(x).below
    }

    /// The probability that these bounds cut off.
    pub fn mass_outside(&self, bounds: Bounds) -> f64 {
        self.tails(bounds.lower).below + self.tails(bounds.upper).above
    }

    /// The value that has half of the probability on each side.
    pub fn median(&self) -> f64 {
        match self {
            Self::SymmetricBeta { .. } => self.mean(),
            _ => self.quantile(0.5),
        }
    }

    /// The value below which the probability is `p`: an end of the support at 0 and 1, and NaN
    /// beyond them.
    ///
    /// It is good to about 12 digits, in the tails too, for shapes of up to a few thousand.
    pub fn quantile(&self, p: f64) -> f64 {
        if !(0.0..=1.0).contains(&p) || self.checked().is_err() {
            return f64::NAN;
        }
        let support = self.support();
        match *self {
            _ if p == 0.0 => support.lower,
            _ if p == 1.0 => support.upper,
            Self::Normal { mean, sd } => mean + sd * normal_quantile(p),
            Self::Lognormal { log_median, log_sd } => (log_median + log_sd * normal_quantile(p)).exp(),
            Self::Uniform { lower, .. } => lower + p * support.width(),
            _ if p <= 0.5 => least_where(support, |x| self.tails(x).below >= p),
            _ => least_where(support, |x| self.tails(x).above <= 1.0 - p),
        }
    }

    /// One random value.
    pub fn draw(&self, rng: &mut impl Rng) -> f64 {
        if self.checked().is_err() {
            return f64::NAN;
        }
        match *self {
            Self::Normal { mean, sd } => mean + sd * rng.sample::<f64, _>(StandardNormal),
            Self::Lognormal { log_median, log_sd } => Self::Normal { mean: log_median, sd: log_sd }.draw(rng).exp(),
            Self::Beta { alpha, beta, lower, .. } => rand_distr::Beta::new(alpha, beta)
                .map_or(f64::NAN, |unit| lower + self.support().width() * rng.sample(unit)),
            Self::SymmetricBeta { shape, lower, upper } => {
                Self::Beta { alpha: shape, beta: shape, lower, upper }.draw(rng)
            }
            Self::Gamma { shape, scale } => {
                rand_distr::Gamma::new(shape, scale).map_or(f64::NAN, |gamma| rng.sample(gamma))
            }
            Self::Uniform { .. } => self.quantile(rng.random()),
        }
    }

    fn tails(&self, x: f64) -> Tails {
        if x.is_nan() || self.checked().is_err() {
            return Tails::below(f64::NAN);
        }
        let support = self.support();
        match *self {
            _ if x <= support.lower => Tails::below(0.0),
            _ if x >= support.upper => Tails::above(0.0),
            Self::Normal { mean, sd } => Tails::normal((x - mean) / sd),
            Self::Lognormal { log_median, log_sd } => Tails::normal((x.ln() - log_median) / log_sd),
            Self::Beta { alpha, beta, .. } => Tails::beta(alpha, beta, support, x),
            Self::SymmetricBeta { shape, .. } => Tails::beta(shape, shape, support, x),
            Self::Gamma { shape, scale } => Tails::gamma(shape, x / scale),
            Self::Uniform { lower, upper } => {
                Tails { below: (x - lower) / (upper - lower), above: (upper - x) / (upper - lower) }
            }
        }
    }
}

/// The probability on each side of a point. The thin side is computed directly, since taking it
/// from 1 would lose its digits.
struct Tails {
    below: f64,
    above: f64,
}

impl Tails {
    fn below(below: f64) -> Self {
        Self { below, above: 1.0 - below }
    }

    fn above(above: f64) -> Self {
        Self { below: 1.0 - above, above }
    }

    /// Half the square of a standard normal is a gamma with shape 1/2. This route keeps more digits
    /// than the error function of `statrs`.
    fn normal(z: f64) -> Self {
        let tail = 0.5 * Self::gamma(0.5, 0.5 * z.abs().min(NORMAL_TAIL_END).powi(2)).above;
        if z < 0.0 { Self::below(tail) } else { Self::above(tail) }
    }

    fn gamma(shape: f64, x: f64) -> Self {
        if x == 0.0 {
            Self::below(0.0)
        } else if x <= shape {
            Self::below(checked_gamma_lr(shape, x).unwrap_or(f64::NAN))
        } else {
            Self::above(checked_gamma_ur(shape, x.min(GAMMA_TAIL_END)).unwrap_or(f64::NAN))
        }
    }

    fn beta(alpha: f64, beta: f64, Bounds { lower, upper }: Bounds, x: f64) -> Self {
        let from_lower = (x - lower) / (upper - lower);
        let from_upper = (upper - x) / (upper - lower);
        // Each side's continued fraction converges quickly on its own side of this point.
        if from_lower < (alpha + 1.0) / (alpha + beta + 2.0) {
            Self::below(checked_beta_reg(alpha, beta, from_lower).unwrap_or(f64::NAN))
        } else {
            Self::above(checked_beta_reg(beta, alpha, from_upper).unwrap_or(f64::NAN))
        }
    }
}

/// The least number within `bounds` at which `reached` turns from false to true.
///
/// Halving the count of floating-point numbers between the ends, rather than their distance, finds
/// the last digit in at most 64 steps, whatever the magnitude.
fn least_where(bounds: Bounds, reached: impl Fn(f64) -> bool) -> f64 {
    let rank = |x: f64| x.abs().to_bits().cast_signed() * if x < 0.0 { -1 } else { 1 };
    let number = |rank: i64| f64::from_bits(rank.unsigned_abs()).copysign(rank as f64);
    let mut low = rank(bounds.lower);
    let mut high = rank(bounds.upper);
    while low + 1 < high {
        let middle = low.midpoint(high);
        if reached(number(middle)) {
            high = middle;
        } else {
            low = middle;
        }
    }
    number(high)
}
