//! The progress bar, which shows only on a terminal.

use std::fmt::Write;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

const TICK: Duration = Duration::from_millis(200);
/// Steps between two estimates of how many more steps a budget allows.
const STEPS_PER_ESTIMATE: u64 = 200;

pub struct Bar {
    display: ProgressBar,
    /// Any time at which the run must end.
    deadline: OnceLock<Instant>,
    /// The steps that the task would take with no deadline.
    planned_steps: AtomicU64,
}

impl Bar {
    pub fn new() -> Self {
        let display = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
        if !display.is_hidden() {
            display.enable_steady_tick(TICK);
        }
        Self { display, deadline: OnceLock::new(), planned_steps: AtomicU64::new(0) }
    }

    pub fn is_hidden(&self) -> bool {
        self.display.is_hidden()
    }

    pub fn set_deadline(&self, deadline: Instant) {
        self.deadline.get_or_init(|| deadline);
    }

    /// Shows a spinner, for a task of unknown length.
    pub fn begin(&self, task: &'static str) {
        self.restyle(task, "{elapsed:>4} {prefix} {spinner}");
    }

    pub fn begin_counted(&self, task: &'static str, done: usize, total: usize) {
        self.planned_steps.store(total as u64, Relaxed);
        self.display.set_length(total as u64);
        self.display.set_position(done as u64);
        self.restyle(task, "{elapsed:>4} {prefix} [{bar:10}] {pos}, {left} left{wide_msg}");
        self.display.reset_eta();
    }

    /// Under a budget, the bar ends at the draws that the time allows.
    pub fn step(&self) {
        self.display.inc(1);
        if let Some(deadline) = self.deadline.get()
            && self.display.position().is_multiple_of(STEPS_PER_ESTIMATE)
        {
            let seconds_left = deadline.saturating_duration_since(Instant::now()).as_secs_f64();
            let reachable = self.display.position().saturating_add((self.display.per_sec() * seconds_left) as u64);
            self.display.set_length(self.planned_steps.load(Relaxed).min(reachable));
        }
    }

    pub fn reach(&self, done: usize) {
        self.display.set_position(done as u64);
    }

    /// Sets the text that follows a counted task's bar.
    pub fn set_message(&self, message: String) {
        self.display.set_message(message);
    }

    /// Clears the bar while `write` writes.
    pub fn suspend(&self, write: impl FnOnce()) {
        self.display.suspend(write);
    }

    fn restyle(&self, task: &'static str, template: &str) {
        let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner());
        let deadline = self.deadline.get().copied();
        let time_left = move |state: &ProgressState, text: &mut dyn Write| {
            let budget = deadline.map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()));
            write!(text, "{:#}", HumanDuration(state.eta().min(budget))).unwrap_or(());
        };
        self.display.set_style(style.with_key("left", time_left).progress_chars("=> "));
        self.display.set_prefix(task);
    }
}
