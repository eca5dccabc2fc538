//! The two forms of a command's result.

use std::path::Path;

use serde_json::Value;

use crate::report::Section;
use crate::report::page::Page;

pub struct Output {
    pub text: String,
    pub json: Value,
    /// False if the command finished, but a fit or a posterior of its making did not converge.
    pub converged: bool,
}

impl Output {
    /// For a command that has nothing to converge.
    pub fn new(text: String, json: Value) -> Self {
        Self { text, json, converged: true }
    }
}

/// The last line of a command that writes files.
pub(super) fn written_to(path: &Path) -> String {
    format!("Written to {}\n", path.display())
}

/// The sections of a page, as text for a terminal.
pub(super) fn page_text(page: &Page) -> String {
    page.sections.iter().map(Section::text).collect()
}
