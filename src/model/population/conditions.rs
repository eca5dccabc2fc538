//! The biology and the fleets of one year.

use autodiff::Array;

use super::state::State;
use crate::model::biology::{fecundity, natural_mortality};
use crate::model::fishing::fleet_at_age::FleetAtAge;
use crate::model::recorded::mean_over;
use crate::model::{RecordedModel, Tensor};
use crate::stock::Dimension::Age;
use crate::stock::{AgeTable, Calendar, Year, Years};

/// What holds during one year, apart from the amount of fishing. Each tensor but `sex_shares` is at age.
#[derive(Clone)]
pub struct Conditions<'g> {
    /// Per year, for each season.
    pub natural_mortality: Vec<Tensor<'g>>,
    /// The rate per year at which fish leave for good, for each season. It is empty if none leaves.
    pub emigration: Vec<Tensor<'g>>,
    /// The share of the fish that fleets can reach, for each season. It is empty if they can reach all.
    pub availability: Vec<Tensor<'g>>,
    /// At the start of the year.
    pub weight: Tensor<'g>,
    /// Spawning biomass for each fish.
    pub fecundity: Tensor<'g>,
    /// Each sex's share of the recruits.
    pub sex_shares: Tensor<'g>,
    /// One for each of the stock's fisheries, in their order.
    pub fleets: Vec<FleetAtAge<'g>>,
}

impl<'g> Conditions<'g> {
    /// The rate per year at which fish are lost to causes other than fishing: `M(a) + e(a)`.
    pub fn other_mortality(&self, season: usize) -> Tensor<'g> {
        let natural = self.natural_mortality[season];
        self.emigration.get(season).map_or(natural, |&emigration| natural + emigration)
    }

    /// The part of a quantity at age that fisheries and surveys can reach.
    pub fn available(&self, at_age: Tensor<'g>, season: usize) -> Tensor<'g> {
        self.availability.get(season).map_or(at_age, |&share| at_age * share)
    }

    /// The fish of each sex that stand for one recruit at the start of the settlement season. If settlement comes `u`
    /// years into that season, they are more by what the mortality of `season` takes until then: `share exp(M u)`.
    pub fn settlers_per_recruit(&self, calendar: &Calendar, season: usize) -> Tensor<'g> {
        let elapsed = calendar.settlement().elapsed;
        if elapsed == 0.0 {
            return self.sex_shares;
        }
        self.sex_shares * (self.other_mortality(season).select(Age, calendar.settlement_age) * elapsed).exp()
    }

    /// The same conditions with each array replaced, always in the same order.
    pub fn map<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> Conditions<'h> {
        let mut by_season = |seasons: &[Tensor<'g>]| seasons.iter().map(|tensor| tensor.map(&mut *replace)).collect();
        Conditions {
            natural_mortality: by_season(&self.natural_mortality),
            emigration: by_season(&self.emigration),
            availability: by_season(&self.availability),
            weight: self.weight.map(&mut *replace),
            fecundity: self.fecundity.map(&mut *replace),
            sex_shares: self.sex_shares.map(&mut *replace),
            fleets: self.fleets.iter().map(|fleet| fleet.map(replace)).collect(),
        }
    }
}

impl<'g> RecordedModel<'g> {
    /// In a year of the history. The biology may depend on the `state` in which the population starts that year.
    pub fn conditions(&self, year: Year, state: &State<'g>) -> Conditions<'g> {
        self.in_year(year, state.mean_length)
    }

    /// In the first year, whose state is the equilibrium of these conditions.
    pub fn initial_conditions(&self) -> Conditions<'g> {
        self.in_year(self.stock.calendar.first_year, self.initial_mean_length())
    }

    /// With biology averaged over some years and selectivity over others.
    pub fn mean_conditions(&self, biology_years: &Years, selectivity_years: &Years) -> Conditions<'g> {
        let fisheries = self.stock.fisheries();
        let fleets = fisheries.map(|fishery| FleetAtAge::mean(self, &fishery, biology_years, selectivity_years));
        self.with_mean_biology(biology_years, self.initial_mean_length(), fleets.collect())
    }

    fn in_year(&self, year: Year, mean_length: Option<Tensor<'g>>) -> Conditions<'g> {
        let fleets = self.stock.fisheries().map(|fishery| FleetAtAge::in_year(self, &fishery, year));
        self.with_mean_biology(&(year..=year), mean_length, fleets.collect())
    }

    fn with_mean_biology(
        &self,
        years: &Years,
        mean_length: Option<Tensor<'g>>,
        fleets: Vec<FleetAtAge<'g>>,
    ) -> Conditions<'g> {
        let biology = &self.stock.biology;
        let seasons = 0..self.stock.calendar.seasons();
        let mortality = |season| mean_over(years, |year| natural_mortality::at_age(self, year, season, mean_length));
        let if_given = |table: &AgeTable| {
            if table.rows.is_empty() {
                return Vec::new();
            }
            seasons.clone().map(|season| self.table(table, years, season)).collect()
        };
        Conditions {
            natural_mortality: seasons.clone().map(mortality).collect(),
            emigration: if_given(&biology.movement.emigration),
            availability: if_given(&biology.movement.availability),
            weight: self.table(&biology.weight, years, 0),
            fecundity: fecundity::at_age(self, years),
            sex_shares: fecundity::sex_shares(self, years),
            fleets,
        }
    }
}
