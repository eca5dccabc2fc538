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
/// In the starter's order, after the model's name.
const FILES: [&str; 8] = [
    "data file",
    "file of selectivity changes",
    "control file",
    "file of values at age",
    "covariance file",
    "file of weights at age",
    "file of survey stations",
    "file of temperature and predation",
];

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
    let (name, files) = Reader::read(&folder.join(STARTER), &Origin::default(), sources, findings, |reader| {
        let name = reader.word("model name")?.to_owned();
        let mut files: Vec<(PathBuf, Origin)> = Vec::new();
        for file in FILES {
            files.push((resolve(folder, reader.word(file)?), reader.here()));
        }
        reader.note(&files[6].1, "the survey stations enter no likelihood, and are not read");
        Ok((name, files))
    })?;
    macro_rules! read {
        ($place:literal, $contents:expr) => {
            Reader::read(&files[$place].0, &files[$place].1, sources, findings, $contents)?
        };
    }
    let control = read!(2, Control::read);
    let mut data = read!(0, |reader| Data::read(reader, &control));
    read!(1, |reader| data.read_changes(reader));
    read!(4, |reader| data.read_covariance(reader));
    read!(3, check_values_at_age);
    read!(7, check_copepods);
    let weights = if control.has_weight_model() { Some(read!(5, Weights::read)) } else { None };
    Builder::new(&control, &data, sources).definition(name, weights.as_ref())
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
