//! Growth, natural mortality and weight at age.

pub mod growth;
pub mod natural_mortality;
pub mod weight_model;
