//! A whole assessment, before it is checked.

use std::collections::BTreeMap;

use super::{
    Ageing, Biology, Calendar, Compatibility, Dimensions, Fishing, Fleet, InitialNumbers, Management,
    MorphCompositions, ObjectiveSettings, Origin, Parameters, Projection, Recruitment, ReferenceSettings,
    SelectivityBlock, Tags, Varying, WeightModel, Year,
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
    /// Without initial numbers, the first year starts from an equilibrium.
    pub initial_numbers: Option<InitialNumbers>,
    pub selectivity_blocks: Vec<SelectivityBlock>,
    pub fleets: Vec<Fleet>,
    pub ageing: Ageing,
    /// The lower edge of each bin of the length compositions. It is empty if there are none.
    pub data_length_bins: Vec<f64>,
    pub tags: Option<Tags>,
    pub morph_compositions: Option<MorphCompositions>,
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
    /// The unit of spawning biomass, which may be eggs.
    pub spawning: String,
}

impl Default for Units {
    fn default() -> Self {
        Self { mass: "t".into(), numbers: "thousands".into(), spawning: "t".into() }
    }
}

impl Definition {
    pub fn last_projected_year(&self) -> Year {
        self.calendar.last_year + self.projection.years as Year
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
