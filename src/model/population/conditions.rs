//! The biology and the fleets of one year.

use autodiff::Array;

use super::transition::Transition;
use super::year_result::YearResult;
use crate::model::biology::annual_growth::AnnualGrowth;
use crate::model::biology::{fecundity, natural_mortality, predation};
use crate::model::fishing::fleet_at_age::FleetAtAge;
use crate::model::recorded::mean_over;
use crate::model::recruitment::distribution::recruit_shares;
use crate::model::{GrowthByYear, RecordedModel, SizeAtAge, Tensor};

use crate::stock::{AgeTable, Year, Years};

/// What holds during one year, apart from the amount of fishing. Each tensor but `recruit_shares` is at age.
#[derive(Clone)]
pub struct Conditions<'g> {
    /// Per year, for each season, apart from predation.
    pub natural_mortality: Vec<Tensor<'g>>,
    /// The mortality per year from predators, for each season. It is empty if there are none.
    pub predation: Vec<Tensor<'g>>,
    /// The rate per year at which fish leave for good, for each season. It is empty if none leaves.
    pub emigration: Vec<Tensor<'g>>,
    /// The share of the fish that fleets can reach, for each season. It is empty if they can reach all.
    pub availability: Vec<Tensor<'g>>,
    /// The sex change and movement at the end of each season, by the age that the fish have through it.
    pub transitions: Vec<Transition<'g>>,
    /// At the start of the year.
    pub weight: Tensor<'g>,
    /// Spawning biomass for each fish.
    pub fecundity: Tensor<'g>,
    /// Whether males may have any of that fecundity.
    pub males_spawn: bool,
    /// The share of the year's recruits in each area, growth pattern, settlement time, platoon and sex.
    pub recruit_shares: Tensor<'g>,
    /// The lengths and weights of the fish, if the stock has length bins.
    pub size: Option<SizeAtAge<'g>>,
    /// In a year of the history, the growth from which the next year's follows.
    pub(super) growth: Option<AnnualGrowth<'g>>,
    /// One for each of the stock's fisheries, in their order.
    pub fleets: Vec<FleetAtAge<'g>>,
}

impl<'g> Conditions<'g> {
    /// `M(a) = M1(a) + M2(a)`, where M2 is the predators' part.
    pub fn mortality_with_predation(&self, season: usize) -> Tensor<'g> {
        let natural = self.natural_mortality[season];
        self.predation.get(season).map_or(natural, |&predation| natural + predation)
    }

    /// The rate per year at which fish are lost to causes other than fishing: `M(a) + e(a)`.
    pub fn other_mortality(&self, season: usize) -> Tensor<'g> {
        let natural = self.mortality_with_predation(season);
        self.emigration.get(season).map_or(natural, |&emigration| natural + emigration)
    }

    /// The part of a quantity at age that fisheries and surveys can reach.
    pub fn available(&self, at_age: Tensor<'g>, season: usize) -> Tensor<'g> {
        self.availability.get(season).map_or(at_age, |&share| at_age * share)
    }

    /// The same conditions with each array replaced, always in the same order. They lack the lengths, which have done
    /// their work in the values at age.
    pub fn map<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> Conditions<'h> {
        let mut by_season = |seasons: &[Tensor<'g>]| seasons.iter().map(|tensor| tensor.map(&mut *replace)).collect();
        Conditions {
            natural_mortality: by_season(&self.natural_mortality),
            predation: by_season(&self.predation),
            emigration: by_season(&self.emigration),
            availability: by_season(&self.availability),
            transitions: self.transitions.iter().map(|transition| transition.map(replace)).collect(),
            weight: self.weight.map(&mut *replace),
            fecundity: self.fecundity.map(&mut *replace),
            males_spawn: self.males_spawn,
            recruit_shares: self.recruit_shares.map(&mut *replace),
            size: None,
            growth: None,
            fleets: self.fleets.iter().map(|fleet| fleet.map(replace)).collect(),
        }
    }
}

impl<'g> RecordedModel<'g> {
    /// In a year of the history. Growth depends on the `previous` year, which the first year lacks.
    pub fn conditions(&self, year: Year, previous: Option<&YearResult<'g>>) -> Conditions<'g> {
        let growth = match previous {
            Some(previous) => {
                previous.conditions.growth.as_ref().map(|growth| growth.next(self, previous.numbers_in_last_season()))
            }
            None => self.growth.clone(),
        };
        let size = growth.as_ref().and_then(|growth| growth.size.clone());
        let fleets = self.stock.fisheries().map(|fishery| FleetAtAge::in_year(self, &fishery, year, size.as_ref()));
        let conditions = self.with_mean_biology(&(year..=year), &GrowthByYear::new(growth.clone()), fleets.collect());
        let predation = predation::by_season(self, year, &(year..=year), size.as_ref());
        Conditions { predation, size, growth, ..conditions }
    }

    /// In the first year, whose state is the equilibrium of these conditions.
    pub fn initial_conditions(&self) -> Conditions<'g> {
        self.conditions(self.stock.calendar.first_year, None)
    }

    /// With biology averaged over some years and selectivity over others. Predators are as in the last of those years.
    pub fn mean_conditions(
        &self,
        biology_years: &Years,
        selectivity_years: &Years,
        growth: &GrowthByYear<'g>,
    ) -> Conditions<'g> {
        let size = growth.mean_size(self.stock, biology_years);
        let predation = predation::by_season(self, *biology_years.end(), selectivity_years, size.as_ref());
        Conditions { predation, ..self.with_size(biology_years, selectivity_years, growth, size) }
    }

    /// The conditions of the reference points.
    pub fn reference_conditions(&self, growth: &GrowthByYear<'g>) -> Conditions<'g> {
        let settings = &self.stock.reference;
        let size = growth.reference_size(self.stock);
        let conditions = self.with_size(&settings.biology_years, &settings.selectivity_years, growth, size);
        let mut conditions = self.with_mean_shares(conditions, settings.distribution_years.as_ref());
        let last_year = self.stock.calendar.last_year..=self.stock.calendar.last_year;
        let has_last_year = self.stock.compatibility.last_year_sex_change;
        let sex_change_years = if has_last_year { &last_year } else { &settings.biology_years };
        let movement_years = settings.distribution_years.as_ref().unwrap_or(&settings.biology_years);
        conditions.predation = predation::mean_by_season(self, &settings.biology_years, growth);
        conditions.transitions = self.transitions(sex_change_years, movement_years);
        conditions
    }

    /// The conditions with the mean shares of the recruits over some years, if any are given.
    pub fn with_mean_shares(&self, conditions: Conditions<'g>, years: Option<&Years>) -> Conditions<'g> {
        let recruit_shares = years.map_or(conditions.recruit_shares, |years| recruit_shares(self, years));
        Conditions { recruit_shares, ..conditions }
    }

    /// `size` is that of the fish that the fleets meet.
    fn with_size(
        &self,
        biology_years: &Years,
        selectivity_years: &Years,
        growth: &GrowthByYear<'g>,
        size: Option<SizeAtAge<'g>>,
    ) -> Conditions<'g> {
        let fisheries = self.stock.fisheries();
        let fleets = fisheries.map(|fishery| {
            FleetAtAge::of_fleet(self, fishery.fleet_index, biology_years, selectivity_years, size.as_ref())
        });
        let conditions = self.with_mean_biology(biology_years, growth, fleets.collect());
        Conditions { size, ..conditions }
    }

    fn with_mean_biology(
        &self,
        years: &Years,
        growth: &GrowthByYear<'g>,
        fleets: Vec<FleetAtAge<'g>>,
    ) -> Conditions<'g> {
        let biology = &self.stock.biology;
        let seasons = 0..self.stock.calendar.seasons();
        let mortality =
            |season| mean_over(years, |year| natural_mortality::at_age(self, year, season, growth.in_year(year)));
        let weight = match growth.mean_size(self.stock, years) {
            Some(size) if biology.weights_from_growth() => {
                size.mean_weight(0, 0).broadcast(self.stock.dimensions.at_age())
            }
            _ => self.table(&biology.weight, years, 0),
        };
        let if_given = |table: &AgeTable| {
            if table.rows.is_empty() {
                return Vec::new();
            }
            seasons.clone().map(|season| self.table(table, years, season)).collect()
        };
        Conditions {
            natural_mortality: seasons.clone().map(mortality).collect(),
            predation: Vec::new(),
            emigration: if_given(&biology.movement.emigration),
            availability: if_given(&biology.movement.availability),
            transitions: self.transitions(years, years),
            weight,
            fecundity: fecundity::at_age(self, years, growth),
            males_spawn: biology.hermaphroditism.is_some(),
            recruit_shares: recruit_shares(self, years),
            size: None,
            growth: None,
            fleets,
        }
    }
}
