//! Metropolis-Hastings steps for the coordinates that lie on plateaus.
//!
//! A parameter that the data bound on one side only has a narrow peak or a cliff beside a wide plateau. No one scale
//! suits both, so trajectories either diverge at the cliff or cross the plateau slowly. Between trajectories, such a
//! coordinate is therefore drawn anew from a histogram of its conditional density, and the draw is accepted or rejected
//! as in an independence sampler (Tierney 1994). Warm-up fixes the histogram.

use rand::{Rng, RngExt};
use serde::{Deserialize, Serialize};
use statrs::statistics::Statistics;

use super::tuning::{
    CELL_GROWTH, CLIFF_FALL, CLIFF_SDS, EVEN_SHARE, HISTOGRAM_REACH, INDEPENDENT_OVERLAP, NEGLIGIBLE_FALL,
    PLATEAU_FALL, PLATEAU_SDS,
};

/// Bounds the work on a density whose scale is absurdly small.
const MOST_CELLS_A_SIDE: i32 = 60;

/// The proposal for one coordinate.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Histogram {
    pub coordinate: usize,
    /// The edges of the cells, which rise.
    edges: Vec<f64>,
    /// The probability of each cell.
    shares: Vec<f64>,
    /// Whether the conditional density is much the same wherever the other coordinates lie. Proposals are then mostly
    /// accepted, so trajectories need not cross the plateau.
    pub is_independent: bool,
}

/// Whether a conditional density is far from the normal one that has its mode at `centre` and the deviation `sd`.
pub fn is_far_from_normal(centre: f64, sd: f64, mut log_density: impl FnMut(f64) -> f64, at_centre: f64) -> bool {
    let mut fall = |sds: f64| at_centre - log_density(centre + sds * sd);
    [-1.0, 1.0].into_iter().any(|side| fall(side * CLIFF_SDS) > CLIFF_FALL || fall(side * PLATEAU_SDS) < PLATEAU_FALL)
}

impl Histogram {
    /// With equal shares, in cells that are narrow near `centre`: the edges are `centre + sd sinh(k CELL_GROWTH)`.
    pub fn new(coordinate: usize, centre: f64, sd: f64) -> Self {
        let cells_a_side = (((HISTOGRAM_REACH / sd).asinh() / CELL_GROWTH).ceil() as i32).clamp(1, MOST_CELLS_A_SIDE);
        let edge = |place: i32| centre + sd * (f64::from(place) * CELL_GROWTH).sinh();
        let edges: Vec<f64> = (-cells_a_side..=cells_a_side).map(edge).collect();
        let cells = edges.len() - 1;
        Self { coordinate, edges, shares: vec![1.0 / cells as f64; cells], is_independent: false }
    }

    /// Whether it can serve a density of this dimension.
    pub fn is_sound(&self, dimension: usize) -> bool {
        self.coordinate < dimension
            && self.edges.len() == self.shares.len() + 1
            && self.edges.windows(2).all(|pair| pair[0] < pair[1] && (pair[1] - pair[0]).is_finite())
            && self.shares.iter().all(|&share| share > 0.0)
            && (self.shares.iter().sum::<f64>() - 1.0).abs() < 1e-9
    }

    /// The probability of each cell under a conditional density, which is followed outwards from `start` until it is
    /// negligible. It is absent if the density is nowhere finite.
    pub fn scan(&self, start: f64, mut log_density: impl FnMut(f64) -> f64) -> Option<Vec<f64>> {
        let cells = self.shares.len();
        let first = self.edges.partition_point(|&edge| edge <= start).clamp(1, cells) - 1;
        let mut ln_masses = vec![f64::NEG_INFINITY; cells];
        let mut greatest = f64::NEG_INFINITY;
        for outwards in [Vec::from_iter(first..cells), Vec::from_iter((0..first).rev())] {
            for cell in outwards {
                let ln_mass = log_density(self.middle(cell)) + self.width(cell).ln();
                if !ln_mass.is_finite() || ln_mass < greatest - NEGLIGIBLE_FALL {
                    break;
                }
                ln_masses[cell] = ln_mass;
                greatest = greatest.max(ln_mass);
            }
        }
        let masses: Vec<f64> = ln_masses.iter().map(|ln_mass| (ln_mass - greatest).exp()).collect();
        let total: f64 = masses.iter().sum();
        greatest.is_finite().then(|| masses.iter().map(|mass| mass / total).collect())
    }

    /// Takes the mean of one or more scans. Gives how much they share, as a mean over pairs, which is about the
    /// share of proposals that will be accepted.
    pub fn pool(&mut self, scans: &[Vec<f64>]) -> f64 {
        let cells = self.shares.len() as f64;
        for (cell, share) in self.shares.iter_mut().enumerate() {
            let mean = scans.iter().map(|scan| scan[cell]).sum::<f64>() / scans.len() as f64;
            *share = (1.0 - EVEN_SHARE) * mean + EVEN_SHARE / cells;
        }
        let mut overlaps = Vec::new();
        for (place, first) in scans.iter().enumerate() {
            for second in &scans[..place] {
                overlaps.push(first.iter().zip(second).map(|(first, second)| first.min(*second)).sum::<f64>());
            }
        }
        let overlap = (!overlaps.is_empty()).then(|| overlaps.mean());
        self.is_independent = overlap.is_some_and(|overlap| overlap > INDEPENDENT_OVERLAP);
        overlap.unwrap_or(1.0)
    }

    /// The variance of a scan times its Fisher information, `4 integral of (d sqrt(p) / dx)^2`. It is 1 for a normal
    /// density and more for any other (Stam 1959), and says by how much no one scale suits it.
    pub fn excess_variance(&self, scan: &[f64]) -> f64 {
        let mean: f64 = scan.iter().enumerate().map(|(cell, share)| share * self.middle(cell)).sum();
        let variance: f64 =
            scan.iter().enumerate().map(|(cell, share)| share * (self.middle(cell) - mean).powi(2)).sum();
        let root_density = |cell: usize| (scan[cell] / self.width(cell)).sqrt();
        let between_cells = |cell: usize| {
            (root_density(cell) - root_density(cell - 1)).powi(2) / (self.middle(cell) - self.middle(cell - 1))
        };
        variance * 4.0 * (1..scan.len()).map(between_cells).sum::<f64>()
    }

    pub fn draw(&self, generator: &mut impl Rng) -> f64 {
        let mut left: f64 = generator.random();
        let is_reached = |share: &f64| {
            left -= share;
            left < 0.0
        };
        let cell = self.shares.iter().position(is_reached).unwrap_or(self.shares.len() - 1);
        self.edges[cell] + generator.random::<f64>() * self.width(cell)
    }

    /// The logarithm of the proposal's density, which is minus infinity outside the cells.
    pub fn log_density(&self, value: f64) -> f64 {
        let cell = self.edges.partition_point(|&edge| edge <= value).checked_sub(1);
        let cell = cell.filter(|&cell| cell < self.shares.len());
        cell.map_or(f64::NEG_INFINITY, |cell| (self.shares[cell] / self.width(cell)).ln())
    }

    fn middle(&self, cell: usize) -> f64 {
        0.5 * (self.edges[cell] + self.edges[cell + 1])
    }

    fn width(&self, cell: usize) -> f64 {
        self.edges[cell + 1] - self.edges[cell]
    }
}
