//! Baranov against its peers, on the real reference assessments, one at a time.
//!
//!     BARANOV_CASES=path/to/cases BARANOV_SS3=path/to/ss3 cargo bench --bench peer -- [PART | CASE]... [OPTION]...
//!
//! `BARANOV_SS3` should name the optimised build of Stock Synthesis (SS3). Without it, SS3's columns are empty. The
//! first three parts share a table, which has a row for each case. The figures that have targets come last. With no
//! part named, all run, and likewise for the cases.
//!
//! | Part | Times |
//! |---|---|
//! | `gradients` | One value and gradient with each instruction set that the processor has, and in SS3 |
//! | `fits` | `fit --no-report`, and SS3's fit with its Hessian |
//! | `samples` | `sample` to convergence. If that fails and an overlay was proposed, then the overlay |
//! | `tmb` | The gradients of hake-2025 and yellowtail-rockfish-2025, against the same models in TMB |
//! | `threads` | The same draws of one case on one thread and on two |
//! | `fleets` | The gradient of a made-up stock with 2 fleets and with 20 |
//!
//! | Option | Effect |
//! |---|---|
//! | `--ss3-limit TIME` | Stops each of SS3's fits after a time, as in `90s`, and marks the lower bound with `>` |
//! | `--sample-limit TIME` | Interrupts each run of `sample` after a time. The default is `5m` |
//! | `--overlay-at-once` | Leaves the unedited model as soon as an overlay is proposed |
//! | `--no-report` | Samples without the report |
//! | `--threads-case CASE` | The case for `threads`. The default is big-skate-2019 |
//! | `--threads-draws N` | The draws of each chain for `threads`. The default is 500 |
//!
//! Nothing is timed against a peer that gives another answer, though a fit may end lower than SS3's. A part that fails
//! says why, and the rest go on. The exit code is then 1.

mod against_tmb;
mod arguments;
mod cases;
mod command;
mod fits;
mod gradients;
#[path = "../growth/gradient.rs"]
#[expect(dead_code, reason = "only the time is wanted here")]
mod growth_gradient;
#[path = "../growth/model.rs"]
mod growth_model;
#[path = "../process/memory.rs"]
mod memory;
mod samples;
mod scaling;
mod ss3;
mod table;
mod targets;
mod tmb;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::process::ExitCode;

use arguments::{Arguments, Part};
use cases::Case;
use clap::Parser;
use ss3::Ss3;
use table::Row;

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let Some(folder) = std::env::var_os("BARANOV_CASES") else {
        println!("Skipped: set BARANOV_CASES to the folder of reference assessments");
        return ExitCode::SUCCESS;
    };
    let all_cases = Case::all(Path::new(&folder));
    let cases: Vec<&Case> = all_cases.iter().filter(|case| arguments.has_case(case.name)).collect();
    let ss3 = std::env::var_os("BARANOV_SS3").map(|executable| Ss3::new(Path::new(&executable)));
    let mut session = Session { arguments: &arguments, failures: Vec::new() };
    let mut figures = targets::Figures::default();

    if [Part::Gradients, Part::Fits, Part::Samples].into_iter().any(|part| arguments.has_part(part)) {
        table::print_headings();
        for case in &cases {
            let row = session.row(case, ss3.as_ref());
            row.print();
            figures.rows.push(row);
        }
    }
    for case in &cases {
        let Some(name) = case.tmb_model else { continue };
        figures.tmb.extend(session.attempt(Part::Tmb, case.name, || against_tmb::compare(case, name)));
    }
    let case = all_cases.iter().find(|case| case.name == arguments.threads_case).expect("the name was checked");
    figures.threads = session.attempt(Part::Threads, case.name, || scaling::threads(case, arguments.threads_draws));
    figures.fleets = session.attempt(Part::Fleets, "a made-up stock", scaling::fleets);

    figures.print();
    for failure in &session.failures {
        println!("Failed: {failure}");
    }
    ExitCode::from(u8::from(!session.failures.is_empty()))
}

struct Session<'a> {
    arguments: &'a Arguments,
    failures: Vec<String>,
}

impl Session<'_> {
    fn row<'c>(&mut self, case: &'c Case, ss3: Option<&Ss3>) -> Row<'c> {
        let arguments = self.arguments;
        let gradient = self.attempt(Part::Gradients, case.name, || gradients::measure(case, ss3));
        let known_pace = gradient.as_ref().and_then(|gradient| gradient.ss3);
        let ss3_fit =
            ss3.and_then(|ss3| self.attempt(Part::Fits, case.name, || ss3.fit(case, arguments.ss3_limit, known_pace)));
        let fit = self.attempt(Part::Fits, case.name, || fits::measure(case));
        let samples = self.attempt(Part::Samples, case.name, || samples::measure(case, arguments));
        Row { case, gradient, fit, ss3_fit, samples }
    }

    /// Gives nothing if the part was not asked for, or if it panics.
    fn attempt<T>(&mut self, part: Part, subject: &str, measure: impl FnOnce() -> T) -> Option<T> {
        if !self.arguments.has_part(part) {
            return None;
        }
        let outcome = catch_unwind(AssertUnwindSafe(measure));
        if let Err(panic) = &outcome {
            let reason = panic.downcast_ref::<String>().and_then(|message| message.lines().next());
            self.failures.push(format!("{} of {subject}. {}", part.name(), reason.unwrap_or_default()));
        }
        outcome.ok()
    }
}
