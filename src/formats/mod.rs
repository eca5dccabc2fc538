//! Files to a [`Stock`](crate::stock::Stock) and back, one folder for each format.

pub mod asap;
mod load;
pub mod native;
mod sources;
pub mod ss3;
mod suggestion;
pub mod table;

pub use load::load;
pub use sources::{Input, Sources};
