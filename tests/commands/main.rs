//! Baranov as its users run it. Tests of the reference assessments find them through `BARANOV_CASES`, and are ignored
//! unless asked for.

mod advice;
mod asap;
mod bad_input;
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
mod run_folder;
mod sampling;
mod scenarios;
mod simulation;
#[cfg(unix)]
mod slurm;
mod ss3_options;
mod ss3_output;
mod starting;
mod studies;
mod tiny;
mod updates;
