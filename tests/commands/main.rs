//! Baranov as its users run it. Tests of the reference assessments find them through `BARANOV_CASES`, and are ignored
//! unless asked for.

mod advice;
mod agreement;
mod asap;
mod asap_acceptance;
mod bad_input;
mod diagnostic_invariance;
mod diagnostics;
mod fitting;
mod gradients;
mod harness;
mod judges;
mod limits;
mod manual;
mod movement;
mod observations;
mod pollock;
mod pollock_files;
mod prepare_ages;
mod prepare_series;
mod processes;
mod projections;
mod real_posteriors;
mod released;
mod report;
mod reproduction;
mod resuming;
mod retrospective_bias;
mod rule_settings;
mod run_folder;
mod sampling;
mod scenarios;
mod simulation;
mod slips;
#[cfg(unix)]
mod slurm;
mod ss3_acceptance;
mod ss3_options;
mod ss3_output;
mod starting;
mod storage;
mod studies;
mod tiny;
mod updates;
mod verdicts;
