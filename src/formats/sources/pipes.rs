//! Inputs that are piped in: `/dev/stdin`, the `/dev/fd/63` of `<(command)`, and named pipes.

use std::fs::{File, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError, mpsc};
use std::thread;
use std::time::{Duration, SystemTime};

/// How long a named pipe may go without a writer. A shell opens one at once, however slow its command is.
const WRITER_TIMEOUT: Duration = Duration::from_secs(3);

/// Tells one input from a later one that is given the same descriptor.
#[derive(PartialEq)]
struct Identity {
    path: PathBuf,
    inode: u64,
    /// When a redirected file was last changed. A pipe's time changes as it is written to.
    modified: Option<SystemTime>,
}

/// Whether a path names one of the process's open descriptors.
pub(super) fn is_descriptor(path: &Path) -> bool {
    ["/dev/stdin", "/dev/fd", "/proc/self/fd"].iter().any(|prefix| path.starts_with(prefix))
}

/// A descriptor that has been read is at its end, yet a command may look at its input more than once: for its format,
/// and then for each model that builds on it. So its contents are kept for as long as the process runs.
pub(super) fn read_once(
    path: &Path,
    metadata: &Metadata,
    read: impl FnOnce() -> io::Result<Vec<u8>>,
) -> io::Result<Vec<u8>> {
    static KEPT: Mutex<Vec<(Identity, Vec<u8>)>> = Mutex::new(Vec::new());
    let modified = metadata.modified().ok().filter(|_| metadata.is_file());
    let identity = Identity { path: path.to_owned(), inode: inode(metadata), modified };
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, bytes)) = kept.iter().find(|(known, _)| *known == identity) {
        return Ok(bytes.clone());
    }
    let bytes = read()?;
    kept.push((identity, bytes.clone()));
    Ok(bytes)
}

/// Opening a named pipe blocks until a writer opens it too, which may be never.
pub(super) fn open_named(path: &Path) -> io::Result<File> {
    let (sender, receiver) = mpsc::channel();
    let path = path.to_owned();
    thread::Builder::new().spawn(move || sender.send(File::open(path)))?;
    let idle = |_| io::Error::other("it is not a file, but a pipe to which nothing writes");
    receiver.recv_timeout(WRITER_TIMEOUT).map_err(idle)?
}

#[cfg(unix)]
pub(super) fn is_pipe(metadata: &Metadata) -> bool {
    std::os::unix::fs::FileTypeExt::is_fifo(&metadata.file_type())
}

#[cfg(not(unix))]
pub(super) fn is_pipe(_: &Metadata) -> bool {
    false
}

#[cfg(unix)]
fn inode(metadata: &Metadata) -> u64 {
    std::os::unix::fs::MetadataExt::ino(metadata)
}

#[cfg(not(unix))]
fn inode(_: &Metadata) -> u64 {
    0
}
