//! One module for each thing that a user can ask for. The command line and the library are both thin over these.
//!
//! A workflow takes a typed request, writes any files that it calls for, and returns a typed result. It prints
//! nothing: notes, warnings and progress go to an [`Observer`], which can also cancel sampling. Parallel work runs on
//! rayon's current pool, which [`on_threads`] sets. `warnings` gathers and ranks the warnings of every workflow.

pub mod advise;
pub mod against;
pub mod bootstrap;
pub mod bridge;
pub mod buffer;
pub mod check;
pub mod convert;
pub mod diagnose;
pub mod draws;
pub mod evaluate;
pub mod fit;
pub mod in_memory;
pub mod init;
pub mod prepare;
pub mod prior;
pub mod report;
pub mod restate;
pub mod resume;
pub mod sample;
pub mod simulate;
pub mod study;

mod files;
mod folding;
mod management;
mod model;
mod new_run;
mod observer;
mod proposal;
mod sampling;
mod threads;
mod warnings;

pub use folding::folded;
pub use management::{ManagementOverrides, ManagementUncertainty};
pub use model::ModelRequest;
pub use new_run::NewRun;
pub use observer::{Observer, Progress, Silent};
pub use threads::on_threads;
