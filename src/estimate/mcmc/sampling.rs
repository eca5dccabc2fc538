//! The settings of a run of the sampler, what it reports as it goes, and its result.

use std::time::Duration;

use chains::{Draw, Settings};

use super::rounds::Run;
use super::{ChainStore, Checkpoint, Convergence, Draws, End, StoppingRule, Target};
use crate::advice::{HarvestControlRule, Specification};
use crate::error::Error;
use crate::estimate::Loose;
use crate::stock::Stock;

pub const CHAINS: usize = 4;
pub const WARMUP: usize = 150;
/// The most doublings of a trajectory, unless the user sets it.
pub const MAX_DEPTH: u32 = 10;
/// A run whose time is up still makes this many draws for each chain, unthinned, so that it has something to report.
pub const LEAST_DRAWS: usize = 10;

#[derive(Clone, Debug)]
pub struct Sampling {
    pub chains: usize,
    /// Iterations of warm-up for each chain.
    pub warmup: usize,
    pub seed: u64,
    /// If absent, the target rises for as long as too many transitions diverge.
    pub target_accept: Option<f64>,
    /// Transitions for each draw that is kept.
    pub thin: usize,
    /// The most doublings of a trajectory.
    pub max_depth: u32,
    pub stopping: StoppingRule,
}

/// Where sampling begins.
pub enum Start {
    /// With warm-up.
    New,
    /// With warm-up, for a stored run. If time runs out in warm-up, it makes no draws, since it could not keep them.
    Again,
    /// After each chain's logged draws, none of which is ever set aside.
    Logged(Box<Checkpoint>, Vec<Vec<Draw>>),
}

/// What a progress display is told, from any thread.
pub enum Event<'a> {
    /// So many iterations of warm-up begin, over all chains.
    WarmUp(usize),
    /// Too many transitions diverged, so the sampler is tuned to this target acceptance. The draws so far are kept, or
    /// become warm-up.
    Retune { target: f64, keeps_draws: bool },
    /// The chains mix slowly, so the metric is learned again. The draws so far are kept.
    Relearn,
    /// The run is slow, and some parameters that the data leave loose are far from normal. It is told once.
    Obstacle(&'a [Loose]),
    /// A round begins, with so many draws of all chains made, and so many expected in the end.
    Round { made: usize, expected: usize },
    /// Most trajectories are cut short at the maximum tree depth. It is told once, with the reason in words.
    Slow(&'a str),
    /// An iteration has ended.
    Step,
    /// A round has been judged. Unless the chains have mixed, they are expected to need so much more time.
    Judged(&'a Convergence, Option<Duration>),
}

pub struct Posterior {
    /// With the OFL, ABC and sigma of each draw.
    pub draws: Draws,
    pub convergence: Convergence,
    pub advice: Specification,
    pub end: End,
    /// Evaluations by the sampler, warm-up included.
    pub gradients: u64,
    /// The evaluations that gave no kept draw, the search for the mode included.
    pub setup_gradients: u64,
    pub target_accept: f64,
    pub thin: usize,
}

impl Sampling {
    /// With the usual settings.
    pub fn new(seed: u64, stopping: StoppingRule) -> Self {
        Self { chains: CHAINS, warmup: WARMUP, seed, target_accept: None, thin: 1, max_depth: MAX_DEPTH, stopping }
    }

    /// Runs on the current rayon pool, and logs each draw in any `store` as it is made. Gives nothing if it is
    /// stopped before its first draw.
    pub fn run(
        &self,
        (stock, rule, target): (&Stock, &HarvestControlRule, &Target),
        start: Start,
        store: Option<&dyn ChainStore>,
        progress: &(dyn Fn(Event<'_>) + Sync),
    ) -> Result<Option<Posterior>, Error> {
        let run = Run::new(stock, rule, target, self, store, progress);
        match start {
            Start::New => run.start(true),
            Start::Again => run.start(false),
            Start::Logged(checkpoint, logs) => run.resume(&checkpoint, logs).map(Some),
        }
    }

    pub(super) fn settings(&self, target_accept: f64) -> Settings {
        let Self { chains, warmup, seed, thin, max_depth, .. } = *self;
        Settings { chains, warmup, seed, target_accept, max_depth, thin }
    }
}
