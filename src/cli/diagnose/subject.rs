//! The model that is diagnosed, and the run that the results go to.

use std::path::PathBuf;

use super::options::Common;
use crate::advice::HarvestControlRule;
use crate::cli::fit;
use crate::cli::options::{ModelOptions, model_or_run};
use crate::cli::output::warn;
use crate::cli::rule_options::AdviceOptions;
use crate::diagnose::Base;
use crate::error::Error;
use crate::formats::{Sources, native};
use crate::run::{Destination, Lock, StoredRun, check_page, check_writable};
use crate::stock::{Definition, InputError, Management, Origin, Stock};

pub(super) struct Subject {
    pub model: ModelOptions,
    pub sources: Sources,
    pub stock: Stock,
    /// As the model's files have it, before the options or the run.
    pub own_management: Management,
    /// Absent if a new fit is to be written, to `out`.
    pub run: Option<StoredRun>,
    out: Option<PathBuf>,
    lock: Option<Lock>,
}

impl Subject {
    /// Reads and checks everything, and writes nothing.
    pub fn new(common: &Common, advice: &AdviceOptions) -> Result<Self, Error> {
        let (path, given_run) = model_or_run(&common.model.model)?;
        let model = ModelOptions { model: path, set: common.model.set.clone() };
        let out = common.out.clone().or(given_run.filter(|_| model.set.is_empty()).map(|run| run.path));
        let (definition, sources) = model.read_unchecked()?;
        warn(&sources.warnings);
        let own_management = definition.management.clone();
        let earlier = out.as_deref().filter(|out| StoredRun::exists(out));
        let lock = earlier.map(Lock::sole).transpose()?;
        let run = earlier.map(StoredRun::open).transpose()?;
        let stock = match &run {
            Some(run) => same_as(run, definition, advice)?,
            None => advice.settle(definition)?,
        };
        HarvestControlRule::new(&stock)?;
        if let Some(run) = &run {
            if !common.no_report {
                check_page(&run.report_path())?;
            }
            run.check_diagnostics()?;
            check_writable(&run.path)?;
        } else {
            let destination = Destination { out: out.as_deref(), force: false };
            destination.check(&fit::record(&stock, &model, &sources, false), &sources.inputs)?;
        }
        Ok(Self { model, sources, stock, own_management, run, out, lock })
    }

    /// The run that there is, or a new one of this fit, with its lock.
    pub fn into_run(self, base: &Base) -> Result<(StoredRun, Lock), Error> {
        let Self { model, sources, stock, run, out, lock, .. } = self;
        if let Some(held) = run.zip(lock) {
            return Ok(held);
        }
        let destination = Destination { out: out.as_deref(), force: false };
        let folder = fit::store(base, destination, fit::record(&stock, &model, &sources, false), &sources)?;
        Ok((folder.written()?, folder.into_lock()))
    }
}

/// The stock under the run's harvest rule, if it is otherwise the run's model.
fn same_as(run: &StoredRun, mut definition: Definition, advice: &AdviceOptions) -> Result<Stock, InputError> {
    let theirs = Stock::new(run.model(None, &[], &mut Sources::default())?)?;
    (definition.management, definition.name) = (theirs.management.clone(), theirs.name.clone());
    let (ours, origin) = (advice.settle(definition)?, Origin::file(&run.path));
    if ours.management != theirs.management {
        let problem = origin.error("the run has other settings for its advice than those given");
        return Err(problem.help("leave them out to take the run's, or choose another --out"));
    }
    let (files, stored) = (native::files(&ours), native::files(&theirs));
    match files.iter().find(|file| !stored.contains(file)).or(stored.iter().find(|file| !files.contains(file))) {
        Some((name, _)) => Err(origin
            .error(format!("the run is of another model: its model/{name} differs"))
            .help("give the run itself as the model, or choose another --out")),
        None => Ok(ours),
    }
}
