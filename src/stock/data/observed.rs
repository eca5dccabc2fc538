//! The kinds of observation that a fleet can have, besides its catches.

use crate::stock::{
    Composition, Compositions, Definition, Fleet, Index, IndexObservation, LikelihoodWeight, MeanWeights,
    SizeFrequencies, SizeMethod, SizesAtAge, TotalDiscards,
};

/// A fleet keeps its kinds in this order, so that no result depends on the order in which a reader found them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ObservationKind {
    Index,
    Ages,
    Lengths,
    Discards,
    MeanWeights,
    SizesAtAge,
    SizeFrequencies,
}

impl ObservationKind {
    pub const ALL: [Self; 7] = [
        Self::Index,
        Self::Ages,
        Self::Lengths,
        Self::Discards,
        Self::MeanWeights,
        Self::SizesAtAge,
        Self::SizeFrequencies,
    ];
}

/// A fleet's observations of one kind, with the settings of their likelihood.
#[derive(Clone, Debug, PartialEq)]
pub enum Observed {
    Index(Box<Index>),
    Ages(Box<Compositions>),
    Lengths(Box<Compositions>),
    Discards(Box<TotalDiscards>),
    MeanWeights(Box<MeanWeights>),
    SizesAtAge(Box<SizesAtAge>),
    SizeFrequencies(Box<SizeFrequencies>),
}

impl Observed {
    /// The multiplier of the likelihood.
    pub fn weight(&self) -> &LikelihoodWeight {
        match self {
            Self::Index(index) => &index.weight,
            Self::Ages(compositions) | Self::Lengths(compositions) => &compositions.weight,
            Self::Discards(discards) => &discards.weight,
            Self::MeanWeights(weights) => &weights.weight,
            Self::SizesAtAge(sizes) => &sizes.weight,
            Self::SizeFrequencies(sizes) => &sizes.compositions.weight,
        }
    }

    pub fn weight_mut(&mut self) -> &mut LikelihoodWeight {
        match self {
            Self::Index(index) => &mut index.weight,
            Self::Ages(compositions) | Self::Lengths(compositions) => &mut compositions.weight,
            Self::Discards(discards) => &mut discards.weight,
            Self::MeanWeights(weights) => &mut weights.weight,
            Self::SizesAtAge(sizes) => &mut sizes.weight,
            Self::SizeFrequencies(sizes) => &mut sizes.compositions.weight,
        }
    }

    pub fn kind(&self) -> ObservationKind {
        match self {
            Self::Index(_) => ObservationKind::Index,
            Self::Ages(_) => ObservationKind::Ages,
            Self::Lengths(_) => ObservationKind::Lengths,
            Self::Discards(_) => ObservationKind::Discards,
            Self::MeanWeights(_) => ObservationKind::MeanWeights,
            Self::SizesAtAge(_) => ObservationKind::SizesAtAge,
            Self::SizeFrequencies(_) => ObservationKind::SizeFrequencies,
        }
    }

    /// The compositions, if these observations are of ages, of lengths or of sizes.
    pub fn compositions(&self) -> Option<&Compositions> {
        match self {
            Self::Ages(compositions) | Self::Lengths(compositions) => Some(compositions),
            Self::SizeFrequencies(sizes) => Some(&sizes.compositions),
            _ => None,
        }
    }

    pub fn compositions_mut(&mut self) -> Option<&mut Compositions> {
        match self {
            Self::Ages(compositions) | Self::Lengths(compositions) => Some(compositions),
            Self::SizeFrequencies(sizes) => Some(&mut sizes.compositions),
            _ => None,
        }
    }

    /// Whether these are mean sizes or size frequencies.
    pub fn is_of_sizes(&self) -> bool {
        matches!(self, Self::MeanWeights(_) | Self::SizesAtAge(_) | Self::SizeFrequencies(_))
    }

    /// The method, if these observations are size frequencies.
    pub fn size_method(&self) -> Option<&SizeMethod> {
        if let Self::SizeFrequencies(sizes) = self { Some(&sizes.method) } else { None }
    }

    /// The lower edge of each bin, if these observations are compositions.
    pub fn bins<'a>(&'a self, stock: &'a Definition) -> &'a [f64] {
        self.size_method().map_or(stock.bins_of(self.kind()), |method| &method.bins)
    }

    /// Whether the fleet is set up for this kind, but has no rows of it.
    pub fn is_empty(&self) -> bool {
        match self {
            Self::Index(index) => index.observations.is_empty(),
            Self::Ages(compositions) | Self::Lengths(compositions) => compositions.observations.is_empty(),
            Self::Discards(discards) => discards.observations.is_empty(),
            Self::MeanWeights(weights) => weights.observations.is_empty(),
            Self::SizesAtAge(sizes) => sizes.observations.is_empty(),
            Self::SizeFrequencies(sizes) => sizes.compositions.observations.is_empty(),
        }
    }

    /// Whether any row is in the likelihood.
    pub fn has_used_rows(&self) -> bool {
        match self {
            Self::Index(index) => index.observations.iter().any(|row| row.used),
            Self::Ages(compositions) | Self::Lengths(compositions) => {
                compositions.observations.iter().any(|row| row.used)
            }
            Self::SizeFrequencies(sizes) => sizes.compositions.observations.iter().any(|row| row.used),
            Self::Discards(_) | Self::MeanWeights(_) | Self::SizesAtAge(_) => {
                self.measurements().is_some_and(|data| !data.used().is_empty())
            }
        }
    }
}

impl From<Index> for Observed {
    fn from(index: Index) -> Self {
        Self::Index(Box::new(index))
    }
}

impl From<Compositions> for Observed {
    fn from(compositions: Compositions) -> Self {
        Self::Ages(Box::new(compositions))
    }
}

/// All that a fleet observes: any number of kinds, and each kind at most once, but size frequencies once for each
/// method.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Observations(Vec<Observed>);

impl Observations {
    pub const NONE: Self = Self(Vec::new());

    /// Adds a kind, in place of any observations of that kind and method.
    pub fn set(&mut self, observed: impl Into<Observed>) {
        let observed = observed.into();
        let subject = |each: &Observed| (each.kind(), each.size_method().map(|method| method.name.clone()));
        match self.0.iter().position(|known| subject(known) == subject(&observed)) {
            Some(place) => self.0[place] = observed,
            None => self.0.insert(self.0.partition_point(|known| known.kind() <= observed.kind()), observed),
        }
    }

    /// These observations, with a kind [set](Self::set) if it is given.
    pub fn with(mut self, observed: Option<impl Into<Observed>>) -> Self {
        if let Some(observed) = observed {
            self.set(observed);
        }
        self
    }

    /// Takes out the observations of one kind.
    pub fn remove(&mut self, kind: ObservationKind) {
        self.0.retain(|observed| observed.kind() != kind);
    }

    /// Takes out the observations for which `is_kept` does not hold.
    pub fn retain(&mut self, is_kept: impl FnMut(&Observed) -> bool) {
        self.0.retain(is_kept);
    }

    pub fn iter(&self) -> impl Iterator<Item = &Observed> {
        self.0.iter()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Observed> {
        self.0.iter_mut()
    }

    pub fn index_mut(&mut self) -> Option<&mut Index> {
        self.iter_mut()
            .find_map(|observed| if let Observed::Index(index) = observed { Some(&mut **index) } else { None })
    }

    pub fn compositions_mut(&mut self) -> Option<&mut Compositions> {
        self.iter_mut().find_map(|observed| if let Observed::Ages(ages) = observed { Some(&mut **ages) } else { None })
    }
}

impl Definition {
    /// The observations of one kind, each after its fleet's place.
    pub fn observed(&self, kind: ObservationKind) -> impl Iterator<Item = (usize, &Observed)> {
        self.fleets.iter().enumerate().flat_map(move |(fleet_index, fleet)| {
            fleet
                .observed
                .iter()
                .filter(move |observed| observed.kind() == kind)
                .map(move |observed| (fleet_index, observed))
        })
    }
}

impl Fleet {
    /// The index of abundance.
    pub fn index(&self) -> Option<&Index> {
        self.observed
            .iter()
            .find_map(|observed| if let Observed::Index(index) = observed { Some(&**index) } else { None })
    }

    pub fn index_mut(&mut self) -> Option<&mut Index> {
        self.observed.index_mut()
    }

    /// The age compositions.
    pub fn compositions(&self) -> Option<&Compositions> {
        self.observed.iter().find_map(|observed| if let Observed::Ages(ages) = observed { Some(&**ages) } else { None })
    }

    pub fn compositions_mut(&mut self) -> Option<&mut Compositions> {
        self.observed.compositions_mut()
    }

    /// The compositions of ages or of lengths.
    pub fn compositions_of(&self, kind: ObservationKind) -> Option<&Compositions> {
        self.observed.iter().find(|observed| observed.kind() == kind)?.compositions()
    }

    pub fn compositions_of_mut(&mut self, kind: ObservationKind) -> Option<&mut Compositions> {
        self.observed.iter_mut().find(|observed| observed.kind() == kind)?.compositions_mut()
    }

    pub fn length_compositions(&self) -> Option<&Compositions> {
        self.compositions_of(ObservationKind::Lengths)
    }

    pub fn length_compositions_mut(&mut self) -> Option<&mut Compositions> {
        self.compositions_of_mut(ObservationKind::Lengths)
    }

    /// Whether any of its observations can only be predicted from the lengths of the fish.
    pub fn has_data_by_length(&self) -> bool {
        self.observed.iter().any(Observed::is_of_sizes)
            || self.length_compositions().is_some()
            || self.composition_rows().any(|row| row.lengths.is_some())
    }

    /// The values of the index, used or not.
    pub fn index_rows(&self) -> impl Iterator<Item = &IndexObservation> {
        self.index().into_iter().flat_map(|index| &index.observations)
    }

    pub fn index_rows_mut(&mut self) -> impl Iterator<Item = &mut IndexObservation> {
        self.index_mut().into_iter().flat_map(|index| &mut index.observations)
    }

    /// The samples of ages, used or not.
    pub fn composition_rows(&self) -> impl Iterator<Item = &Composition> {
        self.compositions().into_iter().flat_map(|compositions| &compositions.observations)
    }

    pub fn composition_rows_mut(&mut self) -> impl Iterator<Item = &mut Composition> {
        self.compositions_mut().into_iter().flat_map(|compositions| &mut compositions.observations)
    }

    /// Adds an age composition. The first one brings the fleet's `settings` with it.
    pub fn add_composition(&mut self, composition: Composition, settings: Compositions) {
        if self.compositions().is_none() {
            self.observed.set(settings);
        }
        if let Some(compositions) = self.compositions_mut() {
            compositions.observations.push(composition);
        }
    }

    /// Adds a length composition. The first one brings the fleet's `settings` with it.
    pub fn add_length_composition(&mut self, composition: Composition, settings: Compositions) {
        if self.length_compositions().is_none() {
            self.observed.set(Observed::Lengths(Box::new(settings)));
        }
        if let Some(compositions) = self.length_compositions_mut() {
            compositions.observations.push(composition);
        }
    }
}
