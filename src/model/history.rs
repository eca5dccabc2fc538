//! The population from its initial state through the years of recorded catch.

use std::collections::BTreeMap;

use autodiff::Array;

use super::conditions::Model;
use super::equilibrium::per_recruit;
use super::recruitment::{Curve, Recruits};
use super::year::{Outcome, Removal, State, step};
use crate::stock::{Catch, CatchUnits, Year, Years};

pub struct History<'g> {
    pub recruits: Recruits<'g>,
    /// The initial equilibrium, for one recruit.
    pub(super) initial: Outcome<'g>,
    first_year: Year,
    pub years: Vec<Outcome<'g>>,
    /// At the start of the first projected year.
    pub end: State<'g>,
}

impl<'g> History<'g> {
    /// Also gives the model any deviations that follow from its year classes.
    pub fn new(model: &mut Model<'g>) -> Self {
        let history = Self::record(model);
        if let Some(classes) = model.values.year_classes.take() {
            let deviations = classes.deviations(model.stock, &history.recruits, &history.years);
            model.values.replace(classes.series, deviations);
        }
        history
    }

    fn record(model: &Model<'g>) -> Self {
        let (stock, graph, values) = (model.stock, model.graph, &model.values);
        let first_year = stock.calendar.first_year;
        let unfished_recruits = values.natural(stock.recruitment.ln_r0).exp();
        let unfished = per_recruit(stock, model.conditions(first_year), |_, _| None);
        let curve = Curve {
            unfished_recruits,
            unfished_spawners: unfished_recruits * unfished.spawning_biomass,
            steepness: values.natural(stock.recruitment.steepness),
        };
        let recruits = Recruits::new(model, curve);
        let fisheries: Vec<_> = stock.fisheries().map(|(_, _, catches)| catches).collect();
        let initial = per_recruit(stock, model.conditions(first_year), |fishery, season| {
            let fishing = fisheries[fishery].initial.iter().find(|initial| initial.season == season)?;
            Some(values.natural(fishing.rate))
        });
        let numbers = initial.seasons[0].numbers * recruits.initial(first_year);
        let mut state = State {
            numbers: numbers * recruits.initial_departures(first_year),
            recruits: recruits.initial(first_year),
        };
        let catches: BTreeMap<_, _> = recorded_catches(model)
            .map(|(fishery, units, catch)| ((fishery, catch.year, catch.season), (catch.amount, units)))
            .collect();
        let mut years = Vec::new();
        for year in stock.calendar.years() {
            let removal = |fishery, season| match catches.get(&(fishery, year, season)) {
                Some(&(amount, units)) => Removal::Catch(graph.scalar(amount), units),
                None => Removal::None,
            };
            let recruit = |spawners| match &values.year_classes {
                Some(classes) => classes.recruits(&recruits, &years, year, spawners),
                None => recruits.actual(year, spawners),
            };
            let outcome;
            (outcome, state) = step(model, state, model.conditions(year), removal, recruit);
            years.push(outcome);
        }
        Self { recruits, initial, first_year, years, end: state }
    }

    pub(super) fn year(&self, year: Year) -> &Outcome<'g> {
        &self.years[(year - self.first_year) as usize]
    }

    /// The predicted catch for each of the [`recorded_catches`].
    pub(super) fn predicted_catches(&self, model: &Model<'g>) -> Array<'g> {
        let predicted = recorded_catches(model)
            .filter_map(|(fishery, units, catch)| self.year(catch.year).catch(fishery, catch.season, units));
        model.graph.concat(&predicted.collect::<Vec<_>>())
    }

    /// The share of each recorded catch that the stock yields.
    pub fn catch_yielded(&self, model: &Model<'g>) -> Array<'g> {
        let recorded: Vec<f64> = recorded_catches(model).map(|(_, _, catch)| catch.amount).collect();
        self.predicted_catches(model) / model.graph.constant(&recorded)
    }

    /// The share of all fishing mortality in `years`, by fishery and season. If there was none, the first fishery
    /// takes it all in the first season.
    pub fn relative_rates(&self, years: &Years) -> Vec<Vec<Option<Array<'g>>>> {
        let graph = self.end.numbers.graph();
        let summed = |fishery: usize, season: usize| {
            let rates: Vec<_> =
                years.clone().filter_map(|year| self.year(year).seasons[season].rates[fishery]).collect();
            (!rates.is_empty()).then(|| graph.total(&rates))
        };
        let mut sums: Vec<Vec<_>> = (0..self.initial.conditions.gears.len())
            .map(|fishery| (0..self.initial.seasons.len()).map(|season| summed(fishery, season)).collect())
            .collect();
        if sums.iter().flatten().all(Option::is_none) {
            sums[0][0] = Some(graph.scalar(1.0));
        }
        let total = graph.total(&sums.iter().flatten().flatten().copied().collect::<Vec<_>>());
        sums.iter().map(|seasons| seasons.iter().map(|sum| Some((*sum)? / total)).collect()).collect()
    }
}

/// The catches above zero, each with its fishery's place among the fisheries and its units.
pub(super) fn recorded_catches<'g>(
    model: &Model<'g>,
) -> impl Iterator<Item = (usize, CatchUnits, &'g Catch)> + use<'g> {
    model
        .stock
        .fisheries()
        .enumerate()
        .flat_map(|(fishery, (_, _, catches))| catches.taken().map(move |catch| (fishery, catches.units, catch)))
}
