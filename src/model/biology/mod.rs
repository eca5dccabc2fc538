//! Growth, natural mortality and weight at age.

pub mod fecundity;
pub mod growth;
pub mod lorenzen;
pub mod natural_mortality;
pub mod weight_model;
