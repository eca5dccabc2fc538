//! The stock's life history, recruitment and movement.

pub mod initial_numbers;
pub mod life_history;
pub mod movement;
pub mod recruitment;
pub mod stock_recruit;
pub mod weight_model;
