//! The stock-recruit curve, and each year's departure from it.

pub mod annual;
pub mod cycle;
pub mod deviations;
pub mod distribution;
pub mod stock_recruit;
