//! Baranov's own format: a TOML model file with CSV tables beside it. `docs/model-file.md` is its reference.
//!
//! Every layer (a base model, the file, each `--set`) becomes a tree whose nodes know where they were read. The
//! layers are merged, and one reader turns the result into a definition. The writer builds the same kind of tree from
//! a stock, which is how a model in another format serves as a base. [`keys`] declares each key once,
//! for the reader, the writer and the manual.

pub mod bridge;
mod keys;
mod layers;
mod merge;
mod observations;
mod parameter_paths;
mod parse;
mod read;
mod replaced;
mod section;
pub mod study;
#[cfg(test)]
mod tests;
mod tree;
mod vocabulary;
mod write;

pub(super) use layers::{definition, scenario};
pub use vocabulary::{MODEL_FILE, Word};
pub use write::{files, overlay};
