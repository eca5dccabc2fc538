//! A stock to a tree, and the tree to files.

mod build;
mod comments;
mod fleet;
mod layout;
mod model;
mod observations;
mod parameter;
mod population;
mod projection;
mod selectivity;
mod settings;
mod sparse;
mod tables;
mod weight_model;

pub use layout::files;
#[cfg(test)]
pub(super) use layout::inline;
pub(super) use model::tree;
