//! The pool of threads that a workflow runs on.

use crate::error::Error;

/// Does `work` on so many threads, or else on one for each core.
pub fn on_threads<T: Send>(threads: Option<usize>, work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build();
    pool.map_err(|error| Error::Failure(format!("cannot start threads: {error}")))?.install(work)
}
