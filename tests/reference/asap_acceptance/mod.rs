//! What ASAP and the pollock model accept, and how it is read.

mod asap_files;
mod par_files;
mod peels;
#[cfg(unix)]
mod pipes;
mod pollock_runs;
