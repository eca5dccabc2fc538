//! Why a command could not finish.

use std::fmt::Display;
use std::path::Path;

use crate::stock::InputError;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The user's input or usage is at fault.
    #[error(transparent)]
    Input(#[from] InputError),
    #[error("{0}")]
    Failure(String),
}

impl Error {
    /// For `map_err`, on a failure to write `path`.
    pub fn writing<E: Display>(path: &Path) -> impl FnOnce(E) -> Self {
        move |error| Self::Failure(format!("cannot write {}: {error}", path.display()))
    }
}

impl From<chains::Error> for Error {
    fn from(error: chains::Error) -> Self {
        Self::Failure(format!("the sampler stopped: {error}"))
    }
}
