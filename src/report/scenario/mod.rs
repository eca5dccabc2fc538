//! All that `advise` finds for one scenario: as text, and as CSV files.

mod files;
mod findings;
mod text;

pub use files::{files, index};
pub use findings::{AbcRow, Alternative, Findings, PSTARS};
pub use text::{catch_target, text};
