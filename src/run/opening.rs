//! Opens a stored run. Every way to do so checks that its files belong together.

use std::path::Path;

use super::folder::{MODE, MODEL, RECORD, earlier_record, unfinished_replacement};
use super::record::FORMAT_VERSION;
use super::staging::is_half_replaced;
use super::stored::read_json;
use super::{Kind, StoredRun};
use crate::formats::{self, Sources};
use crate::stock::{InputError, Origin};

/// What a path stands for, where either will do.
pub enum ModelOrRun {
    Model,
    /// A folder with a run, and with a model of its own that the run was not made from. The model is meant.
    ModelBesideRun,
    Run(Box<StoredRun>),
}

impl ModelOrRun {
    pub fn at(path: &Path) -> Result<Self, InputError> {
        if !StoredRun::exists(path) && !is_half_replaced(path) {
            return Ok(Self::Model);
        }
        match earlier_record(path) {
            None if formats::holds_model(path) => Ok(Self::Model),
            Some(_) if StoredRun::read(path)?.is_beside_another_model() => Ok(Self::ModelBesideRun),
            _ => Ok(Self::Run(Box::new(StoredRun::open_any(path)?))),
        }
    }
}

impl StoredRun {
    /// A run that has finished.
    pub fn open(path: &Path) -> Result<Self, InputError> {
        Self::open_any(path)?.into_finished()
    }

    pub fn into_finished(self) -> Result<Self, InputError> {
        if self.record.finished {
            return Ok(self);
        }
        let help = if self.record.kind == Kind::Sample { "`baranov resume` finishes it" } else { "fit it again" };
        Err(Origin::file(&self.path).error("the run has not finished, so it has no results").help(help))
    }

    /// A run that may not have finished.
    pub fn open_any(path: &Path) -> Result<Self, InputError> {
        let run = Self::open_without_results(path)?;
        if run.record.finished {
            run.check_results()?;
        }
        Ok(run)
    }

    /// A run whose results are not checked, since they will be written again.
    pub fn open_without_results(path: &Path) -> Result<Self, InputError> {
        let mut run = Self::read(path)?;
        run.check_model()?;
        run.warnings.extend(run.moved_estimate());
        let shown = path.display();
        if run.is_beside_another_model() {
            run.warnings.push(format!(
                "the run in {shown} was not made from the model that is now beside it, so these results are those of \
                 the stored {}; fit or sample {shown} again for the new model's",
                path.join(MODEL).display()
            ));
        }
        if unfinished_replacement(path).is_some() {
            run.warnings.push(format!(
                "a new run has not yet replaced the one in {shown}, so these results are the earlier run's; \
                 `baranov resume` finishes the new one"
            ));
        }
        Ok(run)
    }

    /// The fit whose `mode.json` a file is, if it lies in a run.
    pub(super) fn of_mode_file(file: &Path) -> Result<Option<Self>, InputError> {
        let run = file.parent().filter(|run| file.ends_with(MODE) && earlier_record(run).is_some());
        run.map(Self::open).transpose()
    }

    /// A run with results that this process has just written. Only the model has had time to be changed.
    pub(super) fn with_results(path: &Path, results: &Path) -> Result<Self, InputError> {
        let run = Self { path: path.to_owned(), ..Self::read(results)? };
        run.check_model()?;
        Ok(run)
    }

    /// Reads the run's record, and checks none of its other files.
    pub(super) fn read(path: &Path) -> Result<Self, InputError> {
        let origin = Origin::file(path);
        if is_half_replaced(path) {
            let help = "if no process is writing to it, `baranov resume` puts the rest in place";
            return Err(origin.error("only some of the run's new files are in place").help(help));
        }
        if !Self::exists(path) {
            return Err(origin
                .error(format!("this is not a run: it has no {RECORD}"))
                .help("give a folder that `baranov fit` or `baranov sample` wrote"));
        }
        check_version(path)?;
        let record = read_json(&path.join(RECORD), &mut Sources::default())?;
        Ok(Self { path: path.to_owned(), record, warnings: Vec::new(), results: path.to_owned() })
    }

    /// Whether the folder is also a model, with a file that is not among the run's inputs as they were.
    fn is_beside_another_model(&self) -> bool {
        if !formats::holds_model(&self.path) {
            return false;
        }
        let mut sources = Sources::default();
        let is_readable = formats::load_unchecked(&self.path, &[], &mut sources).is_ok();
        let was_read = |sha256: &String| self.record.inputs.iter().any(|input| input.sha256 == *sha256);
        !is_readable || !sources.inputs.iter().all(|input| was_read(&input.sha256))
    }
}

/// Refuses a folder that holds a run of a newer format.
pub(super) fn check_version(run: &Path) -> Result<(), InputError> {
    let file = run.join(RECORD);
    let record: Option<serde_json::Value> = read_json(&file, &mut Sources::default()).ok();
    match record.and_then(|record| record["format_version"].as_u64()) {
        Some(version) if version > FORMAT_VERSION.into() => Err(Origin::file(&file)
            .key("format_version")
            .error(format!("the run has format {version}, and this Baranov reads up to {FORMAT_VERSION}"))
            .help("use a newer Baranov")),
        _ => Ok(()),
    }
}
