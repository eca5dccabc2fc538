//! From the path that a user gives to a checked stock, whatever its format.

use std::path::{Path, PathBuf};

use super::{Sources, asap, native, pollock, ss3};
use crate::stock::{Definition, InputError, Origin, Stock};

/// Reads and checks a model: a Stock Synthesis folder or its `starter.ss`, an ASAP file, a pollock run folder or its
/// `pm.dat`, a `.toml` file, or a folder with a `model.toml`. Each override is `key=value`, with the keys of a model
/// file, and they apply in order.
pub fn load(model: &Path, overrides: &[String], sources: &mut Sources) -> Result<Stock, InputError> {
    Stock::new(load_unchecked(model, overrides, sources)?)
}

/// Reads a model as [`load`] does, for settings to be added before [`Stock::new`] checks it.
pub fn load_unchecked(model: &Path, overrides: &[String], sources: &mut Sources) -> Result<Definition, InputError> {
    let definition = match Model::find(model, &Origin::default())? {
        Model::Ss3(folder) if overrides.is_empty() => ss3::read(&folder, sources)?,
        Model::Asap(file) if overrides.is_empty() => asap::read(&file, sources)?,
        Model::Pollock(folder) if overrides.is_empty() => pollock::read(&folder, sources)?,
        model => native::definition(&model, overrides, sources)?,
    };
    definition.check_names()?;
    Ok(definition)
}

/// Whether a folder has the file that a model of some format starts from.
pub fn holds_model(folder: &Path) -> bool {
    folder.is_dir() && Model::find(folder, &Origin::default()).is_ok()
}

/// Reads a run's model under a scenario file and overrides, which may change only its advice. It is not yet checked.
pub fn load_scenario(
    model: &Path,
    file: Option<&Path>,
    overrides: &[String],
    sources: &mut Sources,
) -> Result<Definition, InputError> {
    native::scenario(&Model::find(model, &Origin::default())?, file, overrides, sources)
}

/// A model whose format is known.
pub(super) enum Model {
    /// The TOML file.
    Native(PathBuf),
    /// The folder.
    Ss3(PathBuf),
    /// The `.dat` file.
    Asap(PathBuf),
    /// The run folder.
    Pollock(PathBuf),
}

impl Model {
    pub(super) fn find(path: &Path, named_at: &Origin) -> Result<Self, InputError> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let model_file = path.join(native::MODEL_FILE);
        let reason = if !path.exists() {
            "it does not exist"
        } else if model_file.exists() {
            return Ok(Self::Native(model_file));
        } else if path.is_dir() {
            if ss3::is_model(path) {
                return Ok(Self::Ss3(path.to_owned()));
            }
            if path.join(pollock::STARTER).is_file() {
                return Ok(Self::Pollock(path.to_owned()));
            }
            let stored = path.join("model");
            if stored.join(native::MODEL_FILE).exists() {
                let message = format!("cannot read the model {}: the folder holds no model.toml", path.display());
                return Err(named_at
                    .error(message)
                    .help(format!("for the model inside it, give {}", stored.display())));
            }
            "the folder holds no model.toml, starter.ss or pm.dat"
        } else if name.ends_with(".toml") {
            return Ok(Self::Native(path.to_owned()));
        } else if name == "starter.ss" || name == "starter.ss_new" {
            return Ok(Self::Ss3(folder.to_owned()));
        } else if name == pollock::STARTER {
            return Ok(Self::Pollock(folder.to_owned()));
        } else if asap::is_model(path) {
            return Ok(Self::Asap(path.to_owned()));
        } else if Sources::is_stream(path) {
            // A pipe has no extension to go by.
            return Ok(Self::Native(path.to_owned()));
        } else {
            "it is not a .toml file, a .dat file or starter.ss"
        };
        Err(named_at.error(format!("cannot read the model {}: {reason}", path.display())).help(
            "give a Stock Synthesis folder, an ASAP .dat file, a pollock run folder, or a .toml model file or its \
             folder",
        ))
    }
}
