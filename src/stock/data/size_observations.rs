//! A fleet's discards, mean sizes and size frequencies, among its other observations.

use crate::stock::{Fleet, MeanWeights, Observed, SizeFrequencies, SizesAtAge, TotalDiscards};

impl From<TotalDiscards> for Observed {
    fn from(discards: TotalDiscards) -> Self {
        Self::Discards(Box::new(discards))
    }
}

impl From<MeanWeights> for Observed {
    fn from(weights: MeanWeights) -> Self {
        Self::MeanWeights(Box::new(weights))
    }
}

impl From<SizesAtAge> for Observed {
    fn from(sizes: SizesAtAge) -> Self {
        Self::SizesAtAge(Box::new(sizes))
    }
}

impl From<SizeFrequencies> for Observed {
    fn from(sizes: SizeFrequencies) -> Self {
        Self::SizeFrequencies(Box::new(sizes))
    }
}

/// The contents of each of some observations that is of one variant.
macro_rules! of_variant {
    ($observations:expr, $variant:ident) => {
        $observations.filter_map(|observed| if let Observed::$variant(data) = observed { Some(data) } else { None })
    };
}

impl Fleet {
    pub fn total_discards(&self) -> Option<&TotalDiscards> {
        of_variant!(self.observed.iter(), Discards).next().map(Box::as_ref)
    }

    pub fn total_discards_mut(&mut self) -> Option<&mut TotalDiscards> {
        of_variant!(self.observed.iter_mut(), Discards).next().map(Box::as_mut)
    }

    pub fn mean_weights(&self) -> Option<&MeanWeights> {
        of_variant!(self.observed.iter(), MeanWeights).next().map(Box::as_ref)
    }

    pub fn mean_weights_mut(&mut self) -> Option<&mut MeanWeights> {
        of_variant!(self.observed.iter_mut(), MeanWeights).next().map(Box::as_mut)
    }

    pub fn sizes_at_age(&self) -> Option<&SizesAtAge> {
        of_variant!(self.observed.iter(), SizesAtAge).next().map(Box::as_ref)
    }

    pub fn sizes_at_age_mut(&mut self) -> Option<&mut SizesAtAge> {
        of_variant!(self.observed.iter_mut(), SizesAtAge).next().map(Box::as_mut)
    }

    /// Those of each method, in the order in which they were set.
    pub fn size_frequencies(&self) -> impl Iterator<Item = &SizeFrequencies> {
        of_variant!(self.observed.iter(), SizeFrequencies).map(Box::as_ref)
    }

    pub fn size_frequencies_mut(&mut self) -> impl Iterator<Item = &mut SizeFrequencies> {
        of_variant!(self.observed.iter_mut(), SizeFrequencies).map(Box::as_mut)
    }
}
