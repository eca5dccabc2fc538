//! A stock to a tree, and the tree to files.

mod areas;
mod build;
mod comments;
mod fleet;
mod growth_patterns;
mod layout;
mod length_selectivity;
mod life_history;
mod model;
mod observations;
mod overlay;
mod parameter;
mod population;
mod projection;
mod samples;
mod selectivity;
mod settings;
mod settlement;
mod sizes;
mod sparse;
mod tables;
mod tags;
mod weight_model;

pub use layout::files;
#[cfg(test)]
pub(super) use layout::inline;
pub(super) use model::tree;
pub use overlay::overlay;
