//! Reads back what `writer` wrote.

use std::path::Path;

use hdf5::types::{TypeDescriptor, VarLenArray, VarLenUnicode};
use hdf5::{Dataset, ObjectReference1, ReferencedObject};

use super::model::{BOOLEAN_ATTRIBUTE, BOOLEAN_MARK, DIMENSION_LIST, SAMPLE_DIMENSIONS};
use super::{Coordinates, Dimension, Error, Values, Variable};

/// Reads one variable, with its dimensions and attributes.
pub fn read_variable(path: impl AsRef<Path>, group: &str, name: &str) -> Result<Variable, Error> {
    let path = path.as_ref();
    variable(&open(path, group, name)?, name).map_err(unreadable(path))
}

/// The number of chains in a group, and of draws in each.
pub fn read_shape(path: impl AsRef<Path>, group: &str) -> Result<(usize, usize), Error> {
    let [chain, draw] = SAMPLE_DIMENSIONS;
    let chains = open(path.as_ref(), group, chain)?.size();
    let draws = open(path.as_ref(), group, draw)?.size();
    Ok((chains, draws))
}

/// HDF5's own locks fail on some network file systems. None is needed, since a file is never changed in place.
pub(super) fn without_locks() -> hdf5::FileBuilder {
    let mut builder = hdf5::File::with_options();
    builder.with_fapl(|access| access.file_locking(false));
    builder
}

fn unreadable(path: &Path) -> impl FnOnce(hdf5::Error) -> Error {
    move |cause| Error::Read { path: path.to_owned(), reason: cause.to_string() }
}

fn open(path: &Path, group: &str, name: &str) -> Result<Dataset, Error> {
    let file = without_locks().open(path).map_err(unreadable(path))?;
    let members = file.link_exists(group).then(|| file.group(group)).transpose().map_err(unreadable(path))?;
    match members {
        Some(members) if members.link_exists(name) => members.dataset(name).map_err(unreadable(path)),
        _ => Err(Error::Missing { path: path.to_owned(), group: group.to_owned(), name: name.to_owned() }),
    }
}

fn variable(dataset: &Dataset, name: &str) -> hdf5::Result<Variable> {
    let mut dimensions = dimensions(dataset)?;
    let leading = dimensions.iter().take(SAMPLE_DIMENSIONS.len()).map(|dimension| &dimension.name);
    if !leading.eq(SAMPLE_DIMENSIONS) || !dimensions.iter().map(|axis| axis.coordinates.count()).eq(dataset.shape()) {
        return Err(format!("{name:?} is not laid out by chain, draw and its own dimensions").into());
    }
    dimensions.drain(..SAMPLE_DIMENSIONS.len());

    let mut attributes = attributes(dataset)?;
    let marks = attributes.extract_if(.., |(name, value)| name == BOOLEAN_ATTRIBUTE && value == BOOLEAN_MARK).count();
    let values = match dataset.dtype()?.to_descriptor()? {
        TypeDescriptor::Float(_) => Values::Floats(dataset.read_raw()?),
        _ if marks > 0 => Values::Booleans(dataset.read_raw::<i8>()?.into_iter().map(|byte| byte != 0).collect()),
        _ => Values::Integers(dataset.read_raw()?),
    };
    Ok(Variable { name: name.to_owned(), dimensions, values, attributes })
}

fn dimensions(dataset: &Dataset) -> hdf5::Result<Vec<Dimension>> {
    let dimension = |scales: &VarLenArray<ObjectReference1>| {
        let Some(ReferencedObject::Dataset(scale)) =
            scales.first().map(|scale| dataset.dereference(scale)).transpose()?
        else {
            return Err("a dimension has no coordinates".into());
        };
        let coordinates = match scale.dtype()?.to_descriptor()? {
            TypeDescriptor::VarLenUnicode => {
                Coordinates::Labels(scale.read_raw()?.iter().map(text).collect::<hdf5::Result<_>>()?)
            }
            _ => Coordinates::Integers(scale.read_raw()?),
        };
        Ok(Dimension { name: scale.name().rsplit('/').take(1).collect(), coordinates })
    };
    dataset.attr(DIMENSION_LIST)?.read_raw()?.iter().map(dimension).collect()
}

fn attributes(dataset: &Dataset) -> hdf5::Result<Vec<(String, String)>> {
    let mut names = dataset.attr_names()?;
    names.retain(|name| name != DIMENSION_LIST);
    names.sort();
    names.into_iter().map(|name| Ok((name.clone(), text(&dataset.attr(&name)?.read_scalar()?)?))).collect()
}

/// The `hdf5` crate trusts a file's text to be UTF-8, which that of a damaged file need not be.
fn text(stored: &VarLenUnicode) -> hdf5::Result<String> {
    String::from_utf8(stored.as_bytes().to_vec()).map_err(|cause| cause.to_string().into())
}
