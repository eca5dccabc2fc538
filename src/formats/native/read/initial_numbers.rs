//! The first year's numbers at age, as parameters.

use super::parameter::Reader;
use crate::formats::native::keys::{initial_numbers, initial_penalty};
use crate::formats::native::tree::Node;
use crate::stock::{InitialNumbers, InitialPenalty, InputError};

impl Reader<'_> {
    pub(super) fn initial_numbers(&mut self, node: &Node) -> Result<InitialNumbers, InputError> {
        node.keys(&initial_numbers::names())?;
        let ages = node.required(initial_numbers::AGES)?.sequence(InitialNumbers::FIRST_AGE as i32)?;
        Ok(InitialNumbers {
            numbers: ages.into_iter().map(|age| self.scalar(age)).collect::<Result<_, _>>()?,
            penalty: node.maybe(initial_numbers::PENALTY, |node| self.initial_penalty(node))?,
        })
    }

    fn initial_penalty(&mut self, node: &Node) -> Result<InitialPenalty, InputError> {
        node.keys(&initial_penalty::names())?;
        Ok(InitialPenalty {
            log_sd: node.read(initial_penalty::LOG_SD)?,
            weight: node.read(initial_penalty::WEIGHT)?,
            medians: node.read(initial_penalty::MEDIANS)?,
            common_median: node.maybe(initial_penalty::COMMON_MEDIAN, |node| self.scalar(node))?,
        })
    }
}
