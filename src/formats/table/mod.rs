//! Tables as spreadsheets, R and people save them, with the line and column of every fault. `docs/tables.md` is the
//! reference.
//!
//! [`delimited`] and [`workbook`] turn a file into records of text. [`header`] finds the table among them, [`marks`]
//! works out how it writes numbers, and [`long`] widens a table that has a row for each age or length.

mod axis;
mod cell;
mod contents;
mod delimited;
mod header;
mod long;
mod marks;
mod open;
mod record;
mod row;
mod stack;
#[cfg(test)]
pub(super) mod tests;
mod workbook;

pub use axis::Axis;
pub use cell::{guarded, number_text, text_cell};
pub use contents::Table;
pub use header::column_name;
pub use row::Row;
