//! `baranov prepare`

mod ages;
mod command;
mod lengths;
mod options;
mod series;

pub use command::{Arguments, run};
