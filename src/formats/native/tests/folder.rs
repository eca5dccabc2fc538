//! A scratch copy of the model that uses every key.

use std::fs;
use std::path::PathBuf;

use tempfile::TempDir;

use crate::formats::{Sources, load};
use crate::stock::{InputError, Parameter, Stock};

/// The overlay that frees the steepness and catchability of the 2024 sardine assessment, without its `base`.
pub(super) const SARDINE_OVERLAY: &str = r#"
[natural_mortality]
prior = { hamel_cope = { max_age = 8 } }
bounds = [0.1, 2.5]

[steepness]
prior = { beta = { mean = 0.6, sd = 0.15 } }                 # on 0.2 to 1

[catchability.AT_Survey]
prior = { lognormal = { median = 1.0, log_sd = 0.2 } }       # the base period
periods.2015.prior = { lognormal = { median = 0.73, log_sd = 0.2 } }

[management]
rule = "sardine"
category = 2
pstar = 0.40
emsy = 0.163
"#;

pub(super) struct Folder(TempDir);

impl Folder {
    /// With the model in `base/`.
    pub(super) fn new() -> Self {
        Self::with_copy_of("every_key")
    }

    /// With a model in `base/` that uses every key of growth, lengths and discards.
    pub(super) fn with_lengths() -> Self {
        Self::with_copy_of("every_length_key")
    }

    fn with_copy_of(model: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        for file in fs::read_dir(format!("{}/src/formats/native/tests/{model}", env!("CARGO_MANIFEST_DIR"))).unwrap() {
            let file = file.unwrap();
            folder.write(&format!("base/{}", file.file_name().display()), &fs::read_to_string(file.path()).unwrap());
        }
        folder
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(super) fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub(super) fn load(&self, name: &str, overrides: &[&str]) -> Result<(Stock, Sources), InputError> {
        let overrides: Vec<String> = overrides.iter().map(ToString::to_string).collect();
        let mut sources = Sources::default();
        Ok((load(&self.path(name), &overrides, &mut sources)?, sources))
    }
}

pub(super) fn set(overrides: &[&str]) -> Result<(Stock, Sources), InputError> {
    Folder::new().load("base", overrides)
}

pub(super) fn named<'a>(stock: &'a Stock, name: &str) -> &'a Parameter {
    stock.ordered().map(|(_, parameter)| parameter).find(|parameter| parameter.name == name).expect(name)
}

pub(super) fn noted(sources: &Sources, words: &str) -> bool {
    sources.notes.iter().any(|note| note.contains(words))
}
