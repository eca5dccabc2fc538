//! The population from its initial state through the years of recorded catch.

use std::collections::BTreeMap;

use autodiff::{Array, Graph};

use super::conditions::RecordedModel;
use super::equilibrium::per_recruit;
use super::initial_numbers;
use super::year::{State, YearResult, step};
use crate::model::fishing::removals::{Removals, walking_rates};
use crate::model::recruitment::annual::{Recruits, deviations_in, years_from_r0};
use crate::model::{ObjectiveKind, ParameterMap, ParameterValues, Removal};
use crate::stock::{Catch, CatchUnits, Stock, Year, Years};

pub struct History<'g> {
    pub recruits: Recruits<'g>,
    /// The initial equilibrium, for one recruit.
    pub initial: YearResult<'g>,
    pub initial_recruits: Array<'g>,
    first_year: Year,
    pub years: Vec<YearResult<'g>>,
    /// At the start of the first year, and of the last.
    starts: [State<'g>; 2],
    /// At the start of the first projected year.
    pub end: State<'g>,
}

impl<'g> History<'g> {
    /// Where the coordinates are year classes, their deviations are known only once the history has run. The model and
    /// the history then both get them, so that nothing later depends on the coordinates.
    pub fn new(model: &mut RecordedModel<'g>) -> Self {
        let mut history = Self::record(model);
        if let Some(classes) = model.values.year_classes.take() {
            let deviations = classes.deviations(model.stock, &history.recruits, &history.years);
            model.values.replace(classes.series, deviations);
            history.recruits.update_deviations(model);
        }
        history
    }

    fn record(model: &RecordedModel<'g>) -> Self {
        let (stock, graph, values) = (model.stock, model.graph, &model.values);
        let first_year = stock.calendar.first_year;
        let recruits = Recruits::new(model);
        let fisheries: Vec<_> = stock.fisheries().map(|(_, _, catches)| catches).collect();
        let initial = per_recruit(stock, model.conditions(first_year), |fishery, season| {
            if stock.fishing.initial_as_first_year {
                let own = fisheries[fishery];
                let given = own.rates.get(&(season, first_year)).map(|&id| values.natural(id));
                return own.walk.map(|walk| walking_rates(model, walk).at(0)).or(given);
            }
            let fishing = fisheries[fishery].initial.iter().find(|initial| initial.season == season)?;
            Some(values.natural(fishing.rate))
        });
        let (mut state, mut initial_recruits) = initial_state(model, &recruits, &initial);
        let catches: BTreeMap<_, _> = recorded_catches(model)
            .map(|(fishery, units, catch)| ((fishery, catch.year, catch.season), (catch.amount, units)))
            .collect();
        let walks: Vec<_> = fisheries.iter().map(|catches| Some(walking_rates(model, catches.walk?))).collect();
        let (mut years, mut starts) = (Vec::new(), Vec::new());
        for year in stock.calendar.years() {
            let removal = |fishery: usize, season| {
                if let Some(rates) = walks[fishery] {
                    return Removal::Estimated(rates.at((year - first_year) as usize));
                }
                let rate = fisheries[fishery].rates.get(&(season, year));
                match (rate, catches.get(&(fishery, year, season))) {
                    (Some(&rate), _) if stock.parameters[rate].phase <= Some(model.phase) => {
                        Removal::Estimated(values.natural(rate))
                    }
                    (_, Some(&(amount, units))) => Removal::Catch(graph.scalar(amount), units),
                    (_, None) => Removal::None,
                }
            };
            if let Some(given) = stock.initial_numbers.as_ref().filter(|_| year == first_year) {
                (state, initial_recruits) = initial_numbers::state(model, given, &recruits, removal);
            }
            let recruit = |spawners| match &values.year_classes {
                Some(classes) => classes.recruits(&recruits, &years, year, spawners),
                None => recruits.actual(&years, year, spawners),
            };
            starts.push(state);
            let outcome;
            (outcome, state) = step(model, state, model.conditions(year), removal, recruit);
            years.push(outcome);
        }
        Self {
            recruits,
            initial,
            initial_recruits,
            first_year,
            years,
            starts: [starts[0], starts[starts.len() - 1]],
            end: state,
        }
    }

    /// A year's deviation from the stock-recruit curve, even where its parameter is measured from unfished recruitment.
    /// It is 0 in a year that has none.
    pub fn deviation_from_curve(&self, model: &RecordedModel<'g>, year: Year) -> Array<'g> {
        if !years_from_r0(model.stock).contains(&year) {
            return deviations_in(model, &[year]);
        }
        let outcome = self.year(year);
        (outcome.spawned / self.recruits.medians(&(year..=year), outcome.spawning_biomass)).ln()
    }

    /// The recruits of a year of the history, had other fishing left these `spawners` after this `past`. They keep their
    /// ratio to the stock-recruit curve, whatever their deviation is measured from.
    fn recruits_from(&self, past: &[YearResult<'g>], year: Year, spawners: Array<'g>) -> Array<'g> {
        if self.recruits.follows_curve(year) {
            return self.recruits.actual(past, year, spawners);
        }
        let fitted = self.year(year);
        let on_curve = |spawners| self.recruits.medians(&(year..=year), spawners);
        fitted.spawned * on_curve(spawners) / on_curve(fitted.spawning_biomass)
    }

    /// Each year's spawning biomass had there been no fishing, under the same biology and deviations from the curve.
    pub fn unfished(&self, model: &RecordedModel<'g>) -> Vec<Array<'g>> {
        let stock = model.stock;
        let mut state = match stock.initial_numbers {
            // Nothing is known of the fishing that left them.
            Some(_) => self.starts[0],
            None => {
                let initial = per_recruit(stock, model.conditions(self.first_year), |_, _| None);
                initial_state(model, &self.recruits, &initial).0
            }
        };
        let mut years = Vec::new();
        for year in stock.calendar.years() {
            let recruit = |spawners| self.recruits_from(&years, year, spawners);
            let outcome;
            (outcome, state) = step(model, state, model.conditions(year), |_, _| Removal::None, recruit);
            years.push(outcome);
        }
        years.iter().map(|year| year.spawning_biomass).collect()
    }

    /// The end of the history, had the last year's seasons from `first` on been fished as `removal` says.
    pub fn end_with(
        &self,
        model: &RecordedModel<'g>,
        first: usize,
        removal: impl Fn(usize, usize) -> Removal<'g>,
    ) -> State<'g> {
        let year = model.stock.calendar.last_year;
        let removal = |fishery: usize, season: usize| match self.year(year).seasons[season].rates[fishery] {
            _ if season >= first => removal(fishery, season),
            rate => rate.map_or(Removal::None, Removal::Rate),
        };
        let recruit = |spawners| self.recruits_from(&self.years, year, spawners);
        let (_, end) = step(model, self.starts[1], model.conditions(year), removal, recruit);
        end
    }

    pub fn year(&self, year: Year) -> &YearResult<'g> {
        &self.years[(year - self.first_year) as usize]
    }

    /// The predicted catch for each of the [`recorded_catches`].
    pub fn predicted_catches(&self, model: &RecordedModel<'g>) -> Array<'g> {
        let predicted = recorded_catches(model).filter_map(|(fishery, units, catch)| {
            let (fleet, _, catches) = model.stock.fisheries().nth(fishery)?;
            if let Some(walk) = catches.walk {
                return Some(Removals { model, history: self, fleet, walk }.landings(&[catch.year], units));
            }
            let year = self.year(catch.year);
            Some(year.conditions.fleets[fishery].recorded(year.catch(fishery, catch.season, units)?))
        });
        model.graph.concat(&predicted.collect::<Vec<_>>())
    }

    /// Below 1 if the stock cannot replace itself under its initial fishing, so that a floor sets its first numbers.
    pub fn initial_persistence(&self, stock: &Stock) -> Array<'g> {
        match stock.recruitment.initial_on_curve && stock.initial_numbers.is_none() {
            true => self.recruits.initial_over_floor(self.initial.spawning_biomass),
            false => self.initial_recruits.graph().scalar(1.0),
        }
    }

    /// The share that the stock yields of each recorded catch from which fishing mortality is solved.
    pub fn catch_yielded(&self, model: &RecordedModel<'g>) -> Array<'g> {
        let records =
            recorded_catches(model).enumerate().filter(|(_, (fishery, _, catch))| is_solved(model, *fishery, catch));
        let (places, recorded): (Vec<usize>, Vec<f64>) =
            records.map(|(place, (_, _, catch))| (place, catch.amount)).unzip();
        self.predicted_catches(model).gather(&places) / model.graph.constant(&recorded)
    }

    /// The mean over `years` of one fishery's rate in one season; none if it never fished.
    pub fn mean_rate(&self, years: &Years, fishery: usize, season: usize) -> Option<Array<'g>> {
        let rates: Vec<_> = years.clone().filter_map(|year| self.year(year).seasons[season].rates[fishery]).collect();
        (!rates.is_empty()).then(|| self.initial_recruits.graph().total(&rates) / years.clone().count() as f64)
    }
}

/// The start of the first year, and the recruits of the equilibrium that it departs from.
fn initial_state<'g>(
    model: &RecordedModel<'g>,
    recruits: &Recruits<'g>,
    initial: &YearResult<'g>,
) -> (State<'g>, Array<'g>) {
    let calendar = &model.stock.calendar;
    let (initial_recruits, departures) = (recruits.initial(initial.spawning_biomass), recruits.initial_departures());
    let numbers = initial.seasons[0].numbers * initial_recruits * departures.tile(calendar.sexes);
    // Recruits that settle later in the first year are not yet among the ages that depart from equilibrium.
    let settlement = calendar.moment(calendar.settlement_month).season;
    let waiting = initial_recruits * departures.at(if settlement == 0 { calendar.settlement_age } else { 0 });
    // They count as the equilibrium's recruits: their departure belongs to the initial ages.
    let settlers = waiting * initial.conditions.entry(calendar, settlement);
    (State { numbers, recruits: initial_recruits, settlers }, initial_recruits)
}

/// The catches above zero, each with its fishery's place among the fisheries and its units.
pub fn recorded_catches<'g>(
    model: &RecordedModel<'g>,
) -> impl Iterator<Item = (usize, CatchUnits, &'g Catch)> + use<'g> {
    model
        .stock
        .fisheries()
        .enumerate()
        .flat_map(|(fishery, (_, _, catches))| catches.taken().map(move |catch| (fishery, catches.units, catch)))
}

/// Whether the whole model solves for the fishing mortality that takes a catch.
pub fn is_solved(model: &RecordedModel<'_>, fishery: usize, catch: &Catch) -> bool {
    let catches = model.stock.fisheries().nth(fishery).map(|(_, _, catches)| catches);
    catches.is_none_or(|own| own.walk.is_none() && !own.rates.contains_key(&(catch.season, catch.year)))
}

/// Moves each fishing mortality whose phase is yet to come to the value that its catch gives at `point`.
pub fn adopt_solved_rates(stock: &Stock, phase: u32, purpose: ObjectiveKind, point: &mut ParameterValues) {
    let fisheries = stock.fisheries().enumerate();
    let rates =
        fisheries.flat_map(|(fishery, (_, _, catches))| catches.rates.iter().map(move |(&at, &id)| (fishery, at, id)));
    let waiting: Vec<_> = rates.filter(|&(_, _, id)| stock.parameters[id].phase > Some(phase)).collect();
    if waiting.is_empty() {
        return;
    }
    let graph = Graph::new();
    let mut model = RecordedModel::new(stock, &graph, &ParameterMap::held(stock, point.clone()), purpose);
    model.phase = phase;
    let history = History::new(&mut model);
    let solved = waiting.iter().map(|&(fishery, (season, year), id)| {
        history.year(year).seasons[season].rates[fishery].unwrap_or(model.values.natural(id))
    });
    let mut program = graph.compile(graph.scalar(0.0), &[graph.concat(&solved.collect::<Vec<_>>())]);
    program.value(&[]);
    for (&(_, _, id), &rate) in waiting.iter().zip(program.output(0)) {
        let range = stock.parameters[id].range();
        point.set(id, rate.clamp(range.lower, range.upper));
    }
}
