//! The progress bar, which shows only on a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::output::tell;
use crate::estimate::Event;

pub struct Progress(ProgressBar);

impl Progress {
    pub fn new(stage: &'static str) -> Self {
        let progress = Self(ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear));
        progress.stage(stage);
        if !progress.0.is_hidden() {
            progress.0.enable_steady_tick(Duration::from_millis(200));
        }
        progress
    }

    /// A stage whose length is not known.
    pub fn stage(&self, name: &'static str) {
        self.restyle(name, "{elapsed:>4} {prefix} {spinner}");
    }

    fn count(&self, name: &'static str, from: usize, to: usize) {
        self.0.set_length(to as u64);
        self.0.set_position(from as u64);
        self.restyle(name, "{elapsed:>4} {prefix} [{bar:20}] {pos}/{len} {wide_msg}");
    }

    fn restyle(&self, name: &'static str, template: &str) {
        let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner());
        self.0.set_style(style.progress_chars("=> "));
        self.0.set_prefix(name);
    }

    pub fn show(&self, event: Event<'_>) {
        match event {
            Event::WarmUp(iterations) => self.count("warming up", 0, iterations),
            Event::Round { from, to } => self.count("sampling", from, to),
            Event::Step => self.0.inc(1),
            Event::Retune(target) => {
                let message =
                    format!("over 1% of transitions diverged; starting again at a target acceptance of {target}");
                self.0.suspend(|| tell("note", &message));
                self.0.set_message("");
                self.stage("retuning");
            }
            Event::Judged(verdict) => self.0.set_message(format!(
                "R-hat {:.3}, ESS {:.0}, {} divergent",
                verdict.max_rhat,
                verdict.min_ess(),
                verdict.divergences
            )),
        }
    }
}
