//! The first year's numbers at age, as parameters.

use super::parameter::Reader;
use crate::formats::native::tree::Node;
use crate::stock::{InitialNumbers, InitialPenalty, InputError};

impl Reader<'_> {
    pub(super) fn initial_numbers(&mut self, node: &Node) -> Result<InitialNumbers, InputError> {
        let ages = node.keys(&["ages", "penalty"])?.required("ages")?.sequence(InitialNumbers::FIRST_AGE as i32)?;
        let numbers = ages.into_iter().map(|age| self.scalar(age));
        Ok(InitialNumbers {
            numbers: numbers.collect::<Result<_, _>>()?,
            penalty: node.maybe("penalty", |node| self.initial_penalty(node))?,
        })
    }

    fn initial_penalty(&mut self, node: &Node) -> Result<InitialPenalty, InputError> {
        Ok(InitialPenalty {
            log_sd: node.keys(&["log_sd", "weight", "medians", "common_median"])?.required("log_sd")?.number()?,
            weight: node.or("weight", Node::number, 1.0)?,
            medians: node.maybe("medians", Node::numbers)?,
            common_median: node.maybe("common_median", |node| self.scalar(node))?,
        })
    }
}
