//! `ss3.par`: the value of every parameter, under SS3's labels.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::tokens::parse_number;
use crate::formats::Sources;
use crate::stock::{Definition, Origin, Problem};

const DUMMY: &str = "dummy_parm";
/// The label and the value of the last entry.
const CHECKSUM: (&str, f64) = ("checksum999", 999.0);
/// SS3 writes control files with 6 digits.
const ROUNDING: f64 = 1e-5;

/// A parameter, or a series of deviations, in a par file.
#[derive(Clone, Debug, PartialEq)]
pub struct ParEntry {
    /// As the file has it: `MGparm[1]`, `recdev1`, `parm_dev[2]`.
    pub label: String,
    /// On the scale on which SS3 estimates them.
    pub values: Vec<f64>,
    pub origin: Origin,
}

/// A parameter or a series of an SS3 model, whether or not the stock keeps it.
#[derive(Clone, Debug, PartialEq)]
pub struct Slot {
    /// In the par file.
    pub label: String,
    /// In SS3's reports, one for each value.
    pub titles: Vec<String>,
    /// On the scale on which SS3 estimates them.
    pub values: Vec<f64>,
    /// Whether its value in the control file has shaped the stock, so that a par file cannot change it.
    pub is_setting: bool,
}

/// Reads a par file, without SS3's dummy parameter and checksum.
pub fn read_par(path: &Path, sources: &mut Sources) -> Result<Vec<ParEntry>, Problem> {
    let file = Origin::file(path);
    let text = sources.read(path, &Origin::default())?;
    let mut entries: Vec<ParEntry> = Vec::new();
    for (line, number) in text.lines().zip(1..) {
        let (values, comment) = line.split_once('#').unwrap_or((line, ""));
        for word in values.split_whitespace() {
            let unlabelled = || file.line(number).problem("a value comes before any label such as \"# MGparm[1]:\"");
            let entry = entries.last_mut().ok_or_else(unlabelled)?;
            let origin = entry.origin.line(number);
            entry.values.push(parse_number(word, &origin)?);
            if entry.values.len() == 1 {
                entry.origin = origin;
            }
        }
        if let Some(label) = comment.trim().strip_suffix(':').filter(|label| !label.contains(char::is_whitespace)) {
            entries.push(ParEntry { label: label.into(), values: Vec::new(), origin: file.line(number).field(label) });
        }
    }
    let checksum = entries.pop_if(|last| last.label == CHECKSUM.0);
    // Versions before the checksum end with a whole line.
    if !checksum.map_or(text.ends_with('\n') && !entries.is_empty(), |last| last.values == [CHECKSUM.1]) {
        let end = file.line(text.lines().count().max(1)).field(CHECKSUM.0);
        return Err(end.problem("the file does not end with its checksum, 999").help("it may have been cut off"));
    }
    entries.retain(|entry| entry.label != DUMMY && !entry.values.is_empty());
    Ok(entries)
}

/// One spelling for labels that differ between versions of SS3, or with whether deviations sum to zero.
fn standard(label: &str) -> String {
    label.replace("SR_parm", "SRparm").replace("recdev2", "recdev1")
}

/// Sets each parameter that has the label of an entry. Every estimated parameter must have one.
pub fn apply_par(definition: &mut Definition, entries: &[ParEntry], sources: &mut Sources) -> Result<(), Problem> {
    let mut by_label = BTreeMap::new();
    for entry in entries {
        if by_label.insert(standard(&entry.label), entry).is_some() {
            return Err(entry.origin.problem(format!("{} is given twice", entry.label)));
        }
    }
    let file = Origin { file: entries.first().and_then(|entry| entry.origin.file.clone()), ..Origin::default() };
    let (mut parameters, mut applied) = (definition.parameters.clone(), BTreeSet::new());
    for id in parameters.ids() {
        let parameter = &mut parameters[id];
        let Some(entry) = parameter.label.as_deref().and_then(|label| by_label.get(&standard(label))) else {
            if parameter.is_estimated() {
                let name = parameter.label.as_ref().unwrap_or(&parameter.name);
                let message = format!("the par file has no value for the estimated parameter {name}");
                return Err(file.problem(message).help(format!("it is defined at {}", parameter.origin)));
            }
            continue;
        };
        let (given, expected) = (entry.values.len(), parameter.values.len());
        if given != expected {
            let message = format!("{} has {given} values, where the model has {expected}", entry.label);
            return Err(entry.origin.problem(message).help("use a par file that SS3 wrote for this model"));
        }
        parameter.values = entry.values.iter().map(|&value| parameter.scale.undo(value)).collect();
        parameter.origin = entry.origin.clone();
        applied.insert(&entry.label);
    }
    definition.parameters = parameters;
    for slot in &mut sources.ss3_parameters {
        if let Some(entry) =
            by_label.get(&standard(&slot.label)).filter(|entry| entry.values.len() == slot.values.len())
        {
            let moved = |(new, old): (&f64, &f64)| (new - old).abs() > ROUNDING * old.abs();
            if slot.is_setting && entry.values.iter().zip(&slot.values).any(moved) {
                let message = format!(
                    "{} is {} in the control file, and a par file cannot change it",
                    slot.titles[0], slot.values[0]
                );
                return Err(entry.origin.problem(message).help("give it the same value in both files"));
            }
            slot.values.clone_from(&entry.values);
            applied.insert(&entry.label);
        }
    }
    let idle: Vec<&str> =
        entries.iter().filter(|entry| !applied.contains(&entry.label)).map(|entry| &*entry.label).collect();
    if !idle.is_empty() {
        sources.notes.push(format!("the model has no use for {} ({file})", idle.join(", ")));
    }
    Ok(())
}
