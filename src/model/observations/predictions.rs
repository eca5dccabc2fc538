//! The arrays behind the output tables: values at age, and the fit to each observation.

use autodiff::{Array, Graph, Program};
use rayon::prelude::*;

use super::catch::PredictedCatch;
use crate::model::CatchMeasure;
use crate::model::likelihood::{composition, index, parameters};
use crate::model::{History, ObjectiveKind, ParameterMap, RecordedModel};
use crate::stock::{Fleet, ParameterId, Stock};

/// Each list runs through its keys in the order given, the last key fastest. Ages run through each sex in turn.
#[derive(Clone, Debug)]
pub struct Fitted {
    /// Year, season, age; at the start of the season.
    pub numbers: Vec<f64>,
    /// Fishery, year, season, age; per year.
    pub fishing_mortality: Vec<f64>,
    /// Fleet, year, age.
    pub selectivity: Vec<f64>,
    /// Fishery, record above zero.
    pub catches: Vec<f64>,
    /// Fishery, season with initial fishing.
    pub equilibrium_catches: Vec<f64>,
    /// Fleet, observation.
    pub indices: Vec<f64>,
    /// Fleet, observation; with the added and extra SD.
    pub index_log_se: Vec<f64>,
    /// Fleet, observation: the mean and the SD of its standardised residual, given the fleet's other residuals.
    pub index_shifts: Vec<f64>,
    pub index_spreads: Vec<f64>,
    /// Fleet, observation, kept age bin.
    pub compositions: Vec<f64>,
    /// Fishery that discards, record: the total, then the proportion at each age.
    pub discards: Vec<f64>,
    /// Fleet: the Dirichlet-multinomial's theta, or 0 if it has none.
    pub thetas: Vec<f64>,
    /// The weighted log density of each of the [`Predictor::priors`].
    pub ln_priors: Vec<f64>,
}

const LISTS: usize = 13;

impl Fitted {
    fn from_lists(lists: [Vec<f64>; LISTS]) -> Self {
        let [
            numbers,
            fishing_mortality,
            selectivity,
            catches,
            equilibrium_catches,
            indices,
            index_log_se,
            index_shifts,
            index_spreads,
            compositions,
            discards,
            thetas,
            ln_priors,
        ] = lists;
        Self {
            numbers,
            fishing_mortality,
            selectivity,
            catches,
            equilibrium_catches,
            indices,
            index_log_se,
            index_shifts,
            index_spreads,
            compositions,
            discards,
            thetas,
            ln_priors,
        }
    }
}

/// Computes [`Fitted`] values.
#[derive(Clone)]
pub struct Predictor {
    program: Program,
    /// The parameters whose priors count.
    pub priors: Vec<ParameterId>,
}

impl Predictor {
    pub fn new(stock: &Stock, coordinates: &ParameterMap, purpose: ObjectiveKind) -> Self {
        let graph = Graph::new();
        let mut model = RecordedModel::new(stock, &graph, coordinates, purpose);
        let history = History::new(&mut model);
        let years = &history.years;
        let numbers = years.iter().flat_map(|year| &year.seasons).map(|season| season.numbers.values()).collect();
        let mut fishing = Vec::new();
        for (fishery, year) in (0..stock.fisheries().count()).flat_map(|f| years.iter().map(move |year| (f, year))) {
            for season in 0..year.seasons.len() {
                let apical_f = year.apical_f(fishery, season).unwrap_or(graph.scalar(0.0));
                fishing.push((apical_f * year.conditions.fleets[fishery].dead_selectivity(season)).values());
            }
        }
        let fleet_years =
            (0..stock.fleets.len()).flat_map(|fleet| stock.calendar.years().map(move |year| (fleet, year)));
        let selectivity = fleet_years.map(|(fleet, year)| model.selectivity(fleet, year).values()).collect();
        let surveys = || index::surveys(&model, &history).filter(|survey| !survey.all().is_empty());
        let (indices, log_se) = surveys().map(|s| (s.predicted(&s.all()), s.log_se(&s.all()))).unzip();
        let (shifts, spreads) = surveys().map(|survey| survey.conditionals()).unzip();
        let compositions = stock.fleets.iter().enumerate().filter_map(|(fleet, data)| {
            let settings = data.compositions().filter(|settings| !settings.observations.is_empty())?;
            let all: Vec<_> = settings.observations.iter().collect();
            Some(composition::predicted_proportions(&model, &history, fleet, settings, &all))
        });
        let catches = vec![history.predicted_catches(&model)];
        let initial = stock.fisheries().enumerate().flat_map(|(fishery, own)| {
            own.catches.initial.iter().map(move |at| (fishery, at.season, own.catches.units))
        });
        let per_recruit = initial.map(|(fishery, season, units)| {
            history.initial.catch(fishery, season, CatchMeasure::retained(units)).unwrap_or(graph.scalar(0.0))
        });
        let equilibrium_catches = per_recruit.map(|catch| catch * history.initial_recruits).collect();
        let discards = {
            let mut fits = Vec::new();
            for predicted in PredictedCatch::all(&model, &history) {
                for record in predicted.fishery.catches.discards.iter().flat_map(|discards| &discards.records) {
                    fits.extend([predicted.discards(&[record]), predicted.discard_proportions(&[record]).values()]);
                }
            }
            fits
        };
        let theta = |(fleet, data): (usize, &Fleet)| {
            let owner = &stock.fleets[data.compositions()?.theta_from.unwrap_or(fleet)];
            Some(model.values.natural(owner.compositions()?.ln_theta?).exp())
        };
        let thetas = stock.fleets.iter().enumerate().map(|fleet| theta(fleet).unwrap_or(graph.scalar(0.0))).collect();
        let weighted = |(id, penalty): (ParameterId, _)| (id, -model.weight(&stock.objective.weights.priors) * penalty);
        let (priors, ln_priors) =
            parameters::each_prior(&model, &history).into_iter().map(weighted).unzip::<_, Array, _, _>();
        let lists: [Vec<Array>; LISTS] = [
            numbers,
            fishing,
            selectivity,
            catches,
            equilibrium_catches,
            indices,
            log_se,
            shifts,
            spreads,
            compositions.collect(),
            discards,
            thetas,
            ln_priors,
        ];
        Self { program: graph.compile(graph.scalar(0.0), &lists.map(|parts| graph.concat(&parts))), priors }
    }

    pub fn at(&mut self, position: &[f64]) -> Fitted {
        self.program.value(position);
        Fitted::from_lists(std::array::from_fn(|place| self.program.output(place).to_vec()))
    }

    /// The median of each value over `positions`, of which there is at least one.
    pub fn median(&self, positions: &[Vec<f64>]) -> Fitted {
        let [median] = self.quantiles(positions, [0.5]);
        median
    }

    pub fn quantiles<const N: usize>(&self, positions: &[Vec<f64>], probabilities: [f64; N]) -> [Fitted; N] {
        let row = |program: &mut Program, position: &Vec<f64>| {
            program.value(position);
            std::array::from_fn(|list| program.output(list).to_vec())
        };
        let rows: Vec<[Vec<f64>; LISTS]> =
            positions.par_iter().with_min_len(64).map_with(self.program.clone(), row).collect();
        let lists: [Vec<[f64; N]>; LISTS] = std::array::from_fn(|list| {
            let of_cell = |cell: usize| {
                let sample: Vec<f64> = rows.iter().map(|row| row[list][cell]).collect();
                probabilities.map(|probability| chains::quantile(&sample, probability))
            };
            (0..rows[0][list].len()).into_par_iter().map(of_cell).collect()
        });
        std::array::from_fn(|place| {
            Fitted::from_lists(lists.each_ref().map(|cells| cells.iter().map(|cell| cell[place]).collect()))
        })
    }
}
