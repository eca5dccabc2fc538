//! One season's deaths, from given rates and from catches.

use autodiff::Array;

use super::conditions::{Conditions, FleetAtAge, RecordedModel};
use crate::model::fishing::hybrid_f::{CatchEquation, Fished, Target};
use crate::model::fishing::{forecast_f, pope};
use crate::stock::{CatchUnits, FishingEquation};

/// What one fishery does in one season.
#[derive(Clone, Copy)]
pub enum Removal<'g> {
    None,
    /// Fishing mortality per year on a fully selected age.
    Rate(Array<'g>),
    /// The same, as a parameter of the history, where other fleets' rates are solved for beside it.
    Estimated(Array<'g>),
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
    /// The part of them that is out of reach, if any is, and its mortality per year.
    pub hidden: Option<(Array<'g>, Array<'g>)>,
    /// Total mortality per year, at age, of the rest.
    pub mortality: Array<'g>,
    pub duration: f64,
    /// The rate of each fishery that fishes.
    pub rates: Vec<Option<Array<'g>>>,
    /// The catches that came with solving for the rates.
    pub catches: Vec<Option<(Array<'g>, CatchUnits)>>,
    pub survivors: Array<'g>,
    /// What a rate of 1 takes: `N (1 - exp(-Z t)) / Z`, or under the mid-season equation the numbers then.
    pub fish_years: Array<'g>,
    /// The penalty on mid-season catches that pass the ceiling.
    pub crash: Option<Array<'g>>,
}

impl<'g> Season<'g> {
    pub fn at_rates(numbers: Array<'g>, mortality: Array<'g>, duration: f64, rates: Vec<Option<Array<'g>>>) -> Self {
        let exponent = mortality * -duration;
        let (survivors, fish_years) = (numbers * exponent.exp(), numbers * exponent.exprel() * duration);
        Self {
            numbers,
            hidden: None,
            mortality,
            duration,
            catches: vec![None; rates.len()],
            rates,
            survivors,
            fish_years,
            crash: None,
        }
    }

    fn at_middle(
        model: &RecordedModel<'g>,
        numbers: Array<'g>,
        conditions: &Conditions<'g>,
        season: usize,
        removals: &[Removal<'g>],
    ) -> Self {
        let (duration, ceiling) = (model.stock.calendar.duration(season), model.stock.fishing.max_rate);
        let natural = conditions.natural_mortality[season];
        let (fish_years, mut penalties) = (numbers * (natural * (-0.5 * duration)).exp(), Vec::new());
        let rate = |(removal, gear): (&Removal<'g>, &FleetAtAge<'g>)| match *removal {
            Removal::None => None,
            Removal::Rate(rate) | Removal::Estimated(rate) => Some(rate),
            Removal::Catch(catch, units) | Removal::CatchFrom(catch, units, _) => {
                let vulnerable = fish_years.dot(gear.selectivity * gear.measure(units, season));
                let (rate, penalty) = pope::rate(catch, gear.recorded(vulnerable), ceiling);
                penalties.push(penalty);
                Some(rate)
            }
        };
        let rates: Vec<_> = removals.iter().zip(&conditions.fleets).map(rate).collect();
        let (share, penalty) = pope::killed(fishing_mortality(conditions, &rates), fish_years, ceiling);
        let crash = Some(model.graph.total(&penalties) + penalty);
        Self {
            fish_years,
            crash,
            ..Self::at_rates(numbers, pope::mortality(natural, share, duration), duration, rates)
        }
    }

    /// Under the given rates, and those that take the given catches.
    pub fn new(
        model: &RecordedModel<'g>,
        numbers: Array<'g>,
        conditions: &Conditions<'g>,
        season: usize,
        removals: &[Removal<'g>],
    ) -> Self {
        if model.stock.fishing.equation == FishingEquation::MidSeason {
            return Self::at_middle(model, numbers, conditions, season, removals);
        }
        let mut rates = vec![None; removals.len()];
        let (mut solved, mut targets) = (Vec::new(), Vec::new());
        for (fishery, (removal, gear)) in removals.iter().zip(&conditions.fleets).enumerate() {
            match *removal {
                Removal::None => {}
                Removal::Rate(rate) | Removal::Estimated(rate) => rates[fishery] = Some(rate),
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
            let (found, mortality) = forecast_f::solve(equation, numbers, other, &targets, model.graph.concat(&starts));
            solved.iter().enumerate().for_each(|(place, &(fishery, _))| rates[fishery] = Some(found.at(place)));
            return Self::at_rates(numbers, mortality, duration, rates);
        }
        let fleets = || solved.iter().map(|&(fishery, _)| &conditions.fleets[fishery]);
        let beside_estimates = removals.iter().any(|removal| matches!(removal, Removal::Estimated(_)));
        let Fished { rates: found, catches: taken, mortality, survivors, fish_years } =
            if beside_estimates || fleets().any(|gear| gear.multiplier.is_some()) {
                let multipliers: Vec<_> = fleets().map(|gear| gear.recorded(model.graph.scalar(1.0))).collect();
                let (natural, given) = (conditions.natural_mortality[season], fishing_mortality(conditions, &rates));
                equation.beside(numbers, natural, given, model.graph.concat(&multipliers), &targets)
            } else if model.fused {
                equation.fused(numbers, other, &targets)
            } else {
                equation.plain(numbers, other, &targets)
            };
        let mut catches = vec![None; removals.len()];
        for (place, (fishery, units)) in solved.into_iter().enumerate() {
            (rates[fishery], catches[fishery]) = (Some(found.at(place)), Some((taken.at(place), units)));
        }
        Self { numbers, hidden: None, mortality, duration, rates, catches, survivors, fish_years, crash: None }
    }

    /// That of the available fish, made that of the `whole` stock.
    pub fn within(self, whole: Array<'g>, conditions: &Conditions<'g>, season: usize) -> Self {
        let Some(&share) = conditions.availability.get(season) else { return self };
        let (hidden, natural) = (whole * (1.0 - share), conditions.natural_mortality[season]);
        let survivors = self.survivors + hidden * (natural * -self.duration).exp();
        Self { numbers: whole, hidden: Some((hidden, natural)), survivors, ..self }
    }

    pub fn available_after(&self, elapsed: f64) -> Array<'g> {
        let available = self.hidden.map_or(self.numbers, |(hidden, _)| self.numbers - hidden);
        if elapsed == 0.0 { available } else { available * (self.mortality * -elapsed).exp() }
    }

    pub fn numbers_after(&self, elapsed: f64) -> Array<'g> {
        let available = self.available_after(elapsed);
        self.hidden.map_or(available, |(hidden, natural)| available + hidden * (natural * -elapsed).exp())
    }
}

/// The summed rates at age of the fisheries that have one.
pub fn fishing_mortality<'g>(conditions: &Conditions<'g>, rates: &[Option<Array<'g>>]) -> Array<'g> {
    let parts = rates.iter().zip(&conditions.fleets).filter_map(|(rate, gear)| Some((*rate)? * gear.selectivity));
    conditions.weight.graph().total(&parts.collect::<Vec<_>>())
}

/// Natural mortality plus that of the fisheries with a rate.
pub fn total_mortality<'g>(conditions: &Conditions<'g>, season: usize, rates: &[Option<Array<'g>>]) -> Array<'g> {
    conditions.natural_mortality[season] + fishing_mortality(conditions, rates)
}
