//! The files of a run, as its `pm.dat` lists them.

use std::path::{Path, PathBuf};

use super::builder::Builder;
use super::control::{Control, refuse_if, unsupported};
use super::data::{CHECK_VALUE, Data};
use super::weights::Weights;
use crate::formats::Sources;
use crate::formats::admb::tokens::Findings;
use crate::formats::admb::{Read, Reader};
use crate::formats::sources::resolve;
use crate::stock::{Definition, InputError, Origin};

pub(in crate::formats) const STARTER: &str = "pm.dat";
/// A file that the starter names.
struct NamedFile {
    path: PathBuf,
    named_at: Origin,
}

impl NamedFile {
    fn read<T>(
        &self,
        sources: &mut Sources,
        findings: &mut Findings,
        contents: impl FnOnce(&mut Reader) -> Read<T>,
    ) -> Read<T> {
        Reader::read(&self.path, &self.named_at, sources, findings, contents)
    }
}

struct Starter {
    name: String,
    data: NamedFile,
    selectivity_changes: NamedFile,
    control: NamedFile,
    values_at_age: NamedFile,
    covariance: NamedFile,
    weights: NamedFile,
    temperature_and_predation: NamedFile,
}

impl Starter {
    fn read(reader: &mut Reader, folder: &Path) -> Read<Self> {
        let name = reader.word("model name")?.to_owned();
        let mut next_file = |field: &str| -> Read<NamedFile> {
            Ok(NamedFile { path: resolve(folder, reader.word(field)?), named_at: reader.here() })
        };
        let data = next_file("data file")?;
        let selectivity_changes = next_file("file of selectivity changes")?;
        let control = next_file("control file")?;
        let values_at_age = next_file("file of values at age")?;
        let covariance = next_file("covariance file")?;
        let weights = next_file("file of weights at age")?;
        let stations = next_file("file of survey stations")?;
        let temperature_and_predation = next_file("file of temperature and predation")?;
        reader.note(&stations.named_at, "the survey stations enter no likelihood, and are not read");
        Ok(Self {
            name,
            data,
            selectivity_changes,
            control,
            values_at_age,
            covariance,
            weights,
            temperature_and_predation,
        })
    }
}

pub(in crate::formats) fn read(folder: &Path, sources: &mut Sources) -> Result<Definition, InputError> {
    let mut findings = Findings::default();
    findings.origins.insert(String::new(), Origin::file(folder.join(STARTER)));
    let definition = definition(folder, sources, &mut findings);
    let Findings { origins, mut refusals } = findings;
    match definition {
        Ok(definition) if refusals.is_empty() => return Ok(Definition { origins, ..definition }),
        Ok(_) => {}
        Err(problem) => refusals.push(problem),
    }
    let others = refusals.split_off(1).into();
    Err(InputError { others, ..refusals.remove(0) })
}

fn definition(folder: &Path, sources: &mut Sources, findings: &mut Findings) -> Read<Definition> {
    let starter = NamedFile { path: folder.join(STARTER), named_at: Origin::default() };
    let starter = starter.read(sources, findings, |reader| Starter::read(reader, folder))?;
    let control = starter.control.read(sources, findings, Control::read)?;
    let mut data = starter.data.read(sources, findings, |reader| Data::read(reader, &control))?;
    starter.selectivity_changes.read(sources, findings, |reader| data.read_changes(reader))?;
    starter.covariance.read(sources, findings, |reader| data.read_covariance(reader))?;
    starter.values_at_age.read(sources, findings, check_values_at_age)?;
    starter.temperature_and_predation.read(sources, findings, check_copepods)?;
    let weights =
        if control.has_weight_model() { Some(starter.weights.read(sources, findings, Weights::read)?) } else { None };
    Builder::new(&control, &data, sources).definition(starter.name, weights.as_ref())
}

fn check_values_at_age(reader: &mut Reader) -> Read<()> {
    for _ in 0..super::data::AGES {
        let differs = reader.cell("value at age")?.value != 1.0;
        refuse_if(reader, differs, "values at age other than 1 in the yield are");
    }
    Ok(())
}

/// The file ends with a phase, a count, three lists of that length, and the check value. Nothing above them counts while
/// temperature and predation are off.
fn check_copepods(reader: &mut Reader) -> Read<()> {
    let mut cells = Vec::new();
    let mut is_closed = false;
    while !is_closed && reader.has_more() {
        let cell = reader.cell("phase of the copepod index")?;
        is_closed = cell.value == CHECK_VALUE;
        cells.push(cell);
    }
    let from_end = |places: usize| cells.len().checked_sub(places + 1).map(|place| &cells[place]);
    let is_count = |&count: &usize| from_end(3 * count + 1).is_some_and(|cell| cell.value == count as f64);
    let count = (1..cells.len()).chain([0]).find(is_count);
    let phase = count.and_then(|count| from_end(3 * count + 2)).filter(|_| is_closed);
    let unclosed = || reader.here().error("the file does not end with the copepod index and 1234567");
    let phase = phase.ok_or_else(unclosed)?;
    if phase.value >= 1.0 {
        reader.refuse(unsupported(&phase.origin, "the copepod index is"));
    }
    Ok(())
}
