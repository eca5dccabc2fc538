//! Projected years under density dependence, whose conditions follow the population with which each starts.

use autodiff::Array;

use super::forecast_year::{ForecastYear, conditions, transitions};
use crate::advice::recorded::recorded_fields;
use crate::model::{DensityDependent, GrowthByYear, History, RecordedModel, YearStart};

/// What a projected year's recruits owe to chance.
#[derive(Clone, Copy)]
pub struct RecruitmentDraw<'g> {
    /// On the log scale.
    pub deviation: Array<'g>,
    /// Actual recruits over expected ones, unless both are taken from past years and not from the curve.
    pub factor: Option<Array<'g>>,
}

recorded_fields!(RecruitmentDraw { deviation, factor });

/// One course of the population through the projected years.
#[derive(Clone)]
pub struct LinkedYears<'g> {
    linked: DensityDependent<'g>,
    /// Up to the year that was entered last.
    growth: GrowthByYear<'g>,
}

impl<'g> LinkedYears<'g> {
    /// At the end of the history. `None` if no parameter depends on density.
    pub fn new(history: &History<'g>) -> Option<Self> {
        Some(Self { linked: history.density_dependent.clone()?, growth: history.growth() })
    }

    /// The next `year`, with the conditions and the recruitment that follow from its `start`.
    pub fn enter(&mut self, history: &History<'g>, year: &ForecastYear<'g>, start: YearStart<'g>) -> ForecastYear<'g> {
        let grown =
            |model: &RecordedModel<'g>| self.growth.clone().until(model, year.year, start.numbers_in_last_season);
        self.linked.enter(year.year, start, year.draw.deviation, |model| conditions(model, year.year, &grown(model)));
        let model = &self.linked.model;
        self.growth = grown(model);
        let mut entered = ForecastYear { conditions: conditions(model, year.year, &self.growth), ..year.clone() };
        entered.last_pass = year.last_pass.is_some().then(|| transitions(model, year.year, true));
        if let Some(factor) = year.draw.factor {
            entered.expected = self.linked.recruits.relation(&history.years, year.year);
            entered.actual =
                if year.is_as_expected { entered.expected.clone() } else { entered.expected.deviating(factor) };
        }
        entered
    }
}
