//! A whole assessment, before and after it is checked.

use std::collections::BTreeMap;
use std::ops::{Deref, RangeInclusive};

use super::{
    Ageing, Biology, Calendar, Compatibility, Dimensions, Fishery, Fleet, InitialNumbers, InputError, LikelihoodWeight,
    Management, Origin, Parameter, ParameterId, Parameters, Projection, RatePenalty, Recruitment, ReferenceRate,
    ReferenceSettings, SelectivityBlock, Varying, WeightModel, Year, names, validate,
};

/// An assessment as a reader found it.
#[derive(Clone, Debug, PartialEq)]
pub struct Definition {
    pub name: String,
    pub units: Units,
    pub calendar: Calendar,
    pub dimensions: Dimensions,
    pub parameters: Parameters,
    pub biology: Biology,
    pub recruitment: Recruitment,
    /// Without them, the first year starts from an equilibrium.
    pub initial_numbers: Option<InitialNumbers>,
    pub selectivity_blocks: Vec<SelectivityBlock>,
    pub fleets: Vec<Fleet>,
    pub ageing: Ageing,
    pub weight_model: Option<WeightModel>,
    /// The series that parameters may be linked to, by name and year.
    pub covariates: BTreeMap<String, BTreeMap<Year, f64>>,
    pub fishing: Fishing,
    pub objective: ObjectiveSettings,
    pub compatibility: Compatibility,
    pub reference: ReferenceSettings,
    pub projection: Projection,
    pub management: Management,
    /// Parameters that the population does not depend on, kept because they are estimated or their priors count.
    /// The reader names them `unused.NAME`.
    pub unused: Vec<Varying>,
    /// Where settings were read, by their key in a model file, for the messages of the checks.
    pub origins: BTreeMap<String, Origin>,
}

/// The names of the model's units. Only a harvest rule's masses are converted, from tonnes to the unit of mass.
#[derive(Clone, Debug, PartialEq)]
pub struct Units {
    pub mass: String,
    pub numbers: String,
    /// Of spawning biomass, which may be eggs.
    pub spawning: String,
}

impl Default for Units {
    fn default() -> Self {
        Self { mass: "t".into(), numbers: "thousands".into(), spawning: "t".into() }
    }
}

/// How fishing mortality is found from catch, and how it is reported.
#[derive(Clone, Debug, PartialEq)]
pub struct Fishing {
    pub equation: FishingEquation,
    /// The smooth ceiling on each fleet's rate.
    pub max_rate: f64,
    /// How many times the first estimate of fishing mortality is refined.
    pub refinements: usize,
    pub measure: FishingMeasure,
    /// The reported measure is divided by its value at this rate.
    pub relative_to: Option<ReferenceRate>,
    /// For a mean over ages.
    pub ages: RangeInclusive<usize>,
    /// A year, and a value that a weak lognormal penalty pulls its mean fishing mortality towards.
    pub ballpark: Option<(Year, f64)>,
    pub penalty: Option<RatePenalty>,
    /// Multiplies a penalty that draws mean fishing mortality towards mean natural mortality.
    pub pull: LikelihoodWeight,
    /// Whether the initial equilibrium is under the first year's rates, which are then parameters.
    pub initial_as_first_year: bool,
}

impl Fishing {
    /// Bears only on the projection, and lies far above any real rate.
    const HIGH_CEILING: f64 = 20.0;

    /// For a history whose every rate is a parameter.
    pub fn by_parameters(measure: FishingMeasure, ages: RangeInclusive<usize>, pull: LikelihoodWeight) -> Self {
        Self {
            equation: FishingEquation::Continuous,
            max_rate: Self::HIGH_CEILING,
            refinements: 4,
            measure,
            relative_to: None,
            ages,
            ballpark: None,
            penalty: None,
            pull,
            initial_as_first_year: false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FishingEquation {
    /// Baranov's: a rate is fishing mortality per year.
    Continuous,
    /// Pope's: a rate is the share of fully selected fish that is taken at mid-season.
    MidSeason,
}

/// A year's fishing as one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FishingMeasure {
    /// Catch in weight over summary biomass.
    BiomassExploitation,
    /// Catch in numbers over summary numbers.
    NumbersExploitation,
    /// The fleets' rates on fully selected ages, each times its season's length, summed.
    ApicalSum,
    /// Fishing mortality over [`Fishing::ages`], weighted by numbers.
    WeightedMean,
    /// The same, with each age alike.
    Mean,
    /// The mean of the rates at those ages, weighted by numbers at the start of the year.
    MeanRateByNumbers,
    /// The same, weighted by biomass.
    MeanRateByBiomass,
}

/// The names of the objective's terms.
pub const COMPONENTS: [&str; 19] = [
    "catch",
    "equilibrium_catch",
    "index",
    "age_composition",
    "recruitment",
    "initial_regime",
    "forecast_recruitment",
    "priors",
    "soft_bounds",
    "deviations",
    "f_ballpark",
    "crash_penalty",
    "discards",
    "discard_composition",
    "initial_numbers",
    "max_rate",
    "f_deviations",
    "selectivity",
    "weight_at_age",
];

/// The settings of the objective that belong to no fleet.
#[derive(Clone, Debug, PartialEq)]
pub struct ObjectiveSettings {
    pub weights: PenaltyWeights,
}

impl ObjectiveSettings {
    /// The weights of the plain log posterior.
    pub const PLAIN: Self = Self {
        weights: PenaltyWeights {
            recruitment: LikelihoodWeight::of(1.0),
            late_recruitment: LikelihoodWeight::of(1.0),
            initial_regime: LikelihoodWeight::of(0.0),
            priors: LikelihoodWeight::of(1.0),
            deviations: LikelihoodWeight::of(1.0),
            ballpark: LikelihoodWeight::of(1.0),
            crash: LikelihoodWeight::of(1.0),
        },
    };
}

#[derive(Clone, Debug, PartialEq)]
pub struct PenaltyWeights {
    /// On the early and main recruitment deviations.
    pub recruitment: LikelihoodWeight,
    /// On the late recruitment deviations that fall within the history.
    pub late_recruitment: LikelihoodWeight,
    pub initial_regime: LikelihoodWeight,
    pub priors: LikelihoodWeight,
    /// On the deviations of all other parameters.
    pub deviations: LikelihoodWeight,
    pub ballpark: LikelihoodWeight,
    /// On mid-season catches that pass the ceiling.
    pub crash: LikelihoodWeight,
}

impl PenaltyWeights {
    pub fn by_key(&self) -> [(&'static str, &LikelihoodWeight); 7] {
        [
            ("recruitment", &self.recruitment),
            ("late_recruitment", &self.late_recruitment),
            ("initial_regime", &self.initial_regime),
            ("priors", &self.priors),
            ("deviations", &self.deviations),
            ("ballpark", &self.ballpark),
            ("crash", &self.crash),
        ]
    }
}

impl Definition {
    pub fn last_projected_year(&self) -> Year {
        self.calendar.last_year + self.projection.years as Year
    }

    /// The fleets that take catch.
    pub fn fisheries(&self) -> impl Iterator<Item = Fishery<'_>> {
        let fleets = self.fleets.iter().enumerate();
        let fishing = fleets.filter_map(|(fleet_index, fleet)| Some((fleet_index, fleet, fleet.catches.as_ref()?)));
        fishing.enumerate().map(|(index, (fleet_index, fleet, catches))| Fishery { index, fleet_index, fleet, catches })
    }

    /// The fishery that a fleet is, or `None` for a survey.
    pub fn fishery_of(&self, fleet_index: usize) -> Option<Fishery<'_>> {
        self.fisheries().find(|fishery| fishery.fleet_index == fleet_index)
    }

    /// Where a key was set or, failing that, the nearest table that holds it.
    pub fn locate(&self, key: &str) -> Origin {
        let mut table = key;
        loop {
            if let Some(origin) = self.origins.get(table) {
                return if table == key { origin.clone() } else { origin.key(key) };
            }
            if table.is_empty() {
                return Origin::default().key(key);
            }
            table = table.rsplit_once('.').map_or("", |(parent, _)| parent);
        }
    }
}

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
