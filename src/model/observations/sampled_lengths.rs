//! The lengths of the fish that a fleet's observations see.

use super::sampled::{Batch, SamplingTime};
use crate::model::Tensor;

impl<'g> Batch<'_, 'g> {
    pub fn at_length(&self) -> Tensor<'g> {
        todo!()
    }

    pub(super) fn seen_for_length(&self, _time: &SamplingTime) -> Tensor<'g> {
        todo!()
    }
}
