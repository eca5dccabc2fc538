//! The command line: arguments, progress and exit codes, with one file for each command.
//!
//! A command turns its arguments into a request, hands that to its `workflow`, and has `report::command` lay out the
//! result. `terminal` shows what the workflow says on the way.

mod advise;
mod bootstrap;
mod bridge;
mod buffer;
mod check;
mod completions;
mod convert;
mod diagnose;
mod dispatch;
mod draws;
mod evaluate;
mod fit;
mod init;
mod interruption;
mod options;
mod prepare;
mod prior;
mod progress;
mod report;
mod restate;
mod resume;
mod rule_options;
mod sample;
mod simulate;
mod stopping;
mod study;
mod terminal;

pub use dispatch::main;
