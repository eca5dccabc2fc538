//! What the files of ASAP and of the pollock model share, as programs written in AD Model Builder.

mod fields;
mod par;

pub(super) use fields::{Cell, Row, Values};
pub use par::{apply_par, takes_par};
