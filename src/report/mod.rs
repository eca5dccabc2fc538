//! Results for people and for scripts: text for the terminal, JSON, and CSV tables.

pub mod advice;
pub mod description;
mod grid;
pub mod json;
pub mod results;
pub mod scenario;
pub mod ss3;
pub mod summary;
pub mod tables;

pub use grid::{columns, number, percent};
