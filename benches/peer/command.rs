//! Runs other programs.

use std::fs::File;
use std::io::{Read, Seek};
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use serde_json::Value;

/// The exit code of a run of Baranov that has not converged, and has written all its results.
const NOT_CONVERGED: i32 = 3;
/// How often a running program is looked at. Each look takes some tens of microseconds from the cores.
const POLL: Duration = Duration::from_millis(5);

pub struct Finished {
    pub seconds: f64,
    pub status: ExitStatus,
    printed: String,
    complaints: String,
}

impl Finished {
    /// What Baranov printed under `--json`. Panics with its own words if it failed.
    pub fn result(&self) -> Value {
        let has_results = matches!(self.status.code(), Some(0 | NOT_CONVERGED));
        let result = self.any_result().filter(|_| has_results);
        result.unwrap_or_else(|| panic!("Baranov ended with {}:\n{}", self.status, self.last_words()))
    }

    /// As much as a run printed before it was stopped.
    pub fn any_result(&self) -> Option<Value> {
        serde_json::from_str(&self.printed).ok()
    }

    pub fn last_words(&self) -> String {
        const LINES: usize = 10;
        let last = |text: &str| {
            let lines: Vec<&str> = text.lines().collect();
            lines[lines.len().saturating_sub(LINES)..].join("\n")
        };
        format!("{}\n{}", last(&self.printed), last(&self.complaints))
    }
}

pub fn baranov() -> Command {
    Command::new(env!("CARGO_BIN_EXE_baranov"))
}

/// Runs a program to its end, however that goes.
pub fn finish(command: &mut Command) -> Finished {
    Running::start(command).wait()
}

/// Panics with the program's own words if it fails.
pub fn run(command: &mut Command) {
    let finished = finish(command);
    assert!(finished.status.success(), "{command:?} failed:\n{}", finished.last_words());
}

/// A process that is killed when it is dropped, so that none runs beside the next measurement.
pub struct Process(pub Child);

impl Process {
    pub fn start(command: &mut Command) -> Self {
        Self(command.spawn().unwrap_or_else(|error| panic!("{command:?} did not start: {error}")))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Both fail only if the process has ended already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// A program whose output goes to temporary files, so that it never waits for a reader.
pub struct Running {
    process: Process,
    start: Instant,
    printed: File,
    complaints: File,
}

impl Running {
    pub fn start(command: &mut Command) -> Self {
        let printed = tempfile::tempfile().expect("a temporary file is made");
        let complaints = tempfile::tempfile().expect("a temporary file is made");
        command.stdout(printed.try_clone().expect("a file is shared"));
        command.stderr(complaints.try_clone().expect("a file is shared"));
        let start = Instant::now();
        Self { process: Process::start(command), start, printed, complaints }
    }

    pub fn id(&self) -> u32 {
        self.process.0.id()
    }

    /// Waits for the program to end, or for `is_enough` to hold of the time since its start. Returns whether it ended.
    pub fn watch(&mut self, mut is_enough: impl FnMut(Duration) -> bool) -> bool {
        while self.process.0.try_wait().expect("the program can be waited for").is_none() {
            if is_enough(self.start.elapsed()) {
                return false;
            }
            std::thread::sleep(POLL);
        }
        true
    }

    /// As Ctrl-C does, and then by force if the program has not ended within `grace`. It must still be running.
    pub fn interrupt(&mut self, grace: Duration) {
        let deadline = self.start.elapsed() + grace;
        #[cfg(unix)]
        // SAFETY: `kill` touches no memory. The child has not been waited for, so the id is still its own.
        unsafe {
            libc::kill(self.id() as libc::pid_t, libc::SIGINT);
        }
        if !self.watch(|elapsed| elapsed >= deadline) {
            self.process.0.kill().expect("the program can be killed");
        }
    }

    pub fn wait(mut self) -> Finished {
        let status = self.process.0.wait().expect("the program can be waited for");
        let seconds = self.start.elapsed().as_secs_f64();
        Finished { seconds, status, printed: contents(self.printed), complaints: contents(self.complaints) }
    }
}

fn contents(mut file: File) -> String {
    let mut bytes = Vec::new();
    file.rewind().and_then(|()| file.read_to_end(&mut bytes)).expect("the output can be read");
    String::from_utf8_lossy(&bytes).into_owned()
}
