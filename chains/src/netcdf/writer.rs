//! Writes netCDF-4 through HDF5, where a dimension is a dataset of coordinates marked as a "dimension scale".

use std::fs;
use std::path::Path;

use hdf5::types::{FixedAscii, VarLenArray, VarLenUnicode};
use hdf5::{Dataset, Datatype, H5Type, Location, ObjectReference1};
use hdf5_sys::h5t::{H5T_str_t, H5Tset_strpad};

use super::model::{BOOLEAN_ATTRIBUTE, BOOLEAN_MARK, DIMENSION_LIST, SAMPLE_DIMENSIONS};
use super::reader::without_locks;
use super::{Coordinates, Dimension, Error, Group, Values, Variable, check, sync_if_supported};

const CHUNK_DRAWS: usize = 4096;

/// Writes `groups`, whose variables all have `chains` chains of `draws` draws.
///
/// The file is written under a temporary name, synced and renamed, so a failure leaves any earlier one as it was.
pub fn write(path: impl AsRef<Path>, chains: usize, draws: usize, groups: &[Group]) -> Result<(), Error> {
    write_in_turn(path, chains, draws, groups, [])
}

/// Writes `groups` as [`write()`] does, and adds `more` variables to the first. Only one of those is held at a time.
pub fn write_in_turn(
    path: impl AsRef<Path>,
    chains: usize,
    draws: usize,
    groups: &[Group],
    more: impl IntoIterator<Item = Variable>,
) -> Result<(), Error> {
    let sample = [chains, draws];
    check::contents(&sample, groups)?;
    replace(path.as_ref(), |partial| {
        let file = without_locks().create(partial)?;
        for group in groups {
            write_group(&file, group, &check::dimensions(group)?, &sample)?;
        }
        let Some(first) = groups.first() else { return Ok(file) };
        let stored = file.group(&first.name)?;
        let mut known = Vec::from_iter(check::dimensions(first)?.into_iter().cloned());
        for variable in more {
            let alone = [Group { name: first.name.clone(), attributes: Vec::new(), variables: vec![variable] }];
            check::contents(&sample, &alone)?;
            let variable = &alone[0].variables[0];
            // Other coordinates under a name that is taken make HDF5 refuse the name.
            for dimension in &variable.dimensions {
                if !known.contains(dimension) {
                    write_dimension(&stored, &dimension.name, &dimension.coordinates)?;
                    known.push(dimension.clone());
                }
            }
            write_variable(&stored, variable, &variable.shape(&sample))?;
        }
        Ok(file)
    })
}

/// Adds the groups that a file lacks, as safely as [`write()`] writes one. The variables of `by_draw` have `chains`
/// chains of `draws` draws, and those of `constant`, such as `observed_data`, only their own dimensions.
pub fn extend(
    path: impl AsRef<Path>,
    chains: usize,
    draws: usize,
    by_draw: &[Group],
    constant: &[Group],
) -> Result<(), Error> {
    let path = path.as_ref();
    let kinds = [(by_draw, &[chains, draws][..]), (constant, &[])];
    for (groups, sample) in kinds {
        check::contents(sample, groups)?;
    }
    replace(path, |partial| {
        fs::copy(path, partial)?;
        let file = without_locks().open_rw(partial)?;
        for (groups, sample) in kinds {
            for group in groups.iter().filter(|group| !file.link_exists(&group.name)) {
                write_group(&file, group, &check::dimensions(group)?, sample)?;
            }
        }
        Ok(file)
    })
}

type Attempt<T> = Result<T, Box<dyn std::error::Error>>;

/// Has `fill` make a file under a temporary name, then syncs it and renames it.
fn replace(path: &Path, fill: impl FnOnce(&Path) -> Attempt<hdf5::File>) -> Result<(), Error> {
    let partial = path.with_added_extension("partial");
    let attempt = || -> Attempt<()> {
        let file = fill(&partial)?;
        file.flush()?;
        file.close()?;
        sync_if_supported(&fs::OpenOptions::new().write(true).open(&partial)?)?;
        Ok(fs::rename(&partial, path)?)
    };
    attempt().map_err(|cause| {
        // The first failure is the one to report, and there may be no file to remove.
        let _ = fs::remove_file(&partial);
        Error::Write { path: path.to_owned(), reason: cause.to_string() }
    })
}

fn write_group(file: &hdf5::File, group: &Group, dimensions: &[&Dimension], sample: &[usize]) -> hdf5::Result<()> {
    let stored = file.create_group(&group.name)?;
    for (name, value) in &group.attributes {
        write_attribute(&stored, name, value)?;
    }
    for (name, &count) in SAMPLE_DIMENSIONS.into_iter().zip(sample) {
        write_dimension(&stored, name, &Coordinates::Integers((0..).take(count).collect()))?;
    }
    for dimension in dimensions {
        write_dimension(&stored, &dimension.name, &dimension.coordinates)?;
    }
    for variable in &group.variables {
        write_variable(&stored, variable, &variable.shape(sample))?;
    }
    Ok(())
}

fn write_dimension(group: &hdf5::Group, name: &str, coordinates: &Coordinates) -> hdf5::Result<()> {
    let shape = [coordinates.count()];
    let dataset = match coordinates {
        Coordinates::Integers(integers) => write_array(group, name, &shape, integers)?,
        Coordinates::Labels(labels) => {
            write_array(group, name, &shape, &labels.iter().map(|label| text(label)).collect::<Result<Vec<_>, _>>()?)?
        }
    };
    mark_as_scale(&dataset)
}

/// HDF5 recognises a scale only by a null-terminated `CLASS`, whereas the `hdf5` crate's strings are null-padded.
fn mark_as_scale(dataset: &Dataset) -> hdf5::Result<()> {
    type Class = FixedAscii<16>;
    let datatype = Datatype::from_type::<Class>()?;
    // SAFETY: the identifier is that of a live string type which nothing else uses, and `sync` holds the library's
    // lock.
    hdf5::sync::sync(|| hdf5::h5check(unsafe { H5Tset_strpad(datatype.id(), H5T_str_t::H5T_STR_NULLTERM) }))?;
    let class = Class::from_ascii("DIMENSION_SCALE").map_err(|cause| cause.to_string())?;
    dataset.new_attr_builder().empty_as(&datatype).create("CLASS")?.write_scalar(&class)
}

fn write_variable(group: &hdf5::Group, variable: &Variable, shape: &[usize]) -> hdf5::Result<()> {
    let name = &variable.name;
    let dataset = match &variable.values {
        Values::Floats(values) => write_array(group, name, shape, values)?,
        Values::Integers(values) => write_array(group, name, shape, values)?,
        Values::Booleans(values) => {
            let dataset = write_array(group, name, shape, &Vec::from_iter(values.iter().copied().map(i8::from)))?;
            write_attribute(&dataset, BOOLEAN_ATTRIBUTE, BOOLEAN_MARK)?;
            dataset
        }
    };
    let scales = (SAMPLE_DIMENSIONS.into_iter().take(shape.len() - variable.dimensions.len()))
        .chain(variable.dimensions.iter().map(|dimension| dimension.name.as_str()))
        .map(|name| Ok(VarLenArray::from([group.reference::<ObjectReference1>(name)?])))
        .collect::<hdf5::Result<Vec<_>>>()?;
    dataset.new_attr_builder().with_data(scales.as_slice()).create(DIMENSION_LIST)?;
    for (name, value) in &variable.attributes {
        write_attribute(&dataset, name, value)?;
    }
    Ok(())
}

fn write_array<T: H5Type>(group: &hdf5::Group, name: &str, shape: &[usize], values: &[T]) -> hdf5::Result<Dataset> {
    let mut builder = group.new_dataset::<T>().shape(shape);
    // Draws are stored in checksummed chunks, so that damage cannot be read as values.
    if shape.len() >= SAMPLE_DIMENSIONS.len() && !values.is_empty() {
        let draws = shape[1].div_ceil(shape[1].div_ceil(CHUNK_DRAWS));
        builder = builder.chunk([&[1, draws], &shape[2..]].concat()).fletcher32();
    }
    let dataset = builder.create(name)?;
    dataset.write_raw(values)?;
    Ok(dataset)
}

fn write_attribute(owner: &Location, name: &str, value: &str) -> hdf5::Result<()> {
    owner.new_attr::<VarLenUnicode>().create(name)?.write_scalar(&text(value)?)
}

fn text(value: &str) -> hdf5::Result<VarLenUnicode> {
    value.parse().map_err(|cause| format!("the text {value:?} cannot be stored: {cause}").into())
}
