//! R-hat and effective sample size of chains that have been cut in half.

use std::cell::RefCell;

use realfft::RealFftPlanner;

/// Autocovariances up to this lag are summed directly, as they are needed. Beyond it a Fourier transform is cheaper.
const DIRECT_LAGS: usize = 48;

pub fn mean(values: &[f64]) -> f64 {
    // Summing offsets from the first value is exact for a constant, and accurate for a small spread about a large mean.
    let origin = values.first().copied().filter(|first| first.is_finite()).unwrap_or(0.0);
    origin + sum_of(values, |value| value - origin) / values.len() as f64
}

pub fn variance(values: &[f64]) -> f64 {
    let mean = mean(values);
    sum_of(values, |value| (value - mean).powi(2)) / values.len().saturating_sub(1) as f64
}

/// Independent partial sums let the compiler use SIMD.
fn sum_of(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    let (blocks, rest) = values.as_chunks::<8>();
    let mut sums = [0.0; 8];
    for block in blocks {
        for lane in 0..8 {
            sums[lane] += term(block[lane]);
        }
    }
    sums.iter().sum::<f64>() + rest.iter().copied().map(term).sum::<f64>()
}

/// Independent partial sums let the compiler use SIMD, and give the same result at any width of it.
fn dot(left: &[f64], right: &[f64]) -> f64 {
    let (left_blocks, left_rest) = left.as_chunks::<16>();
    let (right_blocks, right_rest) = right.as_chunks::<16>();
    let sums = pulp::Arch::new().dispatch(
        #[inline(always)]
        || {
            let mut sums = [0.0; 16];
            for (left, right) in left_blocks.iter().zip(right_blocks) {
                for lane in 0..16 {
                    sums[lane] += left[lane] * right[lane];
                }
            }
            sums
        },
    );
    sums.iter().sum::<f64>() + left_rest.iter().zip(right_rest).map(|(left, right)| left * right).sum::<f64>()
}

/// Half-chains of equal length, each centred on its own mean.
pub struct Halves {
    centred: Vec<f64>,
    length: usize,
    /// The mean of the variances within halves.
    within: f64,
    /// The estimate of the marginal variance, from within and between halves. Zero for a constant.
    marginal: f64,
}

impl Halves {
    /// Takes the halves one after another, each of `length` values, at least 2.
    pub fn new(mut values: Vec<f64>, length: usize) -> Self {
        let centre = |half: &mut [f64]| {
            let mean = mean(half);
            for value in half.iter_mut() {
                *value -= mean;
            }
            mean
        };
        let means: Vec<f64> = values.chunks_mut(length).map(centre).collect();
        let squares = dot(&values, &values);
        let within = squares / (values.len() - means.len()) as f64;
        let marginal = squares / values.len() as f64 + variance(&means);
        Self { centred: values, length, within, marginal }
    }

    /// `R-hat = sqrt(marginal variance / variance within chains)` (Vehtari et al. 2021).
    pub fn rhat(&self) -> f64 {
        (self.marginal / self.within).sqrt()
    }

    /// The effective sample size of the mean: `ESS = draws / autocorrelation time` (Vehtari et al. 2021).
    pub fn ess(&self) -> f64 {
        if self.length < 3 || !self.marginal.is_normal() {
            return f64::NAN;
        }
        let draws = self.centred.len() as f64;
        // Antithetic chains give unstable estimates, so the size is capped at draws * log10(draws).
        draws / self.autocorrelation_time().max(1.0 / draws.log10())
    }

    /// `tau = -1 + 2 sum(rho[2k] + rho[2k + 1])`, over the pairs of autocorrelations that come before the first that is
    /// not positive, each made no larger than the one before: the initial monotone sequence of Geyer (1992).
    fn autocorrelation_time(&self) -> f64 {
        let mut all_lags = None;
        let mut correlation = |lag: usize| {
            let covariance = if lag < DIRECT_LAGS {
                self.autocovariance(lag)
            } else {
                all_lags.get_or_insert_with(|| self.autocovariances())[lag]
            };
            1.0 - (self.within - covariance) / self.marginal
        };
        let mut lag = 0;
        let mut even = 1.0;
        let mut odd = correlation(1);
        let mut sum = 0.0;
        let mut smallest_pair = f64::INFINITY;
        while lag + 5 < self.length && even + odd > 0.0 {
            smallest_pair = smallest_pair.min(even + odd);
            sum += smallest_pair;
            lag += 2;
            even = correlation(lag);
            odd = correlation(lag + 1);
        }
        if lag == 0 {
            // With no pair to go by, `posterior` counts every second draw.
            return 2.0;
        }
        let last = if even > 0.0 || even + odd >= 0.0 { even } else { 0.0 };
        2.0 * sum - 1.0 + last
    }

    fn autocovariance(&self, lag: usize) -> f64 {
        let products = self.centred.chunks(self.length).map(|half| dot(&half[lag..], &half[..self.length - lag]));
        products.sum::<f64>() / self.centred.len() as f64
    }

    /// The autocovariance at every lag, from the halves' summed power spectra.
    fn autocovariances(&self) -> Vec<f64> {
        thread_local! {
            /// It keeps its plans, which cost more than the transforms. A run has many quantities of one length.
            static PLANNER: RefCell<RealFftPlanner<f64>> = RefCell::new(RealFftPlanner::new());
        }
        let size = (2 * self.length).next_power_of_two();
        let forward = PLANNER.with_borrow_mut(|planner| planner.plan_fft_forward(size));
        let inverse = PLANNER.with_borrow_mut(|planner| planner.plan_fft_inverse(size));
        let mut signal = vec![0.0; size];
        let mut spectrum = forward.make_output_vec();
        let mut power = inverse.make_input_vec();
        for half in self.centred.chunks(self.length) {
            signal[..self.length].copy_from_slice(half);
            signal[self.length..].fill(0.0);
            forward.process(&mut signal, &mut spectrum).expect("the buffers have the planned sizes");
            for (power, amplitude) in power.iter_mut().zip(&spectrum) {
                power.re += amplitude.norm_sqr();
            }
        }
        inverse.process(&mut power, &mut signal).expect("the buffers have the planned sizes, and the power is real");
        signal[..self.length].iter().map(|sum| sum / (size as f64 * self.centred.len() as f64)).collect()
    }
}
