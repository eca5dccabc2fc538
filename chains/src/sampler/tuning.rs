//! The sampler's tuning constants. They affect its speed, never the distribution of its draws.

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
    /// Trajectories are cut at this depth, since long ones gain little until the metric is good.
    pub max_depth: u32,
    /// If the whitening is learned again at the window's end, the steps in which its flow is fitted.
    pub flow_steps: Option<usize>,
    /// Whether its sites count when later windows learn. Early ones lie on the way from the start.
    pub keeps_sites: bool,
}

/// The first window lets chains reach the typical set, and the last fits the step size to the final metric.
pub const WINDOWS: [Window; 6] = [
    Window { end: 0.08, max_depth: 6, flow_steps: None, keeps_sites: false },
    Window { end: 0.2, max_depth: 7, flow_steps: Some(0), keeps_sites: false },
    Window { end: 0.38, max_depth: 7, flow_steps: Some(200), keeps_sites: true },
    Window { end: 0.58, max_depth: u32::MAX, flow_steps: Some(300), keeps_sites: true },
    Window { end: 0.85, max_depth: u32::MAX, flow_steps: Some(500), keeps_sites: true },
    Window { end: 1.0, max_depth: u32::MAX, flow_steps: None, keeps_sites: true },
];
/// A whitening that comes with a flow is from an earlier run. Fewer iterations than this would learn a worse one.
pub const ITERATIONS_TO_REPLACE_FLOW: usize = 80;
/// Steps in which a flow is fitted after sampling has begun. Only a hard density comes to that.
pub const RETUNE_FLOW_STEPS: usize = 2000;
/// Iterations for each chain when the step size is adapted again after sampling has begun.
pub const RETUNE_ITERATIONS: usize = 30;
/// Each chain remembers up to this many evenly spaced sites, to learn the metric from.
pub const REMEMBERED_SITES: usize = 1024;

/// A metric is not learned from fewer sites than this, over all chains.
pub const METRIC_MIN_SITES: usize = 20;
/// The current whitening counts as this many sites for each dimension when the next is learned.
pub const METRIC_PRIOR_SITES_PER_DIMENSION: f64 = 0.5;
/// Several sites come from each trajectory, so each is worth only this share of an independent draw.
pub const SITE_WORTH: f64 = 0.4;
/// A draw whose whitened gradient is longer than this many times the median is weighted down to that length.
pub const GRADIENT_CLIP: f64 = 2.0;
/// The metric's standard deviation grows by this power of the draws' excess variance: at 0.5 it matches their spread,
/// and above that the few slow directions are crossed faster, at little cost in step size.
pub const WIDENING_POWER: f64 = 0.75;
/// The metric is widened along at most so many single coordinates.
pub const MOST_COVERED: usize = 12;
/// The metric is widened along a coordinate whose variance is this many times what the metric says.
pub const LEAST_COVERED_EXCESS: f64 = 1.3;
/// It is then made this many times as wide as the draws, since such a coordinate is the slowest to mix.
pub const COVER_MARGIN: f64 = 1.25;

/// The first change in log step size for each unit of error in acceptance. It decays with the root of the iteration.
pub const STEP_SIZE_GAIN: f64 = 2.0;
/// Keeps the step size a usable number on a broken density.
pub const LEAST_STEP_SIZE: f64 = 1e-12;
/// Keeps the step size a usable number on a flat density.
pub const GREATEST_STEP_SIZE: f64 = 1e3;
/// Each transition's step size is varied by up to this share, since on a well whitened density a fixed one can
/// resonate with the orbits' common period and hide their U-turns.
pub const STEP_SIZE_JITTER: f64 = 0.1;

/// A step is cut into shorter ones if the energy ranges over more than this within it.
pub const ENERGY_TOLERANCE: f64 = 1.0;
/// A step is cut into at most 2 to this power shorter ones.
pub const MOST_HALVINGS: u32 = 6;
/// Warm-up learns from points that lie this far apart along each trajectory. A whitened orbit takes 2 pi.
pub const SITE_SPACING: f64 = 0.8;
/// Warm-up learns only from points whose error in energy is below this.
pub const SITE_ENERGY_ERROR: f64 = 2.0;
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
pub const INDEPENDENT_OVERLAP: f64 = 0.6;
/// A coordinate gets no proposals if its conditional densities share less than this, since few would be accepted.
pub const LEAST_OVERLAP: f64 = 0.25;
/// A coordinate also gets a histogram once its departure from normal is above this. A flow suits only the places that
/// the chains have seen, and the proposals carry them in and out of others.
pub const LEAST_DEPARTURE: f64 = 5.0;

/// A direction counts as far from normal if the variance of its residuals is above this.
pub const LEAST_RESIDUAL_VARIANCE: f64 = 0.5;
/// A flow's subspace holds at most so many of the density's coordinates.
pub const MOST_BENT_COORDINATES: usize = 16;
/// A flow's subspace holds at most so many other directions.
pub const MOST_BENT_DIRECTIONS: usize = 8;
/// Sites in each step of a flow's fit.
pub const FLOW_BATCH: usize = 32;
/// A flow has at most so many layers.
pub const MOST_LAYERS: usize = 40;
/// Each direction that is far from normal starts with a layer at each of these places along it, while layers last.
pub const LAYER_PLACES: [f64; 3] = [0.5, -0.5, 0.0];
/// Adam's largest step in a layer's place, shift, and logarithms of sharpness and slopes.
pub const LEARNING_RATE: f64 = 0.03;
/// Adam's largest step in each element of a layer's normal and shear.
pub const VECTOR_LEARNING_RATE: f64 = 0.005;
/// The weight of a penalty on each layer's bend, which keeps a flow mild beyond the sites that it was fitted to.
pub const BEND_PENALTY: f64 = 0.005;
/// The weight of a penalty on each layer's change of scale, which the linear map could as well make.
pub const STRETCH_PENALTY: f64 = 0.001;
/// A residual whose square is far above this counts by its length.
pub const TYPICAL_SQUARED_RESIDUAL: f64 = 30.0;
/// At most so many coordinates get a proposal before each trajectory.
pub const MOST_PROPOSALS: usize = 6;
