//! Turns a recording into instructions: [`layout`] places the values, [`forward`] computes them, and [`backward`]
//! accumulates the adjoints, in the space that [`adjoints`] lends and takes back.

mod adjoints;
mod assembler;
mod backward;
mod forward;
mod layout;

pub(crate) use assembler::Assembler;
pub(crate) use backward::backward;
pub(crate) use forward::forward;
pub(crate) use layout::Layout;
