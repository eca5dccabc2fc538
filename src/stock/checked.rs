//! An assessment that has passed its checks.

use std::ops::Deref;

use super::{Definition, InputError, Parameter, ParameterId, names, validate};

/// An assessment that has passed its checks, with every parameter named.
#[derive(Clone, Debug)]
pub struct Stock {
    definition: Definition,
    order: Vec<ParameterId>,
}

impl Stock {
    pub fn new(mut definition: Definition) -> Result<Self, InputError> {
        let order = names::assign(&mut definition);
        let stock = Self { definition, order };
        validate::check(&stock)?;
        Ok(stock)
    }

    /// The stock from which its own program's report is made, if that is not the one whose objective it minimises.
    pub fn as_reported(&self) -> Option<Self> {
        let compatibility = &self.compatibility;
        (compatibility.report_renews_first_key && !compatibility.renews_first_key).then(|| {
            let mut reported = self.clone();
            reported.definition.compatibility.renews_first_key = true;
            reported
        })
    }

    /// For editing; [`Stock::new`] checks the result.
    pub fn into_definition(self) -> Definition {
        self.definition
    }

    /// The parameters that the model refers to, in an order that does not depend on the file format.
    pub fn ordered(&self) -> impl Iterator<Item = (ParameterId, &Parameter)> {
        self.order.iter().map(|&id| (id, &self.definition.parameters[id]))
    }

    pub fn estimated(&self) -> impl Iterator<Item = (ParameterId, &Parameter)> {
        self.ordered().filter(|(_, parameter)| parameter.is_estimated())
    }

    /// How many numbers are estimated, counting every deviation of a series that sums to zero.
    pub fn estimated_count(&self) -> usize {
        self.estimated().map(|(_, parameter)| parameter.values.len()).sum()
    }
}

impl Deref for Stock {
    type Target = Definition;

    fn deref(&self) -> &Definition {
        &self.definition
    }
}
