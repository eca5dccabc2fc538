//! A harvest rule with all of its inputs settled.

use autodiff::Array;

use super::ramp;
use crate::stock::{
    Anchor, Constant, Emsy, InputError, Limits, Management, OtherCatch, Ramp, RampSource, Rule, RuleInputs,
    RuleSettings, SigmaRoute, Stock, Year,
};

const DEFAULT_CATEGORY: u8 = 1;
const DEFAULT_PSTAR: f64 = 0.45;

#[derive(Clone, Debug)]
pub struct HarvestControlRule {
    pub rule: Rule,
    /// Whether the rule is the default, because none was named.
    pub rule_is_default: bool,
    pub category: u8,
    pub pstar: f64,
    /// The first management year.
    pub year: Year,
    /// The length of a model year in calendar years.
    pub(in crate::advice) year_length: f64,
    /// Stands in for both the category's sigma and the model's.
    pub sigma: Option<f64>,
    pub(in crate::advice) sigma_route: SigmaRoute,
    /// For a rule that takes a share of biomass.
    pub(in crate::advice) emsy: Option<Emsy>,
    pub(in crate::advice) ramp_form: Ramp,
    pub(in crate::advice) anchor: Anchor,
    /// Whether the anchor is spawning output in eggs. This changes only its name.
    pub(in crate::advice) counts_eggs: bool,
    /// Whether the ramp is that of the model's control rule.
    pub(in crate::advice) ramp_from_model: bool,
    /// Whether the model has a control rule, and the rule has no ramp that could stand for it.
    pub(in crate::advice) ignores_control_rule: bool,
    /// The model's cap on the catch, which the rule does not apply.
    pub(in crate::advice) total_cap: Option<TotalCap>,
    /// The share of the anchor below which the annual catch limit is 0.
    pub(in crate::advice) closure: Option<f64>,
    /// For a rule that manages only a share of the stock.
    pub(in crate::advice) other_catch: Option<OtherCatch>,
    pub(in crate::advice) settings: RuleSettings,
}

/// A cap on the yearly catch in weight of all fleets.
#[derive(Clone, Copy, Debug)]
pub struct TotalCap {
    pub first_year: Year,
    pub catch: f64,
}

/// The level below which a stock is overfished.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OverfishedThreshold {
    /// A share of virgin spawning biomass.
    Depletion(f64),
    /// A share of the spawning biomass at MSY.
    ShareOfMsy(f64),
    /// A biomass of age 1 and older.
    Biomass(f64),
}

impl HarvestControlRule {
    pub fn new(stock: &Stock) -> Result<Self, InputError> {
        let mut rule = Self::settled(&stock.management, stock.management_year());
        rule.counts_eggs = stock.counts_eggs();
        rule.year_length = stock.calendar.year_length();
        rule.take_model_settings(stock);
        rule.convert_masses(stock)?;
        rule.check(stock)?;
        Ok(rule)
    }

    /// The rule `forecast`, whichever rule the stock names.
    pub fn forecast(stock: &Stock) -> Self {
        let rule = Self::settled(&Management::default(), stock.management_year());
        Self { year_length: stock.calendar.year_length(), ..rule }
    }

    /// From `[management]` and the rule's defaults alone.
    pub(in crate::advice) fn settled(management: &Management, year: Year) -> Self {
        let rule = management.rule_or_default();
        let settings = settings(management);
        let highest_rate = settings.given(Constant::MAX_EMSY).unwrap_or(1.0);
        let emsy_from_temperature = settings.rate_from_temperature.map(|rate| rate.min(highest_rate).max(0.0));
        let emsy = management.emsy.or(emsy_from_temperature.or(rule.default_emsy()).map(Emsy::Given));
        let ramp_form = match rule.ramp() {
            Some(RampSource::Fixed { form, .. }) => form,
            Some(RampSource::User) => management.ramp.unwrap_or(Ramp::Catch),
            Some(RampSource::Model) | None => Ramp::Catch,
        };
        let anchor = match rule.ramp() {
            Some(RampSource::Fixed { anchor, .. }) => anchor,
            _ => management.anchor.unwrap_or(Anchor::Virgin),
        };
        // A closure is given as a share of the unfished level, and the anchor is then target_spr of that level.
        let closure = settings.given(Constant::CLOSURE).map(|share| share / settings.get(Constant::TARGET_SPR));
        Self {
            rule,
            rule_is_default: management.rule.is_none(),
            category: management.category.unwrap_or(DEFAULT_CATEGORY),
            pstar: management.pstar.unwrap_or(DEFAULT_PSTAR),
            year,
            year_length: 1.0,
            sigma: management.sigma,
            sigma_route: management.sigma_route.unwrap_or(SigmaRoute::Ofl),
            emsy: emsy.filter(|_| rule.uses_emsy()),
            ramp_form,
            anchor,
            counts_eggs: false,
            ramp_from_model: false,
            ignores_control_rule: false,
            total_cap: None,
            closure,
            other_catch: management.other_catch.filter(|_| rule.takes(Constant::DISTRIBUTION)),
            settings,
        }
    }

    pub fn name(&self) -> &'static str {
        self.rule.name()
    }

    /// Whether one of the rule's constants has a value.
    pub(in crate::advice) fn has(&self, constant: Constant) -> bool {
        self.settings.given(constant).is_some()
    }

    pub(in crate::advice) fn has_ramp(&self) -> bool {
        self.rule.ramp().is_some()
    }

    pub fn overfished_below(&self) -> OverfishedThreshold {
        if let Some(share) = self.settings.given(Constant::OVERFISHED_DEPLETION) {
            OverfishedThreshold::Depletion(share)
        } else if let Some(share) = self.settings.given(Constant::OVERFISHED_MSY_SHARE) {
            OverfishedThreshold::ShareOfMsy(share)
        } else {
            OverfishedThreshold::Biomass(self.settings.get(Constant::OVERFISHED_BIOMASS))
        }
    }

    /// What multiplies F at a spawning biomass of `level` times the anchor.
    pub(in crate::advice) fn ramp_multiplier<'g>(&self, level: Array<'g>) -> Array<'g> {
        ramp::sharp(self.ramp_form, self.settings.get(Constant::LOWER), self.settings.get(Constant::UPPER), level)
    }

    /// The rule's limits, with any closure and the allowed catch. `buffer` is the ABC's share of the OFL, for a rule
    /// whose buffer comes from uncertainty.
    pub(in crate::advice) fn limits(&self, inputs: &RuleInputs<f64>, buffer: f64) -> Limits {
        let mut limits = self.rule.limits(&self.settings, inputs, buffer);
        if self.closure.is_some() {
            limits.acl = Some(if inputs.above_closure > 0.0 { limits.acl.unwrap_or(limits.abc) } else { 0.0 });
        }
        let caps = [limits.acl, limits.harvest_guideline, self.rule.catch_cap(inputs)];
        limits.allowed_catch = caps.into_iter().flatten().fold(limits.abc, f64::min);
        limits
    }
}

/// The constants that `[management]` gives, over the rule's defaults.
fn settings(management: &Management) -> RuleSettings {
    let rule = management.rule_or_default();
    let mut settings = RuleSettings::default();
    for &(constant, default) in rule.constants() {
        if let Some(value) = default {
            settings.set(constant, value);
        }
    }
    // A default share would come before any other threshold that is given.
    if Constant::THRESHOLDS.iter().any(|&threshold| management.gives(threshold)) {
        settings.remove(Constant::OVERFISHED_DEPLETION);
        settings.remove(Constant::OVERFISHED_MSY_SHARE);
    }
    for (&constant, &value) in &management.constants {
        if rule.takes(constant) {
            settings.set(constant, value);
        }
    }
    settings.rate_from_temperature =
        rule.temperature_relation().zip(management.sst).map(|(relation, celsius)| (relation.rate)(celsius));
    settings
}
