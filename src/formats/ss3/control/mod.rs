//! The control file.

mod biology;
mod deviations;
mod file;
mod fishing;
mod parameters;
mod recruitment;
mod selectivity;
mod variation;
mod weighting;

use file::Control;
pub(super) use file::read;
