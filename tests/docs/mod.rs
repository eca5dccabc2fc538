//! The commands, numbers and links that the manual shows.

mod manual;
mod shown_output;
