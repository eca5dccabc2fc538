//! Shows a workflow's notes, warnings and progress on standard error, and its result on standard output.

use std::collections::BTreeSet;
use std::io::{ErrorKind, Write};
use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

use indicatif::HumanDuration;

use super::interruption;
use super::progress::Bar;
use crate::error::Error;
use crate::estimate::Event;
use crate::report::command::Output;
use crate::workflow::{Observer, Progress, folded};

/// Where no bar shows, a longer wait for convergence is told in a note.
const LONG_WAIT: Duration = Duration::from_secs(60);

/// The command line's observer. Dropping it clears the progress bar.
#[derive(Default)]
pub struct Terminal {
    /// Made when the first progress is reported, so that a quick command never draws one.
    bar: OnceLock<Bar>,
    printed_warnings: Mutex<BTreeSet<String>>,
}

/// Writes a labelled message to standard error. If that is closed, there is nowhere left to complain.
pub fn print_message(label: &str, message: &str) {
    drop(writeln!(std::io::stderr(), "{label}: {message}"));
}

/// Writes a command's result to standard output.
pub fn print_output(output: &Output, json: bool) -> Result<(), Error> {
    let mut stdout = std::io::stdout().lock();
    let written = if json { writeln!(stdout, "{:#}", output.json) } else { stdout.write_all(output.text.as_bytes()) };
    match written.and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Error::Failure(format!("cannot print: {error}"))),
        _ => Ok(()),
    }
}

impl Terminal {
    fn print(&self, label: &str, message: &str) {
        match self.bar.get() {
            Some(bar) => bar.suspend(|| print_message(label, message)),
            None => print_message(label, message),
        }
    }

    fn show_sampler(&self, bar: &Bar, event: Event<'_>) {
        match event {
            Event::WarmUp(iterations) => bar.begin_counted("warming up", 0, iterations),
            Event::Round { made, expected } => bar.begin_counted("sampling", made, expected),
            Event::Step => bar.step(),
            Event::Slow(reason) => self.warn_of_event(&format!("sampling is slow: {reason}")),
            Event::Retune { target, keeps_draws } => {
                let action = if keeps_draws { "going on" } else { "starting again" };
                self.note(&format!("over 1% of transitions diverged; {action} at a target acceptance of {target}"));
                bar.set_message(String::new());
                bar.begin("retuning");
            }
            Event::Relearn => {
                self.note("the chains mix slowly; going on with a metric that is learned from their draws");
                bar.set_message(String::new());
                bar.begin("retuning");
            }
            Event::Obstacle(_) => {}
            Event::Judged(convergence, time_left) => {
                let outlook = time_left.map(|time| format!(", converged in about {:#}", HumanDuration(time)));
                bar.set_message(format!(
                    "{}, ESS {:.0}, {} divergent, R-hat {:.3}",
                    outlook.unwrap_or_default(),
                    convergence.min_ess(),
                    convergence.divergences,
                    convergence.max_rhat
                ));
                if let Some(time) = time_left.filter(|&time| time > LONG_WAIT && bar.is_hidden()) {
                    self.note(&format!("at this pace, converging will take about {} more", HumanDuration(time)));
                }
            }
        }
    }
}

impl Observer for Terminal {
    fn note(&self, message: &str) {
        self.print("note", message);
    }

    fn warn(&self, warnings: &[String]) {
        let mut printed = self.printed_warnings.lock().unwrap_or_else(PoisonError::into_inner);
        for warning in folded(warnings) {
            if printed.insert(warning.clone()) {
                self.print("warning", &warning);
            }
        }
    }

    fn warn_of_event(&self, warning: &str) {
        self.print("warning", warning);
    }

    fn progress(&self, progress: Progress<'_>) {
        let bar = self.bar.get_or_init(Bar::new);
        match progress {
            Progress::Task(name) => bar.begin(name),
            Progress::CountedTask { name, done, total } => bar.begin_counted(name, done, total),
            Progress::Step => bar.step(),
            Progress::Reached(done) => bar.reach(done),
            Progress::Deadline(deadline) => bar.set_deadline(deadline),
            Progress::Sampler(event) => self.show_sampler(bar, event),
        }
    }

    fn cancellation(&self) -> Option<&'static AtomicBool> {
        interruption::catch()
    }
}
