//! From the draws, or the mode, to the OFL, sigma, the ABC and the catch target.

pub mod annual;
pub mod buffer;
pub mod catch_target;
pub mod monte_carlo;
pub mod sigma;
pub mod specify;
pub mod statistics;
