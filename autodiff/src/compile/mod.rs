//! Turns a recording into instructions: [`layout`] places the values, [`forward`] computes them, and [`backward`]
//! accumulates the adjoints, in the space that [`adjoints`] lends and takes back. Values whose [`lifetimes`] end within
//! the forward pass take turns in the same [`spare`] space.

mod adjoints;
mod assembler;
mod backward;
mod forward;
mod layout;
mod lifetimes;
mod spare;
mod transposes;

pub(crate) use assembler::Assembler;
pub(crate) use backward::backward;
pub(crate) use forward::forward;
pub(crate) use layout::Layout;
