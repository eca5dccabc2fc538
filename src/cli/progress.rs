//! The progress bar, which shows only on a terminal.

use std::fmt::Write;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

use super::output::tell;
use crate::estimate::Event;

/// With any time at which the run must end, and the steps that it would otherwise take.
pub struct Progress(ProgressBar, Option<Instant>, AtomicU64);

impl Progress {
    pub fn new(stage: &'static str) -> Self {
        let progress = Self(ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear), None, 0.into());
        progress.stage(stage);
        if !progress.0.is_hidden() {
            progress.0.enable_steady_tick(Duration::from_millis(200));
        }
        progress
    }

    pub fn until(self, deadline: Option<Instant>) -> Self {
        Self(self.0, deadline, self.2)
    }

    /// A stage whose length is not known.
    pub fn stage(&self, name: &'static str) {
        self.restyle(name, "{elapsed:>4} {prefix} {spinner}");
    }

    pub fn count(&self, name: &'static str, from: usize, to: usize) {
        self.2.store(to as u64, Relaxed);
        self.0.set_length(to as u64);
        self.0.set_position(from as u64);
        self.restyle(name, "{elapsed:>4} {prefix} [{bar:10}] {pos}, {left} left{wide_msg}");
        self.0.reset_eta();
    }

    /// Under a budget, the bar ends at the draws that the time allows.
    pub fn step(&self) {
        /// Steps between two such estimates.
        const PERIOD: u64 = 200;
        self.0.inc(1);
        if let Some(deadline) = self.1.filter(|_| self.0.position().is_multiple_of(PERIOD)) {
            let more = self.0.per_sec() * deadline.saturating_duration_since(Instant::now()).as_secs_f64();
            self.0.set_length(self.2.load(Relaxed).min(self.0.position().saturating_add(more as u64)));
        }
    }

    pub fn reach(&self, position: usize) {
        self.0.set_position(position as u64);
    }

    /// Clears the bar while `write` writes.
    pub fn suspend(&self, write: impl FnOnce()) {
        self.0.suspend(write);
    }

    fn restyle(&self, name: &'static str, template: &str) {
        let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner());
        let deadline = self.1;
        let left = move |state: &ProgressState, text: &mut dyn Write| {
            let budget = deadline.map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()));
            write!(text, "{:#}", HumanDuration(state.eta().min(budget))).unwrap_or(());
        };
        self.0.set_style(style.with_key("left", left).progress_chars("=> "));
        self.0.set_prefix(name);
    }

    pub fn show(&self, event: Event<'_>) {
        match event {
            Event::WarmUp(iterations) => self.count("warming up", 0, iterations),
            Event::Round { made, expected } => self.count("sampling", made, expected),
            Event::Step => self.step(),
            Event::Slow(reason) => self.0.suspend(|| tell("warning", &format!("sampling is slow: {reason}"))),
            Event::Retune { target, keeps_draws } => {
                let what = if keeps_draws { "going on" } else { "starting again" };
                let message = format!("over 1% of transitions diverged; {what} at a target acceptance of {target}");
                self.0.suspend(|| tell("note", &message));
                self.0.set_message("");
                self.stage("retuning");
            }
            Event::Judged(verdict) => self.0.set_message(format!(
                ", ESS {:.0}, {} divergent, R-hat {:.3}",
                verdict.min_ess(),
                verdict.divergences,
                verdict.max_rhat
            )),
        }
    }
}
