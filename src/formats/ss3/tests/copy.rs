//! A copy of the small model whose lines are found by their comments.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::formats::{Sources, ss3};
use crate::stock::{InputError, Parameter, Stock};

pub const STARTER: &str = "starter.ss";
pub const DATA: &str = "data.ss";
pub const CONTROL: &str = "control.ss";
pub const FORECAST: &str = "forecast.ss";
pub const WEIGHTS: &str = "wtatage.ss";
pub const FILES: [&str; 5] = [STARTER, DATA, CONTROL, FORECAST, WEIGHTS];

pub struct Model(TempDir);

impl Model {
    pub fn new() -> Self {
        let model = Self(TempDir::new().unwrap());
        let original = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/ss3-small");
        for file in FILES {
            fs::copy(original.join(file), model.path(file)).unwrap();
        }
        model
    }

    /// Each edit is a file, a comment, and the values that replace those on its line.
    pub fn with(edits: &[(&str, &str, &str)]) -> Self {
        let model = Self::new();
        for (file, comment, values) in edits {
            model.set(file, comment, values);
        }
        model
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.0.path().join(file)
    }

    pub fn text(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap()
    }

    pub fn write(&self, file: &str, text: &str) {
        fs::write(self.path(file), text).unwrap();
    }

    /// Returns the number of the first line that it writes.
    pub fn set(&self, file: &str, comment: &str, values: &str) -> usize {
        let mut lines: Vec<String> = self.text(file).lines().map(String::from).collect();
        let ending = format!(" # {comment}");
        let place = lines.iter().position(|line| line.ends_with(&ending)).expect(comment);
        lines[place] = format!("{values}{ending}");
        self.write(file, &lines.join("\n"));
        place + 1
    }

    /// Puts rows before the line with a comment, and returns the number of the first.
    pub fn insert(&self, file: &str, comment: &str, rows: &str) -> usize {
        let text = self.text(file);
        let ending = format!(" # {comment}");
        let values = text.lines().find_map(|line| line.strip_suffix(&ending)).expect(comment);
        self.set(file, comment, &format!("{rows}\n{values}"))
    }

    pub fn read(&self) -> Result<(Stock, Sources), InputError> {
        let mut sources = Sources::default();
        Ok((Stock::new(ss3::read(self.0.path(), &mut sources)?)?, sources))
    }

    pub fn stock(&self) -> Stock {
        self.read().unwrap().0
    }

    /// Asserts that reading fails in a field on this line, with these words in the message.
    #[track_caller]
    pub fn fails(&self, file: &str, line: usize, words: &str) -> InputError {
        let Err(problem) = self.read() else { panic!("no error, where \"{words}\" was expected") };
        let origin = &problem.origin;
        let located = origin.file.as_deref() == Some(&self.path(file)) && origin.line == Some(line);
        assert!(located && origin.field.is_some() && problem.message.contains(words), "{words}, {line}: {problem}");
        problem
    }
}

pub fn parameter<'a>(stock: &'a Stock, name: &str) -> &'a Parameter {
    stock.ordered().map(|(_, parameter)| parameter).find(|parameter| parameter.name == name).expect(name)
}

pub fn mentions(messages: &[String], words: &str) -> bool {
    messages.iter().any(|message| message.contains(words))
}
