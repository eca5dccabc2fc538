//! The objective at given parameter values, with no fitting.

use std::path::Path;

use super::{ModelRequest, Observer};
use crate::error::Error;
use crate::estimate::Evaluation;
use crate::stock::Stock;

/// Without a parameter file, the values are the model's starting values.
pub fn run(
    model: &ModelRequest,
    par_file: Option<&Path>,
    observer: &dyn Observer,
) -> Result<(Stock, Evaluation), Error> {
    let stock = model.load_at(par_file, observer)?;
    let evaluation = Evaluation::new(&stock)?;
    observer.warn(&evaluation.warnings);
    Ok((stock, evaluation))
}
