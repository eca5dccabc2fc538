//! Writes, renames and removes files on any file system, so that a stop or a full disk never leaves half of one.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::thread::{self, sleep};
use std::time::Duration;

use chains::netcdf::sync_if_supported;

use crate::error::Error;

/// A virus scanner or a backup lets go of a file within these pauses, which come to about three seconds.
const RETRY_PAUSES_MS: [u64; 6] = [50, 100, 200, 400, 800, 1600];
/// `ERROR_SHARING_VIOLATION` and `ERROR_LOCK_VIOLATION`.
const WINDOWS_IN_USE_CODES: [i32; 2] = [32, 33];
const IN_USE: &str = "another program, such as Excel, has it open; close it there, and try again";

/// Writes the whole of a file, or leaves it as it was.
pub fn write_bytes(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Error> {
    write_whole(path, |temporary| fs::write(temporary, contents))
}

/// Has `write` fill a temporary file beside `path`, then syncs it and renames it.
pub(super) fn write_whole<E: Display>(path: &Path, write: impl FnOnce(&Path) -> Result<(), E>) -> Result<(), Error> {
    let temporary = temporary_name(path);
    let folder = folder_of(path);
    let steps = || {
        fs::create_dir_all(folder).map_err(Error::writing(path))?;
        write(&temporary).map_err(Error::writing(path))?;
        let written = File::options().write(true).open(&temporary);
        written.and_then(|file| sync_if_supported(&file)).map_err(Error::writing(path))?;
        rename(&temporary, path)?;
        sync_folder(folder)
    };
    // The first failure is the one to report, whether or not the temporary file can be removed.
    steps().inspect_err(|_| drop(fs::remove_file(&temporary)))
}

/// Far fewer than any system lets a process have open.
const FILES_AT_ONCE: usize = 32;

/// Writes several files, each as safely as [`write_bytes`] does, but waits for the disk for all of them at once. The
/// last file takes its name only when the names of the others are on the disk.
pub(super) fn write_together(files: &[(PathBuf, &str)]) -> Result<(), Error> {
    let Some(((last, _), others)) = files.split_last() else { return Ok(()) };
    let write = |(path, text): &(PathBuf, &str)| {
        fs::create_dir_all(folder_of(path))?;
        let mut file = File::create(temporary_name(path))?;
        file.write_all(text.as_bytes())?;
        sync_if_supported(&file)
    };
    let steps = || {
        for batch in files.chunks(FILES_AT_ONCE) {
            all_at_once(batch, |file| write(file).map_err(Error::writing(&file.0)))?;
        }
        for (path, _) in others {
            rename(&temporary_name(path), path)?;
        }
        let folders: BTreeSet<&Path> = others.iter().map(|(path, _)| folder_of(path)).collect();
        all_at_once(&Vec::from_iter(folders), |folder| sync_folder(folder))?;
        rename(&temporary_name(last), last)?;
        sync_folder(folder_of(last))
    };
    steps().inspect_err(|_| {
        for (path, _) in files {
            // The first failure is the one to report.
            drop(fs::remove_file(temporary_name(path)));
        }
    })
}

/// Gives each item a thread, since the work is mostly waiting, and a file system can serve many syncs in one commit.
/// Returns the failure of the first item that has one.
fn all_at_once<T: Sync>(items: &[T], work: impl Fn(&T) -> Result<(), Error> + Sync) -> Result<(), Error> {
    thread::scope(|scope| {
        let threads: Vec<_> =
            items.iter().map(|item| thread::Builder::new().spawn_scoped(scope, || work(item))).collect();
        for (thread, item) in threads.into_iter().zip(items) {
            match thread {
                Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?,
                // A cluster may limit a job's threads.
                Err(_) => work(item)?,
            }
        }
        Ok(())
    })
}

fn temporary_name(path: &Path) -> PathBuf {
    path.with_added_extension("partial")
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// Replaces any file at `to`.
pub(super) fn rename(from: &Path, to: &Path) -> Result<(), Error> {
    match with_retries(|| fs::rename(from, to)) {
        // A folder of the run may be a link to another disk.
        Err(error) if error.kind() == ErrorKind::CrossesDevices && from.parent() != to.parent() => {
            let copy: &dyn Fn(&Path) -> io::Result<()> = &|temporary| fs::copy(from, temporary).map(drop);
            write_whole(to, copy)?;
            remove(from)
        }
        renamed => renamed.map_err(Error::writing(to)),
    }
}

/// Removes a file, if it is there.
pub(super) fn remove(path: &Path) -> Result<(), Error> {
    unless_absent(with_retries(|| fs::remove_file(path))).map_err(Error::writing(path))
}

/// Removes a folder with all that it holds, if it is there.
pub(super) fn remove_folder(path: &Path) -> Result<(), Error> {
    unless_absent(with_retries(|| fs::remove_dir_all(path))).map_err(Error::writing(path))
}

fn unless_absent(removed: io::Result<()>) -> io::Result<()> {
    removed.or_else(|error| if error.kind() == ErrorKind::NotFound { Ok(()) } else { Err(error) })
}

/// A rename survives a power cut only once its folder is synced. Windows cannot open a folder as a file.
pub(super) fn sync_folder(folder: &Path) -> Result<(), Error> {
    let Ok(opened) = File::open(folder.join(".")) else { return Ok(()) };
    sync_if_supported(&opened).map_err(Error::writing(folder))
}

/// Windows and its shares refuse to replace or remove a file while another program has it open.
fn with_retries(attempt: impl Fn() -> io::Result<()>) -> io::Result<()> {
    // Windows also reports an open file as a denial of access.
    let may_pass =
        |error: &io::Error| is_in_use(error) || (cfg!(windows) && error.kind() == ErrorKind::PermissionDenied);
    let mut pauses = RETRY_PAUSES_MS.into_iter();
    loop {
        match attempt() {
            Err(error) if may_pass(&error) => match pauses.next() {
                Some(pause) => sleep(Duration::from_millis(pause)),
                None => return Err(io::Error::other(format!("{error}\n  help: it seems that {IN_USE}"))),
            },
            done => return done,
        }
    }
}

fn is_in_use(error: &io::Error) -> bool {
    error.kind() == ErrorKind::ResourceBusy
        || (cfg!(windows) && error.raw_os_error().is_some_and(|code| WINDOWS_IN_USE_CODES.contains(&code)))
}

/// Fails if a file could not be put at `path` because of what is there now. Changes nothing.
pub(super) fn check_replaceable(path: &Path) -> Result<(), Error> {
    if path.is_dir() {
        return Err(Error::writing(path)("a folder has that name\n  help: move the folder"));
    }
    match path.is_file().then(|| File::options().write(true).open(path)) {
        Some(Err(error)) if is_in_use(&error) => Err(Error::writing(path)(IN_USE)),
        _ => Ok(()),
    }
}

/// Fails if files cannot be written in `folder`, which need not exist yet. Changes nothing.
pub fn check_writable(folder: &Path) -> Result<(), Error> {
    let attempt = || {
        for ancestor in folder.ancestors() {
            match fs::metadata(ancestor.join(".")) {
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                found => {
                    found?;
                    let mut trial = tempfile::tempfile_in(ancestor.join("."))?;
                    return trial.write_all(b"\n");
                }
            }
        }
        Err(io::Error::from(ErrorKind::NotFound))
    };
    attempt().map_err(|error| {
        Error::writing(folder)(format!(
            "{error}\n  help: use a folder that you can write to, on a disk with free space"
        ))
    })
}

/// The bytes that are free on the disk of a folder, where the system says.
#[cfg(unix)]
#[allow(clippy::useless_conversion, reason = "the widths of the sizes differ between systems")]
pub(super) fn free_bytes(folder: &Path) -> Option<u64> {
    let path = std::ffi::CString::new(folder.as_os_str().as_encoded_bytes()).ok()?;
    let mut disk = std::mem::MaybeUninit::<libc::statvfs>::uninit();
    // SAFETY: the path ends in a NUL, and the call fills `disk` whenever it returns 0.
    let disk = unsafe { (libc::statvfs(path.as_ptr(), disk.as_mut_ptr()) == 0).then(|| disk.assume_init()) }?;
    // Some network file systems give 0 for every size.
    (disk.f_blocks > 0).then(|| u64::from(disk.f_bavail).saturating_mul(u64::from(disk.f_frsize)))
}

#[cfg(not(unix))]
pub(super) fn free_bytes(_: &Path) -> Option<u64> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names_in(folder: &Path) -> BTreeSet<String> {
        folder.read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
    }

    #[test]
    fn files_that_are_written_together_all_arrive_and_leave_nothing_else() {
        let run = tempfile::tempdir().unwrap();
        let files = [("tables/first.csv", "1"), ("tables/second.csv", "2"), ("run.json", "3")];
        write_together(&files.map(|(name, text)| (run.path().join(name), text))).unwrap();
        for (name, text) in files {
            assert_eq!(fs::read_to_string(run.path().join(name)).unwrap(), text);
        }
        assert_eq!(names_in(run.path()), ["run.json".into(), "tables".into()].into());
        assert_eq!(names_in(&run.path().join("tables")).len(), 2);
    }

    #[test]
    fn the_last_file_stays_as_it_was_if_another_cannot_take_its_name() {
        let run = tempfile::tempdir().unwrap();
        let record = run.path().join("run.json");
        fs::write(&record, "earlier").unwrap();
        fs::create_dir(run.path().join("summary.csv")).unwrap();
        assert!(write_together(&[(run.path().join("summary.csv"), "1"), (record.clone(), "later")]).is_err());
        assert_eq!(fs::read_to_string(record).unwrap(), "earlier");
        assert_eq!(names_in(run.path()), ["run.json".into(), "summary.csv".into()].into());
    }
}
