//! Ends one parameter's periods, trend, covariate and deviations where its data end.

use std::f64::consts::LN_2;

use super::data_years::DataYears;
use crate::model::ParameterValues;
use crate::stock::{
    Compatibility, DeviationEffect, DeviationPenalty, Parameter, ParameterId, ParameterShape, Parameters, Period,
    SelectivityDeviations, Stock, TrendTerms, Varying, Year, YearlyWalk,
};

/// A trend has not begun until this many widths before its middle, where it has made 2% of its change.
const WIDTHS_TO_MIDDLE: f64 = 2.0;

pub(super) struct Trimmer<'a> {
    /// The stock with no peel.
    pub stock: &'a Stock,
    /// The estimates of the fit with no peel.
    pub estimates: &'a ParameterValues,
    /// The peel's parameters.
    pub parameters: &'a mut Parameters,
    /// The peel's compatibility settings.
    pub compatibility: &'a mut Compatibility,
    /// The parameters that have been taken out, or cut short.
    pub ended: Vec<ParameterId>,
}

impl Trimmer<'_> {
    pub fn varying(&mut self, varying: &mut Varying, data: &DataYears) {
        self.periods(varying, data);
        if data.loses_any() {
            self.base_years(varying, data);
            self.trend(varying, data);
            self.covariate(varying, data);
            self.deviations(varying, data);
        }
    }

    fn is_estimated(&self, id: ParameterId) -> bool {
        self.stock.parameters[id].is_estimated()
    }

    /// A period with no data takes the value of the year before it. A fixed one is known, and stays.
    fn periods(&mut self, varying: &mut Varying, data: &DataYears) {
        let mut kept: Vec<Period> = Vec::new();
        for period in std::mem::take(&mut varying.periods) {
            if !(self.is_estimated(period.parameter) && data.ends_before(&period.years)) {
                kept.push(period);
                continue;
            }
            self.ended.push(period.parameter);
            if let Some(before) = kept.last_mut().filter(|before| before.years.end() + 1 == *period.years.start()) {
                before.years = *before.years.start()..=*period.years.end();
            }
        }
        varying.periods = kept;
    }

    /// Where all the data that are left lie in periods, the base's later years take the period before them.
    fn base_years(&mut self, varying: &mut Varying, data: &DataYears) {
        let is_of_base = |year: Year| varying.periods.iter().all(|period| !period.years.contains(&year));
        let Some(last_data) = data.kept().next_back() else { return };
        if !self.is_estimated(varying.base) || data.keeps_some_in(is_of_base) == Some(true) {
            return;
        }
        let mut next_start = self.stock.last_projected_year() + 1;
        for period in varying.periods.iter_mut().rev().take_while(|period| *period.years.end() >= last_data) {
            if period.years.end() + 1 < next_start {
                period.years = *period.years.start()..=next_start - 1;
                self.ended.push(varying.base);
            }
            next_start = *period.years.start();
        }
    }

    /// A trend that, by its estimates, begins after the data.
    fn trend(&mut self, varying: &mut Varying, data: &DataYears) {
        let Some(trend) = varying.trend.as_ref().filter(|trend| self.is_estimated(trend.end)) else { return };
        let first_year = f64::from(self.stock.calendar.first_year);
        let history = f64::from(self.stock.calendar.last_year) - first_year;
        let middle = self.estimates.values(trend.middle)[0];
        let middle_year = match trend.terms {
            TrendTerms::Direct => middle,
            TrendTerms::Shares => first_year + history * middle,
            TrendTerms::Offsets => first_year + history / (1.0 + (-LN_2 - 2.0 * middle).exp()),
        };
        let beginning = middle_year - WIDTHS_TO_MIDDLE * self.estimates.values(trend.width)[0];
        if data.kept().all(|year| f64::from(year) < beginning) {
            self.ended.push(trend.end);
            varying.trend = None;
        }
    }

    /// A covariate with one value in all the years of data says nothing of its slope, unless the base is known.
    fn covariate(&mut self, varying: &mut Varying, data: &DataYears) {
        let Some(link) = varying.covariate.as_ref().filter(|link| self.is_estimated(link.slope)) else { return };
        let series = &self.stock.covariates[&link.name];
        let values: Vec<f64> = data.kept().map(|year| series.get(&year).copied().unwrap_or(0.0)).collect();
        let centre = link.centre.map_or(0.0, |id| self.estimates.values(id)[0]);
        let is_constant = values.iter().all(|&value| value == values[0]);
        let has_no_effect = values.iter().all(|&value| value == centre);
        if has_no_effect || (is_constant && self.is_estimated(varying.base)) {
            self.ended.push(link.slope);
            varying.covariate = None;
        }
    }

    /// Under a normal penalty, deviations with no data fall to what is expected of them, move nothing else, and can stay.
    fn deviations(&mut self, varying: &mut Varying, data: &DataYears) {
        let Some(deviations) = &mut varying.deviations else { return };
        let series = &self.stock.parameters[deviations.values];
        let has_data = data.kept().any(|year| series.shape.years().is_some_and(|years| years.contains(&year)));
        let is_penalised = self.stock.objective.weights.deviations.last > 0.0;
        let can_stay = match deviations.penalty {
            DeviationPenalty::Plain => true,
            DeviationPenalty::LnSd => !self.is_estimated(deviations.sd),
            DeviationPenalty::Steps => has_data,
            DeviationPenalty::UnitVariance | DeviationPenalty::Free => false,
        };
        if can_stay && is_penalised && !series.sum_to_zero {
            return;
        }
        let keeps_its_level = deviations.effect == DeviationEffect::RandomWalk
            || matches!(deviations.penalty, DeviationPenalty::Steps | DeviationPenalty::Free)
            || !is_penalised;
        match self.series(deviations.values, data) {
            Remainder::All => {}
            Remainder::Part => deviations.continues = keeps_its_level,
            Remainder::Nothing => varying.deviations = None,
        }
    }

    /// Deviations with no data would draw an estimated SD towards 0, and an estimated correlation towards 1.
    pub fn selectivity_deviations(&mut self, given: &mut Option<SelectivityDeviations>, data: &DataYears) {
        let Some(deviations) = given.as_mut().filter(|_| data.loses_any()) else { return };
        let sds = [&deviations.sd].into_iter().chain(&deviations.older_sd);
        let is_known = !sds.chain(deviations.correlations.iter().flatten()).any(|&id| self.is_estimated(id));
        let is_penalised = self.stock.objective.weights.deviations.last > 0.0;
        if is_known && is_penalised && !self.stock.parameters[deviations.values].sum_to_zero {
            return;
        }
        if self.series(deviations.values, data) == Remainder::Nothing {
            *given = None;
            return;
        }
        let years = self.parameters[deviations.values].shape.years().map_or(0, Iterator::count);
        if let Some(counted) = self.compatibility.normalised_years.get_mut(&deviations.values) {
            *counted = years.min(*counted);
        }
    }

    /// Returns whether the walk has lost any of its changes.
    pub fn yearly_walk(&mut self, walk: &mut YearlyWalk, data: &DataYears) -> bool {
        let ended_before = self.ended.len();
        if data.loses_any() {
            walk.changes.retain(|_, changes| self.series(changes.base, data) != Remainder::Nothing);
        }
        self.ended.len() > ended_before
    }

    /// Cuts an estimated series at the last year of data.
    fn series(&mut self, id: ParameterId, data: &DataYears) -> Remainder {
        let last_data = data.kept().next_back().unwrap_or(Year::MIN);
        let years = self.parameters[id].shape.years();
        let Some(years) = years.filter(|years| *years.end() > last_data && self.is_estimated(id)) else {
            return Remainder::All;
        };
        self.ended.push(id);
        if *years.start() > last_data {
            return Remainder::Nothing;
        }
        end_in(&mut self.parameters[id], last_data);
        Remainder::Part
    }
}

/// What is left of a series.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Remainder {
    All,
    Part,
    Nothing,
}

fn end_in(series: &mut Parameter, last: Year) {
    if let ParameterShape::Years(years) | ParameterShape::YearsByAges(years, _) = &mut series.shape {
        *years = *years.start()..=last;
    }
    series.values.truncate(series.shape.cells().len());
    if series.sum_to_zero && series.values.len() == 1 {
        // One value that sums to zero is known.
        series.sum_to_zero = false;
        series.phase = None;
        series.values = vec![0.0];
    }
}
