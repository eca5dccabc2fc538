//! `baranov diagnose`

mod cases;
mod command;
mod options;
mod plan;
mod steps;
mod subject;

pub use command::run;
pub use options::Arguments;
