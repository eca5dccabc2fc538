//! The command line: arguments, progress and exit codes, with one file for each command.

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
mod files;
mod fit;
mod init;
mod interruption;
mod options;
mod output;
mod par;
mod prepare;
mod prior;
mod progress;
mod report;
mod restate;
mod resume;
mod rule_options;
mod sample;
mod simulate;
mod sitting;
mod stopping;
mod study;

pub use dispatch::main;
