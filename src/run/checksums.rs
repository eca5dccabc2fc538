//! The SHA-256 checksums that tie a run's files to its record.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// Runs of release 0.1.0 have none of these.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Checksums {
    /// The checksum of the model and the settings that the run began with. The sampler's state repeats it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) run: Option<String>,
    /// The checksum of each file in `model/`.
    pub(super) model: BTreeMap<String, String>,
    /// The checksum of `mode.json`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) mode: Option<String>,
    /// For each chain, the checksum of the log densities of the draws behind the results. The chain's log and
    /// `posterior.nc` both hold those densities.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) chains: Vec<String>,
}

pub(super) fn hash(bytes: impl AsRef<[u8]>) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// The SHA-256 of the numbers' little-endian bytes.
pub(super) fn hash_numbers(numbers: impl IntoIterator<Item = f64>) -> String {
    hash(numbers.into_iter().flat_map(f64::to_le_bytes).collect::<Vec<u8>>())
}

/// Whether a text file has a checksum. Git and some transfers give it the line ends of Windows, which changes nothing.
pub(super) fn text_matches(path: &Path, sha256: &str) -> bool {
    fs::read_to_string(path).is_ok_and(|text| hash(&text) == sha256 || hash(text.replace("\r\n", "\n")) == sha256)
}
