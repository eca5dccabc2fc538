//! What the sampler needs to go on from its logged draws, and the place that keeps both.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use chains::Whitening;
use serde::{Deserialize, Serialize};

use super::PosteriorMode;
use crate::error::Error;
use crate::model::{ParameterValues, Reparameterisation};
use crate::stock::Stock;

/// Every estimated parameter's natural values, by name.
pub type ModeValues = BTreeMap<String, Vec<f64>>;

pub fn named_values(stock: &Stock, point: &ParameterValues) -> ModeValues {
    stock.estimated().map(|(id, parameter)| (parameter.name.clone(), point.values(id).to_vec())).collect()
}

/// The sampler's state after warm-up. The names of the fields are keys in stored runs.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Checkpoint {
    /// False if time ran out first. The logs then hold a few draws that a resumed run does not keep.
    pub warmed_up: bool,
    pub layout: Reparameterisation,
    /// The name of each of the sampler's coordinates.
    pub coordinates: Vec<String>,
    /// The parameters' values near the mode.
    pub values: ModeValues,
    /// Absent if the run was stored without a search for other modes.
    #[serde(default)]
    pub modes: Option<Vec<PosteriorMode>>,
    /// The normal approximation at the mode.
    pub at_mode: Whitening,
    /// The whitening in use.
    pub metric: Whitening,
    pub step_size: f64,
    pub target_accept: f64,
    /// Where each chain goes on from if its log is empty.
    pub positions: Vec<Vec<f64>>,
    /// The gradients that the search for the mode took.
    pub search_gradients: u64,
    /// The sampler's gradients that gave no kept draw.
    pub warmup_gradients: u64,
}

/// Where a run keeps its chains while they are sampled, so that it can be resumed.
pub trait ChainStore: Sync {
    /// A folder for the values that do not fit in memory.
    fn scratch_folder(&self) -> &Path;

    /// The log of the draws of a chain, counted from 0.
    fn log(&self, chain: usize) -> PathBuf;

    /// Replaces any earlier checkpoint. `stock` is the model that is being sampled.
    fn write_checkpoint(&self, stock: &Stock, checkpoint: &Checkpoint) -> Result<(), Error>;
}
