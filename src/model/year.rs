//! The one step of the population: spawn, settle, die, grow a year older.

use autodiff::Array;

use super::catch_equation::{CEILING_SHARPNESS, CatchEquation, Target};
use super::conditions::Conditions;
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
    Catch(Array<'g>, CatchUnits),
}

/// The population through one season.
#[derive(Clone)]
pub struct Season<'g> {
    /// At its start, after any settlement.
    pub numbers: Array<'g>,
    /// Total mortality per year, at age.
    pub(super) mortality: Array<'g>,
    pub(super) duration: f64,
    /// The rate of each fishery that fishes.
    pub rates: Vec<Option<Array<'g>>>,
}

impl<'g> Season<'g> {
    pub(super) fn numbers_after(&self, elapsed: f64) -> Array<'g> {
        if elapsed == 0.0 { self.numbers } else { self.numbers * (self.mortality * -elapsed).exp() }
    }

    /// Numbers integrated over the season, in fish-years: `N (1 - exp(-Z t)) / Z`.
    pub(super) fn exposure(&self) -> Array<'g> {
        self.numbers * (self.mortality * -self.duration).exprel() * self.duration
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
        Some(during.rates[fishery]? * (during.exposure() * gear.selectivity).dot(gear.measure(units, season)))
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
    stock: &Stock,
    state: State<'g>,
    conditions: Conditions<'g>,
    removal: impl Fn(usize, usize) -> Removal<'g>,
    recruit: impl Fn(Array<'g>) -> Array<'g>,
) -> (Outcome<'g>, State<'g>) {
    let (calendar, graph) = (&stock.calendar, state.numbers.graph());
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
        let rates = fishing_rates(stock, numbers, &conditions, season, &removals);
        let mortality = total_mortality(&conditions, season, &rates);
        let during = Season { numbers, mortality, duration: calendar.duration(season), rates };
        if season == spawning.season && !spawns_first {
            spawning_biomass = during.numbers_after(spawning.elapsed).dot(conditions.fecundity);
            recruits = recruit(spawning_biomass);
        }
        numbers = during.numbers_after(during.duration);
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

/// The given rates, with those of the given catches solved for.
fn fishing_rates<'g>(
    stock: &Stock,
    numbers: Array<'g>,
    conditions: &Conditions<'g>,
    season: usize,
    removals: &[Removal<'g>],
) -> Vec<Option<Array<'g>>> {
    let mut rates = vec![None; removals.len()];
    let (mut solved, mut targets) = (Vec::new(), Vec::new());
    for (fishery, (removal, gear)) in removals.iter().zip(&conditions.gears).enumerate() {
        match *removal {
            Removal::None => {}
            Removal::Rate(rate) => rates[fishery] = Some(rate),
            Removal::Catch(catch, units) => {
                solved.push(fishery);
                targets.push(Target { catch, selectivity: gear.selectivity, measure: gear.measure(units, season) });
            }
        }
    }
    if !targets.is_empty() {
        let equation = CatchEquation {
            duration: stock.calendar.duration(season),
            max_rate: stock.fishing.max_rate,
            refinements: stock.fishing.refinements,
        };
        let found = equation.solve(numbers, total_mortality(conditions, season, &rates), &targets);
        for (place, fishery) in solved.into_iter().enumerate() {
            rates[fishery] = Some(found.at(place));
        }
    }
    rates
}

/// `value` well below `knee`, and `ceiling` well above it, joined by a steep logistic.
pub fn smooth_ceiling(value: Array<'_>, knee: f64, ceiling: f64) -> Array<'_> {
    let below = ((knee - value) * CEILING_SHARPNESS).logistic();
    below * value + (1.0 - below) * ceiling
}
