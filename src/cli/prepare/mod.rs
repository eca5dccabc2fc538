//! `baranov prepare`

mod ages;
mod command;
mod options;
mod series;

pub use command::{Arguments, run};
