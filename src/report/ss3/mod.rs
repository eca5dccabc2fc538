//! Files in the layouts of Stock Synthesis (SS3), for the scripts that read them and for SS3 itself.

mod biomass_ratio;
mod derived;
mod labels;
mod par;
mod places;
mod posteriors;

pub use derived::derived_columns;
pub use par::{check_par, par};
pub use posteriors::{Column, Columns, parameter_columns, write_columns};
