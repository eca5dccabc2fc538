//! The error that callers see.

use crate::error;

/// Why a model could not be read, fitted or sampled. It displays the message of the command line, with the file, line
/// and field at fault.
///
/// ```
/// let error = baranov::Model::load("examples/simulated", &["sigma_r.fixed=-1"]).unwrap_err();
/// assert!(error.is_bad_input() && error.to_string().contains("sigma_r"));
/// ```
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(pub(super) error::Error);

impl Error {
    /// Whether the model or the settings are at fault, and not the machine or the sampler.
    pub fn is_bad_input(&self) -> bool {
        matches!(self.0, error::Error::Input(_))
    }
}
