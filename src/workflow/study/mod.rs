//! Fits models to many simulated replicates, or runs a list of real models.
//!
//! `course` has what the study's `folder` still lacks run on this machine (`local`) or through `slurm`, and then
//! gathers the results. `real` runs a model on its own data.

mod course;
mod folder;
mod local;
mod real;
mod slurm;

pub use course::{Request, run, run_task};
