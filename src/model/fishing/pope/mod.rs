//! Pope's (1972) approximation: each season's catch is taken all at once, at its middle.
//!
//! A fishery's apical F is then the share of fully selected fish that it takes. The ceilings on that share, and their
//! constants, are those of Stock Synthesis v3.30.24.2.
//!
//! `plain` states the method in ordinary operations, and `kernel` is its usual case as one fused kernel.

mod kernel;
mod passes;
mod plain;
mod season;
#[cfg(test)]
mod tests;

pub use season::{at_equilibrium, crash_penalty, fish};
