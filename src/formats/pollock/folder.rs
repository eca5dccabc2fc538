//! The files of a run, as its `pm.dat` lists them.

use std::path::{Path, PathBuf};

use super::builder::Builder;
use super::control::{Control, refuse_if};
use super::data::{CHECK_VALUE, Data};
use super::weights::Weights;
use crate::formats::Sources;
use crate::formats::admb::Values;
use crate::formats::sources::resolve;
use crate::formats::ss3::tokens::{Findings, Read, Tokens};
use crate::stock::{Definition, Origin, Problem};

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

pub(in crate::formats) fn read(folder: &Path, sources: &mut Sources) -> Result<Definition, Problem> {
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
    Err(Problem { others, ..refusals.remove(0) })
}

fn definition(folder: &Path, sources: &mut Sources, findings: &mut Findings) -> Read<Definition> {
    let mut starter = Tokens::open(&folder.join(STARTER), &Origin::default(), sources, findings)?;
    let (name, mut files) = (starter.word("model name")?.to_owned(), Vec::<(PathBuf, Origin)>::new());
    for file in FILES {
        files.push((resolve(folder, starter.word(file)?), starter.here()));
    }
    starter.note(&files[6].1, "the survey stations enter no likelihood, and are not read");
    macro_rules! open {
        ($place:literal) => {
            &mut Tokens::open(&files[$place].0, &files[$place].1, sources, findings)?
        };
    }
    let control = Control::read(open!(2))?;
    let mut data = Data::read(open!(0))?;
    data.read_changes(open!(1))?;
    data.read_covariance(open!(4))?;
    check_values_at_age(open!(3))?;
    check_copepods(open!(7))?;
    let weights = if control.has_weight_model() { Some(Weights::read(open!(5))?) } else { None };
    Builder::new(&control, &data, sources).definition(name, weights.as_ref())
}

fn check_values_at_age(tokens: &mut Tokens) -> Read<()> {
    for _ in 0..super::data::AGES {
        let differs = tokens.cell("value at age")?.value != 1.0;
        refuse_if(tokens, differs, "values at age other than 1 in the yield are");
    }
    Ok(())
}

/// The file ends with a phase, a count, three lists of that length, and the check value. Nothing above them counts while
/// temperature and predation are off.
fn check_copepods(tokens: &mut Tokens) -> Read<()> {
    let mut cells = Vec::new();
    while tokens.has_more() {
        cells.push(tokens.cell("phase of the copepod index")?);
    }
    let from_end = |places: usize| cells.len().checked_sub(places + 1).map(|place| &cells[place]);
    let is_closed = from_end(0).is_some_and(|last| last.value == CHECK_VALUE);
    let count = (1..cells.len()).find(|&count| from_end(3 * count + 1).is_some_and(|own| own.value == count as f64));
    let phase = count.and_then(|count| from_end(3 * count + 2)).filter(|_| is_closed);
    let phase = phase.ok_or_else(|| tokens.problem("the file does not end with the copepod index and 1234567"))?;
    if phase.value > 0.0 {
        tokens.findings.refusals.push(super::control::unsupported(&phase.origin, "the copepod index is"));
    }
    Ok(())
}
