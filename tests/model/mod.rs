//! The model's equations, against worked numbers and against properties that every stock must have.

pub mod agreement;
mod bycatch_and_predators;
mod density;
mod discards;
pub mod fitting;
pub mod gradients;
mod growth_patterns;
pub mod movement;
pub mod observations;
pub mod processes;
pub mod projections;
pub mod retrospective_bias;
pub mod sampling;
mod settlement;
mod tags;
pub mod tiny;
