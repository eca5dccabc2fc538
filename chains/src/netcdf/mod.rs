//! Draws as a netCDF-4 file in ArviZ's layout, which xarray and R's ncdf4 also read.
//!
//! A file holds [`Group`]s such as `posterior` and `sample_stats`. Each [`Variable`] in them has the dimensions
//! `chain` and `draw`, both numbered from 0, and then any [`Dimension`]s of its own.

mod check;
mod model;
mod reader;
mod sync;
mod writer;

pub use model::{Coordinates, Dimension, Error, Group, Values, Variable};
pub use reader::{read_shape, read_variable};
/// For Baranov's other files. It is not part of the API.
#[doc(hidden)]
pub use sync::sync_if_supported;
pub use writer::{extend, write, write_in_turn};
