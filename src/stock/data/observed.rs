//! The kinds of observation that a fleet can have, besides its catches.

use crate::stock::{Composition, Compositions, Definition, Fleet, Index, IndexObservation, LikelihoodWeight};

/// A fleet keeps its kinds in this order, so that no result depends on the order in which a reader found them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ObservationKind {
    Index,
    Ages,
    Lengths,
}

impl ObservationKind {
    pub const ALL: [Self; 3] = [Self::Index, Self::Ages, Self::Lengths];
}

/// A fleet's observations of one kind, with the settings of their likelihood.
#[derive(Clone, Debug, PartialEq)]
pub enum Observed {
    Index(Box<Index>),
    Ages(Box<Compositions>),
    Lengths(Box<Compositions>),
}

impl Observed {
    /// The multiplier of the likelihood.
    pub fn weight(&self) -> &LikelihoodWeight {
        match self {
            Self::Index(index) => &index.weight,
            Self::Ages(compositions) | Self::Lengths(compositions) => &compositions.weight,
        }
    }

    pub fn weight_mut(&mut self) -> &mut LikelihoodWeight {
        match self {
            Self::Index(index) => &mut index.weight,
            Self::Ages(compositions) | Self::Lengths(compositions) => &mut compositions.weight,
        }
    }

    pub fn kind(&self) -> ObservationKind {
        match self {
            Self::Index(_) => ObservationKind::Index,
            Self::Ages(_) => ObservationKind::Ages,
            Self::Lengths(_) => ObservationKind::Lengths,
        }
    }

    /// The compositions, if these observations are of ages or of lengths.
    pub fn compositions(&self) -> Option<&Compositions> {
        if let Self::Ages(compositions) | Self::Lengths(compositions) = self { Some(&**compositions) } else { None }
    }

    pub fn compositions_mut(&mut self) -> Option<&mut Compositions> {
        if let Self::Ages(compositions) | Self::Lengths(compositions) = self { Some(&mut **compositions) } else { None }
    }

    /// Whether the fleet is set up for this kind, but has no rows of it.
    pub fn is_empty(&self) -> bool {
        match self {
            Self::Index(index) => index.observations.is_empty(),
            Self::Ages(compositions) | Self::Lengths(compositions) => compositions.observations.is_empty(),
        }
    }

    /// Whether any row is in the likelihood.
    pub fn has_used_rows(&self) -> bool {
        match self {
            Self::Index(index) => index.observations.iter().any(|row| row.used),
            Self::Ages(compositions) | Self::Lengths(compositions) => {
                compositions.observations.iter().any(|row| row.used)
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

/// All that a fleet observes: any number of kinds, and each kind at most once.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Observations(Vec<Observed>);

impl Observations {
    pub const NONE: Self = Self(Vec::new());

    /// Adds a kind, in place of any observations of that kind.
    pub fn set(&mut self, observed: impl Into<Observed>) {
        let observed = observed.into();
        match self.0.binary_search_by_key(&observed.kind(), Observed::kind) {
            Ok(place) => self.0[place] = observed,
            Err(place) => self.0.insert(place, observed),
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
        self.fleets.iter().enumerate().filter_map(move |(fleet_index, fleet)| {
            Some((fleet_index, fleet.observed.iter().find(|observed| observed.kind() == kind)?))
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
        self.length_compositions().is_some() || self.composition_rows().any(|row| row.lengths.is_some())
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
