//! Runs on disk: files that do not belong together, folders that are also models, and disks that fail.

mod belonging;
#[cfg(target_os = "linux")]
mod disks;
mod folders;
mod runs;
