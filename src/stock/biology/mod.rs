//! The stock's life history, recruitment and movement.

pub mod bias_adjustment;
pub mod by_sex;
mod changes;
pub mod growth;
pub mod growth_patterns;
pub mod hermaphroditism;
pub mod initial_numbers;
pub mod life_history;
pub mod maturity;
pub mod migration;
pub mod movement;
pub mod natural_mortality;
pub mod recruit_distribution;
pub mod recruitment;
pub mod reproduction;
pub mod stock_recruit;
pub mod weight_at_length;
pub mod weight_model;
