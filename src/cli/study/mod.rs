//! `baranov study`: `command` runs what its `folder` still lacks, here or through `slurm`, and gathers the results.

mod command;
mod folder;
mod real;
mod slurm;

pub use command::{Arguments, run};
