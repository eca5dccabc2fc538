//! The data file.

mod ages;
mod catches;
mod file;
mod indices;
mod lengths;
mod timing;

pub(super) use file::{Data, read};
