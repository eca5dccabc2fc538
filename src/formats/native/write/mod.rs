//! A stock to a tree, and the tree to files.

mod build;
mod fleet;
mod layout;
mod model;
mod parameter;
mod population;
mod projection;
mod selectivity;
mod settings;
mod tables;
mod weight_model;

pub use layout::files;
pub(super) use model::tree;
