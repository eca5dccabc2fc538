//! The years that a fish lives within a season, by a polynomial that is no longer than the mortality needs.
//!
//! With `x = Z t` and `g(x) = (exp(-x) - 1 + x) / x^2`, a fish lives `l = (1 - exp(-Z t)) / Z = t - Z t^2 g` years, and
//! `-dl/dZ = t l - t^2 g`.

use autodiff::simd::exprel_and_slope;
use pulp::Simd;

use super::Block;

/// From 0 to these values of `Z t`, the short and the long polynomial give `g` to within 1e-11.
const SHORT_REACH: f64 = 1.0;
const LONG_REACH: f64 = 3.0;
const SHORT: [f64; 8] = economised(SHORT_REACH);
const LONG: [f64; 12] = economised(LONG_REACH);

/// The Taylor series of `g`, whose term `n` is `(-x)^n / (n + 2)!`, shortened by Chebyshev economisation: each highest
/// term is cancelled by a multiple of the Chebyshev polynomial of its degree over `0..reach`.
const fn economised<const TERMS: usize>(reach: f64) -> [f64; TERMS] {
    let mut series = [0.5; 28];
    let mut degree = 0;
    while degree + 1 < series.len() {
        degree += 1;
        series[degree] = -series[degree - 1] / (degree + 2) as f64;
    }
    while degree >= TERMS {
        let mut term = series[degree];
        let mut power = degree;
        while power > 0 {
            term *=
                -reach * (power * (2 * power - 1)) as f64 / (2 * (degree + power - 1) * (degree - power + 1)) as f64;
            power -= 1;
            series[power] -= term;
        }
        degree -= 1;
    }
    *series.first_chunk().expect("the series is the longer")
}

/// For a season of one length.
pub struct YearsLived {
    duration: f64,
    /// `t^2 g` in powers of Z.
    short: [f64; SHORT.len()],
    long: [f64; LONG.len()],
}

/// The way that suits some range of Z.
#[derive(Clone, Copy)]
pub struct Formula<S: Simd> {
    duration: Block<S>,
    /// With no terms, the exponential is used.
    terms: usize,
    coefficients: [Block<S>; LONG.len()],
}

/// One fish's season.
#[derive(Clone, Copy)]
pub struct Life<S: Simd> {
    /// `l`, in years.
    pub lived: Block<S>,
    /// `-dl/dZ`
    pub decline: Block<S>,
    /// `exp(-Z t) = 1 - Z l`
    pub surviving: Block<S>,
}

impl YearsLived {
    pub fn new(duration: f64) -> Self {
        let scale = |power: usize| duration.powi(power as i32 + 2);
        let short = std::array::from_fn(|power| SHORT[power] * scale(power));
        let long = std::array::from_fn(|power| LONG[power] * scale(power));
        Self { duration, short, long }
    }

    /// Runs a pass over ages whose Z lie between 0 and `most`. An infinite `most` allows any Z. The pass is compiled
    /// once for each formula.
    #[inline(always)]
    pub fn up_to<S: Simd, T>(&self, simd: S, most: f64, pass: impl FnOnce(&Formula<S>) -> T) -> T {
        if most * self.duration <= SHORT_REACH {
            pass(&self.formula(simd, &self.short))
        } else if most * self.duration <= LONG_REACH {
            pass(&self.formula(simd, &self.long))
        } else {
            pass(&self.formula(simd, &[]))
        }
    }

    #[inline(always)]
    fn formula<S: Simd>(&self, simd: S, polynomial: &[f64]) -> Formula<S> {
        let duration = Block::all(simd, self.duration);
        let mut coefficients = [duration; LONG.len()];
        for (block, &coefficient) in coefficients.iter_mut().zip(polynomial) {
            *block = Block::all(simd, coefficient);
        }
        Formula { duration, terms: polynomial.len(), coefficients }
    }
}

impl<S: Simd> Formula<S> {
    /// At the total mortality Z.
    #[inline(always)]
    pub fn at(&self, mortality: Block<S>) -> Life<S> {
        let duration = self.duration;
        let one = Block::all(duration.simd, 1.0);
        if self.terms == 0 {
            let (mean, slope) = exprel_and_slope(duration.simd, (0.0 - mortality * duration).raw);
            let lived = duration * one.with(mean);
            // Rounding must not leave a negative number of fish.
            let surviving = Block::all(duration.simd, 0.0).max(one.minus(mortality, lived));
            return Life { lived, decline: duration * duration * one.with(slope), surviving };
        }
        // The even and the odd powers are summed apart, which halves the chain of dependent operations.
        let square = mortality * mortality;
        let mut even = self.coefficients[self.terms - 2];
        let mut odd = self.coefficients[self.terms - 1];
        for pair in (0..self.terms / 2 - 1).rev() {
            even = self.coefficients[2 * pair].plus(square, even);
            odd = self.coefficients[2 * pair + 1].plus(square, odd);
        }
        let series = even.plus(mortality, odd);
        let lived = duration.minus(mortality, series);
        Life { lived, decline: duration * lived - series, surviving: one.minus(mortality, lived) }
    }
}

#[cfg(test)]
mod tests {
    use pulp::Scalar;

    use super::{Block, YearsLived};

    #[test]
    fn each_formula_gives_the_closed_form_throughout_its_reach() {
        for duration in [0.25, 1.0] {
            for (step, slack) in (1..=400).flat_map(|step| [(step, 0.0), (step, 1.0)]) {
                let mortality = f64::from(step) * 0.01 / duration;
                let most = mortality + slack / duration;
                let life = YearsLived::new(duration).up_to(Scalar, most, |life| life.at(Block::all(Scalar, mortality)));
                let surviving = (-mortality * duration).exp();
                let lived = -(-mortality * duration).exp_m1() / mortality;
                let decline = (lived - duration * surviving) / mortality;
                for (found, expected) in [(life.lived, lived), (life.decline, decline), (life.surviving, surviving)] {
                    assert!((found.raw / expected - 1.0).abs() < 1e-10, "{} at Z = {mortality}", found.raw);
                }
            }
        }
    }
}
