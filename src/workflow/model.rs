//! Reads the model that a request names.

use std::path::{Path, PathBuf};

use super::{ManagementOverrides, Observer};
use crate::formats::{self, Sources};
use crate::run::{ModelOrRun, StoredRun, stock_at};
use crate::stock::{Definition, InputError, Stock};

/// A model in any format.
#[derive(Clone)]
pub struct ModelRequest {
    pub path: PathBuf,
    /// Each is a `key=value` of the model file.
    pub overrides: Vec<String>,
}

impl ModelRequest {
    /// Reads and checks the model, and leaves its notes and warnings to the caller.
    pub fn read(&self) -> Result<(Stock, Sources), InputError> {
        let mut sources = Sources::default();
        let stock = formats::load(&self.path, &self.overrides, &mut sources)?;
        Ok((stock, sources))
    }

    /// Reads the model without checking it, and says whether there are notes.
    pub(super) fn read_unchecked(&self, observer: &dyn Observer) -> Result<(Definition, Sources), InputError> {
        let mut sources = Sources::default();
        let definition = formats::load_unchecked(&self.path, &self.overrides, &mut sources)?;
        mention_notes(&sources, observer);
        Ok((definition, sources))
    }

    /// Reads the model, and checks it only once `management` is in place, as it would be with `--set`.
    pub(super) fn read_under(
        &self,
        management: &ManagementOverrides,
        observer: &dyn Observer,
    ) -> Result<(Stock, Sources), InputError> {
        let (definition, sources) = self.read_unchecked(observer)?;
        Ok((management.apply(definition)?, sources))
    }

    /// Reads and checks the model, passes on its warnings, and says whether there are notes.
    pub(super) fn load(&self, observer: &dyn Observer) -> Result<(Stock, Sources), InputError> {
        let (stock, sources) = self.read()?;
        observer.warn(&sources.warnings);
        mention_notes(&sources, observer);
        Ok((stock, sources))
    }

    /// Loads the model at the values of a parameter file or, without one, at its starting values.
    pub(super) fn load_at(&self, par_file: Option<&Path>, observer: &dyn Observer) -> Result<Stock, InputError> {
        let (stock, model_sources) = self.load(observer)?;
        let Some(path) = par_file else { return Ok(stock) };
        let mut sources =
            Sources { ss3: model_sources.ss3, par_lengths: model_sources.par_lengths, ..Sources::default() };
        let stock = stock_at(stock, path, &mut sources)?;
        for note in &sources.notes {
            observer.note(note);
        }
        observer.warn(&sources.warnings);
        Ok(stock)
    }
}

/// The model that a path stands for where a run will also do, and the run if the path is one.
pub(super) fn model_or_run(path: &Path, observer: &dyn Observer) -> Result<(PathBuf, Option<StoredRun>), InputError> {
    let stored_model = StoredRun::model_path(path);
    match ModelOrRun::at(path)? {
        ModelOrRun::Model => Ok((path.to_owned(), None)),
        ModelOrRun::ModelBesideRun => {
            observer.note(&format!(
                "{} is read as a model, since the run that it holds was made from other files; that run's model is {}",
                path.display(),
                stored_model.display()
            ));
            Ok((path.to_owned(), None))
        }
        ModelOrRun::Run(run) => {
            if formats::holds_model(path) {
                observer.note(&format!("{} is read as a run, with the options that it was given", path.display()));
            }
            observer.warn(&run.warnings);
            Ok((stored_model, Some(*run)))
        }
    }
}

fn mention_notes(sources: &Sources, observer: &dyn Observer) {
    if !sources.notes.is_empty() {
        let count = sources.notes.len();
        observer.note(&format!("`baranov check` lists what was filled in or has no effect ({count} in all)"));
    }
}
