//! Forces a file onto the disk, where its file system can.

use std::fs::File;
use std::io::{self, ErrorKind};

/// The system's codes for a request that the file system does not have, where Rust gives them no kind: `ENOTTY` and
/// `ENOTSUP` on macOS, and `ERROR_INVALID_FUNCTION` and `ERROR_NOT_SUPPORTED` on Windows.
const UNSUPPORTED_CODES: &[i32] = if cfg!(target_vendor = "apple") {
    &[25, 45]
} else if cfg!(windows) {
    &[1, 50]
} else {
    &[]
};

/// Some network shares cannot sync, which is no error. A sync that finds the disk full or faulty is one.
pub fn sync_if_supported(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(error) if is_unsupported(&error) => Ok(()),
        synced => synced,
    }
}

fn is_unsupported(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput)
        || error.raw_os_error().is_some_and(|code| UNSUPPORTED_CODES.contains(&code))
}
