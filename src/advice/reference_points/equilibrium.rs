//! The stock at equilibrium, under the conditions of the reference points.

use autodiff::Array;

use super::relative_f::Shares;
use crate::model::{Conditions, History, RecordedModel, YearResult, per_recruit};
use crate::stock::{CatchUnits, CurveBiology, Stock, StockRecruit};

/// What an equilibrium depends on, apart from the amount of fishing.
#[derive(Clone)]
pub struct BenchmarkConditions<'g> {
    conditions: Conditions<'g>,
    shares: Shares<'g>,
    pub curve: StockRecruit<'g>,
    /// The spawning biomass that the biomass target is a share of.
    pub target_base: Array<'g>,
}

/// The stock at equilibrium under one rate.
pub struct Equilibrium<'g> {
    pub spawning_biomass: Array<'g>,
    pub catch: Array<'g>,
    /// Spawning biomass per recruit, as a share of its unfished value.
    pub spr: Array<'g>,
    /// On the stock's reporting basis.
    pub fishing: Array<'g>,
    /// Catch over summary biomass, over that of age 1 and older, and over what the fisheries select.
    pub exploitation: Array<'g>,
    pub age1_exploitation: Array<'g>,
    pub fishable_exploitation: Array<'g>,
}

impl<'g> BenchmarkConditions<'g> {
    pub fn new(model: &RecordedModel<'g>, history: &History<'g>) -> Self {
        let reference = &model.stock.reference;
        let conditions = model.mean_conditions(&reference.biology_years, &reference.selectivity_years);
        let mut setting = Self {
            conditions: model.with_predicted_weights(conditions, model.stock.calendar.last_year + 1),
            shares: Shares::new(model, history, &reference.relative_f_years, &reference.relative_f),
            curve: history.recruits.mean_curve(model, &reference.curve_years),
            target_base: history.recruits.curve.unfished_spawners,
        };
        let own_biology = reference.curve_biology == CurveBiology::Reference;
        // A curve with renewal years has left its first year's biology.
        if own_biology || history.recruits.curve_varies() {
            setting.curve.unfished_spawners =
                setting.curve.unfished_recruits * setting.unfished_per_recruit(model.stock);
        }
        if own_biology {
            setting.target_base = setting.curve.unfished_spawners;
        }
        setting
    }

    pub fn map<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> BenchmarkConditions<'h> {
        BenchmarkConditions {
            conditions: self.conditions.map(replace),
            shares: self.shares.map(replace),
            curve: self.curve.map(replace),
            target_base: replace(self.target_base),
        }
    }

    pub fn unfished_per_recruit(&self, stock: &Stock) -> Array<'g> {
        per_recruit(stock, self.conditions.clone(), |_, _| None).spawning_biomass
    }

    pub fn fished(&self, stock: &Stock, multiplier: Array<'g>) -> YearResult<'g> {
        per_recruit(stock, self.conditions.clone(), |fishery, season| {
            Some(self.shares.of(fishery, season)? * multiplier)
        })
    }

    /// Spawning biomass with no fishing, under the biology of the reference points.
    pub fn unfished(&self, stock: &Stock) -> Array<'g> {
        let per_recruit = self.unfished_per_recruit(stock);
        match stock.reference.curve_biology {
            CurveBiology::Reference => self.curve.unfished_spawners,
            CurveBiology::FirstYear => self.persisting_recruits(per_recruit) * per_recruit,
        }
    }

    pub fn persisting_recruits(&self, spawners_per_recruit: Array<'g>) -> Array<'g> {
        self.curve.equilibrium_recruits(spawners_per_recruit).max(spawners_per_recruit.graph().scalar(0.0))
    }

    pub fn equilibrium(&self, stock: &Stock, multiplier: Array<'g>) -> Equilibrium<'g> {
        let outcome = self.fished(stock, multiplier);
        let recruits = self.persisting_recruits(outcome.spawning_biomass);
        let (calendar, catch) = (&stock.calendar, outcome.total_catch(CatchUnits::Biomass));
        Equilibrium {
            spawning_biomass: recruits * outcome.spawning_biomass,
            catch: recruits * catch,
            spr: outcome.spawning_biomass / self.unfished_per_recruit(stock),
            fishing: outcome.fishing(stock),
            exploitation: catch / outcome.biomass_from(calendar.summary_age),
            age1_exploitation: catch / outcome.biomass_from(1),
            fishable_exploitation: catch / self.shares.fishable(stock, &outcome),
        }
    }
}
