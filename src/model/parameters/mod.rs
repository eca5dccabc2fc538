//! From the vector that the optimiser or the sampler moves, to each parameter's value in each year.

pub mod by_sex;
pub mod map;
pub mod mirrors;
pub mod recorded;
pub mod reparameterise;
pub mod sum_to_zero;
pub mod time_variation;
pub mod transforms;
pub mod values;
