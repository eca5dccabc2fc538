//! `ss3.par`: the value of every parameter, under SS3's labels.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::formats::Sources;
use crate::formats::admb::tokens::parse_number;
use crate::stock::{Definition, InputError, Origin};

const DUMMY: &str = "dummy_parm";
/// The label of the last entry.
const CHECKSUM_LABEL: &str = "checksum999";
const CHECKSUM: f64 = 999.0;
/// SS3 writes control files with 6 digits.
const ROUNDING: f64 = 1e-5;
/// Every model has five stock-recruit parameters or more, so a file without this one was cut down on purpose.
const IN_EVERY_MODEL: &str = "SRparm[5]";
const OTHER_MODEL: &str = "it belongs to another model; use a par file that SS3 wrote for this one";

/// The entries of a par file, by the [`standard`] spelling of their labels.
type Entries<'a> = BTreeMap<String, &'a ParEntry>;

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
    /// The label in the par file.
    pub label: String,
    /// The titles in SS3's reports, one for each value.
    pub titles: Vec<String>,
    /// On the scale on which SS3 estimates them.
    pub values: Vec<f64>,
    /// Whether its value in the control file has shaped the stock, so that a par file cannot change it.
    pub is_setting: bool,
    /// For a setting of which only one thing counts, whether it reaches this value.
    pub threshold: Option<f64>,
    /// Whether the control file gives it a negative phase, and the stock depends on it.
    pub is_fixed: bool,
}

/// Reads a par file, without SS3's dummy parameter and checksum.
pub fn read_par(path: &Path, sources: &mut Sources) -> Result<Vec<ParEntry>, InputError> {
    let file = Origin::file(path);
    let text = sources.read(path, &Origin::default())?;
    let mut entries: Vec<ParEntry> = Vec::new();
    for (line, number) in text.lines().zip(1..) {
        let (values, comment) = line.split_once('#').unwrap_or((line, ""));
        for word in values.split_whitespace() {
            let unlabelled = || file.line(number).error("a value comes before any label such as \"# MGparm[1]:\"");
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
    let checksum = entries.pop_if(|last| last.label == CHECKSUM_LABEL);
    // Versions before the checksum end with a whole line. SS3 passes on the checksum that it read, whatever that was.
    let ends_line = text.ends_with('\n');
    let is_whole = |last: ParEntry| last.values == [CHECKSUM] || (last.values.len() == 1 && ends_line);
    if !checksum.map_or(ends_line && !entries.is_empty(), is_whole) {
        let end = file.line(text.lines().count().max(1)).field(CHECKSUM_LABEL);
        return Err(end.error("the file does not end with its checksum, 999").help("it may have been cut off"));
    }
    entries.retain(|entry| entry.label != DUMMY && !entry.values.is_empty());
    Ok(entries)
}

/// The par files in a folder. ADMB names one after the program, which users rename.
pub fn par_files(folder: &Path) -> Vec<PathBuf> {
    let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let is_par = |path: &PathBuf| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("par")) && path.is_file();
    let mut files: Vec<PathBuf> = paths.filter(is_par).collect();
    files.sort();
    files
}

/// A par file's values for each of `slots`, where it has as many under that label.
pub fn par_values(path: &Path, slots: &[Slot]) -> Result<Vec<Option<Vec<f64>>>, InputError> {
    let entries = read_par(path, &mut Sources::default())?;
    let by_label: Entries = entries.iter().map(|entry| (standard(&entry.label), entry)).collect();
    let values = |slot: &Slot| {
        let entry = by_label.get(&standard(&slot.label))?;
        (entry.values.len() == slot.values.len()).then(|| entry.values.clone())
    };
    Ok(slots.iter().map(values).collect())
}

/// One spelling for labels that differ between versions of SS3, or with whether deviations sum to zero.
fn standard(label: &str) -> String {
    label.replace("SR_parm", "SRparm").replace("recdev2", "recdev1")
}

fn differs(entry: &ParEntry, slot: &Slot) -> bool {
    entry.values.iter().zip(&slot.values).any(|(&new, &old)| match slot.threshold {
        Some(threshold) => (new >= threshold) != (old >= threshold),
        None => (new - old).abs() > ROUNDING * old.abs(),
    })
}

/// Labels only count places, so in the file of a model with more or fewer parameters they stand for other ones.
fn check_same_model(entries: &Entries, slots: &[Slot], file: &Origin) -> Result<(), InputError> {
    let by_label: BTreeMap<String, &Slot> = slots.iter().map(|slot| (standard(&slot.label), slot)).collect();
    let is_numbered = |label: &str| label.ends_with(']');
    for (label, entry) in entries {
        // Versions of SS3 differ in the series of recruitment deviations that they write when there are none.
        let is_placeholder = !is_numbered(label) && entry.values.iter().all(|&value| value == 0.0);
        let expected = by_label.get(label).map_or(0, |slot| slot.values.len());
        let message = match entry.values.len() {
            given if given == expected || is_placeholder => continue,
            _ if expected == 0 => format!("the par file has {}, which the model lacks", entry.label),
            given => format!("{} has {given} values, where the model has {expected}", entry.label),
        };
        return Err(entry.origin.error(message).help(OTHER_MODEL));
    }
    let lacking = slots.iter().find(|slot| is_numbered(&slot.label) && !entries.contains_key(&standard(&slot.label)));
    match lacking.filter(|_| entries.contains_key(IN_EVERY_MODEL)) {
        Some(slot) => {
            let message = format!("the par file lacks {}, which is {} in the model", slot.label, slot.titles[0]);
            Err(file.error(message).help(OTHER_MODEL))
        }
        None => Ok(()),
    }
}

/// SS3 takes fixed parameters from the par file too, so that a later change to the control file has no effect.
fn fixed_values_moved(definition: &Definition, entries: &Entries, slots: &[Slot]) -> Option<String> {
    let indices = definition.fleets.iter().filter_map(|fleet| fleet.index());
    let floating = indices.filter(|index| index.floating).map(|index| &definition.parameters[index.catchability.base]);
    let floating: Vec<&str> = floating.filter_map(|parameter| parameter.label.as_deref()).collect();
    let moved: Vec<(&Slot, &ParEntry)> = slots
        .iter()
        .filter(|slot| slot.is_fixed && !floating.contains(&&*slot.label))
        .filter_map(|slot| Some((slot, *entries.get(&standard(&slot.label))?)))
        .filter(|(slot, entry)| differs(entry, slot))
        .collect();
    let change = |(slot, entry): &(&Slot, &ParEntry)| {
        format!("{} from {} to {}", slot.titles[0], slot.values[0], entry.values[0])
    };
    let changes: Vec<String> = moved.iter().map(change).collect();
    let (_, ParEntry { origin, .. }) = moved.first()?;
    Some(format!(
        "the par file changes parameters that the control file fixes, as it does in SS3: {}; check that it belongs to \
         this model ({origin})",
        changes.join(", ")
    ))
}

/// Sets each parameter that has the label of an entry. Every estimated parameter must have one.
pub fn apply_par(definition: &mut Definition, entries: &[ParEntry], sources: &mut Sources) -> Result<(), InputError> {
    let mut by_label = BTreeMap::new();
    for entry in entries {
        if by_label.insert(standard(&entry.label), entry).is_some() {
            return Err(entry.origin.error(format!("{} is given twice", entry.label)));
        }
    }
    let file = Origin { file: entries.first().and_then(|entry| entry.origin.file.clone()), ..Origin::default() };
    if !sources.ss3.parameters.is_empty() {
        check_same_model(&by_label, &sources.ss3.parameters, &file)?;
        sources.warnings.extend(fixed_values_moved(definition, &by_label, &sources.ss3.parameters));
    }
    let mut parameters = definition.parameters.clone();
    let mut applied = BTreeSet::new();
    for id in parameters.ids() {
        let parameter = &mut parameters[id];
        let Some(entry) = parameter.label.as_deref().and_then(|label| by_label.get(&standard(label))) else {
            if parameter.is_estimated() {
                let name = parameter.label.as_ref().unwrap_or(&parameter.name);
                let message = format!("the par file has no value for the estimated parameter {name}");
                return Err(file.error(message).help(format!("it is defined at {}", parameter.origin)));
            }
            continue;
        };
        let given = entry.values.len();
        let expected = parameter.values.len();
        if given != expected {
            let message = format!("{} has {given} values, where the model has {expected}", entry.label);
            return Err(entry.origin.error(message).help(OTHER_MODEL));
        }
        parameter.values = entry.values.iter().map(|&value| parameter.scale.undo(value)).collect();
        parameter.origin = entry.origin.clone();
        applied.insert(&entry.label);
    }
    definition.parameters = parameters;
    for slot in &mut sources.ss3.parameters {
        if let Some(entry) =
            by_label.get(&standard(&slot.label)).filter(|entry| entry.values.len() == slot.values.len())
        {
            if slot.is_setting && differs(entry, slot) {
                let message = format!(
                    "{} is {} in the control file, and a par file cannot change it",
                    slot.titles[0], slot.values[0]
                );
                return Err(entry.origin.error(message).help("give it the same value in both files"));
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
