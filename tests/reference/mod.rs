//! Baranov against the programs that it reads, against independent programs, and against its earlier releases.

pub mod asap;
pub mod asap_acceptance;
mod damage;
pub mod judges;
pub mod pollock;
pub mod pollock_files;
pub mod real_posteriors;
pub mod released;
pub mod released_api;
pub mod reproduction;
pub mod ss3_acceptance;
pub mod ss3_lengths;
pub mod ss3_options;
pub mod ss3_structure;
