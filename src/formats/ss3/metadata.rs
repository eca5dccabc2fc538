//! What an SS3 model's files say that a stock does not hold.

use std::path::PathBuf;

use super::versions::Change;
use super::{BiomassRatio, Slot};
use crate::stock::Parameters;

/// What it takes to read an SS3 par file, and to write results in SS3's own formats. It is empty for any other model.
#[derive(Clone, Debug, Default)]
pub struct Metadata {
    /// The folder that the model was read from.
    pub folder: Option<PathBuf>,
    /// Every parameter, in the order of the par file.
    pub parameters: Vec<Slot>,
    /// The changes between releases of SS3 that bear on the model.
    pub changes: Vec<Change>,
    /// SS3's number for the basis of `SPRratio`, if the model asks for that ratio.
    pub spr_basis: Option<i32>,
    /// How the model defines `Bratio`.
    pub biomass_ratio: Option<BiomassRatio>,
    /// If the model is the base of a model file, its parameters before the layers above changed them.
    pub base_parameters: Option<Parameters>,
}
