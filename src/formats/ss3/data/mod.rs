//! The data file.

mod ages;
mod catches;
mod compositions;
mod file;
mod indices;
mod lengths;
mod others;
mod timing;

pub(super) use file::{Data, PendingIndex, read};
pub(super) use others::Unmodelled;
