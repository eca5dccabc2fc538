//! Recorded parameter values.

use std::collections::BTreeMap;

use autodiff::Array;

use super::reparameterise::centred_recruitment::CentredRecruitment;
use crate::stock::{DensityMeasure, ParameterId, Scale, Stock, Year};

/// Every parameter of a stock as a recorded array.
#[derive(Clone)]
pub struct RecordedParameters<'g> {
    pub stock: &'g Stock,
    /// By parameter, on the scale on which each is estimated.
    scaled: Vec<Array<'g>>,
    /// What the coordinates add to the log density: the Jacobian of their map to the parameters on their own scales,
    /// up to a constant, or the cost of passing a bound that the map does not keep.
    pub ln_weight: Array<'g>,
    /// How far the parameters lie past the bounds that the coordinates do not keep.
    pub excess: Array<'g>,
    /// Coordinates of log recruitment. They are present until the history has turned them into deviations.
    pub centred_recruitment: Option<CentredRecruitment<'g>>,
    /// For the years that a density-dependent population has reached. In all others, each measure is 0.
    pub densities: BTreeMap<Year, Densities<'g>>,
}

/// Each [`DensityMeasure`] in one year.
#[derive(Clone, Copy)]
pub struct Densities<'g> {
    pub spawning_biomass: Array<'g>,
    pub recruitment_deviation: Array<'g>,
    pub summary_biomass: Array<'g>,
    pub summary_numbers: Array<'g>,
}

impl<'g> Densities<'g> {
    pub fn of(&self, measure: DensityMeasure) -> Array<'g> {
        match measure {
            DensityMeasure::SpawningBiomass => self.spawning_biomass,
            DensityMeasure::RecruitmentDeviation => self.recruitment_deviation,
            DensityMeasure::SummaryBiomass => self.summary_biomass,
            DensityMeasure::SummaryNumbers => self.summary_numbers,
        }
    }
}

impl<'g> RecordedParameters<'g> {
    pub fn new(stock: &'g Stock, scaled: Vec<Array<'g>>, ln_weight: Array<'g>) -> Self {
        Self {
            stock,
            scaled,
            ln_weight,
            excess: ln_weight.graph().scalar(0.0),
            centred_recruitment: None,
            densities: BTreeMap::new(),
        }
    }

    /// Sets a parameter from coordinates that do not keep its bounds.
    pub fn replace(&mut self, id: ParameterId, scaled: Array<'g>) {
        let graph = scaled.graph();
        let range = self.stock.parameters[id].scaled_range();
        let excess = scaled - scaled.max(graph.scalar(range.lower)).min(graph.scalar(range.upper));
        self.scaled[id.index()] = scaled;
        self.excess = self.excess + excess.abs().sum();
    }

    pub fn natural(&self, id: ParameterId) -> Array<'g> {
        self.on(Scale::Natural, id)
    }

    pub fn on(&self, scale: Scale, id: ParameterId) -> Array<'g> {
        convert(self.scaled[id.index()], self.stock.parameters[id].scale, scale)
    }

    /// A parameter on the scale on which it is estimated.
    pub fn scaled(&self, id: ParameterId) -> Array<'g> {
        self.scaled[id.index()]
    }
}

/// A value on one scale, restated on another.
pub fn convert(value: Array<'_>, from: Scale, to: Scale) -> Array<'_> {
    match (from, to) {
        (Scale::Log, Scale::Natural) => value.exp(),
        (Scale::Natural, Scale::Log) => value.ln(),
        _ => value,
    }
}

/// How many years into a series of deviations `year` lies, if it lies within it.
pub fn place_of(stock: &Stock, series: ParameterId, year: Year) -> Option<usize> {
    let years = stock.parameters[series].shape.years()?;
    years.contains(&year).then(|| (year - years.start()) as usize)
}

/// The values at the given places, with 0 where there is none.
pub fn gather_or_zero(values: Array<'_>, places: impl Iterator<Item = Option<usize>>) -> Array<'_> {
    let graph = values.graph();
    let places: Vec<usize> = places.map(|place| place.unwrap_or(values.len())).collect();
    if places.iter().all(|&place| place == values.len()) {
        return graph.constant(&vec![0.0; places.len()]);
    }
    graph.concat(&[values, graph.scalar(0.0)]).gather(&places)
}
