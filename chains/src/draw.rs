//! The result of one NUTS transition.

/// One draw, with the statistics of the transition that led to it, under ArviZ's names.
#[derive(Clone, Debug, PartialEq)]
pub struct Draw {
    /// The point, in the density's own coordinates.
    pub position: Vec<f64>,
    /// The log density at `position`.
    pub lp: f64,
    /// The kinetic energy minus `lp`.
    pub energy: f64,
    /// Whether the trajectory ended in a large energy error or a rejected point.
    pub diverging: bool,
    /// How many times the trajectory was doubled.
    pub tree_depth: u32,
    /// The evaluations of the density: one gradient for each leapfrog step that was tried, and any that moves along plateaus took.
    pub n_steps: u32,
    /// The length of each step in whitened coordinates, before any is cut into shorter ones.
    pub step_size: f64,
    /// After a divergence, the point from which the failing step set out, in the density's own coordinates.
    pub divergence_start: Option<Vec<f64>>,
}
