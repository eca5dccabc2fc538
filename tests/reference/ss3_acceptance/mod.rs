//! What Stock Synthesis accepts is accepted, with a warning that says how it was read, and what it refuses is refused.

mod edits;
mod ending_blocks;
mod old_layouts;
mod par_files;
mod readings;
mod stops;
mod years;
