//! The one step of the population: spawn, settle, die, grow a year older.

use autodiff::Array;

use super::conditions::{Conditions, RecordedModel};
use super::equilibrium::per_recruit;
use super::season::{Removal, Season};
use crate::stock::{Calendar, CatchUnits, FishingEquation, FishingMeasure, Stock};

/// The population at the turn of the year.
#[derive(Clone, Copy)]
pub struct State<'g> {
    pub numbers: Array<'g>,
    /// The recruits of the latest spawning. They are yet to enter if settlement is in the year after spawning.
    pub recruits: Array<'g>,
    /// The fish of each sex that they then add to the start of their season.
    pub settlers: Array<'g>,
}

impl<'g> State<'g> {
    /// With the recruits that are yet to enter multiplied.
    pub fn with_recruits_times(self, factor: Array<'g>) -> Self {
        Self { recruits: self.recruits * factor, settlers: self.settlers * factor, ..self }
    }

    /// The same with each array replaced, always in the same order.
    pub fn map<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> State<'h> {
        State { numbers: replace(self.numbers), recruits: replace(self.recruits), settlers: replace(self.settlers) }
    }

    /// Its arrays end to end, in that order.
    pub fn joined(&self) -> Array<'g> {
        self.numbers.graph().concat(&[self.numbers, self.recruits, self.settlers])
    }
}

/// What happened in one year.
#[derive(Clone)]
pub struct YearResult<'g> {
    pub conditions: Conditions<'g>,
    pub seasons: Vec<Season<'g>>,
    pub spawning_biomass: Array<'g>,
    /// The recruits of this year's spawning.
    pub spawned: Array<'g>,
    /// Those that settled in this year.
    pub recruits: Array<'g>,
}

impl<'g> YearResult<'g> {
    /// The Baranov catch equation, for one fishery and season.
    pub fn catch(&self, fishery: usize, season: usize, units: CatchUnits) -> Option<Array<'g>> {
        let (gear, during) = (&self.conditions.fleets[fishery], &self.seasons[season]);
        match during.catches[fishery] {
            Some((catch, own_units)) if own_units == units => Some(catch),
            _ => Some(during.rates[fishery]? * (during.fish_years * gear.selectivity).dot(gear.measure(units, season))),
        }
    }

    pub fn total_catch(&self, units: CatchUnits) -> Array<'g> {
        self.sum_over_fishing(|fishery, season| self.catch(fishery, season, units))
    }

    fn sum_over_fishing(&self, term: impl Fn(usize, usize) -> Option<Array<'g>>) -> Array<'g> {
        let cells = (0..self.conditions.fleets.len()).flat_map(|f| (0..self.seasons.len()).map(move |s| (f, s)));
        self.recruits.graph().total(&cells.filter_map(|(fishery, season)| term(fishery, season)).collect::<Vec<_>>())
    }

    /// At the start of the year, from `age` upwards.
    pub fn biomass_from(&self, calendar: &Calendar, age: usize) -> Array<'g> {
        let cells = calendar.cells_of(age..=calendar.plus_age);
        self.seasons[0].numbers.gather(&cells).dot(self.conditions.weight.gather(&cells))
    }

    /// The effective number of ages among the spawners: the exponential of their Shannon entropy (Jost 2006).
    pub fn age_diversity(&self, calendar: &Calendar) -> Array<'g> {
        let spawning = calendar.moment(calendar.spawning_month);
        let at_age = self.seasons[spawning.season].numbers_after(spawning.elapsed) * self.conditions.fecundity;
        let shares = at_age / at_age.sum();
        (-shares.dot((shares + f64::MIN_POSITIVE).ln())).exp()
    }

    /// The spawning potential ratio of the year's fishing, under its own conditions.
    pub fn spr(&self, stock: &Stock) -> Array<'g> {
        let fished = per_recruit(stock, self.conditions.clone(), |fishery, season| self.seasons[season].rates[fishery]);
        fished.spawning_biomass / per_recruit(stock, self.conditions.clone(), |_, _| None).spawning_biomass
    }

    /// The year's fishing on the stock's reporting basis, before any division by a reference value.
    pub fn fishing(&self, stock: &Stock) -> Array<'g> {
        self.measured(stock, stock.fishing.measure)
    }

    pub fn measured(&self, stock: &Stock, measure: FishingMeasure) -> Array<'g> {
        let (calendar, numbers) = (&stock.calendar, self.seasons[0].numbers);
        match measure {
            FishingMeasure::BiomassExploitation => {
                self.total_catch(CatchUnits::Biomass) / self.biomass_from(calendar, calendar.summary_age)
            }
            FishingMeasure::NumbersExploitation => {
                let summary = numbers.gather(&calendar.cells_of(calendar.summary_age..=calendar.plus_age));
                self.total_catch(CatchUnits::Numbers) / summary.sum()
            }
            FishingMeasure::ApicalSum => self.sum_over_fishing(|fishery, season| {
                let (during, continuous) =
                    (&self.seasons[season], stock.fishing.equation == FishingEquation::Continuous);
                Some(during.rates[fishery]? * if continuous { during.duration } else { 1.0 })
            }),
            FishingMeasure::WeightedMean => self.mean_fishing(&calendar.cells_of(stock.fishing.ages.clone())),
            FishingMeasure::MeanRateByNumbers => self.mean_rate(stock, numbers),
            FishingMeasure::MeanRateByBiomass => self.mean_rate(stock, numbers * self.conditions.weight),
            FishingMeasure::Mean => {
                let ages = stock.fishing.ages.clone().map(|age| self.mean_fishing(&calendar.cells_of(age..=age)));
                numbers.graph().total(&ages.collect::<Vec<_>>()) / stock.fishing.ages.clone().count() as f64
            }
        }
    }

    /// The year's fishing mortality at the reported ages, with these weights at age.
    fn mean_rate(&self, stock: &Stock, weights: Array<'g>) -> Array<'g> {
        let seasons = self.seasons.iter().zip(&self.conditions.natural_mortality);
        let rates: Vec<_> = seasons.map(|(season, &natural)| (season.mortality - natural) * season.duration).collect();
        let cells = stock.calendar.cells_of(stock.fishing.ages.clone());
        weights.graph().total(&rates).gather(&cells).dot(weights.gather(&cells)) / weights.gather(&cells).sum()
    }

    /// The logarithm of how many more fish in `cells` would have lived through the year with no fishing.
    fn mean_fishing(&self, cells: &[usize]) -> Array<'g> {
        let (graph, natural) = (self.recruits.graph(), &self.conditions.natural_mortality);
        let losses: Vec<_> = self.seasons.iter().zip(natural).map(|(season, &rate)| rate * season.duration).collect();
        let unfished = self.seasons[0].numbers * (-graph.total(&losses)).exp();
        (unfished.gather(cells).sum() / self.seasons[self.seasons.len() - 1].survivors.gather(cells).sum()).ln()
    }
}

/// Takes the population through a year. `removal` is asked for each fishery and season, and `recruit` turns
/// spawning biomass into recruits.
pub fn step<'g>(
    model: &RecordedModel<'g>,
    state: State<'g>,
    conditions: Conditions<'g>,
    removal: impl Fn(usize, usize) -> Removal<'g>,
    recruit: impl Fn(Array<'g>) -> Array<'g>,
) -> (YearResult<'g>, State<'g>) {
    let (calendar, graph) = (&model.stock.calendar, model.graph);
    let spawning = calendar.moment(calendar.spawning_month);
    let settlement_season = calendar.moment(calendar.settlement_month).season;
    let (spawns_first, delayed) = (spawning.elapsed == 0.0, calendar.settles_next_year());
    let mut numbers = state.numbers;
    let spawn = |numbers: Array<'g>| {
        let spawning_biomass = numbers.dot(conditions.fecundity);
        (spawning_biomass, recruit(spawning_biomass))
    };
    let entry = conditions.entry(calendar, spawning.season);
    let (mut spawning_biomass, mut spawned) = (graph.scalar(0.0), graph.scalar(0.0));
    let mut seasons = Vec::new();
    for season in 0..calendar.seasons() {
        if season == settlement_season && delayed {
            numbers = settle(calendar, numbers, state.settlers);
        }
        if season == spawning.season && spawns_first {
            (spawning_biomass, spawned) = spawn(numbers);
        }
        if season == settlement_season && !delayed {
            numbers = settle(calendar, numbers, spawned * entry);
        }
        let removals: Vec<Removal> = (0..conditions.fleets.len()).map(|fishery| removal(fishery, season)).collect();
        let reached = Season::new(model, conditions.available(numbers, season), &conditions, season, &removals);
        let during = reached.within(numbers, &conditions, season);
        if season == spawning.season && !spawns_first {
            (spawning_biomass, spawned) = spawn(during.numbers_after(spawning.elapsed));
        }
        numbers = during.survivors;
        seasons.push(during);
    }
    let older = each_sex(calendar, numbers, |_, numbers| numbers.shift_in(graph.scalar(0.0)));
    let next = State { numbers: older, recruits: spawned, settlers: spawned * entry };
    let recruits = if delayed { state.recruits } else { spawned };
    (YearResult { conditions, seasons, spawning_biomass, spawned, recruits }, next)
}

/// Applies `change` to each sex's part of an array at age.
pub fn each_sex<'g>(
    calendar: &Calendar,
    array: Array<'g>,
    change: impl Fn(usize, Array<'g>) -> Array<'g>,
) -> Array<'g> {
    let ages = calendar.ages();
    let parts = (0..calendar.sexes).map(|sex| change(sex, array.slice(sex * ages..(sex + 1) * ages)));
    array.graph().concat(&parts.collect::<Vec<_>>())
}

fn settle<'g>(calendar: &Calendar, numbers: Array<'g>, settlers: Array<'g>) -> Array<'g> {
    let age = calendar.settlement_age;
    each_sex(calendar, numbers, |sex, own| {
        own.graph().concat(&[own.slice(0..age), settlers.at(sex), own.slice(age + 1..own.len())])
    })
}
