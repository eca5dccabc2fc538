//! What the files of ASAP and of the pollock model share, as programs written in AD Model Builder.

mod cell;
mod par;
mod reader;

pub(super) use cell::{ANY, Cell, NOT_NEGATIVE, Row};
pub use par::{apply_par, takes_par};
pub(super) use reader::{Read, Reader};
