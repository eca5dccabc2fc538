//! A section for each step of `diagnose`.

mod against;
mod bayesian;
mod bridge;
mod jitter;
mod peels;
mod profile;
mod refits;
mod retro;
mod skill;
mod steps;
mod trials;

pub use against::against;
pub use bayesian::{by_observation, checks};
pub use bridge::bridge;
pub use steps::{failures, sections};
