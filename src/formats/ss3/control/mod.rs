//! The control file.

mod age_patterns;
mod ageing;
mod biology;
mod blocks;
mod catchability;
mod compositions;
mod deviations;
mod file;
mod fishing;
mod generated;
mod growth;
mod growth_patterns;
mod hermaphroditism;
mod length_patterns;
mod lines;
mod mortality;
mod movement;
mod multipliers;
mod parameters;
mod recruitment;
mod reproduction;
mod retention;
mod selectivity;
mod selectivity_deviations;
mod selectivity_setup;
mod settlement;
mod sizes;
mod slots;
mod splines;
mod tags;
mod variation;
mod weighting;

pub(super) use catchability::DepletionPhase;
use file::Control;
pub(super) use file::read;
