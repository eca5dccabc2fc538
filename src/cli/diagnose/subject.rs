//! The model that is diagnosed, and the run that the results go to.

use std::path::PathBuf;

use super::options::Common;
use crate::advice::Policy;
use crate::cli::fit;
use crate::cli::options::ModelOptions;
use crate::cli::rule_options::AdviceOptions;
use crate::diagnose::Base;
use crate::error::Error;
use crate::estimate::run::{Lock, RunFolder, StoredRun, check_page};
use crate::formats::{Sources, native};
use crate::stock::{Management, Origin, Problem, Stock};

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
    pub fn new(common: &Common, advice: &AdviceOptions) -> Result<Self, Problem> {
        let (given, set) = (&common.model.model, common.model.set.clone());
        let is_run = StoredRun::exists(given);
        let model = ModelOptions { model: if is_run { StoredRun::model_path(given) } else { given.clone() }, set };
        let out = common.out.clone().or_else(|| (is_run && model.set.is_empty()).then(|| given.clone()));
        let (own, sources) = model.load()?;
        let own_management = own.management.clone();
        let lock = out.as_ref().filter(|out| StoredRun::exists(out)).map(|out| Lock::sole(out)).transpose()?;
        let run = out.as_ref().filter(|out| StoredRun::exists(out)).map(|out| StoredRun::open(out)).transpose()?;
        let stock = match &run {
            Some(run) => same_as(run, own, advice)?,
            None => advice.apply(own)?,
        };
        Policy::new(&stock)?;
        run.iter().filter(|_| !common.no_report).try_for_each(|run| check_page(&run.report_path()))?;
        if let (Some(out), None) = (&out, &run) {
            RunFolder::check(out, false, &fit::record(&stock, &model, &sources, false), &sources.inputs)?;
        }
        Ok(Self { model, sources, stock, own_management, run, out, lock })
    }

    /// The run that there is, or a new one of this fit, with its lock.
    pub fn into_run(self, base: &Base) -> Result<(StoredRun, Lock), Error> {
        let Self { model, sources, stock, run, out, lock, .. } = self;
        if let Some(held) = run.zip(lock) {
            return Ok(held);
        }
        let folder = fit::store(base, out.as_deref(), fit::record(&stock, &model, &sources, false), sources)?;
        Ok((StoredRun::open(folder.path())?, folder.into_lock()))
    }
}

/// The stock under the run's harvest rule, if it is otherwise the run's model.
fn same_as(run: &StoredRun, stock: Stock, advice: &AdviceOptions) -> Result<Stock, Problem> {
    let (theirs, mut definition) =
        (Stock::new(run.model(None, &[], &mut Sources::default())?)?, stock.into_definition());
    (definition.management, definition.name) = (theirs.management.clone(), theirs.name.clone());
    let (ours, origin) = (advice.settle(definition)?, Origin::file(&run.path));
    if ours.management != theirs.management {
        let problem = origin.problem("the run has other settings for its advice than those given");
        return Err(problem.help("leave them out to take the run's, or choose another --out"));
    }
    let (files, stored) = (native::files(&ours), native::files(&theirs));
    match files.iter().find(|file| !stored.contains(file)).or(stored.iter().find(|file| !files.contains(file))) {
        Some((name, _)) => Err(origin
            .problem(format!("the run is of another model: its model/{name} differs"))
            .help("give the run itself as the model, or choose another --out")),
        None => Ok(ours),
    }
}
