//! One transition of the No-U-Turn Sampler (Hoffman and Gelman 2014), in its multinomial form (Betancourt 2017).
//!
//! A trajectory is doubled, forwards or backwards at random, until it turns back on itself. The draw is one of its
//! points, chosen in proportion to `exp(-energy)`, with a preference for the latest half.

use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

use super::leapfrog::{Integrator, Point, Step};
use super::metric::Site;
use super::target::{State, Target};
use super::tuning::{MAX_ENERGY_ERROR, SITE_ENERGY_ERROR, SITE_SPACING};
use super::vector::{add, dot};
use super::{Density, Whitening};
use crate::Draw;

/// The rules of one transition.
#[derive(Clone, Copy)]
pub struct Kernel<'a> {
    pub whitening: &'a Whitening,
    pub step_size: f64,
    pub max_depth: u32,
}

pub struct Transition {
    pub draw: Draw,
    /// The mean acceptance probability over the trajectory. A step that had to be cut counts as 0.
    pub acceptance: f64,
    /// Evenly spaced points of the trajectory, which are nearly draws themselves.
    pub sites: Vec<Site>,
}

/// A stretch of a trajectory, in the order in which it was made.
struct Tree {
    first_momentum: Vec<f64>,
    last: Point,
    momentum_sum: Vec<f64>,
    /// The logarithm of the sum of its points' weights.
    ln_weight: f64,
    chosen: Point,
}

/// A trajectory as it grows.
struct Trajectory<'a, D, R> {
    integrator: Integrator<'a, D>,
    generator: &'a mut R,
    start: &'a Point,
    steps: u32,
    acceptance_sum: f64,
    divergence_start: Option<Vec<f64>>,
    sites: Vec<Site>,
    /// The time that the trajectory has covered since the last of its `sites`.
    since_site: f64,
}

impl Kernel<'_> {
    /// Moves `state`. The draw counts the gradients of this call.
    pub fn advance<D: Density>(
        self,
        target: &mut Target<D>,
        state: &mut State,
        generator: &mut impl Rng,
    ) -> Transition {
        let gradients_before = target.gradients;
        let momentum = (0..self.whitening.dimension()).map(|_| generator.sample(StandardNormal)).collect();
        let start = Point { state: state.clone(), momentum };
        let mut trajectory = Trajectory {
            integrator: Integrator { target, whitening: self.whitening },
            generator,
            start: &start,
            steps: 0,
            acceptance_sum: 0.0,
            divergence_start: None,
            sites: Vec::new(),
            since_site: 0.0,
        };
        let (chosen, tree_depth) = trajectory.run(self.step_size, self.max_depth);
        let Trajectory { steps, acceptance_sum, divergence_start, sites, .. } = trajectory;
        let end = if target.allows(&chosen.state) { chosen } else { start };
        let draw = Draw {
            position: end.state.original.position.clone(),
            lp: end.state.lp,
            // Without the Jacobian, energies under different flows can be compared.
            energy: end.energy() + end.state.ln_jacobian,
            diverging: divergence_start.is_some(),
            tree_depth,
            n_steps: u32::try_from(target.gradients - gradients_before).unwrap_or(u32::MAX),
            step_size: self.step_size,
            divergence_start,
        };
        *state = end.state;
        Transition { draw, acceptance: acceptance_sum / f64::from(steps), sites }
    }
}

impl<D: Density, R: Rng> Trajectory<'_, D, R> {
    /// Gives the chosen point, and how many times the trajectory was doubled.
    fn run(&mut self, step_size: f64, max_depth: u32) -> (Point, u32) {
        let mut tree = Tree::of(self.start.clone(), 0.0);
        // The end of the trajectory at which `tree` begins.
        let mut other_end = self.start.clone();
        let mut length = step_size;
        for depth in 0..max_depth {
            if self.generator.random() {
                length = -length;
                std::mem::swap(&mut tree.last, &mut other_end);
                tree.first_momentum.clone_from(&other_end.momentum);
            }
            let Some(addition) = self.grow(&tree.last, length, depth) else { return (tree.chosen, depth) };
            let takes_addition = self.generator.random::<f64>().ln() < addition.ln_weight - tree.ln_weight;
            let has_turned = tree.turns_with(&addition);
            tree = tree.joined(addition, takes_addition);
            if has_turned {
                return (tree.chosen, depth + 1);
            }
        }
        (tree.chosen, max_depth)
    }

    /// The next `2^depth` points after `from`, unless they turn back or fail on the way.
    fn grow(&mut self, from: &Point, length: f64, depth: u32) -> Option<Tree> {
        if depth == 0 {
            return self.step(from, length);
        }
        let earlier = self.grow(from, length, depth - 1)?;
        let later = self.grow(&earlier.last, length, depth - 1)?;
        if earlier.turns_with(&later) {
            return None;
        }
        let ln_share = later.ln_weight - ln_sum(earlier.ln_weight, later.ln_weight);
        let takes_later = self.generator.random::<f64>().ln() < ln_share;
        Some(earlier.joined(later, takes_later))
    }

    fn step(&mut self, from: &Point, length: f64) -> Option<Tree> {
        self.steps += 1;
        let (point, is_whole) = match self.integrator.step(from, length) {
            Step::Whole(point) => (point, true),
            Step::Cut(point) => (point, false),
            Step::Irreversible => return None,
            Step::Rejected => return self.diverge(from),
        };
        let error = point.energy() - self.start.energy();
        if error > MAX_ENERGY_ERROR {
            return self.diverge(from);
        }
        if is_whole {
            self.acceptance_sum += (self.start.conserved_energy() - point.conserved_energy()).exp().min(1.0);
        }
        self.since_site += length.abs();
        if self.since_site >= SITE_SPACING && error.abs() < SITE_ENERGY_ERROR {
            self.since_site = 0.0;
            self.sites.push(point.state.original.clone());
        }
        Some(Tree::of(point, -error))
    }

    fn diverge(&mut self, from: &Point) -> Option<Tree> {
        self.divergence_start = Some(from.state.original.position.clone());
        None
    }
}

impl Tree {
    fn of(point: Point, ln_weight: f64) -> Self {
        let first_momentum = point.momentum.clone();
        let momentum_sum = point.momentum.clone();
        Self { first_momentum, momentum_sum, ln_weight, chosen: point.clone(), last: point }
    }

    /// Whether this stretch and the next make a U-turn: an end's momentum points against the sum of the momenta.
    ///
    /// Each half is also tested with the nearest point of the other. On a whitened density all orbits have one
    /// period, and the test of the whole misses a trajectory that has gone right round.
    fn turns_with(&self, next: &Self) -> bool {
        let turns = |ends: [&[f64]; 2], parts: [&[f64]; 2]| {
            ends.into_iter().any(|end| dot(end, parts[0]) + dot(end, parts[1]) <= 0.0)
        };
        turns([&self.first_momentum, &next.last.momentum], [&self.momentum_sum, &next.momentum_sum])
            || turns([&self.first_momentum, &next.first_momentum], [&self.momentum_sum, &next.first_momentum])
            || turns([&self.last.momentum, &next.last.momentum], [&self.last.momentum, &next.momentum_sum])
    }

    fn joined(mut self, next: Self, takes_next: bool) -> Self {
        add(&mut self.momentum_sum, 1.0, &next.momentum_sum);
        self.ln_weight = ln_sum(self.ln_weight, next.ln_weight);
        self.last = next.last;
        if takes_next {
            self.chosen = next.chosen;
        }
        self
    }
}

/// `ln(exp(first) + exp(second))`
fn ln_sum(first: f64, second: f64) -> f64 {
    first.max(second) + (-(first - second).abs()).exp().ln_1p()
}
