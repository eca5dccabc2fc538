//! One draw's history, reference points and projection on a graph, and the inputs that the graph takes.

use autodiff::{Array, Graph};

use super::projection::forecast_year::{Forecast, ForecastYear};
use super::projection::interim_catch;
use super::projection::projected_fishing::ProjectedFishing;
use super::projection::projector::{ProjectedYear, Projector};
use super::projection::recruitment_noise::{DrawKey, RecruitmentNoise};
use super::recorded::Recorded;
use super::reference_points::equilibrium::{BenchmarkConditions, Equilibrium};
use super::reference_points::relative_f::{RelativeF, by_fishery_and_season};
use super::reference_points::search::ReferenceRates;
use crate::model::{History, ObjectiveKind, ParameterMap, RecordedModel, smooth_ceiling};
use crate::stock::{Anchor, CatchUnits, ProjectedRate, ReferenceRate, Stock, Year};

/// Fills the inputs of an [`AdviceGraph`] with a draw's position, its reference rates and its random numbers.
pub fn fill_inputs(
    inputs: &mut [f64],
    position: &[f64],
    rates: &ReferenceRates<f64>,
    noise: &RecruitmentNoise,
    key: Option<DrawKey>,
) {
    let rates = rates.values();
    let (position_inputs, rest) = inputs.split_at_mut(position.len());
    let (rate_inputs, noise_inputs) = rest.split_at_mut(rates.len());
    position_inputs.copy_from_slice(position);
    rate_inputs.copy_from_slice(&rates);
    noise.fill(noise_inputs, key);
}

pub struct AdviceGraph<'g> {
    pub model: RecordedModel<'g>,
    pub history: History<'g>,
    pub rates: ReferenceRates<Array<'g>>,
    pub benchmark: BenchmarkConditions<'g>,
    pub fishing: ProjectedFishing<'g>,
    pub forecast_years: Vec<ForecastYear<'g>>,
    pub projection: Vec<ProjectedYear<'g>>,
}

impl<'g> AdviceGraph<'g> {
    pub fn new(
        stock: &'g Stock,
        graph: &'g Graph,
        parameter_map: &ParameterMap,
        objective_kind: ObjectiveKind,
        noise: &RecruitmentNoise,
    ) -> Self {
        let settings = &stock.projection;
        let mut model = RecordedModel::new(stock, graph, parameter_map, objective_kind);
        let history = History::new(&mut model);
        let rates = ReferenceRates::inputs_of(graph);
        let benchmark = BenchmarkConditions::new(&model, &history);
        let limit_f = rates.of(settings.limit_rate);
        let base_f = match settings.rate {
            None => limit_f,
            Some(ProjectedRate::Given(rate)) => graph.scalar(rate),
            Some(ProjectedRate::Recent) => recent_total_f(&model, &history),
        };
        let relative_f = RelativeF::new(&model, &history, &settings.relative_f_years, &settings.relative_f);
        let fishing = ProjectedFishing {
            relative_f,
            limit_f: under_ceiling(stock, limit_f),
            base_f: under_ceiling(stock, base_f),
            anchor: benchmark.anchor(stock, rates.msy, settings.anchor()),
        };
        let mut forecast =
            Forecast::new(&model, &history, noise, interim_catch::end_of_history(&model, &history), &fishing);
        let projection = Projector { model: &model, history: &history, fishing: &fishing }.project(&mut forecast);
        Self { model, history, rates, benchmark, fishing, forecast_years: forecast.years, projection }
    }

    /// The equilibrium at a reference rate.
    pub fn at(&self, rate: ReferenceRate) -> Equilibrium<'g> {
        match rate {
            ReferenceRate::Msy => self.benchmark.equilibrium_at_msy(self.model.stock, self.rates.msy),
            _ => self.benchmark.equilibrium(self.model.stock, self.rates.of(rate)),
        }
    }

    pub fn anchor(&self, anchor: Anchor) -> Array<'g> {
        self.benchmark.anchor(self.model.stock, self.rates.msy, anchor)
    }

    /// The place of a year in `forecast_years` and in `projection`.
    pub fn place(&self, year: Year) -> usize {
        (year - self.model.stock.calendar.last_year - 1) as usize
    }

    /// Each projected year's catch in weight at the projection's own rate, before any control rule or fixed catch.
    pub fn catches_at_projected_rate(&self) -> Vec<Array<'g>> {
        let ProjectedFishing { relative_f, base_f, .. } = &self.fishing;
        let basis = self.model.stock.projection.catch_basis;
        let mut catches = Vec::new();
        for (year, projected) in self.forecast_years.iter().zip(&self.projection) {
            let step = year.step_at(&self.model, projected.planned_start, basis, relative_f, *base_f);
            catches.push(step.result.total_catch(CatchUnits::Biomass));
        }
        catches
    }
}

/// The mean F of the years that give the fleets their shares, summed over fleets and seasons.
fn recent_total_f<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let years = &model.stock.projection.relative_f_years;
    let mut means = by_fishery_and_season(model.stock, |fishery, season| history.mean_apical_f(years, fishery, season));
    for fishery in model.stock.fisheries().filter(|fishery| !fishery.catches.follow_total_f()) {
        means[fishery.index].clear();
    }
    model.graph.total(&means.arrays())
}

/// A total F under the smooth ceiling at `fishing.max_rate`.
pub fn under_ceiling<'g>(stock: &Stock, total_f: Array<'g>) -> Array<'g> {
    smooth_ceiling(total_f, stock.fishing.max_rate, stock.fishing.max_rate)
}
