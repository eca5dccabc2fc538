//! Compositions of ages or of lengths, and the error in reading ages.

use std::collections::BTreeMap;

use crate::stock::{
    AgeRow, AgeingCurves, CatchPart, CompositionDistribution, CompositionErrors, Definition, LengthRange,
    LikelihoodWeight, ObservationKind, Origin, ParameterId, SuperPeriod, Timing, Year,
};

/// One fleet's samples of ages or of lengths, with the settings of their likelihood.
#[derive(Clone, Debug, PartialEq)]
pub struct Compositions {
    pub errors: CompositionErrors,
    /// The Dirichlet-multinomial's `ln theta` (Thorson et al. 2017); multinomial without this or `theta_from`.
    pub ln_theta: Option<ParameterId>,
    /// The compositions whose `ln_theta` these share.
    pub theta_from: Option<ThetaSource>,
    /// Whether theta is the concentration itself, and not its ratio to the sample size.
    pub saturating: bool,
    /// In a joint composition, so many of the first bins hold both sexes.
    pub combined_bins: usize,
    /// So many of the first bins are no part of the sample.
    pub omitted_bins: usize,
    /// So many of the last bins are merged into the one below them.
    pub merged_bins: usize,
    /// Bins at either end are merged inwards while their observed share is at most this.
    pub tail_compression: Option<f64>,
    /// Added to each observed and predicted proportion, which are then scaled to sum to 1 again. With 0, predictions get 1e-15.
    pub added_constant: f64,
    /// Added to observed and predicted proportions within the multinomial's logarithms, and nowhere else.
    pub padding: f64,
    /// Whether predictions are shares of the fish before ageing error, and so need not sum to 1.
    pub shares_before_ageing_error: bool,
    pub sample_size_multiplier: f64,
    /// A floor on each sample size, after `sample_size_multiplier`.
    pub minimum_sample_size: f64,
    /// The settings of the discarded or the retained part's samples, where they differ from these. They have no
    /// observations, weight, sample size multiplier or minimum sample size of their own.
    pub by_part: BTreeMap<CatchPart, Compositions>,
    pub observations: Vec<Composition>,
    /// Multiplies the likelihood.
    pub weight: LikelihoodWeight,
}

impl Compositions {
    /// Multinomial, with no observations yet.
    pub const PLAIN: Self = Self {
        errors: CompositionErrors::MULTINOMIAL,
        omitted_bins: 0,
        padding: 0.0,
        shares_before_ageing_error: false,
        ln_theta: None,
        theta_from: None,
        saturating: false,
        combined_bins: 0,
        merged_bins: 0,
        tail_compression: None,
        added_constant: 0.0001,
        sample_size_multiplier: 1.0,
        minimum_sample_size: 0.0,
        by_part: BTreeMap::new(),
        observations: Vec::new(),
        weight: LikelihoodWeight::of(1.0),
    };

    /// The table of a model file that holds the settings of a fleet's ages or lengths, or those of one part of them.
    pub fn section(kind: ObservationKind, fleet: &str, part: CatchPart) -> String {
        let table = if kind == ObservationKind::Lengths { "length_composition" } else { "composition" };
        match part {
            CatchPart::All => format!("{table}.{fleet}"),
            CatchPart::Discarded => format!("{table}.{fleet}.discarded"),
            CatchPart::Retained => format!("{table}.{fleet}.retained"),
        }
    }

    /// Whether the fleet has an `ln_theta`, or shares another's.
    pub fn has_theta(&self) -> bool {
        self.ln_theta.is_some() || self.theta_from.is_some()
    }

    /// The distribution of the samples: the one that `errors` names, in its form with theta if the fleet has one.
    pub fn distribution(&self) -> &'static dyn CompositionDistribution {
        let named = self.errors.distribution;
        named.with_theta().filter(|_| self.has_theta()).unwrap_or(named)
    }

    /// The size that the likelihood gives a sample.
    pub fn sample_size(&self, sample: &Composition) -> f64 {
        (sample.sample_size * self.sample_size_multiplier).max(self.minimum_sample_size)
    }

    /// The settings that give the bins and the distribution of one part's samples.
    pub fn of_part(&self, part: CatchPart) -> &Self {
        self.by_part.get(&part).unwrap_or(self)
    }

    pub fn of_part_mut(&mut self, part: CatchPart) -> &mut Self {
        if self.by_part.contains_key(&part) { self.by_part.entry(part).or_insert(Self::PLAIN) } else { self }
    }

    /// These settings, as those of the whole catch, and then those of each part that has its own.
    pub fn each_part(&self) -> impl Iterator<Item = (CatchPart, &Self)> {
        let parts = self.by_part.iter().map(|(&part, settings)| (part, settings));
        [(CatchPart::All, self)].into_iter().chain(parts)
    }
}

/// The compositions that hold a shared `ln_theta`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ThetaSource {
    /// The fleet's place in the stock.
    pub fleet: usize,
    pub kind: ObservationKind,
    pub part: CatchPart,
    /// For size frequencies, the place of their method among the fleet's. It is otherwise 0.
    pub method: usize,
}

impl ThetaSource {
    /// A fleet's age compositions.
    pub const fn ages(fleet: usize) -> Self {
        Self { fleet, kind: ObservationKind::Ages, part: CatchPart::All, method: 0 }
    }
}

impl Definition {
    /// The `ln_theta` of some compositions, which may be that of others.
    pub fn ln_theta(&self, settings: &Compositions) -> Option<ParameterId> {
        let Some(source) = settings.theta_from else { return settings.ln_theta };
        let mut of_kind = self.fleets[source.fleet].observed.iter().filter(|observed| observed.kind() == source.kind);
        of_kind.nth(source.method)?.compositions()?.of_part(source.part).ln_theta
    }

    /// The lower edge of each bin of the age compositions or of the length compositions.
    pub fn bins_of(&self, kind: ObservationKind) -> &[f64] {
        if kind == ObservationKind::Lengths { &self.data_length_bins } else { &self.ageing.bins }
    }
}

/// The fish that a composition counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sexes {
    Combined,
    Female,
    Male,
    /// The females' bins and then the males', as one sample.
    Joint,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Composition {
    pub year: Year,
    pub month: f64,
    /// If absent, the fleet's timing applies.
    pub timing: Option<Timing>,
    pub sexes: Sexes,
    pub part: CatchPart,
    /// For conditional age at length, the lengths of the fish that are aged. If absent, they are of any length.
    pub lengths: Option<LengthRange>,
    pub super_period: Option<SuperPeriod>,
    pub sample_size: f64,
    /// A place in [`Ageing::errors`]; ages are read without error if absent.
    pub ageing_error: Option<usize>,
    /// Counts or proportions, one for each bin, and two if it is joint.
    pub amounts: Vec<f64>,
    /// An unused observation is predicted, but is not in the likelihood.
    pub used: bool,
    pub origin: Origin,
}

impl Composition {
    /// The number of bins of each sex.
    pub fn bins(&self) -> usize {
        if self.sexes == Sexes::Joint { self.amounts.len() / 2 } else { self.amounts.len() }
    }
}

/// How true ages become the bins of the compositions.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ageing {
    /// The lowest age of each bin. The first bin takes younger fish too, and the last all older ones.
    pub bins: Vec<f64>,
    pub errors: Vec<AgeingError>,
}

/// The normal distribution of the age read, for each true age. An unbiased mean is the age plus 0.5.
#[derive(Clone, Debug, PartialEq)]
pub struct AgeingError {
    pub name: String,
    pub mean: Vec<f64>,
    pub sd: Vec<f64>,
    /// For each age read, its chance at each true age. Unless this is empty, it takes the place of `mean` and `sd`.
    pub read_as: BTreeMap<usize, AgeRow>,
    /// If there are any, they take the place of `mean` and `sd`, which are then empty.
    pub curves: Option<AgeingCurves>,
    pub origin: Origin,
}
