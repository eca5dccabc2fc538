//! When sampling ends, and how many draws to make before looking again.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use serde::Serialize;

use super::Convergence;
use crate::advice::Specification;

/// Draws for each chain before the first look.
const FIRST_ROUND: usize = 250;
/// No round is longer, unless it adds under half to the draws.
pub(super) const LONGEST_ROUND: usize = 2000;
/// Each round adds at least this share to the draws, so that looking costs little beside sampling.
const LEAST_GROWTH: f64 = 0.15;
/// Draws for each chain at which a run gives up on converging.
const CAP: usize = 20_000;
/// Draws for each chain at which a run gives up on a target that the user has set.
const CAP_WITH_TARGET: usize = 100_000;

/// The first criterion that is met ends the run. With none, convergence does.
#[derive(Clone, Copy, Debug, Default)]
pub struct StoppingRule {
    /// The count of draws for each chain.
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
    /// The chains have mixed, but the run has not converged, for a reason that more draws cannot mend.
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

/// The size of the next round, in draws for each chain.
pub(super) struct NextRound {
    pub draws: usize,
    /// The draws of the whole run, as it now looks.
    pub expected_total: usize,
}

/// The criterion that is nearest to being met.
#[derive(Clone, Copy)]
struct Shortfall {
    end: End,
    /// The factor by which the draws would have to grow to meet the criterion.
    factor: f64,
}

impl StoppingRule {
    fn is_empty(&self) -> bool {
        self.draws.is_none() && self.ess.is_none() && self.precision.is_none() && self.deadline.is_none()
    }

    fn most_draws(&self) -> usize {
        self.draws.unwrap_or(if self.is_empty() { CAP } else { CAP_WITH_TARGET })
    }

    pub fn is_interrupted(&self) -> bool {
        self.interruption.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    pub(super) fn is_late(&self) -> bool {
        self.is_interrupted() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Whether so much time is left.
    pub fn allows(&self, time: Duration) -> bool {
        !self.is_interrupted() && self.deadline.is_none_or(|deadline| Instant::now() + time < deadline)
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

    /// Why sampling ends here, if it does.
    pub(super) fn end(&self, convergence: &Convergence, advice: &Specification) -> Option<End> {
        let met = self.shortfall(convergence, advice).filter(|nearest| convergence.converged && nearest.factor <= 1.0);
        if let Some(met) = met {
            Some(met.end)
        } else if convergence.draws / convergence.chains >= self.most_draws() {
            Some(if self.draws.is_some() { End::Draws } else { End::Cap })
        } else if self.is_empty() && convergence.is_stuck() {
            Some(End::Stuck)
        } else if self.is_interrupted() {
            Some(End::Interrupted)
        } else if self.is_late() {
            Some(End::Budget)
        } else {
            None
        }
    }

    /// For a run that has not reached its [`end`](Self::end).
    pub(super) fn next_round(&self, convergence: &Convergence, advice: &Specification) -> NextRound {
        let done = convergence.draws / convergence.chains;
        let nearest = self.shortfall(convergence, advice);
        let to_converge = convergence.growth_needed();
        let growth = nearest.map_or(1.0, |nearest| 1.05 * nearest.factor.max(to_converge) - 1.0);
        let wanted = (growth.clamp(LEAST_GROWTH, 1.0) * done as f64) as usize;
        let longest = LONGEST_ROUND.max(if nearest.is_some() { done / 2 } else { done });
        let draws = wanted.clamp(FIRST_ROUND / 2, longest).min(self.most_draws() - done);
        let expected = if nearest.is_some() { ((1.0 + growth) * done as f64) as usize } else { usize::MAX };
        NextRound { draws, expected_total: expected.clamp(done + draws, self.most_draws()) }
    }

    /// The effective sample size grows in proportion to the draws, and the Monte Carlo error falls with their root.
    /// Absent if the run stops only at a count of draws or at a time.
    fn shortfall(&self, convergence: &Convergence, advice: &Specification) -> Option<Shortfall> {
        if self.is_empty() {
            return Some(Shortfall { end: End::Converged, factor: 0.0 });
        }
        let error =
            advice.sampled.as_ref().map_or(0.0, |sampled| sampled.mcse_ofl / advice.limits.ofl.max(f64::MIN_POSITIVE));
        let of_ess = self.ess.map(|ess| Shortfall { end: End::Ess, factor: ess / convergence.min_ess() });
        let of_precision =
            self.precision.map(|precision| Shortfall { end: End::Precision, factor: (error / precision).powi(2) });
        of_ess.into_iter().chain(of_precision).min_by(|first, second| first.factor.total_cmp(&second.factor))
    }
}
