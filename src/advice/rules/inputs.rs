//! Records what a harvest rule takes from the model in one year.

use autodiff::Array;

use super::harvest_control_rule::HarvestControlRule;
use super::terms::RuleTerms;
use crate::advice::projection::forecast_year::ForecastYear;
use crate::advice::projection::projected_fishing::{ControlledFishing, ProjectedFishing};
use crate::model::{RecordedModel, State, YearResult};
use crate::stock::{CatchBasis, CatchUnits, ManagedYear, RuleInputs};

/// Where fishing before spawning lowers the biomass that sets it, the rate is worked out this many times.
const RAMP_PASSES: usize = 6;

/// A projected year in which a rule sets the catch.
pub struct RuleYear<'a, 'g> {
    pub model: &'a RecordedModel<'g>,
    pub rule: &'a HarvestControlRule,
    pub fishing: &'a ProjectedFishing<'g>,
    pub terms: &'a RuleTerms<'g>,
    pub year: &'a ForecastYear<'g>,
    pub start: State<'g>,
    pub basis: CatchBasis,
}

/// Where the stock stands on a rule's ramp, and the catch that follows. The fields are those of [`RuleInputs`].
struct OnRamp<'g> {
    target: Array<'g>,
    multiplier: Array<'g>,
    above_closure: Array<'g>,
}

impl<'g> RuleYear<'_, 'g> {
    /// The [`RuleInputs`], end to end.
    pub fn inputs(&self) -> Array<'g> {
        let terms = self.terms;
        let at_limit = self.fished_at(terms.limit_f);
        let on_ramp = if self.rule.has_ramp() { self.on_ramp() } else { self.without_ramp() };
        let view = ModelView { year: self, at_limit, ramp_multiplier: on_ramp.multiplier };
        let limit = self.rule.rule.overfishing_limit(&self.rule.settings, &view);
        let inputs = RuleInputs {
            biomass: limit.biomass,
            ofl: limit.catch,
            target: on_ramp.target,
            ramp_multiplier: on_ramp.multiplier,
            above_closure: on_ramp.above_closure,
            exploitation: terms.exploitation,
            natural_mortality: terms.natural_mortality,
            biomass_status: terms.biomass_status,
            fishing_status: terms.fishing_status,
        };
        self.model.graph.concat(&inputs.values())
    }

    fn fished_at(&self, total_f: Array<'g>) -> YearResult<'g> {
        self.year.step_at(self.model, self.start, self.basis, &self.fishing.relative_f, total_f).result
    }

    /// Solves `F = total_f ramp(B(F) / anchor)` by iteration. Spawning at the start of the year does not depend on F,
    /// and needs one pass.
    fn fished_under_ramp(&self, total_f: Array<'g>) -> YearResult<'g> {
        let passes = if self.model.stock.calendar.spawning_month == 1.0 { 1 } else { RAMP_PASSES };
        let mut result = self.fished_at(total_f);
        for _ in 0..passes {
            result = self.fished_at(total_f * self.rule.ramp_multiplier(result.spawning_biomass / self.terms.anchor));
        }
        result
    }

    fn on_ramp(&self) -> OnRamp<'g> {
        let result = self.fished_under_ramp(self.terms.target_f);
        let level = result.spawning_biomass / self.terms.anchor;
        OnRamp {
            target: result.total_catch(CatchUnits::Biomass),
            multiplier: self.rule.ramp_multiplier(level),
            above_closure: level - self.rule.closure.unwrap_or(0.0),
        }
    }

    /// The target of a rule with no ramp is the catch under the model's control rule.
    fn without_ramp(&self) -> OnRamp<'g> {
        let stock = self.model.stock;
        let controlled = if stock.projection.is_controlled() {
            self.fishing.controlled(stock, self.year.year, &self.fished_at(self.fishing.base_f))
        } else {
            // The model then plans nothing that could hold the catch below the ABC.
            ControlledFishing { total_f: self.fishing.limit_f, catch_buffer: 1.0 }
        };
        let planned = self.fished_at(controlled.total_f);
        let mut target = planned.total_catch(CatchUnits::Biomass) * controlled.catch_buffer;
        // The buffer does not act on bycatch whose F is set apart.
        for fishery in
            stock.fisheries().filter(|fishery| fishery.catches.are_in_yield() && !fishery.catches.follow_total_f())
        {
            let seasons = 0..stock.calendar.seasons();
            for bycatch in seasons.filter_map(|season| planned.dead_catch(fishery.index, season, CatchUnits::Biomass)) {
                target = target + (1.0 - controlled.catch_buffer) * bycatch;
            }
        }
        let one = self.model.graph.scalar(1.0);
        OnRamp { target, multiplier: one, above_closure: one }
    }
}

/// What a rule's formulas see of the year.
struct ModelView<'a, 'g> {
    year: &'a RuleYear<'a, 'g>,
    at_limit: YearResult<'g>,
    ramp_multiplier: Array<'g>,
}

impl<'g> ManagedYear<'g> for ModelView<'_, 'g> {
    fn summary_biomass(&self) -> Array<'g> {
        self.at_limit.biomass_from(self.year.model.stock.calendar.summary_age)
    }

    fn age1_biomass(&self) -> Array<'g> {
        self.at_limit.biomass_from(1)
    }

    fn mean_age1_biomass(&self) -> Array<'g> {
        self.year.terms.mean_biomass
    }

    fn fishable_biomass(&self) -> Array<'g> {
        self.year.fishing.relative_f.fishable_biomass(self.year.model.stock, &self.at_limit)
    }

    fn exploitation_rate(&self) -> Array<'g> {
        self.year.terms.exploitation
    }

    fn limit_f(&self) -> Array<'g> {
        self.year.terms.limit_f
    }

    fn ramp_multiplier(&self) -> Array<'g> {
        self.ramp_multiplier
    }

    fn catch_at(&self, total_f: Array<'g>) -> Array<'g> {
        self.year.fished_at(total_f).total_catch(CatchUnits::Biomass)
    }

    fn catch_under_ramp(&self, total_f: Array<'g>) -> Array<'g> {
        if !self.year.rule.has_ramp() {
            return self.catch_at(total_f);
        }
        self.year.fished_under_ramp(total_f).total_catch(CatchUnits::Biomass)
    }
}
