//! The values that the model predicts for an index of abundance, and its catchability.

use autodiff::Array;

use super::groups::Pooling;
use super::sampled::{self, SamplingTime};
use crate::model::biology::predation;
use crate::model::parameters::recorded::{convert, gather_or_zero, place_of};
use crate::model::recruitment::deviations::deviations_in;
use crate::model::{History, RecordedModel, Tensor, YearResult};
use crate::stock::{Dimension, Index, IndexObservation, IndexUnits, ParameterId, Scale, Shape, Year};

/// One fleet's index within a recorded history.
pub struct PredictedIndex<'a, 'g> {
    pub model: &'a RecordedModel<'g>,
    pub history: &'a History<'g>,
    pub fleet_index: usize,
    pub index: &'g Index,
}

/// The base catchability of each index, whether it floats, mirrors or is a parameter.
pub fn catchability<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> Array<'g> {
    let mut catchabilities = Vec::new();
    for predicted in PredictedIndex::all(model, history) {
        let parameter = model.values.on(predicted.scale(), predicted.index.catchability.base);
        catchabilities.push(predicted.to_natural(predicted.catchability_given(parameter)));
    }
    model.graph.concat(&catchabilities)
}

impl<'a, 'g> PredictedIndex<'a, 'g> {
    /// One for each fleet that has an index.
    pub fn all(model: &'a RecordedModel<'g>, history: &'a History<'g>) -> impl Iterator<Item = Self> {
        let fleets = model.stock.fleets.iter().enumerate();
        fleets.filter_map(move |(fleet_index, fleet)| Some(Self { model, history, fleet_index, index: fleet.index()? }))
    }

    /// With abundance `X` in the index's units, as in Stock Synthesis (Methot and Wetzel 2013):
    ///
    /// `q ((X + offset)^(exponent + power) + index_offset)`
    ///
    /// `index_offset` has no part with a floating `q` or with normal errors.
    pub fn values(&self, observations: &[&IndexObservation]) -> Array<'g> {
        self.to_natural(self.scaled_values(observations))
    }

    /// With the added and extra SD.
    pub fn standard_errors(&self, observations: &[&IndexObservation]) -> Array<'g> {
        let given = self.constant(observations, |observation| self.index.standard_error(observation));
        self.index.extra_sd.map_or(given, |extra| given + self.model.values.natural(extra))
    }

    /// In standard errors.
    pub fn residuals(&self, observations: &[&IndexObservation]) -> Array<'g> {
        let standard_errors = self.standard_errors(observations);
        self.index.errors.residual(self.observed(observations), self.scaled_values(observations), standard_errors)
    }

    /// `L^-1 r`, where `L L'` is the correlation matrix of the used observations: their residuals, made independent.
    pub fn whitened(&self, residuals: Array<'g>) -> Array<'g> {
        let Some(inverse) = self.index.correlation_root().and_then(|root| root.try_inverse()) else { return residuals };
        let row = |row: usize| (0..=row).map(|column| (column, inverse[(row, column)])).collect();
        residuals.linear(&(0..residuals.len()).map(row).collect::<Vec<_>>())
    }

    /// The floating or the mirrored catchability on some scale, if that stands in for this parameter in its prior.
    pub fn stand_in_for(&self, id: ParameterId, scale: Scale) -> Option<Array<'g>> {
        let floats = self.index.floating && self.index.catchability.base == id;
        let catchability = match self.index.earliest() {
            _ if floats => self.floating_catchability(),
            Some(earliest) if self.index.mirrored == Some(id) => self.catchability(&[earliest]),
            _ => return None,
        };
        Some(convert(catchability, self.scale(), scale))
    }

    /// The scale on which the errors add. The private methods below work on it.
    fn scale(&self) -> Scale {
        self.index.errors.scale()
    }

    fn to_natural(&self, value: Array<'g>) -> Array<'g> {
        if self.scale() == Scale::Log { value.exp() } else { value }
    }

    /// The product of two values, each on the errors' scale.
    fn product(&self, value: Array<'g>, factor: Array<'g>) -> Array<'g> {
        if self.scale() == Scale::Log { value + factor } else { value * factor }
    }

    fn constant(&self, observations: &[&IndexObservation], value: impl Fn(&IndexObservation) -> f64) -> Array<'g> {
        self.model.graph.constant(&observations.iter().map(|&observation| value(observation)).collect::<Vec<_>>())
    }

    /// On the errors' scale.
    fn observed(&self, observations: &[&IndexObservation]) -> Array<'g> {
        self.constant(observations, |observation| self.scale().apply(observation.value))
    }

    /// The predictions, on the errors' scale.
    fn scaled_values(&self, observations: &[&IndexObservation]) -> Array<'g> {
        self.pooled(observations, |rows| self.product(self.before_catchability(rows), self.catchability(rows)))
    }

    /// A value for each of some of the index's observations. One of a super-period gets the mean over its rows.
    fn pooled(&self, observations: &[&IndexObservation], own: impl Fn(&[&IndexObservation]) -> Array<'g>) -> Array<'g> {
        if observations.iter().all(|observation| observation.super_period.is_none()) {
            return own(observations);
        }
        let all = &self.index.observations;
        let place = |observation: &&IndexObservation| all.iter().position(|row| std::ptr::eq(row, *observation));
        let wanted: Vec<usize> = observations.iter().filter_map(place).collect();
        let pooling = Pooling::new(all.iter().map(|row| row.super_period), &wanted);
        pooling.pool(own(&pooling.needed_of(all)))
    }

    /// `(X + offset)^(exponent + power) + index_offset`, on the errors' scale. The last term guards a logarithm.
    fn before_catchability(&self, observations: &[&IndexObservation]) -> Array<'g> {
        let &Self { model, index, .. } = self;
        let value_or =
            |id: Option<ParameterId>, default| id.map_or(model.graph.scalar(default), |id| model.values.natural(id));
        let abundance = self.abundance(observations) + value_or(index.offset, 0.0);
        let is_raised = index.exponent.is_some() || index.power.is_some();
        let exponent = is_raised.then(|| value_or(index.exponent, 1.0) + value_or(index.power, 0.0));
        let guard = if index.floating { 0.0 } else { model.stock.compatibility.index_offset };
        match (self.scale(), exponent) {
            (Scale::Natural, None) => abundance,
            (Scale::Natural, Some(exponent)) => abundance.powf(exponent),
            (Scale::Log, None) => (abundance + guard).ln(),
            (Scale::Log, Some(exponent)) if guard == 0.0 => abundance.ln() * exponent,
            (Scale::Log, Some(exponent)) => ((abundance.ln() * exponent).exp() + guard).ln(),
        }
    }

    /// `X`, in the index's units.
    fn abundance(&self, observations: &[&IndexObservation]) -> Array<'g> {
        let &Self { model, history, fleet_index, .. } = self;
        let stock = model.stock;
        let each = |value: &dyn Fn(Year, usize) -> Array<'g>| {
            let in_season = |row: &&IndexObservation| value(row.year, stock.calendar.moment(row.month).season);
            model.graph.concat(&observations.iter().map(in_season).collect::<Vec<_>>())
        };
        let spawners = |year, season| self.latest_spawning(year, season).spawning_biomass;
        let local_spawners = |year, season| self.local_spawners(year, season);
        let deviation = |year| deviations_in(model, &[year]);
        match self.index.units {
            IndexUnits::Numbers | IndexUnits::Biomass => self.selected(observations),
            IndexUnits::SummaryBiomass => each(&|year, _| history.year(year).biomass_from(stock.calendar.summary_age)),
            IndexUnits::SpawningBiomass => each(&local_spawners),
            IndexUnits::Depletion => {
                each(&|year, season| local_spawners(year, season) / history.recruits.curve.unfished_spawners)
            }
            IndexUnits::Recruits => each(&|year, season| self.latest_spawning(year, season).recruits),
            IndexUnits::Deviation => each(&|year, _| deviation(year)),
            IndexUnits::DeviationFactor => each(&|year, _| deviation(year).exp()),
            IndexUnits::SpawnersTimesDeviation => each(&|year, season| spawners(year, season) * deviation(year).exp()),
            IndexUnits::ParameterDeviation => self.parameter_deviations(observations),
            IndexUnits::Effort => each(&|year, season| {
                if let Some(predation) = &stock.fleets[fleet_index].predation {
                    return predation::apical(model, predation, year, season);
                }
                let fishery = stock.fishery_of(fleet_index);
                let apical_f = fishery.and_then(|fishery| history.year(year).apical_f(fishery.index, season));
                apical_f.unwrap_or(model.graph.scalar(0.0))
            }),
        }
    }

    /// The deviations of the index's parameter, before their SD multiplies them. A year that has none has 0.
    fn parameter_deviations(&self, observations: &[&IndexObservation]) -> Array<'g> {
        let model = self.model;
        let observed =
            model.stock.deviating().into_iter().find(|(name, _)| Some(name) == self.index.parameter.as_ref());
        let Some((_, series)) = observed else { return self.constant(observations, |_| 0.0) };
        let places = observations.iter().map(|observation| place_of(model.stock, series, observation.year));
        gather_or_zero(model.values.natural(series), places)
    }

    /// The sum of the fish that the fleet sees and retains, in numbers or in weight. Each has the weight of its length or,
    /// with tables of weight, that of its age.
    fn selected(&self, observations: &[&IndexObservation]) -> Array<'g> {
        let graph = self.model.graph;
        let times: Vec<SamplingTime> = observations.iter().map(|&observation| observation.into()).collect();
        let one = Tensor::filled(graph, Shape::SCALAR, 1.0);
        let mut totals = Vec::new();
        for batch in sampled::batches(self.model, self.history, self.fleet_index, &times) {
            totals.push(if self.index.units == IndexUnits::Numbers {
                batch.numbers().contract(one)
            } else if self.model.stock.biology.weights_from_growth() {
                batch.totals(|size, season| size.weight_at_length(season))
            } else {
                batch.numbers().contract(batch.weight())
            });
        }
        graph.concat(&totals)
    }

    /// The spawning biomass of the latest spawning. With several areas, it is that of the females in the fleet's.
    fn local_spawners(&self, year: Year, season: usize) -> Array<'g> {
        let &Self { model, history, fleet_index, .. } = self;
        let calendar = &model.stock.calendar;
        if model.stock.dimensions.areas == 1 {
            return self.latest_spawning(year, season).spawning_biomass;
        }
        let spawning = calendar.spawning();
        let in_area = |result: &YearResult<'g>| {
            let spawners =
                result.seasons[spawning.season].numbers_after(spawning.elapsed) * result.conditions.fecundity;
            spawners.in_area(model.stock.fleets[fleet_index].area).at(Dimension::Sex, 0).sum()
        };
        let year = year - Year::from(season < spawning.season);
        if year < calendar.first_year {
            history.initial_recruits * in_area(&history.initial)
        } else {
            in_area(history.year(year))
        }
    }

    /// The latest spawning up to a season. Before the history, it is that of the initial equilibrium.
    fn latest_spawning(&self, year: Year, season: usize) -> Spawning<'g> {
        let history = self.history;
        let calendar = &self.model.stock.calendar;
        let year = year - Year::from(season < calendar.spawning().season);
        if year >= calendar.first_year {
            let result = history.year(year);
            return Spawning { spawning_biomass: result.spawning_biomass, recruits: result.spawned };
        }
        Spawning {
            spawning_biomass: history.initial_recruits * history.initial.spawning_biomass,
            recruits: history.initial_recruits * history.recruits.initial_departures().at(1),
        }
    }

    /// At each observation, on the errors' scale.
    fn catchability(&self, observations: &[&IndexObservation]) -> Array<'g> {
        let years: Vec<Year> = observations.iter().map(|observation| observation.year).collect();
        self.catchability_given(self.model.values.by_year(self.scale(), &self.index.catchability, &years))
    }

    /// Catchability from the value of its parameter, which it ignores if it floats. Both are on the errors' scale.
    fn catchability_given(&self, parameter: Array<'g>) -> Array<'g> {
        if self.index.floating {
            return self.floating_catchability();
        }
        let mut indices = Self::all(self.model, self.history);
        let Some(other) = indices.find(|other| Some(other.fleet_index) == self.index.mirror) else { return parameter };
        let mirrored = other.catchability(other.index.earliest().as_slice());
        if self.index.mirror_adds { parameter + mirrored } else { self.product(parameter, mirrored) }
    }

    /// The catchability that fits best, on the errors' scale. With `e = ln(observed / X)` and standard errors `s`:
    ///
    /// `ln q = sum of (e / s^2) / sum of (1 / s^2)`
    ///
    /// Under `floats_to_mean`, each `e` gains `s^2 / 2`. With a covariance this is the generalised mean. Under normal errors,
    /// `q = sum of observed / sum of X`.
    fn floating_catchability(&self) -> Array<'g> {
        let counts = |row: &&IndexObservation| row.used || self.index.also_floats_on.contains(&row.year);
        let rows: Vec<&IndexObservation> = self.index.observations.iter().filter(counts).collect();
        let observed = self.observed(&rows);
        let standard_errors = self.standard_errors(&rows);
        let abundance = self.pooled(&rows, |rows| self.before_catchability(rows));
        if self.scale() == Scale::Natural {
            return observed.sum() / abundance.sum();
        }
        let errors = observed - abundance;
        let to_mean = 0.5 * f64::from(self.index.floats_to_mean);
        if self.index.covariance.is_some() {
            let ones = self.whitened(1.0 / standard_errors);
            return self.whitened(errors / standard_errors + to_mean * standard_errors).dot(ones) / ones.dot(ones);
        }
        let precision = 1.0 / standard_errors.square();
        (errors.dot(precision) + to_mean * rows.len() as f64) / precision.sum()
    }
}

struct Spawning<'g> {
    spawning_biomass: Array<'g>,
    recruits: Array<'g>,
}
