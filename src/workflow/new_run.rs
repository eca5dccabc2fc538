//! Where a fit or a sample is stored, and the last step of writing it.

use std::path::PathBuf;

use super::report;
use crate::error::Error;
use crate::estimate::Mode;
use crate::run::{Destination, Results, RunFolder};

pub struct NewRun {
    /// Without a folder, the run goes to a new `runs/<model>-<n>`.
    pub out: Option<PathBuf>,
    /// Whether it may replace a run that the folder holds.
    pub force: bool,
    /// Whether to write `report.html` and the Bayesian checks.
    pub with_report: bool,
    /// Whether also to write the results in the layouts of the model's source program.
    pub source_output: bool,
}

impl NewRun {
    pub(super) fn destination(&self) -> Destination<'_> {
        Destination { out: self.out.as_deref(), force: self.force }
    }
}

/// Adds any report to a run whose results have been written, and puts them all in place of any earlier ones. A fit
/// gives its `mode`, so that the report need not work out its errors again.
pub(super) fn publish(folder: &mut RunFolder, with_report: bool, mode: Option<&Mode>) -> Result<(), Error> {
    if with_report {
        report::write_run_report(&Results::with_known_mode(folder.written()?, mode)?)?;
    }
    folder.publish()
}
