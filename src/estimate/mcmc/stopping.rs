//! When sampling ends, and how many draws to make before looking again.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use serde::Serialize;

use super::Convergence;
use super::convergence::{MAX_RHAT, MIN_ESS};
use crate::advice::Specification;

/// Draws for each chain before the first look.
const FIRST_ROUND: usize = 250;
/// No round is longer, unless it adds under half to the draws.
pub(super) const LONGEST_ROUND: usize = 2000;
/// Each round adds at least this share to the draws, so that looking costs little beside sampling.
const LEAST_GROWTH: f64 = 0.15;
/// Draws for each chain at which a run gives up on converging.
const CAP: usize = 20_000;
/// The same, for a run with a goal of its own.
const CAP_WITH_GOAL: usize = 100_000;

/// The first goal reached ends the run. With none, convergence does.
#[derive(Clone, Copy, Debug, Default)]
pub struct StoppingRule {
    /// For each chain.
    pub draws: Option<usize>,
    /// The least bulk and tail ESS, beyond convergence.
    pub ess: Option<f64>,
    /// The Monte Carlo error of the median OFL as a share of it, beyond convergence.
    pub precision: Option<f64>,
    pub deadline: Option<Instant>,
    /// Set when the process is asked to stop.
    pub interruption: Option<&'static AtomicBool>,
}

/// Why sampling ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum End {
    Converged,
    /// The chains have mixed, but the verdict is withheld for a reason that more draws cannot mend.
    Mixed,
    /// The chains barely move, so no number of draws within the cap would do.
    Stuck,
    Draws,
    Ess,
    Precision,
    Budget,
    Cap,
    Interrupted,
}

impl StoppingRule {
    fn is_empty(&self) -> bool {
        self.draws.is_none() && self.ess.is_none() && self.precision.is_none() && self.deadline.is_none()
    }

    fn most_draws(&self) -> usize {
        self.draws.unwrap_or(if self.is_empty() { CAP } else { CAP_WITH_GOAL })
    }

    pub fn is_interrupted(&self) -> bool {
        self.interruption.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    pub(super) fn is_late(&self) -> bool {
        self.is_interrupted() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// What a display can expect before any draw has been judged.
    pub(super) fn first_guess(&self) -> usize {
        if self.draws.is_some() || (self.ess.is_none() && self.precision.is_none() && !self.is_empty()) {
            self.most_draws()
        } else {
            FIRST_ROUND
        }
    }

    pub(super) fn first_round(&self) -> usize {
        FIRST_ROUND.min(self.most_draws())
    }

    /// The draws for each chain in the next round and in the whole run as it now looks, or why there is no next round.
    pub(super) fn next_round(&self, verdict: &Convergence, advice: &Specification) -> Result<(usize, usize), End> {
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
            _ if self.is_empty() && verdict.is_stuck() => return Err(End::Stuck),
            _ if self.is_interrupted() => return Err(End::Interrupted),
            _ if self.is_late() => return Err(End::Budget),
            _ => {}
        }
        let to_converge = (MIN_ESS / verdict.min_ess()).max((verdict.max_rhat - 1.0) / (MAX_RHAT - 1.0));
        let growth = nearest.map_or(1.0, |(_, shortfall)| 1.05 * shortfall.max(to_converge) - 1.0);
        let wanted = (growth.clamp(LEAST_GROWTH, 1.0) * done as f64) as usize;
        let longest = LONGEST_ROUND.max(if nearest.is_some() { done / 2 } else { done });
        let round = wanted.clamp(FIRST_ROUND / 2, longest).min(self.most_draws() - done);
        let expected = nearest.map_or(usize::MAX, |_| ((1.0 + growth) * done as f64) as usize);
        Ok((round, expected.clamp(done + round, self.most_draws())))
    }
}
