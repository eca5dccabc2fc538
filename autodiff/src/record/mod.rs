//! Recording: arithmetic on an [`Array`] appends a [`Node`] to its [`Graph`].

mod array;
mod graph;
mod known;
mod node;
mod operators;

pub use array::Array;
pub use graph::Graph;
pub(crate) use known::KnownNodes;
pub(crate) use node::{
    Arguments, Binary, Function, INPUTS, Map, Node, Numbers, Operation, Recording, RowForm, SharedKernel, Spread, View,
};
