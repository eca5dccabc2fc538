//! Tests that edit a copy of the small model in `tests/data/ss3-small`.

mod cases;
mod compositions;
mod copy;
mod faults;
mod par;
mod refusals;
mod titles;
mod values;
