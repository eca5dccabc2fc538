//! All draws through the coming years together, under each stream of catches.

pub mod catch_stream;
pub mod draw_history;
pub mod projection_step;
pub mod rows;
pub mod stochastic_projection;
mod year_conditions;
