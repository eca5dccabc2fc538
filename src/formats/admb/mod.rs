//! What the files of Stock Synthesis, of ASAP and of the pollock model share, as programs written in AD Model Builder.

mod cell;
pub(super) mod conversions;
mod par;
mod reader;
pub(super) mod tokens;

pub(super) use cell::{ANY, Cell, NOT_NEGATIVE, Row};
pub use par::{apply_par, takes_par};
pub(super) use reader::Reader;
pub(super) use tokens::Read;
