//! The format as a user meets it: files in a folder, read by `load`.

mod areas;
mod corruption;
mod faults;
mod folder;
mod growth_patterns;
mod layers;
mod lengths;
mod observations;
mod round_trip;
mod saved;
