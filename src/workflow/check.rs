//! Reads a model, and finds all that can be said of it without fitting.

use super::warnings::{self, ReadModel};
use super::{ModelRequest, Observer};
use crate::advice::HarvestControlRule;
use crate::error::Error;
use crate::formats::Sources;
use crate::model::ObjectiveKind;
use crate::stock::Stock;

pub struct CheckedModel {
    pub stock: Stock,
    pub rule: HarvestControlRule,
    /// Its notes list the input that has no effect, and the values that were filled in.
    pub sources: Sources,
    pub warnings: Vec<String>,
}

pub fn run(model: &ModelRequest, observer: &dyn Observer) -> Result<CheckedModel, Error> {
    let (stock, sources) = model.read()?;
    let rule = HarvestControlRule::new(&stock)?;
    let read = ReadModel { stock: &stock, rule: &rule, reader_warnings: &sources.warnings };
    let warnings = warnings::of_model(read, ObjectiveKind::Posterior);
    observer.warn(&warnings);
    Ok(CheckedModel { stock, rule, sources, warnings })
}
