//! The commands, as users run them.

pub mod advice;
pub mod against;
pub mod areas;
pub mod bad_input;
pub mod convergence;
pub mod data_checks;
pub mod diagnostic_invariance;
pub mod diagnostics;
pub mod length_diagnostics;
pub mod limits;
pub mod prepare_ages;
pub mod prepare_lengths;
pub mod prepare_series;
pub mod report;
pub mod report_lengths;
pub mod resuming;
pub mod rule_settings;
pub mod run_folder;
pub mod scenarios;
pub mod simulation;
#[cfg(unix)]
pub mod slurm;
pub mod ss3_output;
pub mod starting;
pub mod storage;
pub mod studies;
pub mod updates;
