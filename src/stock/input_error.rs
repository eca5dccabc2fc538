//! A fault in the user's input, with the place where it stands.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Where a value was read.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Origin {
    /// The file, or the command-line option, that held the value.
    pub file: Option<Arc<PathBuf>>,
    /// The line, counted from 1.
    pub line: Option<usize>,
    /// As it should be printed: `column "log_se"`, `key "steepness.bounds"`, `field "start year"`.
    pub field: Option<String>,
}

impl Origin {
    pub fn file(path: impl AsRef<Path>) -> Self {
        Self { file: Some(Arc::new(path.as_ref().to_owned())), line: None, field: None }
    }

    pub fn line(&self, line: usize) -> Self {
        Self { line: Some(line), ..self.clone() }
    }

    pub fn field(&self, name: &str) -> Self {
        self.part("field", name)
    }

    pub fn column(&self, name: &str) -> Self {
        self.part("column", name)
    }

    pub fn key(&self, name: &str) -> Self {
        self.part("key", name)
    }

    fn part(&self, kind: &str, name: &str) -> Self {
        Self { field: Some(format!("{kind} \"{name}\"")), ..self.clone() }
    }

    /// A problem with the value at this place.
    pub fn error(&self, message: impl Into<String>) -> InputError {
        InputError { message: message.into(), origin: self.clone(), help: None, others: Box::default() }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = self.file.as_ref().map(|file| file.display().to_string());
        let line = self.line.map(|line| format!("line {line}"));
        let parts: Vec<String> = [file, line, self.field.clone()].into_iter().flatten().collect();
        formatter.write_str(&parts.join(", "))
    }
}

/// Bad or unsupported input.
#[derive(Clone, Debug, PartialEq)]
pub struct InputError {
    pub message: String,
    pub origin: Origin,
    pub help: Option<Box<str>>,
    /// Further faults of the same input, which are shown after this one.
    pub others: Box<[InputError]>,
}

impl InputError {
    /// A problem that has no place in a file.
    pub fn new(message: impl Into<String>) -> Self {
        Origin::default().error(message)
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into().into()), ..self }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)?;
        if self.origin != Origin::default() {
            write!(formatter, "\n  --> {}", self.origin)?;
        }
        if let Some(help) = &self.help {
            write!(formatter, "\n  help: {help}")?;
        }
        for other in &self.others {
            write!(formatter, "\nerror: {other}")?;
        }
        Ok(())
    }
}

impl std::error::Error for InputError {}
