//! The commands, numbers and links that the manual shows.

pub mod manual;
