//! What the command line and the library share.

mod warnings;

pub use warnings::{Effect, Warnings, folded};
