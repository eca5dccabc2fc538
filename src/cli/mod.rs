//! The command line: arguments, progress and exit codes, with one file for each command.

mod advise;
mod buffer;
mod check;
mod convert;
mod diagnose;
mod dispatch;
mod evaluate;
mod fit;
mod options;
mod output;
mod prior;
mod progress;
mod report;
mod rule_options;
mod sample;

pub use dispatch::main;
