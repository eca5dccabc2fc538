//! A stock with recorded parameters, and the biology and selectivity that they give in each year.

use autodiff::{Array, Graph};

use crate::model::biology::natural_mortality::Mortality;
use crate::model::fishing::{removals, selectivity};
use crate::model::parameters::map::ParameterMap;
use crate::model::parameters::recorded::RecordedParameters;
use crate::stock::{AgeTable, Calendar, CatchUnits, LikelihoodWeight, Movement, Stock, Year, Years};

/// Which density is recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ObjectiveKind {
    /// The objective that the model's own program minimises.
    Mode,
    /// The posterior, with true priors and no soft bounds.
    Posterior,
    /// The posterior with the objective's forms of the priors, its soft bounds and its series tilt, as its own program samples it.
    SourcePosterior,
}

/// What holds during one year, apart from the amount of fishing.
#[derive(Clone)]
pub struct Conditions<'g> {
    /// At age, for each season, with any emigration.
    pub natural_mortality: Vec<Array<'g>>,
    /// At age, for each season; none if all fish are within reach.
    pub availability: Vec<Array<'g>>,
    /// At the start of the year.
    pub weight: Array<'g>,
    /// Spawning biomass for each fish of an age.
    pub fecundity: Array<'g>,
    /// Each sex's share of the recruits.
    pub sex_shares: Array<'g>,
    /// One for each of the stock's fisheries, in their order.
    pub fleets: Vec<FleetAtAge<'g>>,
}

#[derive(Clone)]
pub struct FleetAtAge<'g> {
    pub selectivity: Array<'g>,
    /// At age, for each season.
    pub weight: Vec<Array<'g>>,
    /// The recorded catch over the real one, in the history.
    pub multiplier: Option<Array<'g>>,
}

impl<'g> FleetAtAge<'g> {
    /// A real catch as it would be recorded.
    pub fn recorded(&self, catch: Array<'g>) -> Array<'g> {
        self.multiplier.map_or(catch, |multiplier| multiplier * catch)
    }

    /// What a fish of each age adds to the catch.
    pub fn measure(&self, units: CatchUnits, season: usize) -> Array<'g> {
        match units {
            CatchUnits::Biomass => self.weight[season],
            CatchUnits::Numbers => self.selectivity.graph().constant(&vec![1.0; self.selectivity.len()]),
        }
    }
}

impl<'g> Conditions<'g> {
    /// The part of an array at age that fisheries and surveys can reach.
    pub fn available(&self, at_age: Array<'g>, season: usize) -> Array<'g> {
        self.availability.get(season).map_or(at_age, |&share| at_age * share)
    }

    /// The fish of each sex that stand for one recruit at the start of the settlement season. Where settlement comes
    /// later in it, they are more by what the natural mortality of `season` takes until then.
    pub fn entry(&self, calendar: &Calendar, season: usize) -> Array<'g> {
        let elapsed = calendar.moment(calendar.settlement_month).elapsed;
        if elapsed == 0.0 {
            return self.sex_shares;
        }
        let cells = calendar.cells_of(calendar.settlement_age..=calendar.settlement_age);
        self.sex_shares * (self.natural_mortality[season].gather(&cells) * elapsed).exp()
    }

    /// The same conditions with each array replaced, always in the same order.
    pub fn map<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> Conditions<'h> {
        Conditions {
            natural_mortality: self.natural_mortality.iter().map(|&array| replace(array)).collect(),
            availability: self.availability.iter().map(|&array| replace(array)).collect(),
            weight: replace(self.weight),
            fecundity: replace(self.fecundity),
            sex_shares: replace(self.sex_shares),
            fleets: (self.fleets.iter())
                .map(|gear| FleetAtAge {
                    selectivity: replace(gear.selectivity),
                    weight: gear.weight.iter().map(|&array| replace(array)).collect(),
                    multiplier: gear.multiplier.map(&mut *replace),
                })
                .collect(),
        }
    }
}

/// A stock whose parameters are recorded on a graph.
pub struct RecordedModel<'g> {
    pub stock: &'g Stock,
    pub graph: &'g Graph,
    pub values: RecordedParameters<'g>,
    pub purpose: ObjectiveKind,
    /// Whether kernels stand in for their plain twins. Only a baseline goes without.
    pub fused: bool,
    /// Of the fit.
    pub phase: u32,
    mortality: Mortality<'g>,
    /// By fleet, then by year.
    selectivities: Vec<Vec<Array<'g>>>,
}

impl<'g> RecordedModel<'g> {
    /// Makes the coordinates the graph's next input.
    pub fn new(stock: &'g Stock, graph: &'g Graph, coordinates: &ParameterMap, purpose: ObjectiveKind) -> Self {
        let values = coordinates.record(stock, graph);
        let mortality = Mortality::new(stock, graph, &values);
        let selectivities = selectivity::by_fleet_and_year(stock, graph, &values);
        Self { stock, graph, values, purpose, fused: true, phase: coordinates.phase, mortality, selectivities }
    }

    pub fn weight(&self, weight: &LikelihoodWeight) -> f64 {
        weight.in_phase(self.phase)
    }

    /// The last year's natural mortality as one number.
    pub fn last_natural_mortality(&self) -> Array<'g> {
        self.mortality.summary(&self.values, self.stock.calendar.last_year)
    }

    /// In a year of the history, or of a projection that does not average it.
    pub fn selectivity(&self, fleet: usize, year: Year) -> Array<'g> {
        self.selectivities[fleet][(year - self.stock.calendar.first_year) as usize]
    }

    pub fn natural_mortality(&self, year: Year, season: usize) -> Array<'g> {
        self.mortality.at_age(&self.values, year, season)
    }

    /// In a year of the history.
    pub fn conditions(&self, year: Year) -> Conditions<'g> {
        let mut conditions = self.mean_conditions(&(year..=year), &(year..=year));
        for (gear, (_, _, catches)) in conditions.fleets.iter_mut().zip(self.stock.fisheries()) {
            gear.multiplier = catches.multiplier.as_ref().map(|multiplier| self.values.in_year(multiplier, year));
        }
        conditions
    }

    /// With biology averaged over some years and selectivity over others.
    pub fn mean_conditions(&self, biology_years: &Years, selectivity_years: &Years) -> Conditions<'g> {
        let (stock, graph) = (self.stock, self.graph);
        let mean = |years: &Years, in_year: &dyn Fn(Year) -> Array<'g>| {
            graph.total(&years.clone().map(in_year).collect::<Vec<_>>()) / years.clone().count() as f64
        };
        let table = |table: &AgeTable, season| mean(biology_years, &|year| graph.constant(table.at(year, season)));
        let seasons = || 0..stock.calendar.seasons();
        let fraction = stock.biology.female_fraction.as_ref();
        let females = fraction.map(|fraction| mean(biology_years, &|year| self.values.in_year(fraction, year)));
        let (spawning_share, sex_shares) = if stock.calendar.sexes == 1 {
            (females.unwrap_or(graph.scalar(1.0)), graph.scalar(1.0))
        } else {
            let females = females.unwrap_or(graph.scalar(0.5));
            (graph.constant(&[1.0, 0.0]).repeat_each(stock.calendar.ages()), graph.concat(&[females, 1.0 - females]))
        };
        let spawning_season = stock.calendar.moment(stock.calendar.spawning_month).season;
        let Movement { emigration, availability, .. } = &stock.biology.movement;
        let losses = |season: usize| {
            let deaths = mean(biology_years, &|year| self.natural_mortality(year, season));
            if emigration.rows.is_empty() { deaths } else { deaths + table(emigration, season) }
        };
        Conditions {
            natural_mortality: seasons().map(losses).collect(),
            availability: seasons()
                .filter(|_| !availability.rows.is_empty())
                .map(|season| table(availability, season))
                .collect(),
            weight: table(&stock.biology.weight, 0),
            fecundity: table(&stock.biology.fecundity, spawning_season) * spawning_share,
            sex_shares,
            fleets: (stock.fisheries())
                .map(|(place, fleet, catches)| {
                    let gear = FleetAtAge {
                        selectivity: mean(selectivity_years, &|year| self.selectivity(place, year)),
                        weight: seasons().map(|season| table(&fleet.weight, season)).collect(),
                        multiplier: None,
                    };
                    match &catches.discards {
                        Some(discards) => removals::releasing(gear, discards, biology_years, selectivity_years),
                        None => gear,
                    }
                })
                .collect(),
        }
    }
}
