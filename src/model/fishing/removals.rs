//! Fisheries whose rate is a series of parameters: what they kill, and what of that is landed or discarded.

use autodiff::Array;

use crate::model::parameters::recorded::{gather_or_zero, place_of};
use crate::model::population::conditions::{FleetAtAge, RecordedModel};
use crate::model::population::history::History;
use crate::stock::{AgeTable, CatchUnits, Discards, FProcess, Fleet, Year, Years};

/// The rate in each year of the history.
pub fn walking_rates<'g>(model: &RecordedModel<'g>, walk: FProcess) -> Array<'g> {
    let (stock, values) = (model.stock, &model.values);
    let places = stock.calendar.years().map(|year| place_of(stock, walk.steps, year));
    let steps = gather_or_zero(values.natural(walk.steps), places);
    values.natural(walk.first) * if walk.about_mean.is_some() { steps } else { steps.row_cumsum(steps.len()) }.exp()
}

/// A gear that kills only some of what it releases. Its catch is then all the dead, each at its own weight.
pub fn releasing<'g>(
    gear: FleetAtAge<'g>,
    discards: &Discards,
    biology: &Years,
    selectivity: &Years,
) -> FleetAtAge<'g> {
    let graph = gear.selectivity.graph();
    let mean = |table: &AgeTable, years: &Years| {
        let rows: Vec<_> = years.clone().map(|year| graph.constant(table.at(year, 0))).collect();
        graph.total(&rows) / rows.len() as f64
    };
    let released = mean(&discards.released, selectivity);
    let (landed, discarded) = (1.0 - released, released * discards.mortality);
    let dead = landed + discarded;
    let weight = gear.weight[0] * landed + mean(&discards.weight_at_age, biology) * discarded;
    FleetAtAge {
        selectivity: gear.selectivity * dead,
        weight: vec![weight / dead.max(graph.scalar(f64::EPSILON))],
        ..gear
    }
}

/// What a fleet's observations count of each fish that it selects: those of its ages that it does not release.
pub fn kept(fleet: &Fleet, year: Year, cell: usize, ages: usize) -> f64 {
    let discards = fleet.catches.as_ref().and_then(|catches| catches.discards.as_ref());
    f64::from(fleet.view.sees(cell % ages)) * (1.0 - discards.map_or(0.0, |own| own.released.at(year, 0)[cell]))
}

/// One fishery within a recorded history.
pub struct Removals<'a, 'g> {
    pub model: &'a RecordedModel<'g>,
    pub history: &'a History<'g>,
    /// Its place among all fleets.
    pub fleet: usize,
    pub walk: FProcess,
}

impl<'a, 'g> Removals<'a, 'g> {
    /// Every fishery that has a walk.
    pub fn all(model: &'a RecordedModel<'g>, history: &'a History<'g>) -> impl Iterator<Item = Self> {
        let fisheries = model.stock.fisheries();
        fisheries.filter_map(move |(fleet, _, catches)| Some(Self { model, history, fleet, walk: catches.walk? }))
    }

    pub fn data(&self) -> &'g Fleet {
        &self.model.stock.fleets[self.fleet]
    }

    pub fn rates(&self, years: &[Year]) -> Array<'g> {
        let places: Vec<_> = years.iter().map(|year| (year - self.model.stock.calendar.first_year) as usize).collect();
        walking_rates(self.model, self.walk).gather(&places)
    }

    /// A row of ages for each year: the fish that a rate of 1 catches, each times its `share`.
    fn caught(&self, years: &[Year], share: impl Fn(Year, usize) -> f64) -> Array<'g> {
        let (model, ages) = (self.model, self.model.stock.calendar.ages());
        let row = |&year: &Year| self.history.year(year).seasons[0].fish_years * model.selectivity(self.fleet, year);
        let shares = years.iter().flat_map(|&year| (0..ages).map(move |age| (year, age))).map(|(y, age)| share(y, age));
        model.graph.concat(&years.iter().map(row).collect::<Vec<_>>())
            * model.graph.constant(&shares.collect::<Vec<_>>())
    }

    pub fn landings(&self, years: &[Year], units: CatchUnits) -> Array<'g> {
        let (fleet, ages) = (self.data(), self.model.stock.calendar.ages());
        let measure = |year, age: usize| if units == CatchUnits::Biomass { fleet.weight.at(year, 0)[age] } else { 1.0 };
        self.caught(years, |year, age| kept(fleet, year, age, ages) * measure(year, age)).row_sums(ages)
            * self.rates(years)
    }

    fn dead_share(&self, discards: &Discards, year: Year, age: usize) -> f64 {
        f64::from(self.data().view.sees(age)) * discards.released.at(year, 0)[age] * discards.mortality
    }

    /// In weight.
    pub fn discards(&self, discards: &Discards, years: &[Year]) -> Array<'g> {
        let share = |year, age| self.dead_share(discards, year, age) * discards.weight_at_age.at(year, 0)[age];
        self.caught(years, share).row_sums(self.model.stock.calendar.ages()) * self.rates(years)
    }

    /// Each record's total, and then its proportions.
    pub fn discard_fits(&self) -> Vec<Array<'g>> {
        let Some(own) = self.data().catches.as_ref().and_then(|catches| catches.discards.as_ref()) else {
            return Vec::new();
        };
        own.records
            .iter()
            .flat_map(|row| [self.discards(own, &[row.year]), self.discard_proportions(own, &[row.year])])
            .collect()
    }

    /// A row of ages for each year, which sums to 1 unless nothing is discarded.
    pub fn discard_proportions(&self, discards: &Discards, years: &[Year]) -> Array<'g> {
        /// Keeps the proportions and their slopes finite where nothing is discarded.
        const GUARD: f64 = 1e-100;
        let ages = self.model.stock.calendar.ages();
        let numbers = self.caught(years, |year, age| self.dead_share(discards, year, age));
        numbers / (numbers.row_sums(ages) + GUARD).repeat_each(ages)
    }
}
