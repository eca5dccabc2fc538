//! Where each fishery's F comes from in the history: a process over the years, a parameter, or its catch.

use std::collections::BTreeMap;

use autodiff::Array;

use super::fleet_at_age::CatchMeasure;
use super::season_fishing::{CatchTarget, FishingMortality};
use crate::model::RecordedModel;
use crate::model::parameters::recorded::{gather_or_zero, place_of};
use crate::stock::{Catches, FProcess, ParameterId, Year};

/// Apical F in each year of the history. It holds in every season of its year.
///
/// A random walk has `ln F(y) = ln F(first) + sum of the steps up to y`, as in ASAP (Legault and Restrepo 1998).
/// About a mean, `ln F(y) = ln median + d(y)`.
pub fn process_f<'g>(model: &RecordedModel<'g>, process: FProcess) -> Array<'g> {
    let places = model.stock.calendar.years().map(|year| place_of(model.stock, process.steps, year));
    let steps = gather_or_zero(model.values.natural(process.steps), places);
    let ln_ratios = if process.about_mean.is_some() { steps } else { steps.row_cumsum(steps.len()) };
    model.values.natural(process.first) * ln_ratios.exp()
}

/// One fishery's F through the history.
pub struct HistoricalF<'a, 'g> {
    model: &'a RecordedModel<'g>,
    catches: &'g Catches,
    /// By year, if F follows a process.
    process: Option<Array<'g>>,
    /// The landings above zero, by year and season.
    landings: BTreeMap<(Year, usize), f64>,
}

impl<'a, 'g> HistoricalF<'a, 'g> {
    pub fn new(model: &'a RecordedModel<'g>, catches: &'g Catches) -> Self {
        let process = catches.f_process.map(|process| process_f(model, process));
        let landings = catches.taken().map(|catch| ((catch.year, catch.season), catch.amount)).collect();
        Self { model, catches, process, landings }
    }

    /// An F parameter whose phase is yet to come is solved from the catch. A bycatch fleet has none to solve from.
    pub fn in_season(&self, year: Year, season: usize) -> FishingMortality<'g> {
        let model = self.model;
        if let Some(by_year) = self.process {
            return FishingMortality::Estimated(by_year.at(model.stock.calendar.place_of(year)));
        }
        let parameter = self.catches.apical_f.get(&(season, year));
        let has_come = |id: ParameterId| model.stock.parameters[id].phase <= Some(model.phase);
        if let Some(&id) = parameter.filter(|&&id| has_come(id) || self.catches.bycatch.is_some()) {
            return FishingMortality::Estimated(model.values.natural(id));
        }
        let Some(&amount) = self.landings.get(&(year, season)) else { return FishingMortality::None };
        let measure = CatchMeasure::retained(self.catches.units);
        FishingMortality::FromCatch(CatchTarget { amount: model.graph.scalar(amount), measure, starting_f: None })
    }

    /// Apical F in the initial equilibrium, if the fishery fishes then.
    pub fn initial(&self, season: usize) -> Option<Array<'g>> {
        let stock = self.model.stock;
        if stock.fishing.initial_as_first_year {
            let parameter = self.catches.apical_f.get(&(season, stock.calendar.first_year));
            let estimated = parameter.map(|&id| self.model.values.natural(id));
            return self.process.map(|by_year| by_year.at(0)).or(estimated);
        }
        let initial = self.catches.initial.iter().find(|initial| initial.season == season)?;
        Some(self.model.values.natural(initial.apical_f))
    }
}
