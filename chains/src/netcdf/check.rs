//! Refuses contents that other programs could not read back as they were meant.

use std::collections::HashSet;

use super::model::{BOOLEAN_ATTRIBUTE, DIMENSION_LIST, SAMPLE_DIMENSIONS};
use super::{Dimension, Error, Group};

/// `NC_MAX_NAME` in the netCDF library.
const LONGEST_NAME: usize = 256;
const RESERVED_ATTRIBUTES: [&str; 5] = [BOOLEAN_ATTRIBUTE, DIMENSION_LIST, "REFERENCE_LIST", "CLASS", "NAME"];

pub fn contents(sample: &[usize], groups: &[Group]) -> Result<(), Error> {
    names(groups.iter().map(|group| &group.name), &[])?;
    for group in groups {
        let dimensions = dimensions(group)?.into_iter().map(|dimension| &dimension.name);
        names(dimensions.chain(group.variables.iter().map(|variable| &variable.name)), &SAMPLE_DIMENSIONS)?;
        names(group.attributes.iter().map(|(name, _)| name), &RESERVED_ATTRIBUTES)?;
        for variable in &group.variables {
            names(variable.dimensions.iter().map(|dimension| &dimension.name), &[])?;
            names(variable.attributes.iter().map(|(name, _)| name), &RESERVED_ATTRIBUTES)?;
            let shape = variable.shape(sample);
            let found = variable.values.count();
            if shape.iter().try_fold(1_usize, |size, &length| size.checked_mul(length)) != Some(found) {
                return Err(Error::Shape { variable: variable.name.clone(), shape, found });
            }
        }
    }
    Ok(())
}

/// Each of a group's dimensions once, apart from `chain` and `draw`.
pub fn dimensions(group: &Group) -> Result<Vec<&Dimension>, Error> {
    let mut distinct: Vec<&Dimension> = Vec::new();
    for dimension in group.variables.iter().flat_map(|variable| &variable.dimensions) {
        match distinct.iter().find(|known| known.name == dimension.name) {
            None => distinct.push(dimension),
            Some(&known) if known == dimension => {}
            Some(_) => return Err(Error::Coordinates { group: group.name.clone(), dimension: dimension.name.clone() }),
        }
    }
    Ok(distinct)
}

/// Checks names that share one namespace.
fn names<'a>(names: impl Iterator<Item = &'a String>, reserved: &[&str]) -> Result<(), Error> {
    let mut seen = HashSet::new();
    for name in names {
        let reason = if name.is_empty() || name == "." {
            "it is empty or a lone dot"
        } else if name.contains('/') {
            "\"/\" separates groups"
        } else if name.contains(char::is_control) {
            "it holds a control character"
        } else if name.len() > LONGEST_NAME {
            "it is longer than 256 bytes"
        } else if reserved.contains(&name.as_str()) {
            "the format reserves it"
        } else if !seen.insert(name) {
            "it is used twice"
        } else {
            continue;
        };
        return Err(Error::Name { name: name.clone(), reason });
    }
    Ok(())
}
