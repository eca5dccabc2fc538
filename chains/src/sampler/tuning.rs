//! The sampler's tuning constants. They affect its speed, never the distribution of its draws.

use nuts_rs::KineticEnergyKind;

/// The least curvature that the first whitening assumes: a standard deviation of 2, about that of a uniform
/// parameter on the logit scale (1.8).
pub const CURVATURE_FLOOR: f64 = 0.25;

/// In more dimensions than this, a whitening is a band and a correction of low rank.
pub const LARGEST_DENSE: usize = 600;
/// What a band drops from one row may move the whitened coordinates by this much.
pub const BAND_ERROR: f64 = 0.02;
/// So many draws give each coordinate's variance to within a quarter or so.
pub const SPREAD_PROBES: usize = 32;
/// The most directions in which warm-up corrects a band.
pub const CORRECTION_RANK: usize = 32;
/// Iterations of the search for the directions in which a band is corrected.
pub const SUBSPACE_ITERATIONS: usize = 4;

/// The least factor by which an earlier run may change the precision in any direction.
pub const LEAST_PRECISION_CHANGE: f64 = 0.25;
/// The greatest factor by which an earlier run may change the precision in any direction.
pub const GREATEST_PRECISION_CHANGE: f64 = 100.0;

/// The standard deviation of starting points in whitened coordinates. Above 1, so that R-hat has something to detect.
pub const START_DISPERSION: f64 = 1.5;
/// A start may lie this many times further below the centre's log density than it would under a normal density.
pub const START_DROP_RATIO: f64 = 3.0;
/// The factor on the dispersion after each refused start.
pub const START_SHRINKAGE: f64 = 0.85;
/// Starting points that a chain tries before it falls back on the centre.
pub const START_ATTEMPTS: usize = 200;

/// A part of warm-up. The step size adapts in every one.
pub struct Window {
    /// Where the window ends, as a share of the warm-up.
    pub end: f64,
    /// Whether the whitening is re-learned at the window's end.
    pub learns_metric: bool,
}

/// The first window lets chains reach the typical set, and the last fits the step size to the final metric.
pub const WINDOWS: [Window; 6] = [
    Window { end: 0.08, learns_metric: false },
    Window { end: 0.18, learns_metric: true },
    Window { end: 0.32, learns_metric: true },
    Window { end: 0.52, learns_metric: true },
    Window { end: 0.82, learns_metric: true },
    Window { end: 1.0, learns_metric: false },
];
/// A metric is learned from the draws of this many of the latest windows.
pub const WINDOWS_POOLED: usize = 2;
/// Trajectories are cut at this depth before the first metric is learned, while long ones gain little.
pub const EARLY_MAX_DEPTH: u32 = 7;
/// Iterations for each chain when the step size is adapted again after sampling has begun.
pub const RETUNE_ITERATIONS: usize = 60;
/// Each chain remembers up to this many evenly spaced draws, with their gradients, to retune the metric by.
pub const REMEMBERED_DRAWS: usize = 1024;

/// A metric is not learned from fewer draws than this, over all chains.
pub const METRIC_MIN_DRAWS: usize = 20;
/// The current whitening counts as this many draws for each dimension when the next is learned.
pub const METRIC_PRIOR_DRAWS_PER_DIMENSION: f64 = 0.25;
/// A draw whose whitened gradient is longer than this many times the median is weighted down to that length.
pub const GRADIENT_CLIP: f64 = 2.0;
/// The metric's standard deviation grows by this power of the draws' excess variance: at 0.5 it matches their spread.
pub const WIDENING_POWER: f64 = 0.5;

/// The first change in log step size for each unit of error in acceptance. It decays with the root of the iteration.
pub const STEP_SIZE_GAIN: f64 = 2.0;
/// Keeps the step size a usable number on a broken density.
pub const LEAST_STEP_SIZE: f64 = 1e-12;
/// Keeps the step size a usable number on a flat density.
pub const GREATEST_STEP_SIZE: f64 = 1e3;
/// Each transition's step size is varied by up to this share, since on a well whitened density a fixed one can
/// resonate with the orbits' common period and hide their U-turns.
pub const STEP_SIZE_JITTER: f64 = 0.1;

/// The integrator: the ordinary leapfrog. `ExactNormal` takes fewer steps on a nearly normal density, but needs the
/// step size capped at a quarter turn, pi / 2.
pub const TRAJECTORY: KineticEnergyKind = KineticEnergyKind::Euclidean;
/// The energy error that counts as a divergence, as in Stan.
pub const MAX_ENERGY_ERROR: f64 = 1000.0;

/// How far from the centre a cliff is looked for, in conditional standard deviations.
pub const CLIFF_SDS: f64 = 2.0;
/// A log density that falls by more than this there may have a cliff. A normal one falls by 2.
pub const CLIFF_FALL: f64 = 8.0;
/// How far from the centre a plateau is looked for, in conditional standard deviations.
pub const PLATEAU_SDS: f64 = 15.0;
/// A log density that falls by less than this there may have a plateau. A normal one falls by 112.
pub const PLATEAU_FALL: f64 = 12.0;
/// A coordinate gets a histogram if its conditional variance is this many times what its gradients imply.
pub const LEAST_EXCESS_VARIANCE: f64 = 5.0;
/// A histogram reaches this far to each side, which on a logit scale is nearly to the bounds.
pub const HISTOGRAM_REACH: f64 = 10.0;
/// Far from its centre, the logarithm of the width of a histogram's cells grows by this from each to the next.
pub const CELL_GROWTH: f64 = 0.3;
/// A scan ends where the logarithm of a cell's probability is this far below the greatest.
pub const NEGLIGIBLE_FALL: f64 = 15.0;
/// The share of proposals that is spread evenly over a histogram's cells, so that none is out of reach.
pub const EVEN_SHARE: f64 = 0.03;
/// A coordinate's scale is left to its cliff only if its conditional densities share this much, as a mean over pairs.
pub const LEAST_OVERLAP: f64 = 0.6;
