//! Marks the catch advice of a run that has not converged.

use crate::report::section::{Block, Section};
use crate::run::Results;

/// The section starts with a warning, and so does each caption, since a table or figure may be read alone.
pub(super) fn marked(mut section: Section, results: &Results) -> Section {
    if results.run.record.converged || section.blocks.is_empty() {
        return section;
    }
    for block in &mut section.blocks {
        match block {
            Block::Table(table) => table.caption.insert_str(0, "NOT CONVERGED. "),
            Block::Figure(figure) => figure.caption.insert_str(0, "NOT CONVERGED. "),
            Block::Text(_) | Block::Finding { .. } | Block::Command(_) => {}
        }
    }
    let warning = "The run has NOT converged, so do not set catch limits from these numbers.";
    section.blocks.insert(0, Block::Finding { text: warning.into(), is_good: false });
    section
}
