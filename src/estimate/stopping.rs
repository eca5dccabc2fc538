//! When sampling ends, and how many draws to make before looking again.

use std::time::Instant;

use serde::Serialize;

use super::Verdict;
use super::convergence::{MAX_RHAT, MIN_ESS};
use crate::advice::Specification;

/// Draws for each chain before the first look.
const FIRST_ROUND: usize = 250;
/// No round is longer, which bounds the memory that unprocessed draws take.
const LONGEST_ROUND: usize = 2000;
/// Each round adds at least this share to the draws, so that looking costs little beside sampling.
const LEAST_GROWTH: f64 = 0.15;
/// Draws for each chain at which a run gives up on converging.
const CAP: usize = 20_000;
/// The same, for a run with a goal of its own.
const CAP_WITH_GOAL: usize = 100_000;

/// The first goal reached ends the run. With none, convergence does.
#[derive(Clone, Copy, Debug, Default)]
pub struct Goals {
    /// For each chain.
    pub draws: Option<usize>,
    /// The least bulk and tail ESS, beyond convergence.
    pub ess: Option<f64>,
    /// The Monte Carlo error of the median OFL as a share of it, beyond convergence.
    pub precision: Option<f64>,
    pub deadline: Option<Instant>,
}

/// Why sampling ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum End {
    Converged,
    Draws,
    Ess,
    Precision,
    Budget,
    Cap,
}

impl Goals {
    fn is_empty(&self) -> bool {
        self.draws.is_none() && self.ess.is_none() && self.precision.is_none() && self.deadline.is_none()
    }

    fn most_draws(&self) -> usize {
        self.draws.unwrap_or(if self.is_empty() { CAP } else { CAP_WITH_GOAL })
    }

    pub(super) fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub(super) fn first_round(&self) -> usize {
        FIRST_ROUND.min(self.most_draws())
    }

    /// The draws for each chain in the next round, or why there is none.
    pub(super) fn next_round(&self, verdict: &Verdict, advice: &Specification) -> Result<usize, End> {
        let done = verdict.draws / verdict.chains;
        // Each shortfall is the factor by which the draws would have to grow.
        let error =
            advice.sampled.as_ref().map_or(0.0, |sampled| sampled.mcse_ofl / advice.limits.ofl.max(f64::MIN_POSITIVE));
        let shortfalls = [
            self.is_empty().then_some((End::Converged, 0.0)),
            self.ess.map(|ess| (End::Ess, ess / verdict.min_ess())),
            self.precision.map(|precision| (End::Precision, (error / precision).powi(2))),
        ];
        let nearest = shortfalls.into_iter().flatten().min_by(|a, b| a.1.total_cmp(&b.1));
        match nearest {
            Some((end, shortfall)) if verdict.converged && shortfall <= 1.0 => return Err(end),
            _ if done >= self.most_draws() => return Err(if self.draws.is_some() { End::Draws } else { End::Cap }),
            _ if self.is_late() => return Err(End::Budget),
            _ => {}
        }
        let to_converge = (MIN_ESS / verdict.min_ess()).max((verdict.max_rhat - 1.0) / (MAX_RHAT - 1.0));
        let growth = nearest.map_or(1.0, |(_, shortfall)| 1.05 * shortfall.max(to_converge) - 1.0);
        let wanted = (growth.clamp(LEAST_GROWTH, 1.0) * done as f64) as usize;
        Ok(wanted.clamp(FIRST_ROUND / 2, LONGEST_ROUND).min(self.most_draws() - done))
    }
}
