//! Compares a model with a report of Stock Synthesis (SS3), on request or for a run's own report.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::Observer;
use crate::diagnose::{Agreement, Comparison};
use crate::formats::ss3::report::{find_report, read_report};
use crate::formats::{Sources, ss3};
use crate::stock::{InputError, Stock};

/// What to compare a model with.
pub struct Request {
    /// `Report.sso` or `ss_summary.sso`.
    pub report: PathBuf,
    /// The parameters' values, in place of the report's.
    pub par: Option<PathBuf>,
}

pub fn compare(stock: Stock, sources: &Sources, request: &Request) -> Result<Comparison, InputError> {
    Comparison::new(stock, sources, &read_report(&request.report)?, request.par.as_deref())
}

/// The comparison that a run keeps, if the model comes from an SS3 folder that holds a report. It is of that folder as
/// it stands, without the run's overrides. A report that cannot be compared draws only a note.
pub(super) fn for_run(sources: &Sources, observer: &dyn Observer) -> Option<Value> {
    let folder: &Path = sources.ss3.folder.as_ref()?;
    let request = Request { report: find_report(folder)?, par: None };
    let report = request.report.display();
    let mut as_saved = Sources::default();
    let stock = ss3::read(folder, &mut as_saved).and_then(Stock::new);
    match stock.and_then(|stock| compare(stock, &as_saved, &request)) {
        Ok(comparison) => {
            if comparison.verdict != Agreement::Matches {
                observer
                    .note(&format!("Baranov's values differ from those of {report}; `check --against` shows where"));
            }
            Some(json!(comparison))
        }
        Err(error) => {
            observer.note(&format!("the run is not compared with {report}: {}", error.message));
            None
        }
    }
}
