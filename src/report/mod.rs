//! Results for people and for scripts: text for the terminal, JSON, CSV tables, and the HTML report.

pub mod advice;
pub mod command;
pub mod description;
pub mod diagnostics;
mod figure;
mod grid;
pub mod json;
mod length_description;
pub mod page;
pub mod proposal;
pub mod results;
pub mod scenario;
mod section;
mod shapes;
mod sheet;
pub mod ss3;
mod structure_description;
pub mod study;
pub mod summary;
pub mod tables;

pub use grid::{columns, number, percent};
pub use section::{FileNames, Section};
