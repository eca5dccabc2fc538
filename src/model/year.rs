//! The one step of the population: spawn, settle, die, grow a year older.

use autodiff::Array;

use super::catch_equation::{CatchEquation, Fished, Target};
use super::conditions::{Conditions, Model};
use super::secant;
use crate::stock::{CatchUnits, FishingMeasure, Stock};

/// The population at the turn of the year.
#[derive(Clone, Copy)]
pub struct State<'g> {
    pub numbers: Array<'g>,
    /// The recruits of the latest spawning. They are yet to enter if settlement is in the year after spawning.
    pub recruits: Array<'g>,
}

/// What one fishery does in one season.
#[derive(Clone, Copy)]
pub enum Removal<'g> {
    None,
    /// Fishing mortality per year on a fully selected age.
    Rate(Array<'g>),
    /// Solved for by the hybrid method.
    Catch(Array<'g>, CatchUnits),
    /// Solved for by the secant method from the given rate, if every catch of the season has such a rate.
    CatchFrom(Array<'g>, CatchUnits, Array<'g>),
}

/// The population through one season.
#[derive(Clone)]
pub struct Season<'g> {
    /// At its start, after any settlement.
    pub numbers: Array<'g>,
    /// Total mortality per year, at age.
    pub(super) mortality: Array<'g>,
    duration: f64,
    /// The rate of each fishery that fishes.
    pub rates: Vec<Option<Array<'g>>>,
    /// The catches that came with solving for the rates.
    catches: Vec<Option<(Array<'g>, CatchUnits)>>,
    survivors: Array<'g>,
    /// Numbers integrated over the season, in fish-years: `N (1 - exp(-Z t)) / Z`.
    pub(super) exposure: Array<'g>,
}

impl<'g> Season<'g> {
    pub(super) fn at_rates(
        numbers: Array<'g>,
        mortality: Array<'g>,
        duration: f64,
        rates: Vec<Option<Array<'g>>>,
    ) -> Self {
        let exponent = mortality * -duration;
        let (survivors, exposure) = (numbers * exponent.exp(), numbers * exponent.exprel() * duration);
        Self { numbers, mortality, duration, catches: vec![None; rates.len()], rates, survivors, exposure }
    }

    /// Under the given rates, and those that take the given catches.
    fn new(
        model: &Model<'g>,
        numbers: Array<'g>,
        conditions: &Conditions<'g>,
        season: usize,
        removals: &[Removal<'g>],
    ) -> Self {
        let mut rates = vec![None; removals.len()];
        let (mut solved, mut targets) = (Vec::new(), Vec::new());
        for (fishery, (removal, gear)) in removals.iter().zip(&conditions.gears).enumerate() {
            match *removal {
                Removal::None => {}
                Removal::Rate(rate) => rates[fishery] = Some(rate),
                Removal::Catch(catch, units) | Removal::CatchFrom(catch, units, _) => {
                    solved.push((fishery, units));
                    targets.push(Target { catch, selectivity: gear.selectivity, measure: gear.measure(units, season) });
                }
            }
        }
        let (other, duration) = (total_mortality(conditions, season, &rates), model.stock.calendar.duration(season));
        if targets.is_empty() {
            return Self::at_rates(numbers, other, duration, rates);
        }
        let fishing = &model.stock.fishing;
        let equation = CatchEquation { duration, max_rate: fishing.max_rate, refinements: fishing.refinements };
        let start =
            |removal: &Removal<'g>| if let Removal::CatchFrom(_, _, rate) = removal { Some(*rate) } else { None };
        if let Some(starts) = solved.iter().map(|&(fishery, _)| start(&removals[fishery])).collect::<Option<Vec<_>>>() {
            let (found, mortality) = secant::solve(equation, numbers, other, &targets, model.graph.concat(&starts));
            solved.iter().enumerate().for_each(|(place, &(fishery, _))| rates[fishery] = Some(found.at(place)));
            return Self::at_rates(numbers, mortality, duration, rates);
        }
        let solve = if model.fused { CatchEquation::fused } else { CatchEquation::plain };
        let Fished { rates: found, catches: taken, mortality, survivors, exposure } =
            solve(equation, numbers, other, &targets);
        let mut catches = vec![None; removals.len()];
        for (place, (fishery, units)) in solved.into_iter().enumerate() {
            (rates[fishery], catches[fishery]) = (Some(found.at(place)), Some((taken.at(place), units)));
        }
        Self { numbers, mortality, duration, rates, catches, survivors, exposure }
    }

    pub(super) fn numbers_after(&self, elapsed: f64) -> Array<'g> {
        if elapsed == 0.0 { self.numbers } else { self.numbers * (self.mortality * -elapsed).exp() }
    }
}

/// What happened in one year.
#[derive(Clone)]
pub struct Outcome<'g> {
    pub conditions: Conditions<'g>,
    pub seasons: Vec<Season<'g>>,
    pub spawning_biomass: Array<'g>,
    /// Those that settled in this year.
    pub recruits: Array<'g>,
}

impl<'g> Outcome<'g> {
    /// The Baranov catch equation, for one fishery and season.
    pub fn catch(&self, fishery: usize, season: usize, units: CatchUnits) -> Option<Array<'g>> {
        let (gear, during) = (&self.conditions.gears[fishery], &self.seasons[season]);
        match during.catches[fishery] {
            Some((catch, own_units)) if own_units == units => Some(catch),
            _ => Some(during.rates[fishery]? * (during.exposure * gear.selectivity).dot(gear.measure(units, season))),
        }
    }

    pub fn total_catch(&self, units: CatchUnits) -> Array<'g> {
        self.sum_over_fishing(|fishery, season| self.catch(fishery, season, units))
    }

    fn sum_over_fishing(&self, term: impl Fn(usize, usize) -> Option<Array<'g>>) -> Array<'g> {
        let cells = (0..self.conditions.gears.len()).flat_map(|f| (0..self.seasons.len()).map(move |s| (f, s)));
        self.recruits.graph().total(&cells.filter_map(|(fishery, season)| term(fishery, season)).collect::<Vec<_>>())
    }

    /// At the start of the year, from `age` upwards.
    pub fn biomass_from(&self, age: usize) -> Array<'g> {
        let ages = age..self.conditions.weight.len();
        self.seasons[0].numbers.slice(ages.clone()).dot(self.conditions.weight.slice(ages))
    }

    /// The year's fishing on the stock's reporting basis, before any division by a reference value.
    pub fn fishing(&self, stock: &Stock) -> Array<'g> {
        let (summary_age, numbers) = (stock.calendar.summary_age, self.seasons[0].numbers);
        match stock.fishing.measure {
            FishingMeasure::BiomassExploitation => {
                self.total_catch(CatchUnits::Biomass) / self.biomass_from(summary_age)
            }
            FishingMeasure::NumbersExploitation => {
                self.total_catch(CatchUnits::Numbers) / numbers.slice(summary_age..numbers.len()).sum()
            }
            FishingMeasure::ApicalSum => self.sum_over_fishing(|fishery, season| {
                let during = &self.seasons[season];
                Some(during.rates[fishery]? * during.duration)
            }),
        }
    }
}

/// Takes the population through a year. `removal` is asked for each fishery and season, and `recruit` turns
/// spawning biomass into recruits.
pub fn step<'g>(
    model: &Model<'g>,
    state: State<'g>,
    conditions: Conditions<'g>,
    removal: impl Fn(usize, usize) -> Removal<'g>,
    recruit: impl Fn(Array<'g>) -> Array<'g>,
) -> (Outcome<'g>, State<'g>) {
    let (calendar, graph) = (&model.stock.calendar, model.graph);
    let spawning = calendar.moment(calendar.spawning_month);
    let settlement_season = calendar.moment(calendar.settlement_month).season;
    let spawns_first = spawning.elapsed == 0.0;
    let State { mut numbers, mut recruits } = state;
    let (mut spawning_biomass, mut settled) = (graph.scalar(0.0), recruits);
    let mut seasons = Vec::new();
    for season in 0..calendar.seasons() {
        if season == spawning.season && spawns_first {
            spawning_biomass = numbers.dot(conditions.fecundity);
            recruits = recruit(spawning_biomass);
        }
        if season == settlement_season {
            settled = recruits;
            numbers = graph.concat(&[settled, numbers.slice(1..numbers.len())]);
        }
        let removals: Vec<Removal> = (0..conditions.gears.len()).map(|fishery| removal(fishery, season)).collect();
        let during = Season::new(model, numbers, &conditions, season, &removals);
        if season == spawning.season && !spawns_first {
            spawning_biomass = during.numbers_after(spawning.elapsed).dot(conditions.fecundity);
            recruits = recruit(spawning_biomass);
        }
        numbers = during.survivors;
        seasons.push(during);
    }
    let next = State { numbers: numbers.shift_in(graph.scalar(0.0)), recruits };
    (Outcome { conditions, seasons, spawning_biomass, recruits: settled }, next)
}

/// Natural mortality plus that of the fisheries with a rate.
pub(super) fn total_mortality<'g>(
    conditions: &Conditions<'g>,
    season: usize,
    rates: &[Option<Array<'g>>],
) -> Array<'g> {
    let fishing = rates.iter().zip(&conditions.gears).filter_map(|(rate, gear)| Some((*rate)? * gear.selectivity));
    fishing.fold(conditions.natural_mortality[season], |total, part| total + part)
}
