//! A stock with recorded parameters, and the biology and selectivity that they give in each year.

use autodiff::{Array, Graph};

use super::coordinates::Coordinates;
use super::values::Values;
use super::{mortality, selectivity};
use crate::stock::{AgeTable, CatchUnits, Stock, Year, Years};

/// Which density is recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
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
    /// At age, for each season.
    pub natural_mortality: Vec<Array<'g>>,
    /// At the start of the year.
    pub weight: Array<'g>,
    /// Spawning biomass for each fish of an age.
    pub fecundity: Array<'g>,
    /// One for each of the stock's fisheries, in their order.
    pub gears: Vec<Gear<'g>>,
}

#[derive(Clone)]
pub struct Gear<'g> {
    pub selectivity: Array<'g>,
    /// At age, for each season.
    pub weight: Vec<Array<'g>>,
}

impl<'g> Gear<'g> {
    /// What a fish of each age adds to the catch.
    pub(super) fn measure(&self, units: CatchUnits, season: usize) -> Array<'g> {
        match units {
            CatchUnits::Biomass => self.weight[season],
            CatchUnits::Numbers => self.selectivity.graph().constant(&vec![1.0; self.selectivity.len()]),
        }
    }
}

impl<'g> Conditions<'g> {
    /// The same conditions with each array replaced, always in the same order.
    pub fn map<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> Conditions<'h> {
        Conditions {
            natural_mortality: self.natural_mortality.iter().map(|&array| replace(array)).collect(),
            weight: replace(self.weight),
            fecundity: replace(self.fecundity),
            gears: (self.gears.iter())
                .map(|gear| Gear {
                    selectivity: replace(gear.selectivity),
                    weight: gear.weight.iter().map(|&array| replace(array)).collect(),
                })
                .collect(),
        }
    }
}

/// A stock whose parameters are recorded on a graph.
pub struct Model<'g> {
    pub stock: &'g Stock,
    pub graph: &'g Graph,
    pub values: Values<'g>,
    pub(super) purpose: Purpose,
    /// Whether kernels stand in for their plain twins. Only a baseline goes without.
    pub(super) fused: bool,
    mortality_shapes: Vec<Array<'g>>,
    /// By fleet, then by year of the history.
    selectivities: Vec<Vec<Array<'g>>>,
}

impl<'g> Model<'g> {
    /// Makes the coordinates the graph's next input.
    pub fn new(stock: &'g Stock, graph: &'g Graph, coordinates: &Coordinates, purpose: Purpose) -> Self {
        let values = coordinates.record(stock, graph);
        let mortality_shapes = mortality::shapes(stock, graph, &values);
        let selectivities =
            stock.fleets.iter().map(|fleet| selectivity::by_year(stock, graph, &values, &fleet.selectivity)).collect();
        Self { stock, graph, values, purpose, fused: true, mortality_shapes, selectivities }
    }

    /// In a year of the history.
    pub(super) fn selectivity(&self, fleet: usize, year: Year) -> Array<'g> {
        self.selectivities[fleet][(year - self.stock.calendar.first_year) as usize]
    }

    pub(super) fn natural_mortality(&self, year: Year, season: usize) -> Array<'g> {
        self.values.in_year(&self.stock.biology.natural_mortality, year) * self.mortality_shapes[season]
    }

    /// In a year of the history.
    pub(super) fn conditions(&self, year: Year) -> Conditions<'g> {
        self.mean_conditions(&(year..=year), &(year..=year))
    }

    /// With biology averaged over some years and selectivity over others, which must lie in the history.
    pub fn mean_conditions(&self, biology_years: &Years, selectivity_years: &Years) -> Conditions<'g> {
        let (stock, graph) = (self.stock, self.graph);
        let mean = |years: &Years, in_year: &dyn Fn(Year) -> Array<'g>| {
            graph.total(&years.clone().map(in_year).collect::<Vec<_>>()) / years.clone().count() as f64
        };
        let table = |table: &AgeTable, season| mean(biology_years, &|year| graph.constant(table.at(year, season)));
        let seasons = || 0..stock.calendar.seasons();
        let females = stock.biology.female_fraction.map_or(graph.scalar(1.0), |id| self.values.natural(id));
        let spawning_season = stock.calendar.moment(stock.calendar.spawning_month).season;
        Conditions {
            natural_mortality: (seasons())
                .map(|season| mean(biology_years, &|year| self.natural_mortality(year, season)))
                .collect(),
            weight: table(&stock.biology.weight, 0),
            fecundity: table(&stock.biology.fecundity, spawning_season) * females,
            gears: (stock.fisheries())
                .map(|(place, fleet, _)| Gear {
                    selectivity: mean(selectivity_years, &|year| self.selectivity(place, year)),
                    weight: seasons().map(|season| table(&fleet.weight, season)).collect(),
                })
                .collect(),
        }
    }
}
