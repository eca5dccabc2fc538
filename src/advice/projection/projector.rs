//! The model's own projection: the years after the history, through the same yearly step.
//!
//! Each year is first planned, from the stock that a manager would expect. The plan's catches then meet any buffer,
//! caps and allocation. Last, they are taken from the actual stock, with any error in meeting them.

use autodiff::Array;

use super::forecast_year::{Forecast, ForecastYear};
use super::linked_years::LinkedYears;
use super::projected_fishing::{ControlledFishing, ProjectedFishing};
use super::{catch_limits, interim_catch};
use crate::advice::recorded::Recorded;
use crate::advice::reference_points::relative_f::{ByFisheryAndSeason, by_fishery_and_season};
use crate::model::{CatchMeasure, FishingMortality, History, RecordedModel, State, Step, YearResult, YearStart};
use crate::stock::{CatchBasis, Fishery, FixedAmount, RetentionForm, Year};

/// The share of the total F for a fleet and season that have a fixed catch, but no share of their own. The secant
/// method starts from it, and an allocation scales it up.
const STARTING_SHARE: f64 = 1e-6;

pub struct ProjectedYear<'g> {
    /// The stock from which the year's catches are set.
    pub planned_start: State<'g>,
    /// The stock from which the year's catches are taken.
    pub actual_start: State<'g>,
    /// That stock, with what density dependence needs of the year before.
    pub start: YearStart<'g>,
    /// The year at the limit rate, before any control rule or fixed catch.
    pub at_limit: YearResult<'g>,
    pub result: YearResult<'g>,
    /// The share of each fixed or filled catch that the stock yields.
    pub yielded: Vec<Array<'g>>,
}

/// A year as the control rule and the fixed catches would have it.
struct PlannedYear<'g> {
    /// The year at the limit rate.
    at_limit: YearResult<'g>,
    result: YearResult<'g>,
    next: State<'g>,
    /// The control rule's buffer, if it is yet to multiply the catches.
    catch_buffer: f64,
}

pub struct Projector<'a, 'g> {
    pub model: &'a RecordedModel<'g>,
    pub history: &'a History<'g>,
    pub fishing: &'a ProjectedFishing<'g>,
}

impl<'g> Projector<'_, 'g> {
    /// Under density dependence, each of the forecast's years gets the conditions that follow from the actual stock.
    pub fn project(&self, forecast: &mut Forecast<'g>) -> Vec<ProjectedYear<'g>> {
        let mut years: Vec<ProjectedYear> = Vec::new();
        let mut linked = LinkedYears::new(self.history);
        let mut planned_start = forecast.start;
        let mut actual_start = forecast.start;
        for year in &mut forecast.years {
            let previous = years.last().map_or_else(|| self.history.year(year.year - 1), |previous| &previous.result);
            let start = YearStart::after(previous, actual_start);
            if let Some(linked) = &mut linked {
                *year = linked.enter(self.history, year, start);
            }
            let plan = self.plan(year, planned_start);
            let limited = self.within_limits(year, planned_start, &plan);
            let planned_end = limited.next;
            let actual = self.carry_out(&year.in_last_pass(), actual_start, limited);
            // Only a catch that is taken as it was fixed can be compared with what the stock then yields.
            let is_as_fixed = !self.changes_catches(year.year, &plan) && !self.has_catch_error();
            let yielded = self.yielded(year.year, if is_as_fixed { &actual.result } else { &plan.result });
            years.push(ProjectedYear {
                planned_start,
                actual_start,
                start,
                at_limit: plan.at_limit,
                result: actual.result,
                yielded,
            });
            planned_start = planned_end;
            actual_start = actual.next;
        }
        years
    }

    fn plan(&self, year: &ForecastYear<'g>, start: State<'g>) -> PlannedYear<'g> {
        let model = self.model;
        let settings = &model.stock.projection;
        let fished_at =
            |total_f| year.step_at(model, start, settings.catch_basis, &self.fishing.relative_f, total_f).result;
        let at_limit = fished_at(self.fishing.limit_f);
        // Spawning that follows some of the year's fishing depends on its rate.
        let at_base_f = (settings.rate.is_some() && settings.is_controlled()).then(|| fished_at(self.fishing.base_f));
        let ControlledFishing { total_f, catch_buffer } =
            self.fishing.controlled(model.stock, year.year, at_base_f.as_ref().unwrap_or(&at_limit));
        let fishing = |fishery, season| self.planned_fishing(year.year, total_f, fishery, season);
        let Step { result, next } = year.step(model, start, settings.catch_basis, fishing);
        PlannedYear { at_limit, result, next, catch_buffer }
    }

    /// What is fixed for a fishery and season, or else its share of the total F.
    fn planned_fishing(&self, year: Year, total_f: Array<'g>, fishery: usize, season: usize) -> FishingMortality<'g> {
        let relative_f = &self.fishing.relative_f;
        match self.fixed_fishing(year, fishery, season) {
            None if self.is_allocated_without_share(year, fishery, season) => {
                FishingMortality::Given(STARTING_SHARE * total_f)
            }
            None => relative_f.fishing(total_f, fishery, season),
            Some(FishingMortality::FromCatch(catch)) => {
                let share = relative_f.share(fishery, season).unwrap_or(self.model.graph.scalar(STARTING_SHARE));
                self.solved_from_catch(catch.amount, catch.measure, share * total_f)
            }
            Some(fixed) => fixed,
        }
    }

    /// Whether a buffer, a cap or an allocation acts on the planned catches.
    fn changes_catches(&self, year: Year, plan: &PlannedYear<'g>) -> bool {
        self.model.stock.projection.limits.apply_in(year) || plan.catch_buffer != 1.0
    }

    /// The planned year, after the buffer, the caps and the allocation have acted on its catches.
    fn within_limits(&self, year: &ForecastYear<'g>, start: State<'g>, plan: &PlannedYear<'g>) -> Step<'g> {
        let settings = &self.model.stock.projection;
        let mut catches = self.catches(&plan.result);
        for fishery in self.model.stock.fisheries().filter(|fishery| fishery.catches.follow_total_f()) {
            catch_limits::scale(
                &mut catches[fishery.index..=fishery.index],
                self.model.graph.scalar(plan.catch_buffer),
            );
        }
        if settings.limits.apply_in(year.year) {
            catch_limits::apply(self.model, year.year, &mut catches);
        }
        if self.secant_passes() > 0 || self.changes_catches(year.year, plan) {
            self.take(year, start, &catches, &plan.result, settings.catch_basis)
        } else {
            Step { result: plan.result.clone(), next: plan.next }
        }
    }

    /// Takes the catches of a `planned` year from the actual stock, times `exp(catch error)`.
    fn carry_out(&self, year: &ForecastYear<'g>, start: State<'g>, planned: Step<'g>) -> Step<'g> {
        let stock = self.model.stock;
        let recruits_differ = stock.projection.catch_basis == CatchBasis::ExpectedRecruitment && !year.is_as_expected;
        let departs_from_plan = recruits_differ || self.has_catch_error();
        if self.secant_passes() < 2 && !departs_from_plan {
            return planned;
        }
        let mut catches = self.catches(&planned.result);
        catch_limits::scale(&mut catches, self.catch_error(year.year).exp());
        self.take(year, start, &catches, &planned.result, CatchBasis::ActualRecruitment)
    }

    fn secant_passes(&self) -> usize {
        self.model.stock.compatibility.secant_passes
    }

    fn has_catch_error(&self) -> bool {
        let stock = self.model.stock;
        stock.projection.catch_error.is_some() && !stock.compatibility.idle_catch_error
    }

    /// The log ratio of a year's catch to its plan.
    fn catch_error(&self, year: Year) -> Array<'g> {
        let model = self.model;
        let error = model.stock.projection.catch_error.filter(|_| self.has_catch_error()).and_then(|error| {
            let place = model.stock.parameters[error.values].shape.years()?.position(|listed| listed == year)?;
            Some(model.values.natural(error.values).at(place))
        });
        error.unwrap_or(model.graph.scalar(0.0))
    }

    /// `nearby_f` is a rate near the one that takes the catch, from which the secant method starts.
    fn solved_from_catch(&self, catch: Array<'g>, measure: CatchMeasure, nearby_f: Array<'g>) -> FishingMortality<'g> {
        let uses_secant = self.secant_passes() > 0;
        FishingMortality::from_catch(catch, measure, uses_secant.then_some(nearby_f))
    }

    /// What is set in advance: in the table of fixed catches or, before the management year, by `projection.fill`.
    fn fixed_fishing(&self, year: Year, fishery: usize, season: usize) -> Option<FishingMortality<'g>> {
        let stock = self.model.stock;
        let graph = self.model.graph;
        let Fishery { fleet_index, catches, .. } = stock.fisheries().nth(fishery)?;
        let mut rows = stock.projection.fixed.iter();
        let row = rows.find(|row| row.year == year && row.season == season && row.fleet == fleet_index);
        match row.map(|row| row.amount) {
            Some(FixedAmount::Catch(0.0) | FixedAmount::Retained(0.0) | FixedAmount::Rate(0.0)) => {
                Some(FishingMortality::None)
            }
            Some(FixedAmount::Rate(rate)) => Some(FishingMortality::Given(graph.scalar(rate))),
            Some(FixedAmount::Catch(catch)) => {
                Some(FishingMortality::from_catch(graph.scalar(catch), CatchMeasure::dead(catches.units), None))
            }
            Some(FixedAmount::Retained(catch)) => {
                Some(FishingMortality::from_catch(graph.scalar(catch), CatchMeasure::retained(catches.units), None))
            }
            None => {
                let fill = stock.projection.fill.filter(|_| year < stock.management_year())?;
                Some(interim_catch::mean_fishing(self.model, self.history, fill, fishery, season))
            }
        }
    }

    /// Whether a fleet in an allocation group is known to fish in a season only from a fixed catch in some year.
    fn is_allocated_without_share(&self, year: Year, fishery: usize, season: usize) -> bool {
        let settings = &self.model.stock.projection;
        let Some(Fishery { fleet_index, .. }) = self.model.stock.fisheries().nth(fishery) else { return false };
        settings.limits.apply_in(year)
            && settings.limits.groups.contains_key(&fleet_index)
            && self.fishing.relative_f.share(fishery, season).is_none()
            && settings.fixed.iter().any(|row| row.fleet == fleet_index && row.season == season)
    }

    /// What the caps and the allocation are of, and what is held when a plan is carried out.
    fn limited_measure(&self) -> CatchMeasure {
        let limits = &self.model.stock.projection.limits;
        if limits.retained { CatchMeasure::retained(limits.units) } else { CatchMeasure::dead(limits.units) }
    }

    /// A year's catches, in the measure of the caps.
    fn catches(&self, result: &YearResult<'g>) -> ByFisheryAndSeason<'g> {
        by_fishery_and_season(self.model.stock, |fishery, season| result.catch(fishery, season, self.limited_measure()))
    }

    /// Takes catches from a stock, starting from the rates of a `plan`.
    fn take(
        &self,
        year: &ForecastYear<'g>,
        start: State<'g>,
        catches: &ByFisheryAndSeason<'g>,
        plan: &YearResult<'g>,
        basis: CatchBasis,
    ) -> Step<'g> {
        year.step(self.model, start, basis, |fishery, season| {
            match catches[fishery][season].zip(plan.apical_f(fishery, season)) {
                Some((_, planned_f)) if self.keeps_planned_f(fishery) => FishingMortality::Given(planned_f),
                Some((catch, planned_f)) => self.solved_from_catch(catch, self.limited_measure(), planned_f),
                None => FishingMortality::None,
            }
        })
    }

    /// Whether a fishery's F cannot be found again from its catch: it retains none, and retained catch is held.
    fn keeps_planned_f(&self, fishery: usize) -> bool {
        let stock = self.model.stock;
        let retains_nothing = |fishery: Fishery| {
            fishery.fleet.retention.as_ref().is_some_and(|retention| retention.form == RetentionForm::Nothing)
        };
        stock.projection.limits.retained && stock.fisheries().nth(fishery).is_some_and(retains_nothing)
    }

    /// The catch that was taken over the catch that was fixed, wherever one was fixed.
    fn yielded(&self, year: Year, result: &YearResult<'g>) -> Vec<Array<'g>> {
        let share = |fishery, season| match self.fixed_fishing(year, fishery, season)? {
            FishingMortality::FromCatch(catch) => Some(result.catch(fishery, season, catch.measure)? / catch.amount),
            _ => None,
        };
        by_fishery_and_season(self.model.stock, share).arrays()
    }
}
