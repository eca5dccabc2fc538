//! Keeps two processes from writing to one run.

use std::fs::{File, TryLockError};
use std::path::Path;

use crate::stock::{InputError, Origin};

const FILE: &str = ".lock";

/// Held until it is dropped or the process ends, however it ends. Where the folder cannot be written to, or its file
/// system has no locks, it holds nothing.
pub struct Lock {
    _file: Option<File>,
}

impl Lock {
    /// The message when another process holds the lock.
    pub const TAKEN: &str = "another process is writing to this run";

    pub fn sole(run: &Path) -> Result<Self, InputError> {
        Self::take(run, File::try_lock)
    }

    /// A lock that several may hold, for writers that keep to files of their own.
    pub fn shared(run: &Path) -> Result<Self, InputError> {
        Self::take(run, File::try_lock_shared)
    }

    fn take(run: &Path, lock: fn(&File) -> Result<(), TryLockError>) -> Result<Self, InputError> {
        let file = File::options().read(true).write(true).create(true).truncate(false).open(run.join(FILE)).ok();
        match file.as_ref().map(lock) {
            Some(Err(TryLockError::WouldBlock)) => {
                Err(Origin::file(run).error(Self::TAKEN).help("wait for it to end, or stop it"))
            }
            _ => Ok(Self { _file: file }),
        }
    }
}
