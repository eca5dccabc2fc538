//! Samples a posterior in rounds, until a goal is reached.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use chains::{Draw, LogWriter, Observer, Sampler, Settings};

use super::convergence::MAX_DIVERGENT_SHARE;
use super::run::RunFolder;
use super::target::LogPosterior;
use super::{Draws, End, Goals, Target, Verdict};
use crate::advice::{Policy, Quantities, Specification};
use crate::error::Error;
use crate::stock::Stock;

/// Unless the user sets one, the target acceptance climbs these steps for as long as too many transitions diverge.
const TARGET_ACCEPTANCES: [f64; 4] = [0.85, 0.93, 0.97, 0.99];
/// Fewer divergences than this say too little about their rate.
const TELLING_DIVERGENCES: usize = 12;
/// A run whose time is up still makes this many draws for each chain, so that it has something to report.
const LEAST_DRAWS: usize = 10;

#[derive(Clone, Debug)]
pub struct Sampling {
    pub chains: usize,
    /// Iterations for each chain.
    pub warmup: usize,
    pub seed: u64,
    pub target_accept: Option<f64>,
    pub goals: Goals,
}

/// What a progress display is told, from any thread.
pub enum Event<'a> {
    /// So many iterations of warm-up begin, over all chains.
    WarmUp(usize),
    /// Too many transitions diverged, so the draws so far become warm-up for this target acceptance.
    Retune(f64),
    /// A round begins, to take the draws of all chains from one count to another.
    Round { from: usize, to: usize },
    /// An iteration has ended.
    Step,
    /// A round has been judged.
    Judged(&'a Verdict),
}

pub struct Posterior {
    /// With the OFL, ABC and sigma of each draw.
    pub draws: Draws,
    pub verdict: Verdict,
    pub advice: Specification,
    pub end: End,
    /// Evaluations by the sampler, warm-up included.
    pub gradients: u64,
    pub target_accept: f64,
}

struct Run<'a> {
    stock: &'a Stock,
    policy: &'a Policy,
    sampling: &'a Sampling,
    quantities: Quantities,
    logs: Vec<PathBuf>,
    dimension: usize,
    progress: &'a (dyn Fn(Event<'_>) + Sync),
}

impl Sampling {
    /// Runs on the current rayon pool, and logs each draw in any `folder` as it is made.
    pub fn run(
        &self,
        stock: &Stock,
        target: &Target,
        policy: &Policy,
        folder: Option<&RunFolder>,
        progress: &(dyn Fn(Event<'_>) + Sync),
    ) -> Result<Posterior, Error> {
        let quantities = Quantities::new(stock, &target.coordinates, target.purpose, policy);
        let logs = (0..self.chains).filter_map(|chain| Some(folder?.log(chain))).collect();
        let dimension = target.coordinates.dimension();
        let run = Run { stock, policy, sampling: self, quantities, logs, dimension, progress };
        let mut acceptances = self.target_accept.as_ref().map_or(&TARGET_ACCEPTANCES[..], std::slice::from_ref);
        let (chains, warmup, seed) = (self.chains, self.warmup, self.seed);
        let settings = Settings { chains, warmup, seed, target_accept: acceptances[0], ..Settings::default() };
        let unlogged = Watcher { run: &run, logs: Vec::new(), keeps_time: true };
        progress(Event::WarmUp(chains * warmup));
        let mut sampler = Sampler::warm_up(target.density.clone(), target.whitening.clone(), &settings, &unlogged)?;
        loop {
            if let Some(posterior) = run.rounds(&mut sampler, acceptances)? {
                return Ok(posterior);
            }
            acceptances = &acceptances[1..];
            progress(Event::Retune(acceptances[0]));
            sampler.retune(acceptances[0], &unlogged)?;
        }
    }
}

impl Run<'_> {
    /// Samples at the first of `acceptances`. Gives nothing if too many transitions diverge and there is another.
    fn rounds(&self, sampler: &mut Sampler<LogPosterior>, acceptances: &[f64]) -> Result<Option<Posterior>, Error> {
        let Sampling { chains, goals, seed, .. } = *self.sampling;
        let mut watcher = Watcher::logging(self)?;
        let mut draws = Draws::new(&self.quantities, chains);
        draws.add(&self.quantities, seed, sampler.extend(LEAST_DRAWS.min(goals.first_round()), &watcher)?);
        watcher.keeps_time = true;
        let mut round = goals.first_round() - draws.per_chain();
        loop {
            (self.progress)(Event::Round { from: draws.total(), to: draws.total() + round * chains });
            draws.add(&self.quantities, seed, sampler.extend(round, &watcher)?);
            watcher.check()?;
            let too_many = draws.divergences() as f64 > MAX_DIVERGENT_SHARE * draws.total() as f64;
            // A run against the clock cannot afford to set a long stretch of draws aside.
            let may_restart =
                goals.deadline.is_none() || (draws.per_chain() == goals.first_round() && !goals.is_late());
            if too_many && draws.divergences() >= TELLING_DIVERGENCES && acceptances.len() > 1 && may_restart {
                return Ok(None);
            }
            let advice = draws.advise(self.policy);
            let verdict = Verdict::new(self.stock, self.policy, &draws, &advice);
            (self.progress)(Event::Judged(&verdict));
            match goals.next_round(&verdict, &advice.specification) {
                Ok(next) => round = next,
                Err(end) => {
                    watcher.finish()?;
                    draws.include(&advice);
                    let (advice, gradients, target_accept) =
                        (advice.specification, sampler.gradients(), acceptances[0]);
                    return Ok(Some(Posterior { draws, verdict, advice, end, gradients, target_accept }));
                }
            }
        }
    }
}

/// Logs draws, reports progress, and stops the chains when time is up or a log cannot be written.
struct Watcher<'a> {
    run: &'a Run<'a>,
    /// Each chain's log, or why it failed.
    logs: Vec<Mutex<Result<LogWriter, String>>>,
    keeps_time: bool,
}

impl<'a> Watcher<'a> {
    fn logging(run: &'a Run<'a>) -> Result<Self, Error> {
        let create = |path: &Path| LogWriter::create(path, run.dimension).map_err(Error::writing(path));
        let logs = run.logs.iter().map(|path| Ok(Mutex::new(Ok(create(path)?)))).collect::<Result<_, Error>>()?;
        Ok(Self { run, logs, keeps_time: false })
    }

    fn check(&self) -> Result<(), Error> {
        let failure = |log: &Mutex<Result<LogWriter, String>>| log.try_lock().ok()?.as_ref().err().cloned();
        self.logs.iter().find_map(failure).map_or(Ok(()), |failure| Err(Error::Failure(failure)))
    }

    fn finish(self) -> Result<(), Error> {
        for (log, path) in self.logs.into_iter().zip(&self.run.logs) {
            let writer = log.into_inner().unwrap_or_else(PoisonError::into_inner).map_err(Error::Failure)?;
            writer.finish().map_err(Error::writing(path))?;
        }
        Ok(())
    }
}

impl Observer for Watcher<'_> {
    fn warmup_step(&self, _: usize) {
        (self.run.progress)(Event::Step);
    }

    fn draw(&self, chain: usize, draw: &Draw) {
        if let Some(mut log) = self.logs.get(chain).map(|log| log.lock().unwrap_or_else(PoisonError::into_inner))
            && let Ok(Err(error)) = log.as_mut().map(|writer| writer.append(draw))
        {
            *log = Err(Error::writing(&self.run.logs[chain])(error).to_string());
        }
        (self.run.progress)(Event::Step);
    }

    fn should_stop(&self) -> bool {
        (self.keeps_time && self.run.sampling.goals.is_late()) || self.check().is_err()
    }
}
