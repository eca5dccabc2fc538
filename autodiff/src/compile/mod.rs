//! Turns a recording into instructions.
//!
//! The [`layout`] gives each value a span, [`forward`] computes the values, and [`backward`] accumulates their
//! [`adjoints`]. The two take turns, in the order that [`passes`] chooses. Most spans are provisional until then, and
//! [`placement`] moves those that are never needed at once into the same [`spare`] space.

mod adjoints;
mod assembler;
mod backward;
mod backward_matrices;
mod forward;
mod layout;
mod passes;
mod placement;
mod rows;
mod seeds;
mod spare;
mod sparse;
mod transposes;

use assembler::Assembler;
use layout::Layout;
pub(crate) use passes::{Compiled, compile};
