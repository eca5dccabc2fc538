//! Searches for F0.1 and for MSY that take a fixed number of damped Newton steps, as Stock Synthesis v3.30.24.2 does.
//! They need not converge, so they are repeated step by step where a model is to give that program's results.

const STEPS: usize = 20;
/// Under continuous fishing, the search for MSY stays below this multiple of the rate at the target.
pub const MSY_CEILING: f64 = 3.0;
/// The first steps towards MSY are drawn towards a mean of the rates so far.
const AVERAGED_STEPS: usize = 10;
/// In that mean, a rate with the yield `Y` has the weight `exp(Y / WEIGHT_SCALE) - 1`.
const WEIGHT_SCALE: f64 = 2e7;

/// A function's value, and its first two derivatives by central differences over `width`.
struct Differences {
    /// Each point with its value.
    points: [(f64, f64); 3],
    slope: f64,
    curvature: f64,
}

impl Differences {
    fn new(function: &mut impl FnMut(f64) -> f64, centre: f64, width: f64) -> Self {
        let points = [centre - 0.5 * width, centre, centre + 0.5 * width].map(|point| (point, function(point)));
        let [(_, below), (_, middle), (_, above)] = points;
        let slope = (above - below) / width;
        let curvature = (above + below - 2.0 * middle) / (0.5 * width).powi(2);
        Self { points, slope, curvature }
    }
}

/// From a tenth of the rate at the SPR target, step `k` is `F += 2 (1 - 0.75^k) (0.1 Y'(0) - Y'(F)) / Y''(F)`, where
/// `Y` is yield per recruit. That tends to twice Newton's step, so F ends up swinging about the answer.
pub fn f01(mut yield_per_recruit: impl FnMut(f64) -> f64, slope_at_origin: f64, spr_rate: f64) -> f64 {
    let mut rate = 0.1 * spr_rate;
    for step in 1..=STEPS {
        let local = Differences::new(&mut yield_per_recruit, rate, 0.01 * rate);
        let damping = 1.0 - 0.75_f64.powi(step as i32);
        rate += 2.0 * damping * (0.1 * slope_at_origin - local.slope) / local.curvature;
    }
    rate
}

/// The rate is `F = 3 target_rate logistic(u)`, and starts at `target_rate`. With `Y` the equilibrium yield, step `k` is
///
/// `u += (1 - 0.8^k) Y'(u) / sqrt(Y''(u)^2 + 1)`
///
/// In the first ten steps, `u` then moves by the share `0.8^k` towards the weighted mean of the points so far. The last
/// point that is evaluated is the result.
pub fn msy(mut equilibrium_yield: impl FnMut(f64) -> f64, target_rate: f64) -> f64 {
    let rate_at = |logit: f64| MSY_CEILING * target_rate / (1.0 + (-logit).exp());
    let mut yield_at = |logit: f64| equilibrium_yield(rate_at(logit));
    let mut logit = -(MSY_CEILING - 1.0).ln();
    let mut weighted_logits = 0.0;
    let mut weights = 0.0;
    for step in 1..STEPS {
        let local = Differences::new(&mut yield_at, logit, 0.05 * 0.95_f64.powi(step as i32));
        for (point, amount) in local.points {
            let weight = (amount / WEIGHT_SCALE).exp_m1();
            weighted_logits += weight * point;
            weights += weight;
        }
        let held_back = 0.8_f64.powi(step as i32);
        logit += (1.0 - held_back) * local.slope / local.curvature.hypot(1.0);
        if step <= AVERAGED_STEPS {
            logit += held_back * (weighted_logits / weights - logit);
        }
    }
    rate_at(logit)
}
