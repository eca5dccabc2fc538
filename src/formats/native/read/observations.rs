//! The settings and parameters of a fleet's index.

use super::errors;
use super::fleet::entry;
use super::parameter::Reader;
use crate::formats::native::keys::{catchability, index, top};
use crate::formats::native::tree::Node;
use crate::stock::{Index, IndexErrors, InputError, Origin, Parameter, Varying};

impl Reader<'_> {
    /// Reads a fleet's index, with its observations still empty. A fleet with no catchability or mirror has none.
    pub(super) fn index(&mut self, root: &Node, fleet: &str) -> Result<Option<Index>, InputError> {
        let given = entry(root, top::INDEX, fleet);
        let node = given.cloned().unwrap_or_else(Node::table);
        node.keys(&index::names())?;
        let mirror = node.maybe(index::MIRROR, |node| self.named_fleet(node))?;
        let (catchability, floating) = match entry(root, top::CATCHABILITY, fleet) {
            Some(table) => (self.varying(table, &catchability::names())?, table.read(catchability::FLOATING)?),
            None if mirror.is_some() => {
                (Varying::from(self.parameters.add(Parameter::fixed(1.0, node.origin.clone()))), false)
            }
            None if given.is_some() => return Err(no_catchability(&node.origin, fleet)),
            None => return Ok(None),
        };
        if !floating {
            for name in [index::FLOATS_TO_MEAN.name, index::ALSO_FLOATS_ON.name] {
                self.note_if_given(&node, name, "has no effect unless catchability floats");
            }
        }
        let mut settings = Index {
            mirror,
            floating,
            exponent: node.maybe(index::EXPONENT, |node| self.scalar(node))?,
            power: node.maybe(index::POWER, |node| self.scalar(node))?,
            offset: node.maybe(index::OFFSET, |node| self.scalar(node))?,
            extra_sd: node.maybe(index::EXTRA_SD, |node| self.scalar(node))?,
            mirrored: node.maybe(index::MIRRORED, |node| self.scalar(node))?,
            errors: errors::read(&node, IndexErrors::CHOICES, &mut self.sources.notes)?,
            ..Index::new(node.read(index::UNITS)?, catchability)
        };
        index::read_fields(&node, &mut settings)?;
        if !floating {
            settings.also_floats_on.clear();
        }
        Ok(Some(settings))
    }
}

pub(super) fn no_catchability(origin: &Origin, fleet: &str) -> InputError {
    origin
        .error(format!("\"{fleet}\" has an index, but catchability.{fleet} is missing"))
        .help("give it a value or a prior, or floating = true")
}
