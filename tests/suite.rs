//! Baranov as its users run it. Tests of the reference assessments find them through `BARANOV_CASES`, and are ignored
//! unless asked for.

mod cli;
mod docs;
mod model;
mod reference;
mod workspace;
