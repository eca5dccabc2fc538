//! The population from its initial state through the years of recorded catch.

use autodiff::Array;

use super::density::{DensityDependent, YearStart};
use super::equilibrium::per_recruit;
use super::initial;
use super::state::State;
use super::year::step_in;
use super::year_result::YearResult;
use crate::model::fishing::historical_f::HistoricalF;
use crate::model::recruitment::annual::Recruits;
use crate::model::recruitment::deviations::{deviations_in, years_from_r0};
use crate::model::{FishingMortality, GrowthByYear, RecordedModel};
use crate::stock::{Stock, Year, Years};

pub struct History<'g> {
    pub recruits: Recruits<'g>,
    /// The initial equilibrium, for one recruit.
    pub initial: YearResult<'g>,
    /// The recruits of that equilibrium.
    pub initial_recruits: Array<'g>,
    first_year: Year,
    pub years: Vec<YearResult<'g>>,
    /// At the start of each of those years.
    starts: Vec<State<'g>>,
    /// At the start of the first projected year.
    pub end: State<'g>,
    /// At that time, if any parameter depends on density.
    pub density_dependent: Option<DensityDependent<'g>>,
}

impl<'g> History<'g> {
    /// Where the sampler moves log recruitment, its deviations are known only once the history has run. The model and
    /// the history then both get them, so that nothing later depends on the sampler's coordinates.
    pub fn new(model: &mut RecordedModel<'g>) -> Self {
        let mut history = Self::record(model);
        if let Some(linked) = &history.density_dependent {
            model.clone_from(&linked.model);
            history.recruits.clone_from(&linked.recruits);
        }
        if let Some(centred) = model.values.centred_recruitment.take() {
            let deviations = centred.deviations(model.stock, &history.recruits, &history.years);
            model.values.replace(centred.series, deviations);
            history.recruits.update_deviations(model);
        }
        history
    }

    fn record(model: &RecordedModel<'g>) -> Self {
        let stock = model.stock;
        let first_year = stock.calendar.first_year;
        let recruits = Recruits::new(model);
        let fisheries: Vec<_> = stock.fisheries().map(|fishery| HistoricalF::new(model, fishery.catches)).collect();
        let fisheries = &fisheries;
        let fishing_in = |year: Year| move |fishery: usize, season: usize| fisheries[fishery].in_season(year, season);

        let initial_f = |fishery: usize, season: usize| fisheries[fishery].initial(season);
        let initial = per_recruit(stock, model.initial_conditions(), initial_f);
        let start = match &stock.initial_numbers {
            Some(parameters) => initial::from_parameters(model, parameters, &recruits, fishing_in(first_year)),
            None => initial::from_equilibrium(model, &recruits, &initial),
        };

        let mut state = start.state;
        let mut years = Vec::new();
        let mut starts = Vec::new();
        let mut density_dependent = DensityDependent::new(model, &recruits, &initial, start.expected_recruits);
        for year in stock.calendar.years() {
            let (model, recruits) =
                enter(&mut density_dependent, year, years.last(), state).unwrap_or((model, &recruits));
            let recruit = |spawners: Array<'g>| match &model.values.centred_recruitment {
                Some(centred) => centred.recruits(recruits, &years, year, spawners),
                None => recruits.actual(&years, year, spawners),
            };
            let passed = step_in(model, year, state, model.conditions(year, years.last()), fishing_in(year), recruit);
            starts.push(state);
            years.push(passed.result);
            state = passed.next;
        }
        Self {
            recruits,
            initial,
            initial_recruits: start.expected_recruits,
            first_year,
            years,
            starts,
            end: state,
            density_dependent,
        }
    }

    pub fn year(&self, year: Year) -> &YearResult<'g> {
        &self.years[(year - self.first_year) as usize]
    }

    /// The growth of each of its years.
    pub fn growth(&self) -> GrowthByYear<'g> {
        GrowthByYear::new(self.years.iter().filter_map(|year| year.conditions.growth.clone()))
    }

    /// A year's deviation from the stock-recruit curve, even where its parameter is measured from unfished recruitment.
    /// It is 0 in a year that has none.
    pub fn deviation_from_curve(&self, model: &RecordedModel<'g>, year: Year) -> Array<'g> {
        if !years_from_r0(model.stock).contains(&year) {
            return deviations_in(model, &[year]);
        }
        let fitted = self.year(year);
        (fitted.spawned / self.recruits.medians(&(year..=year), fitted.spawning_biomass)).ln()
    }

    /// The recruits of a year of the history, had other fishing left these `spawners` after this `past`. They keep their
    /// ratio to the stock-recruit curve, whatever their deviation is measured from.
    fn recruits_from(
        &self,
        recruits: &Recruits<'g>,
        past: &[YearResult<'g>],
        year: Year,
        spawners: Array<'g>,
    ) -> Array<'g> {
        if recruits.follows_curve(year) {
            return recruits.actual(past, year, spawners);
        }
        let fitted = self.year(year);
        let years = year..=year;
        fitted.spawned * recruits.medians(&years, spawners) / self.recruits.medians(&years, fitted.spawning_biomass)
    }

    /// Dynamic B0: each year's spawning biomass had there been no fishing, under the same biology and deviations from
    /// the curve.
    pub fn unfished(&self, model: &RecordedModel<'g>) -> Vec<Array<'g>> {
        let stock = model.stock;
        let mut state = match stock.initial_numbers {
            // Nothing is known of the fishing that left those numbers.
            Some(_) => self.starts[0],
            None => {
                let unfished = per_recruit(stock, model.initial_conditions(), |_, _| None);
                initial::from_equilibrium(model, &self.recruits, &unfished).state
            }
        };
        let mut years = Vec::new();
        let mut density_dependent = self.density_dependent.clone();
        for year in stock.calendar.years() {
            let (model, recruits) =
                enter(&mut density_dependent, year, years.last(), state).unwrap_or((model, &self.recruits));
            let recruit = |spawners: Array<'g>| self.recruits_from(recruits, &years, year, spawners);
            let passed = step_in(
                model,
                year,
                state,
                model.conditions(year, years.last()),
                |_, _| FishingMortality::None,
                recruit,
            );
            years.push(passed.result);
            state = passed.next;
        }
        years.iter().map(|year| year.spawning_biomass).collect()
    }

    /// The end of the history, had the last year been fished as `fishing` says from `first_season` on.
    pub fn end_with(
        &self,
        model: &RecordedModel<'g>,
        first_season: usize,
        fishing: impl Fn(usize, usize) -> FishingMortality<'g>,
    ) -> State<'g> {
        let year = model.stock.calendar.last_year;
        let fishing = |fishery: usize, season: usize| {
            if season >= first_season {
                return fishing(fishery, season);
            }
            self.year(year).apical_f(fishery, season).map_or(FishingMortality::None, FishingMortality::Given)
        };
        let recruit = |spawners: Array<'g>| self.recruits_from(&self.recruits, &self.years, year, spawners);
        let start = self.starts[self.starts.len() - 1];
        step_in(model, year, start, self.year(year).conditions.clone(), fishing, recruit).next
    }

    /// Below 1 if the stock cannot replace itself under its initial fishing, so that a floor sets its first numbers.
    pub fn initial_persistence(&self, stock: &Stock) -> Array<'g> {
        if stock.recruitment.initial_on_curve && stock.initial_numbers.is_none() {
            self.recruits.initial_over_floor(self.initial.spawning_biomass)
        } else {
            self.initial_recruits.graph().scalar(1.0)
        }
    }

    /// The mean over `years` of one fishery's apical F in one season, or `None` if it fished in none of them.
    pub fn mean_apical_f(&self, years: &Years, fishery: usize, season: usize) -> Option<Array<'g>> {
        let fished: Vec<Array> = years.clone().filter_map(|year| self.year(year).apical_f(fishery, season)).collect();
        let graph = fished.first()?.graph();
        Some(graph.total(&fished) / years.clone().count() as f64)
    }
}

/// Under density dependence, the model and the recruits of a year that starts from `state` after the `previous` one.
fn enter<'a, 'g>(
    density_dependent: &'a mut Option<DensityDependent<'g>>,
    year: Year,
    previous: Option<&YearResult<'g>>,
    state: State<'g>,
) -> Option<(&'a RecordedModel<'g>, &'a Recruits<'g>)> {
    let linked = density_dependent.as_mut()?;
    let start = YearStart::after(previous?, state);
    linked.enter(year, start, deviations_in(&linked.model, &[year]), |model| model.conditions(year, previous));
    Some((&linked.model, &linked.recruits))
}
