//! Samples a posterior in rounds, from warm-up or from a stored run, until the stopping rule is met.

use std::time::{Duration, Instant};

use chains::{Draw, Sampler, Shape};

use super::convergence::MAX_DIVERGENT_SHARE;
use super::draw_recorder::{DrawRecorder, Watcher};
use super::pace::{Pace, SLOW_GRADIENTS};
use super::stopping::LONGEST_ROUND;
use super::target::LogPosterior;
use super::transitions::Transitions;
use super::{ChainStore, Checkpoint, Convergence, End, Event, LEAST_DRAWS, Posterior, Sampling, Target};
use crate::advice::{AdviceDraws, HarvestControlRule, Quantities};
use crate::error::Error;
use crate::estimate::held_by_bounds::withholds_status;
use crate::estimate::restraints::loose;
use crate::stock::Stock;

/// Unless the user sets one, the target acceptance climbs these steps for as long as too many transitions diverge.
const TARGET_ACCEPTANCES: [f64; 4] = [0.75, 0.9, 0.97, 0.99];
/// Fewer divergences than this say too little about their rate.
const TELLING_DIVERGENCES: usize = 12;
/// Chains mix slowly if their least ESS is below this share of their draws. They have then usually reached places that
/// warm-up did not see, which the flow does not suit.
const SLOW_ESS_SHARE: f64 = 0.06;
/// The metric is learned again so many times at most, each time from twice as many draws.
const MOST_RELEARNINGS: u32 = 4;

/// What every part of one run of the sampler needs to know.
pub(super) struct Run<'a> {
    pub stock: &'a Stock,
    pub rule: &'a HarvestControlRule,
    pub target: &'a Target,
    pub sampling: &'a Sampling,
    pub quantities: Quantities,
    pub store: Option<&'a dyn ChainStore>,
    pub progress: &'a (dyn Fn(Event<'_>) + Sync),
    pace: Pace,
}

/// A sampler, and how it came to be tuned as it is.
struct Tuned {
    sampler: Sampler<LogPosterior>,
    target_accept: f64,
    warmed_up: bool,
    /// The sampler's gradients that gave no kept draw.
    gradients: u64,
}

impl<'a> Run<'a> {
    pub fn new(
        stock: &'a Stock,
        rule: &'a HarvestControlRule,
        target: &'a Target,
        sampling: &'a Sampling,
        store: Option<&'a dyn ChainStore>,
        progress: &'a (dyn Fn(Event<'_>) + Sync),
    ) -> Self {
        let quantities = Quantities::new(stock, &target.coordinates, target.purpose, rule);
        Self { stock, rule, target, sampling, quantities, store, progress, pace: Pace::default() }
    }
}

impl Run<'_> {
    /// Warms up, and samples. Gives nothing if warm-up is interrupted, or if it runs out of time and `draws_if_late` is
    /// false.
    pub fn start(&self, draws_if_late: bool) -> Result<Option<Posterior>, Error> {
        let Self { target, sampling, .. } = *self;
        let target_accept = sampling.target_accept.unwrap_or(TARGET_ACCEPTANCES[0]);
        (self.progress)(Event::WarmUp(sampling.chains * sampling.warmup));
        let settings = sampling.settings(target_accept);
        let sampler =
            Sampler::warm_up(target.density.clone(), target.whitening.clone(), &settings, &Watcher::unlogged(self))?;
        let warmed_up = !sampling.stopping.is_late();
        if !warmed_up && (sampling.stopping.is_interrupted() || !draws_if_late) {
            return Ok(None);
        }
        let tuned = Tuned { gradients: sampler.gradients(), sampler, target_accept, warmed_up };
        let recorder = self.new_recorder(&tuned)?;
        self.rounds(tuned, recorder, true).map(Some)
    }

    /// Goes on after each chain's logged draws.
    pub fn resume(&self, checkpoint: &Checkpoint, logs: Vec<Vec<Draw>>) -> Result<Posterior, Error> {
        let mut positions = Vec::new();
        for (log, start) in logs.iter().zip(&checkpoint.positions) {
            positions.push(log.last().map_or(start, |draw| &draw.position).clone());
        }
        // Each resumption that makes a draw leaves another count, so the next has random numbers of its own.
        let stream = 1 + logs.iter().map(Vec::len).sum::<usize>() as u64;
        let target_accept = checkpoint.target_accept;
        let tuning = (self.target.whitening.clone(), checkpoint.step_size);
        let settings = self.sampling.settings(target_accept);
        let sampler = Sampler::resume(self.target.density.clone(), tuning, &positions, &settings, stream)?;
        let tuned = Tuned { sampler, target_accept, warmed_up: true, gradients: checkpoint.warmup_gradients };
        self.rounds(tuned, DrawRecorder::open(self, logs)?, false)
    }

    /// Says why sampling is slow as soon as that is plain, which may be long before the first draw.
    pub fn watch_depth(&self, draw: &Draw) {
        if self.pace.add(draw, self.sampling.max_depth) {
            (self.progress)(Event::Slow(&self.target.why_slow(self.stock, self.sampling.max_depth)));
        }
    }

    /// Takes note of each coordinate's shape, whenever the metric has been learned.
    pub fn watch_shapes(&self, shapes: &[Shape]) {
        self.pace.set_shapes(shapes);
        // By the middle of warm-up, the chains have had a flow for a while.
        if self.pace.has_long_trajectories(self.sampling.chains * self.sampling.warmup / 2) {
            self.tell_of_obstacle();
        }
    }

    /// For a slow run.
    fn tell_of_obstacle(&self) {
        if let Some(loose) = self.pace.shapes_once(|shapes| loose(self.stock, &self.target.coordinates, shapes)) {
            (self.progress)(Event::Obstacle(&loose));
        }
    }

    /// The logs are emptied first: whichever checkpoint a stop then leaves, it suits them.
    fn new_recorder(&self, tuned: &Tuned) -> Result<DrawRecorder<'_>, Error> {
        let recorder = DrawRecorder::open(self, vec![Vec::new(); self.sampling.chains])?;
        self.write_checkpoint(tuned)?;
        Ok(recorder)
    }

    fn write_checkpoint(&self, tuned: &Tuned) -> Result<(), Error> {
        let Self { stock, target, store, .. } = *self;
        let Some(store) = store else { return Ok(()) };
        let (metric, step_size) = tuned.sampler.tuning();
        let checkpoint = Checkpoint {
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
        };
        store.write_checkpoint(stock, &checkpoint)
    }

    /// Only a run that `is_new` may set its draws aside as warm-up.
    fn rounds<'a>(
        &'a self,
        mut tuned: Tuned,
        mut recorder: DrawRecorder<'a>,
        is_new: bool,
    ) -> Result<Posterior, Error> {
        let chains = self.sampling.chains;
        let stopping = self.sampling.stopping;
        // These three count the draws of each chain. Those from before the last tuning say nothing of it.
        let mut tuned_at = recorder.level();
        let mut length = stopping.first_round();
        let mut expected = stopping.first_guess();
        let mut relearnings = 0;
        loop {
            let made = recorder.level();
            (self.progress)(Event::Round { made: made * chains, expected: expected.max(made) * chains });
            let round_start = Instant::now();
            sample_to(length, &mut tuned.sampler, &mut recorder)?;
            let seconds_per_draw = round_start.elapsed().as_secs_f64() / (recorder.level() - made) as f64;
            if let Some(target) = self.higher_acceptance(&tuned, &recorder, tuned_at) {
                // A run against the clock, or far along, cannot afford to set its draws aside.
                let most_set_aside = if stopping.deadline.is_some() { stopping.first_round() } else { LONGEST_ROUND };
                let keeps_draws = !is_new || recorder.level() > most_set_aside;
                (self.progress)(Event::Retune { target, keeps_draws });
                let is_retuned = self.retune(&mut tuned, target)?;
                if is_retuned && keeps_draws {
                    tuned_at = recorder.level();
                    self.write_checkpoint(&tuned)?;
                } else if is_retuned {
                    tuned.gradients += recorder.steps();
                    recorder = self.new_recorder(&tuned)?;
                    length = stopping.first_round();
                    expected = stopping.first_guess();
                    continue;
                }
            }
            let advice = recorder.draws.advise(self.rule);
            let transitions = recorder.transitions(recorder.draws.per_chain());
            let convergence = Convergence::new(self, &recorder.draws, &transitions, &advice);
            let time_spent = seconds_per_draw * recorder.level() as f64;
            self.tell_of_round(&convergence, time_spent, recorder.steps());
            if let Some(end) = stopping.end(&convergence, &advice.specification) {
                return Ok(self.finish(&tuned, recorder, advice, convergence, end));
            }
            let is_due = relearnings < MOST_RELEARNINGS && recorder.level() >= stopping.first_round() << relearnings;
            if is_new && is_due && mixes_slowly(&convergence) {
                // The draws are kept, since they may be the only sign of another part of the posterior.
                relearnings += 1;
                (self.progress)(Event::Relearn);
                let target = tuned.target_accept;
                if self.retune(&mut tuned, target)? {
                    self.write_checkpoint(&tuned)?;
                }
            }
            let next = stopping.next_round(&convergence, &advice.specification);
            length = recorder.level() + next.draws;
            expected = next.expected_total;
        }
    }

    /// Says how a run stands whose kept draws have taken so many seconds and gradients.
    fn tell_of_round(&self, convergence: &Convergence, seconds: f64, gradients: u64) {
        let growth = convergence.growth_needed();
        let time_left = Duration::try_from_secs_f64((growth - 1.0) * seconds).ok();
        (self.progress)(Event::Judged(convergence, time_left));
        if growth > 1.0 && growth * gradients as f64 > SLOW_GRADIENTS {
            self.tell_of_obstacle();
        }
    }

    /// The next target acceptance, if too many transitions have diverged after each chain's first `tuned_at` draws.
    fn higher_acceptance(&self, tuned: &Tuned, recorder: &DrawRecorder<'_>, tuned_at: usize) -> Option<f64> {
        let recent = |part: fn(&Transitions) -> usize| {
            let total = |draws: usize| recorder.transitions(draws).iter().map(part).sum::<usize>();
            total(recorder.draws.per_chain()).saturating_sub(total(tuned_at))
        };
        let divergences = recent(|chain| chain.divergences);
        let allowed = MAX_DIVERGENT_SHARE * recent(|chain| chain.count) as f64;
        let too_many = divergences >= TELLING_DIVERGENCES && divergences as f64 > allowed;
        let may_retune = self.sampling.target_accept.is_none() && !self.sampling.stopping.is_late();
        if too_many && may_retune {
            TARGET_ACCEPTANCES.into_iter().find(|&next| next > tuned.target_accept)
        } else {
            None
        }
    }

    /// Tunes the sampler to a new target acceptance, and says whether there was time to finish.
    fn retune(&self, tuned: &mut Tuned, target_accept: f64) -> Result<bool, Error> {
        let gradients_before = tuned.sampler.gradients();
        tuned.sampler.retune(target_accept, &Watcher::unlogged(self))?;
        if self.sampling.stopping.is_late() {
            return Ok(false);
        }
        tuned.target_accept = target_accept;
        tuned.gradients += tuned.sampler.gradients() - gradients_before;
        Ok(true)
    }

    /// Adds the advice to the draws, and makes the checks that wait for the end of sampling.
    fn finish(
        &self,
        tuned: &Tuned,
        recorder: DrawRecorder<'_>,
        advice: AdviceDraws,
        mut convergence: Convergence,
        end: End,
    ) -> Posterior {
        let gradients = tuned.gradients + recorder.steps();
        let mut draws = recorder.draws;
        draws.include(&advice, self.stock);
        let mut advice = advice.specification;
        if withholds_status(draws.held_by_bounds(), self.stock) {
            advice.probability_overfished = f64::NAN;
        }
        let have_mixed = convergence.converged;
        convergence.conclude(self, &draws);
        let end = if have_mixed && !convergence.converged && end == End::Converged { End::Mixed } else { end };
        Posterior {
            draws,
            convergence,
            advice,
            end,
            gradients,
            setup_gradients: self.target.gradients + tuned.gradients,
            target_accept: tuned.target_accept,
            thin: self.sampling.thin,
        }
    }
}

/// Whether the draws must more than double, and each is worth little.
fn mixes_slowly(convergence: &Convergence) -> bool {
    convergence.growth_needed() > 2.0 && convergence.min_ess() < SLOW_ESS_SHARE * convergence.draws as f64
}

/// Samples until every chain has `length` draws or time is up, and past that time until each has [`LEAST_DRAWS`].
fn sample_to(length: usize, sampler: &mut Sampler<LogPosterior>, recorder: &mut DrawRecorder<'_>) -> Result<(), Error> {
    recorder.grow(sampler, length, true)?;
    let least = LEAST_DRAWS.min(length);
    if recorder.level() < least {
        sampler.stop_thinning();
        recorder.grow(sampler, least, false)?;
    }
    Ok(())
}
