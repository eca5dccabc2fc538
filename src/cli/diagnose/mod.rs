//! `baranov diagnose`

mod command;
mod options;

pub use command::run;
pub use options::Arguments;
