//! The data file.

mod ages;
mod bycatch;
mod catches;
mod compositions;
mod discards;
mod file;
mod indices;
mod lengths;
mod mean_sizes;
mod morphs;
mod others;
mod size_frequencies;
mod tags;
mod timing;

pub(super) use file::{Data, Pending, PendingIndex, month_of_short_year, read};
pub(super) use others::Unmodelled;
