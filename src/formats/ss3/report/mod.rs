//! Reads SS3's results from `Report.sso` or `ss_summary.sso`, of any release of 3.30.
//!
//! Releases differ in their labels and columns, so tables are found by their titles and columns by their names. Any
//! table but the likelihood and the parameters may be absent.

mod curves;
mod estimates;
mod file;
mod likelihood;
mod quantities;
mod text;

pub use curves::{Curve, CurveKind, Group};
pub use estimates::{ReportedParameter, agrees_when_rounded, estimates_for};
pub use file::{Report, find_report, read_report};
pub use quantities::{FitKind, FittedValue, label_in_area, reference_labels};
