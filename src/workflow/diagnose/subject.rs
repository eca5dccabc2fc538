//! The model that is diagnosed, and the run that the results go to.

use std::path::PathBuf;

use super::Request;
use crate::advice::HarvestControlRule;
use crate::diagnose::Base;
use crate::error::Error;
use crate::formats::{Sources, native};
use crate::run::{Destination, Lock, StoredRun, check_page, check_writable};
use crate::stock::{Definition, InputError, Management, Origin, Stock};
use crate::workflow::model::model_or_run;
use crate::workflow::{ManagementOverrides, ModelRequest, Observer, fit};

pub(super) struct Subject {
    pub model: ModelRequest,
    pub sources: Sources,
    pub stock: Stock,
    /// The management settings before the request's or the run's took their place.
    pub management_in_files: Management,
    /// Absent if a new fit is to be written, to `out`.
    pub run: Option<StoredRun>,
    out: Option<PathBuf>,
    lock: Option<Lock>,
}

impl Subject {
    /// Reads and checks everything, and writes nothing.
    pub fn new(request: &Request, observer: &dyn Observer) -> Result<Self, Error> {
        let (path, given_run) = model_or_run(&request.model.path, observer)?;
        let model = ModelRequest { path, overrides: request.model.overrides.clone() };
        // Overrides make another model, whose results do not belong in the run that was given.
        let out = request.out.clone().or(given_run.filter(|_| model.overrides.is_empty()).map(|run| run.path));
        let (definition, sources) = model.read_unchecked(observer)?;
        observer.warn(&sources.warnings);
        let management_in_files = definition.management.clone();

        let existing = out.as_deref().filter(|out| StoredRun::exists(out));
        let lock = existing.map(Lock::sole).transpose()?;
        let run = existing.map(StoredRun::open).transpose()?;
        let stock = match &run {
            Some(run) => matching_stock(run, definition, &request.management)?,
            None => request.management.apply(definition)?,
        };
        HarvestControlRule::new(&stock)?;
        if let Some(run) = &run {
            if request.with_report {
                check_page(&run.report_path())?;
            }
            run.check_diagnostics()?;
            check_writable(&run.path)?;
        } else {
            let destination = Destination { out: out.as_deref(), force: false };
            destination.check(&fit::new_record(&stock, &model, &sources, false), &sources.inputs)?;
        }
        Ok(Self { model, sources, stock, management_in_files, run, out, lock })
    }

    /// The existing run, or else a new run of the base fit, with its lock.
    pub fn into_run(self, base: &Base, observer: &dyn Observer) -> Result<(StoredRun, Lock), Error> {
        let Self { model, sources, stock, run, out, lock, .. } = self;
        if let Some(existing) = run.zip(lock) {
            return Ok(existing);
        }
        let destination = Destination { out: out.as_deref(), force: false };
        let record = fit::new_record(&stock, &model, &sources, false);
        let folder = fit::store(base, destination, record, &sources, observer)?;
        Ok((folder.written()?, folder.into_lock()))
    }
}

/// The stock under the run's harvest rule, if it is otherwise the run's model.
fn matching_stock(
    run: &StoredRun,
    mut definition: Definition,
    management: &ManagementOverrides,
) -> Result<Stock, InputError> {
    let stored = run.stock()?;
    definition.management = stored.management.clone();
    definition.name = stored.name.clone();
    let stock = management.apply(definition)?;
    let origin = Origin::file(&run.path);
    if stock.management != stored.management {
        let problem = origin.error("the run has other settings for its advice than those given");
        return Err(problem.help("leave them out to take the run's, or choose another --out"));
    }
    let files = native::files(&stock);
    let stored_files = native::files(&stored);
    let added = files.iter().find(|file| !stored_files.contains(file));
    let removed = stored_files.iter().find(|file| !files.contains(file));
    match added.or(removed) {
        Some((name, _)) => Err(origin
            .error(format!("the run is of another model: its model/{name} differs"))
            .help("give the run itself as the model, or choose another --out")),
        None => Ok(stock),
    }
}
