//! Writes a model with new data, drawn from known true values.

use std::path::{Path, PathBuf};

use super::files::check_empty;
use super::{ModelRequest, Observer};
use crate::error::Error;
use crate::formats::{Sources, native};
use crate::report::command::Simulated;
use crate::run::{StoredRun, write_bytes};
use crate::simulate::{OperatingModel, Values};
use crate::stock::{SimulatedError, Stock};

pub struct Request {
    pub model: ModelRequest,
    /// A new or empty folder.
    pub out: PathBuf,
    pub true_values: TrueValues,
    pub errors: SimulatedError,
    pub seed: u64,
    /// Which of the seed's replicates to make.
    pub replicate: usize,
}

/// Where the operating model's parameter values come from.
pub enum TrueValues {
    StartingValues,
    ParFile(PathBuf),
    Priors,
    /// One of a run's draws, or its mode.
    Run(PathBuf),
}

pub fn run(request: &Request, observer: &dyn Observer) -> Result<Simulated, Error> {
    let par_file = match &request.true_values {
        TrueValues::ParFile(path) => Some(path.as_path()),
        _ => None,
    };
    let stock = request.model.load_at(par_file, observer)?;
    check_empty(&request.out, "--out")?;
    let mut sources = Sources::default();
    let (stock, values) = match &request.true_values {
        TrueValues::Run(path) => Values::of_run(&StoredRun::open(path)?, stock, &mut sources)?,
        TrueValues::Priors => (stock, Values::Prior),
        TrueValues::StartingValues | TrueValues::ParFile(_) => (stock, Values::Given),
    };
    let operating_model = OperatingModel { stock, values, errors: request.errors };
    let replicate = operating_model.replicate(request.seed, request.replicate)?;
    observer.warn(&[sources.warnings, replicate.warnings.clone()].concat());

    let simulated = Simulated { replicate, seed: request.seed, number: request.replicate };
    write_bytes(&request.out.join("truth.json"), format!("{:#}\n", simulated.truth()))?;
    write_model(&request.out.join("truth"), &simulated.replicate.truth)?;
    write_model(&request.out, &simulated.replicate.data)?;
    Ok(simulated)
}

/// The model file goes last, so that a folder that has it is whole.
fn write_model(folder: &Path, stock: &Stock) -> Result<(), Error> {
    for (name, text) in native::files(stock).into_iter().rev() {
        write_bytes(&folder.join(name), text)?;
    }
    Ok(())
}
