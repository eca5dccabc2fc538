//! Changes of the sampler's coordinates that leave the posterior as it is, and make it easier to sample.
//!
//! `choice` picks the changes that suit a stock, `reparameterisation` stores that choice with a run, and
//! `description` names and orders the coordinates. Each other file is one change.

pub mod catch_gap;
pub mod centred_recruitment;
mod choice;
mod description;
pub mod linear_combination;
pub mod r0_tail;
pub mod reparameterisation;
pub mod selectivity_levels;
