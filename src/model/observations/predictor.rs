//! Records the [`Predictions`] once, and replays them at any parameter values.

use std::ops::Range;

use autodiff::{Array, Graph, Program};
use rayon::prelude::*;

use super::catch::PredictedCatch;
use super::composition::PredictedCompositions;
use super::fleet_curves::{CatchFates, SelectivityPredictions};
use super::growth_curves::GrowthPredictions;
use super::index::PredictedIndex;
use super::measured::PredictedMeasurements;
use super::morphs::MorphPrediction;
use super::movement_shares;
use super::predictions::{AtAge, CompositionPredictions, FleetPredictions, IndexPredictions, Predictions};
use super::size_frequency::PredictedSizeFrequencies;
use super::tag_fit::TagPredictions;
use crate::model::likelihood::{composition, index, measured, parameters};
use crate::model::{CatchMeasure, History, ObjectiveKind, ParameterMap, RecordedModel};
use crate::stock::{Compositions, Dimension, Observed, ParameterId, Shape, Stock};

/// A thread replays at least so many positions, which repays its copy of the program.
const POSITIONS_PER_TASK: usize = 64;
/// Quantiles hold no more values at once, which is 240 MB. Past that, the positions are replayed for one part at a time.
const MOST_HELD_VALUES: usize = 30_000_000;
/// So many neighbouring places are read from each position's output at once, which fills two lines of the cache.
const PLACES_PER_RUN: usize = 16;

#[derive(Clone)]
pub struct Predictor {
    program: Program,
    /// Where each array lies in the program's one output.
    places: Predictions<Range<usize>>,
    output_length: usize,
    /// The parameters whose priors count.
    pub priors: Vec<ParameterId>,
}

impl Predictor {
    pub fn new(stock: &Stock, map: &ParameterMap, kind: ObjectiveKind) -> Self {
        let graph = Graph::new();
        let mut model = RecordedModel::new(stock, &graph, map, kind);
        let history = History::new(&mut model);
        let (priors, penalties): (Vec<ParameterId>, Vec<Array>) =
            parameters::each_prior(&model, &history).into_iter().unzip();
        let fleets = 0..stock.fleets.len();
        let recorded = Predictions {
            numbers: numbers(&model, &history),
            fishing_mortality: fishing_mortality(&model, &history),
            movement: movement_shares::record(&model, &history),
            growth: GrowthPredictions::record(&model, &history),
            selectivity: fleets.clone().map(|fleet| SelectivityPredictions::record(&model, &history, fleet)).collect(),
            catch_fates: fleets.map(|fleet| CatchFates::record(&model, &history, fleet)).collect(),
            fleets: (0..stock.fleets.len()).map(|fleet_index| of_fleet(&model, &history, fleet_index)).collect(),
            tags: TagPredictions::record(&model, &history),
            morphs: MorphPrediction::record(&model, &history),
            ln_priors: -model.weight(&stock.objective.weights.priors) * graph.concat(&penalties),
        };
        let mut arrays = Vec::new();
        let mut end = 0;
        let places = recorded.map(&mut |&array| {
            arrays.push(array);
            end += array.len();
            end - array.len()..end
        });
        Self { program: graph.compile(graph.scalar(0.0), &[graph.concat(&arrays)]), places, output_length: end, priors }
    }

    pub fn at(&mut self, position: &[f64]) -> Predictions {
        self.program.value(position);
        self.named(self.program.output(0))
    }

    /// The median of each value over `positions`, of which there is at least one.
    pub fn median(&self, positions: &[Vec<f64>]) -> Predictions {
        let [median] = self.quantiles(positions, [0.5]);
        median
    }

    /// Quantiles of each value over `positions`, of which there is at least one.
    pub fn quantiles<const N: usize>(&self, positions: &[Vec<f64>], probabilities: [f64; N]) -> [Predictions; N] {
        if let [only] = positions {
            let predictions = self.clone().at(only);
            return std::array::from_fn(|_| predictions.clone());
        }
        let places = 0..self.output_length;
        let places_at_a_time = (MOST_HELD_VALUES / positions.len()).max(1);
        let mut by_place: Vec<[f64; N]> = Vec::new();
        for first in places.clone().step_by(places_at_a_time) {
            let held = first..places.end.min(first + places_at_a_time);
            let outputs = self.replayed(positions, &held);
            let runs = (0..held.len()).into_par_iter().step_by(PLACES_PER_RUN);
            by_place.par_extend(runs.flat_map_iter(|start| {
                let columns = columns(&outputs, start..held.len().min(start + PLACES_PER_RUN));
                columns.into_iter().map(|column| chains::quantiles(&column, probabilities))
            }));
        }
        std::array::from_fn(|which| self.named(&by_place.iter().map(|quantiles| quantiles[which]).collect::<Vec<_>>()))
    }

    /// Some places of the program's output, at each position.
    fn replayed(&self, positions: &[Vec<f64>], places: &Range<usize>) -> Vec<Vec<f64>> {
        let replay = |program: &mut Program, position: &Vec<f64>| {
            program.value(position);
            program.output(0)[places.clone()].to_vec()
        };
        positions.par_iter().with_min_len(POSITIONS_PER_TASK).map_with(self.program.clone(), replay).collect()
    }

    fn named(&self, output: &[f64]) -> Predictions {
        self.places.map(&mut |places| output[places.clone()].to_vec())
    }
}

/// For each of some places, its value in every row.
fn columns(rows: &[Vec<f64>], places: Range<usize>) -> Vec<Vec<f64>> {
    let mut columns: Vec<Vec<f64>> = places.clone().map(|_| Vec::with_capacity(rows.len())).collect();
    for row in rows {
        for (column, &value) in columns.iter_mut().zip(&row[places.clone()]) {
            column.push(value);
        }
    }
    columns
}

/// The shape of values at age in each season of the history.
fn by_year_and_season(stock: &Stock) -> Shape {
    let calendar = &stock.calendar;
    stock
        .dimensions
        .at_age()
        .with(Dimension::Year, calendar.years().count())
        .with(Dimension::Season, calendar.seasons())
}

fn numbers<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> AtAge<Array<'g>> {
    let seasons = history.years.iter().flat_map(|year| &year.seasons);
    let rows: Vec<Array> = seasons.map(|season| season.numbers.values()).collect();
    AtAge { shape: by_year_and_season(model.stock), values: model.graph.concat(&rows) }
}

fn fishing_mortality<'g>(model: &RecordedModel<'g>, history: &History<'g>) -> AtAge<Array<'g>> {
    let fisheries = model.stock.fisheries().count();
    let mut rows = Vec::new();
    for fishery in 0..fisheries {
        for year in &history.years {
            for season in 0..year.seasons.len() {
                let apical_f = year.apical_f(fishery, season).unwrap_or(model.graph.scalar(0.0));
                let fleet = &year.conditions.fleets[fishery];
                let mortality = apical_f * fleet.dead_selectivity(season);
                rows.push(mortality.placed_in_area(fleet.area, model.stock.dimensions.areas).values());
            }
        }
    }
    let shape = by_year_and_season(model.stock).with(Dimension::Fleet, fisheries);
    AtAge { shape, values: model.graph.concat(&rows) }
}

fn of_fleet<'g>(model: &RecordedModel<'g>, history: &History<'g>, fleet_index: usize) -> FleetPredictions<Array<'g>> {
    let nothing = model.graph.constant(&[]);
    let mut fleet = FleetPredictions {
        landings: nothing,
        equilibrium_landings: nothing,
        discards: nothing,
        discard_proportions: Vec::new(),
        index: None,
        ages: None,
        lengths: None,
        measurements: Default::default(),
        size_frequencies: Default::default(),
    };
    if let Some(fishery) = model.stock.fishery_of(fleet_index) {
        add_removals(&mut fleet, &PredictedCatch { model, history, fishery });
    }
    for observed in model.stock.fleets[fleet_index].observed.iter().filter(|observed| !observed.is_empty()) {
        let kind = observed.kind();
        let compositions = |settings: &'g Compositions| {
            of_compositions(&PredictedCompositions { model, history, fleet_index, kind, settings })
        };
        match observed {
            Observed::Index(index) => {
                fleet.index = Some(of_index(&PredictedIndex { model, history, fleet_index, index }));
            }
            Observed::Ages(settings) => fleet.ages = Some(compositions(settings)),
            Observed::Lengths(settings) => fleet.lengths = Some(compositions(settings)),
            Observed::SizeFrequencies(data) => {
                let predicted = PredictedSizeFrequencies { model, history, fleet_index, data };
                fleet.size_frequencies.insert(data.method.name.clone(), of_size_frequencies(&predicted));
            }
            Observed::Discards(_) | Observed::MeanWeights(_) | Observed::SizesAtAge(_) => {
                let predicted =
                    observed.measurements().map(|data| PredictedMeasurements { model, history, fleet_index, data });
                fleet.measurements.extend(predicted.and_then(of_measurements).map(|fit| (kind, fit)));
            }
        }
    }
    fleet
}

fn add_removals<'g>(fleet: &mut FleetPredictions<Array<'g>>, predicted: &PredictedCatch<'_, 'g>) {
    let &PredictedCatch { model, history, fishery } = predicted;
    let graph = model.graph;
    fleet.landings = graph.concat(&predicted.landings(&fishery.catches.taken().collect::<Vec<_>>()));

    let measure = CatchMeasure::retained(fishery.catches.units);
    let mut equilibrium_landings = Vec::new();
    for initial in &fishery.catches.initial {
        let per_recruit = history.initial.catch(fishery.index, initial.season, measure).unwrap_or(graph.scalar(0.0));
        equilibrium_landings.push(per_recruit * history.initial_recruits);
    }
    fleet.equilibrium_landings = graph.concat(&equilibrium_landings);

    let mut discarded = Vec::new();
    for record in fishery.catches.discards.iter().flat_map(|discards| &discards.records) {
        discarded.push(predicted.discards(&[record]));
        fleet.discard_proportions.push(predicted.discard_proportions(&[record]).values());
    }
    fleet.discards = graph.concat(&discarded);
}

fn of_index<'g>(predicted: &PredictedIndex<'_, 'g>) -> IndexPredictions<Array<'g>> {
    let observations: Vec<_> = predicted.index.observations.iter().collect();
    IndexPredictions {
        values: predicted.values(&observations),
        standard_errors: predicted.standard_errors(&observations),
        ln_likelihoods: index::ln_likelihoods(predicted),
    }
}

fn of_compositions<'g>(predicted: &PredictedCompositions<'_, 'g>) -> CompositionPredictions<Array<'g>> {
    let proportions = predicted.proportions_by_sample();
    let scoring = composition::Scoring { model: predicted.model, settings: predicted.settings, is_of_sizes: false };
    let ln_likelihoods = scoring.ln_likelihoods(&proportions);
    CompositionPredictions { proportions, ln_likelihoods, theta: scoring.thetas() }
}

/// `None` if the rows hold no value.
fn of_measurements<'g>(predicted: PredictedMeasurements<'_, 'g>) -> Option<IndexPredictions<Array<'g>>> {
    let all = predicted.data.all();
    let expected = (!all.is_empty()).then(|| predicted.expected(&all))?;
    let ln_likelihoods = measured::ln_likelihoods(predicted, &all, &expected);
    Some(IndexPredictions { values: expected.values, standard_errors: expected.standard_errors, ln_likelihoods })
}

fn of_size_frequencies<'g>(predicted: &PredictedSizeFrequencies<'_, 'g>) -> CompositionPredictions<Array<'g>> {
    let settings = &predicted.data.compositions;
    let proportions = predicted.proportions(&(0..settings.observations.len()).collect::<Vec<_>>());
    let scoring = composition::Scoring { model: predicted.model, settings, is_of_sizes: true };
    CompositionPredictions {
        ln_likelihoods: scoring.ln_likelihoods(&proportions),
        proportions,
        theta: scoring.thetas(),
    }
}
