//! A section for each step of `diagnose`.

mod bayesian;
mod jitter;
mod profile;
mod refits;
mod retro;
mod skill;
mod steps;
mod trials;

pub use bayesian::{by_observation, checks};
pub use steps::{failures, sections};
