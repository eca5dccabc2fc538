//! Density dependence: links from the state of the population to any parameter that may vary in time.

use super::{CovariateEffect, Definition, ParameterId, Varying};

/// A link to a measure `x` of the population at the start of each year. `x` is 0 up to the model's first year.
#[derive(Clone, Debug, PartialEq)]
pub struct DensityLink {
    pub measure: DensityMeasure,
    pub effect: CovariateEffect,
    pub slope: ParameterId,
    /// Taken off `x`.
    pub centre: Option<ParameterId>,
    /// Whether the link has its parameters and no effect, as in Stock Synthesis 3.30.24.2.
    pub idle: bool,
}

/// All but the deviation are logarithms of a ratio to the initial equilibrium.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DensityMeasure {
    /// At the latest spawning, which is that of the year before.
    SpawningBiomass,
    /// Of the year's own spawning.
    RecruitmentDeviation,
    SummaryBiomass,
    SummaryNumbers,
}

impl Varying {
    /// Its link to the population, unless that is idle.
    pub fn density_link(&self) -> Option<&DensityLink> {
        self.density.as_ref().filter(|link| !link.idle)
    }
}

impl Definition {
    /// Whether any parameter follows the state of the population.
    pub fn depends_on_density(&self) -> bool {
        self.varying().iter().any(|varying| varying.density_link().is_some())
    }

    /// Whether any selectivity, retention or discard mortality does.
    pub fn selectivity_depends_on_density(&self) -> bool {
        let mut parts: Vec<&Varying> = Vec::new();
        parts.extend(self.selectivity_blocks.iter().flat_map(|block| block.form.parts()).map(|(_, part)| part));
        for fleet in &self.fleets {
            let at_length = fleet.length_selectivity.iter().flat_map(|selectivity| selectivity.parts());
            parts.extend(fleet.selectivity.parts().into_iter().chain(at_length).map(|(_, part)| part));
            parts.extend(fleet.retention.iter().flat_map(|retention| retention.parts()).map(|(_, _, part)| part));
        }
        parts.iter().any(|part| part.density_link().is_some())
    }

    /// Whether the stock-recruit curve or its regime does.
    pub fn recruitment_depends_on_density(&self) -> bool {
        let recruitment = &self.recruitment;
        let mut parts = recruitment.ln_r0.iter().chain(&recruitment.shape).chain(&recruitment.regime);
        parts.any(|part| part.density_link().is_some())
    }
}
