//! Files to a [`Stock`](crate::stock::Stock) and back, one folder for each format.

pub mod admb;
pub mod asap;
mod load;
pub mod native;
mod past_catches;
mod pollock;
pub mod replicates;
mod sources;
pub mod ss3;
mod suggestion;
pub mod table;

pub use load::{holds_model, load, load_scenario, load_unchecked};
pub use past_catches::catch_ratios;
pub use sources::{Input, Sources};
pub use suggestion::unknown;
