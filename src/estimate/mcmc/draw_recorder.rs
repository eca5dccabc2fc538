//! The draws of a run as they are made: logged at once, kept level across chains, and turned into quantities.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use chains::{Draw, LogWriter, Observer, Sampler, Shape};

use super::rounds::Run;
use super::target::LogPosterior;
use super::transitions::{TransitionHistory, Transitions};
use super::{Draws, Event};
use crate::error::Error;

/// Chains that share a thread take turns of about this long, so that a stop finds them nearly level.
const TURN: Duration = Duration::from_millis(500);
const FIRST_TURN_DRAWS: usize = 16;
/// Quantities are worked out when every chain has so many draws waiting.
const BATCH: usize = 500;

pub(super) struct DrawRecorder<'a> {
    /// The draws whose quantities are worked out, of which every chain has the same number.
    pub draws: Draws,
    /// Each chain's draws whose quantities are not yet worked out.
    waiting: Vec<Vec<Draw>>,
    watcher: Watcher<'a>,
    /// How many draws each chain makes in its next turn.
    turn: usize,
}

impl<'a> DrawRecorder<'a> {
    /// After the draws that each chain's log already holds. With none, any log is started again.
    pub fn open(run: &'a Run<'a>, logged: Vec<Vec<Draw>>) -> Result<Self, Error> {
        let mut logs = Vec::new();
        if let Some(store) = run.store {
            for (chain, kept) in logged.iter().enumerate() {
                let path = store.log(chain);
                let writer = LogWriter::reopen(&path, run.target.coordinates.dimension(), kept);
                logs.push(Mutex::new(Ok(writer.map_err(Error::writing(&path))?)));
            }
        }
        let mut watcher = Watcher { run, logs, transition_logs: Vec::new(), histories: Vec::new(), keeps_time: true };
        for (chain, kept) in logged.iter().enumerate() {
            watcher.resume_history(chain, kept)?;
        }
        let draws = Draws::new(&run.quantities, logged.len(), run.store.map(|store| store.scratch_folder()));
        Ok(Self { draws, waiting: logged, watcher, turn: FIRST_TURN_DRAWS })
    }

    /// The count of draws that every chain has.
    pub fn level(&self) -> usize {
        self.draws.per_chain() + self.waiting.iter().map(Vec::len).min().unwrap_or(0)
    }

    /// For each chain, the totals of the transitions that made its first so many draws.
    pub fn transitions(&self, draws: usize) -> Vec<Transitions> {
        self.watcher.histories.iter().map(|history| locked(history).after(draws)).collect()
    }

    /// The leapfrog steps behind all the draws.
    pub fn steps(&self) -> u64 {
        self.draws.transitions().chain(self.waiting.iter().flatten()).map(|draw| u64::from(draw.n_steps)).sum()
    }

    /// Samples until every chain has `length` draws or, if it `keeps_time`, until time is up. All are then on the disk.
    pub fn grow(&mut self, sampler: &mut Sampler<LogPosterior>, length: usize, keeps_time: bool) -> Result<(), Error> {
        self.watcher.keeps_time = keeps_time;
        while self.level() < length && !self.watcher.should_stop() {
            let wanted = length.min(self.level() + self.turn) - self.draws.per_chain();
            let start = Instant::now();
            let counts: Vec<usize> = self.waiting.iter().map(|waiting| wanted.saturating_sub(waiting.len())).collect();
            let made = sampler.extend_each(&counts, &self.watcher)?;
            for (waiting, new) in self.waiting.iter_mut().zip(made) {
                waiting.extend(new);
            }
            if start.elapsed() < TURN {
                self.turn = BATCH.min(2 * self.turn);
            }
            if self.level() >= self.draws.per_chain() + BATCH {
                self.settle()?;
            }
        }
        self.settle()
    }

    /// Forces the logs onto the disk, and works out the quantities of the draws that every chain has.
    fn settle(&mut self) -> Result<(), Error> {
        for log in self.watcher.logs.iter().chain(&self.watcher.transition_logs) {
            write(log, LogWriter::sync);
        }
        self.watcher.check()?;
        let run = self.watcher.run;
        let count = self.level() - self.draws.per_chain();
        self.draws.add(&run.quantities, run.sampling.seed, &mut self.waiting, count);
        Ok(())
    }
}

/// A log, or why it failed.
type Log = Mutex<Result<LogWriter, String>>;

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn write(log: &Log, work: impl FnOnce(&mut LogWriter) -> Result<(), chains::LogError>) {
    let mut log = locked(log);
    if let Ok(Err(error)) = log.as_mut().map(work) {
        *log = Err(error.to_string());
    }
}

/// Logs draws, reports progress, and stops the chains when time is up or a log cannot be written.
pub(super) struct Watcher<'a> {
    run: &'a Run<'a>,
    /// The log of each chain's draws.
    logs: Vec<Log>,
    /// By chain. Only a thinned run logs its transitions, since otherwise the draws are the transitions.
    transition_logs: Vec<Log>,
    histories: Vec<Mutex<TransitionHistory>>,
    keeps_time: bool,
}

impl<'a> Watcher<'a> {
    /// For warm-up.
    pub fn unlogged(run: &'a Run<'a>) -> Self {
        Self { run, logs: Vec::new(), transition_logs: Vec::new(), histories: Vec::new(), keeps_time: true }
    }

    /// Takes up the next chain's totals of its transitions after its `kept` draws, and writes its log again to match.
    fn resume_history(&mut self, chain: usize, kept: &[Draw]) -> Result<(), Error> {
        let sampling = self.run.sampling;
        let path =
            self.run.store.filter(|_| sampling.thin > 1).map(|store| store.log(chain).with_extension("transitions"));
        let (logged, _) = path.as_ref().and_then(|path| chains::salvage_log(path).ok()).unwrap_or_default();
        let history = TransitionHistory::resumed(kept, &logged, sampling.max_depth);
        if let Some(path) = path {
            let entries: Vec<Draw> = kept.iter().enumerate().map(|(place, draw)| history.entry(place, draw)).collect();
            let sound = entries.iter().zip(&logged).take_while(|(entry, logged)| entry == logged).count();
            let mut log =
                LogWriter::reopen(&path, Transitions::LEN, &entries[..sound]).map_err(Error::writing(&path))?;
            for entry in &entries[sound..] {
                log.append(entry).map_err(Error::writing(&path))?;
            }
            self.transition_logs.push(Mutex::new(Ok(log)));
        }
        self.histories.push(Mutex::new(history));
        Ok(())
    }

    fn check(&self) -> Result<(), Error> {
        let mut logs = self.logs.iter().chain(&self.transition_logs);
        let failure = logs.find_map(|log| log.try_lock().ok()?.as_ref().err().cloned());
        failure.map_or(Ok(()), |failure| Err(Error::Failure(failure)))
    }
}

impl Observer for Watcher<'_> {
    fn warmup_step(&self, _: usize) {
        (self.run.progress)(Event::Step);
    }

    fn transition(&self, chain: usize, draw: &Draw) {
        if let Some(history) = self.histories.get(chain) {
            locked(history).add(draw, self.run.sampling.max_depth);
        }
        self.run.watch_depth(draw);
    }

    fn adapted(&self, shapes: &[Shape]) {
        self.run.watch_shapes(shapes);
    }

    fn draw(&self, chain: usize, draw: &Draw) {
        if let Some(mut history) = self.histories.get(chain).map(locked) {
            history.keep();
            if let Some(log) = self.transition_logs.get(chain) {
                write(log, |log| log.append(&history.entry(history.draws() - 1, draw)));
            }
        }
        if let Some(log) = self.logs.get(chain) {
            write(log, |log| log.append(draw));
        }
        (self.run.progress)(Event::Step);
    }

    fn should_stop(&self) -> bool {
        (self.keeps_time && self.run.sampling.stopping.is_late()) || self.check().is_err()
    }
}
