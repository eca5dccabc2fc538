//! The stock at equilibrium, and the fishing rates that the reference points define.

pub mod curves;
pub mod economics;
pub mod equilibrium;
mod fixed_steps;
pub mod relative_f;
pub mod root;
pub mod search;
