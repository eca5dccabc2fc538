//! Files to a [`Stock`](crate::stock::Stock) and back, one folder for each format.

pub mod native;
mod sources;
pub mod ss3;

pub use sources::{Input, Sources};
