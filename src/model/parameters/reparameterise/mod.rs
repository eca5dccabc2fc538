//! Changes of the sampler's coordinates that leave the posterior as it is, and make it easier to sample.

pub mod catch_gap;
pub mod centred_recruitment;
pub mod linear_combination;
pub mod r0_tail;
pub mod reparameterisation;
pub mod selectivity_levels;
