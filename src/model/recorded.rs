//! A stock whose parameters are recorded on a graph.

use autodiff::{Array, Graph};

use super::biology::annual_growth::AnnualGrowth;
use super::biology::natural_mortality;
use super::fishing::selectivity::{CurveYears, FleetCurves};
use super::parameters::recorded::RecordedParameters;
use super::{ParameterMap, SizeAtAge, Tensor};
use crate::stock::{AgeTable, Dimension, LikelihoodWeight, Stock, Year, Years};

/// Which density is recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ObjectiveKind {
    /// The objective that the model's own program minimises.
    Mode,
    /// The posterior, with true priors and no soft bounds.
    Posterior,
    /// The posterior as the model's own program samples it: with the objective's forms of the priors, its soft bounds
    /// and its series tilt.
    SourcePosterior,
}

#[derive(Clone)]
pub struct RecordedModel<'g> {
    pub stock: &'g Stock,
    pub graph: &'g Graph,
    pub values: RecordedParameters<'g>,
    pub purpose: ObjectiveKind,
    /// Whether kernels stand in for the same method in ordinary operations. Only a benchmark's baseline goes without.
    pub fused: bool,
    /// The phase of the fit, on which likelihood weights and the way of finding F may depend.
    pub phase: u32,
    /// In the first year, if the stock has a growth curve.
    pub growth: Option<AnnualGrowth<'g>>,
    /// By fleet.
    pub(super) selectivities: Vec<FleetCurves<'g>>,
}

impl<'g> RecordedModel<'g> {
    /// Makes the coordinates of `map` the graph's next input.
    pub fn new(stock: &'g Stock, graph: &'g Graph, map: &ParameterMap, purpose: ObjectiveKind) -> Self {
        let values = map.record(stock, graph);
        let growth = AnnualGrowth::in_first_year(&values);
        let mean_length = growth.as_ref().map(AnnualGrowth::smallest_length_at_start);
        let selectivities = FleetCurves::all(stock, graph, &values, mean_length, CurveYears::All);
        Self { stock, graph, values, purpose, fused: true, phase: map.phase, growth, selectivities }
    }

    /// Works out one year's selectivity and retention again, once its densities are known.
    pub(super) fn renew_selectivities(&mut self, year: Year) {
        let mean_length = self.growth.as_ref().map(AnnualGrowth::smallest_length_at_start);
        let renewed = FleetCurves::all(self.stock, self.graph, &self.values, mean_length, CurveYears::One(year));
        for (curves, renewed) in self.selectivities.iter_mut().zip(renewed) {
            curves.take_year(self.stock.calendar.place_of(year), &renewed);
        }
    }

    /// A likelihood weight's value in the phase of the fit.
    pub fn weight(&self, weight: &LikelihoodWeight) -> f64 {
        weight.in_phase(self.phase)
    }

    /// The last year's natural mortality as one number.
    pub fn last_natural_mortality(&self) -> Array<'g> {
        natural_mortality::summary(self, self.stock.calendar.last_year)
    }

    /// The lengths and weights of the first year, if the stock has length bins.
    pub fn first_size(&self) -> Option<&SizeAtAge<'g>> {
        self.growth.as_ref()?.size.as_ref()
    }

    /// The mean over some years of a table's rows for one season.
    pub fn table(&self, table: &AgeTable, years: &Years, season: usize) -> Tensor<'g> {
        mean_over(years, |year| self.table_row(table, year, season).broadcast(self.stock.dimensions.in_one_area()))
    }

    /// By sex and age, and by growth pattern and settlement if those have their own rows.
    pub fn table_row(&self, table: &AgeTable, year: Year, season: usize) -> Tensor<'g> {
        let dimensions = &self.stock.dimensions;
        let by_sex_and_age = dimensions.shape(&[Dimension::Sex, Dimension::Age]);
        if table.groups.is_empty() {
            return Tensor::new(self.graph.constant(table.at(year, season)), by_sex_and_age);
        }
        let rows: Vec<_> = dimensions.settler_groups().map(|group| table.of_group(group).at(year, season)).collect();
        let groups = dimensions.shape(&[Dimension::GrowthPattern, Dimension::Settlement]);
        Tensor::new(self.graph.constant(&rows.concat()), groups.joined(by_sex_and_age))
    }

    /// A constant that is 1 at the ages for which `is_counted` holds, and 0 at the others.
    pub fn age_indicator(&self, is_counted: impl Fn(usize) -> bool) -> Tensor<'g> {
        Tensor::from_fn(self.graph, Dimension::Age, self.stock.dimensions.ages(), |age| f64::from(is_counted(age)))
    }
}

/// The mean of a quantity over some years, of which there is at least one.
pub fn mean_over<'g>(years: &Years, in_year: impl Fn(Year) -> Tensor<'g>) -> Tensor<'g> {
    let later_years = years.start() + 1..=*years.end();
    let total = later_years.fold(in_year(*years.start()), |total, year| total + in_year(year));
    total / years.clone().count() as f64
}
