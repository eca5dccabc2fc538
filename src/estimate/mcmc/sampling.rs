//! Samples a posterior in rounds, from warm-up or from a stored run, until a goal is reached.

use std::sync::atomic::{AtomicUsize, Ordering};

use chains::{Draw, Sampler, Settings};

use super::convergence::MAX_DIVERGENT_SHARE;
use super::draw_recorder::{DrawRecorder, Watcher};
use super::stopping::LONGEST_ROUND;
use super::target::LogPosterior;
use super::transitions::Transitions;
use super::{ChainStore, Checkpoint, Convergence, Draws, End, StoppingRule, Target};
use crate::advice::{HarvestControlRule, Quantities, Specification};
use crate::error::Error;
use crate::estimate::held_by_bounds::withholds_status;
use crate::stock::Stock;

pub const CHAINS: usize = 4;
pub const WARMUP: usize = 300;
/// The most doublings of a trajectory, unless the user sets it.
pub const MAX_DEPTH: u32 = 10;
/// Sampling is called slow once the transitions that reach that depth outnumber the rest by this many.
const DEEP_SURPLUS: usize = 40;
/// Unless the user sets one, the target acceptance climbs these steps for as long as too many transitions diverge.
const TARGET_ACCEPTANCES: [f64; 4] = [0.85, 0.93, 0.97, 0.99];
/// Fewer divergences than this say too little about their rate.
const TELLING_DIVERGENCES: usize = 12;
/// A run whose time is up still makes this many draws for each chain, unthinned, so that it has something to report.
pub const LEAST_DRAWS: usize = 10;

#[derive(Clone, Debug)]
pub struct Sampling {
    pub chains: usize,
    /// Iterations for each chain.
    pub warmup: usize,
    pub seed: u64,
    pub target_accept: Option<f64>,
    /// Transitions for each draw that is kept.
    pub thin: usize,
    /// The most doublings of a trajectory.
    pub max_depth: u32,
    pub goals: StoppingRule,
}

/// Where sampling begins.
pub enum Start {
    New,
    /// The same, for a stored run. If time runs out in warm-up, it makes no draws, since it could not keep them.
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
    /// A round begins, with so many draws of all chains made, and so many expected in the end.
    Round { made: usize, expected: usize },
    /// Most trajectories are cut short at the maximum tree depth. It is told once, with the reason in words.
    Slow(&'a str),
    /// An iteration has ended.
    Step,
    /// A round has been judged.
    Judged(&'a Convergence),
}

pub struct Posterior {
    /// With the OFL, ABC and sigma of each draw.
    pub draws: Draws,
    pub verdict: Convergence,
    pub advice: Specification,
    pub end: End,
    /// Evaluations by the sampler, warm-up included.
    pub gradients: u64,
    /// Those that gave no kept draw, the search for the mode included.
    pub setup_gradients: u64,
    pub target_accept: f64,
    pub thin: usize,
}

pub(super) struct Run<'a> {
    pub stock: &'a Stock,
    pub policy: &'a HarvestControlRule,
    pub target: &'a Target,
    pub sampling: &'a Sampling,
    pub quantities: Quantities,
    pub folder: Option<&'a dyn ChainStore>,
    pub progress: &'a (dyn Fn(Event<'_>) + Sync),
    /// By how many the latest transitions at the maximum tree depth outnumber the rest.
    deep_surplus: AtomicUsize,
}

/// A sampler, and how it came to be tuned as it is.
struct Tuned {
    sampler: Sampler<LogPosterior>,
    target_accept: f64,
    warmed_up: bool,
    /// Those of the sampler that gave no kept draw.
    gradients: u64,
}

impl Sampling {
    /// With the usual settings.
    pub fn new(seed: u64, goals: StoppingRule) -> Self {
        Self { chains: CHAINS, warmup: WARMUP, seed, target_accept: None, thin: 1, max_depth: MAX_DEPTH, goals }
    }

    /// Runs on the current rayon pool, and logs each draw in any `folder` as it is made. Gives nothing if it is
    /// stopped before its first draw.
    pub fn run(
        &self,
        (stock, policy, target): (&Stock, &HarvestControlRule, &Target),
        start: Start,
        folder: Option<&dyn ChainStore>,
        progress: &(dyn Fn(Event<'_>) + Sync),
    ) -> Result<Option<Posterior>, Error> {
        let quantities = Quantities::new(stock, &target.coordinates, target.purpose, policy);
        let run = Run {
            stock,
            policy,
            target,
            sampling: self,
            quantities,
            folder,
            progress,
            deep_surplus: AtomicUsize::new(0),
        };
        let Self { chains, warmup, seed, thin, max_depth, goals, .. } = *self;
        let (density, whitening) = (target.density.clone(), target.whitening.clone());
        let settings = |target_accept: f64| Settings { chains, warmup, seed, target_accept, max_depth, thin };
        if let Start::Logged(stored, logs) = start {
            let last = |(log, start): (&Vec<Draw>, &Vec<f64>)| log.last().map_or(start, |draw| &draw.position).clone();
            let positions: Vec<Vec<f64>> = logs.iter().zip(&stored.positions).map(last).collect();
            // Every sitting that makes a draw leaves another count, and so has random numbers of its own.
            let stream = 1 + logs.iter().map(Vec::len).sum::<usize>() as u64;
            let sampler = Sampler::resume(
                density,
                (whitening, stored.step_size),
                &positions,
                &settings(stored.target_accept),
                stream,
            )?;
            let tuned = Tuned {
                sampler,
                target_accept: stored.target_accept,
                warmed_up: true,
                gradients: stored.warmup_gradients,
            };
            return run.rounds(tuned, DrawRecorder::open(&run, logs)?, false).map(Some);
        }
        let target_accept = self.target_accept.unwrap_or(TARGET_ACCEPTANCES[0]);
        progress(Event::WarmUp(chains * warmup));
        let sampler = Sampler::warm_up(density, whitening, &settings(target_accept), &Watcher::unlogged(&run))?;
        let tuned = Tuned { gradients: sampler.gradients(), sampler, target_accept, warmed_up: !goals.is_late() };
        if !tuned.warmed_up && (goals.is_interrupted() || matches!(start, Start::Again)) {
            return Ok(None);
        }
        let ledger = run.new_ledger(&tuned)?;
        run.rounds(tuned, ledger, true).map(Some)
    }
}

impl Run<'_> {
    /// Says why sampling is slow as soon as that is plain, which may be long before the first draw.
    pub(super) fn watch_depth(&self, draw: &Draw) {
        let is_deep = draw.tree_depth >= self.sampling.max_depth;
        let count = |surplus: usize| {
            (surplus < DEEP_SURPLUS).then(|| if is_deep { surplus + 1 } else { surplus.saturating_sub(1) })
        };
        if self.deep_surplus.fetch_update(Ordering::Relaxed, Ordering::Relaxed, count) == Ok(DEEP_SURPLUS - 1)
            && is_deep
        {
            (self.progress)(Event::Slow(&self.target.why_slow(self.stock, self.sampling.max_depth)));
        }
    }

    /// The logs are emptied first: whichever checkpoint a stop then leaves, it suits them.
    fn new_ledger(&self, tuned: &Tuned) -> Result<DrawRecorder<'_>, Error> {
        let ledger = DrawRecorder::open(self, vec![Vec::new(); self.sampling.chains])?;
        self.store(tuned).map(|()| ledger)
    }

    fn store(&self, tuned: &Tuned) -> Result<(), Error> {
        let (Some(folder), Self { stock, target, .. }) = (self.folder, self) else { return Ok(()) };
        let (metric, step_size) = tuned.sampler.tuning();
        folder.write_checkpoint(
            stock,
            &Checkpoint {
                warmed_up: tuned.warmed_up,
                layout: target.coordinates.reparameterisation(stock),
                coordinates: target.coordinates.names(stock),
                values: target.values.clone(),
                modes: Some(target.modes.clone()),
                at_mode: target.at_mode.clone(),
                metric: metric.clone(),
                step_size,
                target_accept: tuned.target_accept,
                positions: tuned.sampler.positions(),
                search_gradients: target.gradients,
                warmup_gradients: tuned.gradients,
            },
        )
    }

    fn rounds<'a>(&'a self, mut tuned: Tuned, mut ledger: DrawRecorder<'a>, is_new: bool) -> Result<Posterior, Error> {
        let Sampling { chains, goals, thin, .. } = *self.sampling;
        // The draws of each chain from before the last tuning say nothing of it.
        let (mut since, mut length, mut expected) = (ledger.level(), goals.first_round(), goals.first_guess());
        loop {
            (self.progress)(Event::Round {
                made: ledger.level() * chains,
                expected: expected.max(ledger.level()) * chains,
            });
            ledger.grow(&mut tuned.sampler, length, true)?;
            if ledger.level() < LEAST_DRAWS.min(length) {
                tuned.sampler.stop_thinning();
                ledger.grow(&mut tuned.sampler, LEAST_DRAWS.min(length), false)?;
            }
            if let Some(target) = self.higher_acceptance(&tuned, &ledger, since) {
                // A run against the clock, or far along, cannot afford to set its draws aside.
                let keeps_draws = !is_new
                    || ledger.level() > if goals.deadline.is_some() { goals.first_round() } else { LONGEST_ROUND };
                (self.progress)(Event::Retune { target, keeps_draws });
                let before = tuned.sampler.gradients();
                tuned.sampler.retune(target, &Watcher::unlogged(self))?;
                if !goals.is_late() {
                    (tuned.target_accept, tuned.gradients) =
                        (target, tuned.gradients + tuned.sampler.gradients() - before);
                    if !keeps_draws {
                        tuned.gradients += ledger.steps();
                        (ledger, length, expected) =
                            (self.new_ledger(&tuned)?, goals.first_round(), goals.first_guess());
                        continue;
                    }
                    since = ledger.level();
                    self.store(&tuned)?;
                }
            }
            let advice = ledger.draws.advise(self.policy);
            let transitions = ledger.transitions(ledger.draws.per_chain());
            let mut verdict = Convergence::new(self, &ledger.draws, &transitions, &advice);
            (self.progress)(Event::Judged(&verdict));
            match goals.next_round(&verdict, &advice.specification) {
                Ok((round, total)) => (length, expected) = (ledger.level() + round, total),
                Err(end) => {
                    let (gradients, setup_gradients) =
                        (tuned.gradients + ledger.steps(), self.target.gradients + tuned.gradients);
                    let (mut draws, target_accept) = (ledger.draws, tuned.target_accept);
                    draws.include(&advice, self.stock);
                    let mut advice = advice.specification;
                    if withholds_status(draws.held_by_bounds(), self.stock) {
                        advice.probability_overfished = f64::NAN;
                    }
                    let have_mixed = verdict.converged;
                    verdict.conclude(self, &draws);
                    let end = if have_mixed && !verdict.converged && end == End::Converged { End::Mixed } else { end };
                    return Ok(Posterior {
                        draws,
                        verdict,
                        advice,
                        end,
                        gradients,
                        setup_gradients,
                        target_accept,
                        thin,
                    });
                }
            }
        }
    }

    /// The next target, if too many transitions have diverged after each chain's first `since` draws.
    fn higher_acceptance(&self, tuned: &Tuned, ledger: &DrawRecorder<'_>, since: usize) -> Option<f64> {
        let recent = |part: fn(&Transitions) -> usize| {
            let total = |draws: usize| ledger.transitions(draws).iter().map(part).sum::<usize>();
            total(ledger.draws.per_chain()).saturating_sub(total(since))
        };
        let divergences = recent(|chain| chain.divergences);
        let allowed = MAX_DIVERGENT_SHARE * recent(|chain| chain.count) as f64;
        let too_many = divergences >= TELLING_DIVERGENCES && divergences as f64 > allowed;
        let is_free = self.sampling.target_accept.is_none() && !self.sampling.goals.is_late();
        TARGET_ACCEPTANCES.into_iter().find(|&next| too_many && is_free && next > tuned.target_accept)
    }
}
