//! Where a rule's defaults meet the ramp and the targets that the model itself states.
//!
//! A key of `[management]` comes first. A rule whose ramp differs among stocks then takes the model's control rule, and
//! only then its own default. Whatever a rule does not take from the model is named in a warning.

use serde::Serialize;

use super::harvest_control_rule::HarvestControlRule;
use crate::stock::{
    Anchor, CatchUnits, Constant, ControlRule, Management, Ramp, ReferenceRate, ReferenceSettings, Rule, Stock,
};

/// The Pacific council's flatfish have this biomass target and a 25:5 ramp, and are overfished at half of the target.
const FLATFISH_TARGET: f64 = 0.25;
const FLATFISH_LOWER: f64 = 0.05;
const OVERFISHED_SHARE_OF_TARGET: f64 = 0.5;

/// The ramp that a rule applies.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct RampLevels {
    /// Shares of the anchor.
    pub upper: f64,
    pub lower: f64,
    /// In words.
    pub anchor: &'static str,
    /// Whether either level is that of the model's control rule.
    pub from_model: bool,
}

impl RampLevels {
    /// As in "40:10 of virgin spawning biomass".
    pub fn words(&self) -> String {
        format!("{}:{} of {}", percentage(self.upper), percentage(self.lower), self.anchor)
    }

    fn of_model(control_rule: &ControlRule) -> Self {
        let &ControlRule { upper, lower, anchor, .. } = control_rule;
        Self { upper, lower, anchor: anchor_words(anchor), from_model: true }
    }

    fn is(&self, upper: f64, lower: f64) -> bool {
        same(self.upper, upper) && same(self.lower, lower)
    }
}

fn anchor_words(anchor: Anchor) -> &'static str {
    match anchor {
        Anchor::Virgin => "virgin spawning biomass",
        Anchor::Unfished => "unfished spawning biomass",
        Anchor::Msy => "BMSY",
    }
}

/// A share as a number of percent, with no more digits than it needs.
pub fn percentage(share: f64) -> f64 {
    (share * 1e6).round() / 1e4
}

/// Whether two shares differ only by rounding.
fn same(first: f64, second: f64) -> bool {
    (first - second).abs() < 1e-9
}

fn gives(management: &Management, constant: Constant) -> bool {
    management.constants.contains_key(&constant)
}

fn gives_both_levels(management: &Management) -> bool {
    gives(management, Constant::Upper) && gives(management, Constant::Lower)
}

impl HarvestControlRule {
    /// Puts what the model states in place of the rule's defaults, and notes what the rule has no place for.
    pub fn take_model_settings(&mut self, stock: &Stock) {
        let management = &stock.management;
        let limits = &stock.projection.limits;
        self.total_cap = limits.total_cap.filter(|_| limits.units == CatchUnits::Biomass).map(|cap| (limits.from, cap));
        self.ignores_control_rule = self.rule.uses_emsy() && stock.projection.control_rule.is_some();
        if !self.rule.takes_model_ramp() {
            return;
        }
        match &stock.projection.control_rule {
            _ if gives_both_levels(management) => {}
            Some(control_rule) => {
                self.default_levels(management, control_rule.upper, control_rule.lower);
                self.ramp = management.ramp.filter(|_| self.rule == Rule::Ramp).unwrap_or(control_rule.ramp);
                self.anchor = management.anchor.unwrap_or(control_rule.anchor);
                self.closure = control_rule.closure;
                self.ramp_from_model = true;
            }
            None if self.rule == Rule::Groundfish && same(stock.reference.biomass_target, FLATFISH_TARGET) => {
                self.default_levels(management, FLATFISH_TARGET, FLATFISH_LOWER);
            }
            None => {}
        }
        let target = self.biomass_target(stock);
        if self.has_default_depletion_threshold(management) && target <= FLATFISH_TARGET {
            self.constants.insert(Constant::OverfishedDepletion, OVERFISHED_SHARE_OF_TARGET * target);
        }
    }

    fn default_levels(&mut self, management: &Management, upper: f64, lower: f64) {
        let levels = [(Constant::Upper, upper), (Constant::Lower, lower)];
        self.constants.extend(levels.into_iter().filter(|&(level, _)| !gives(management, level)));
    }

    /// As a share of unfished spawning biomass: the model's target, or the top of the ramp if that is lower.
    fn biomass_target(&self, stock: &Stock) -> f64 {
        let top_of_ramp = self.given(Constant::Upper).filter(|_| self.anchor != Anchor::Msy);
        stock.reference.biomass_target.min(top_of_ramp.unwrap_or(f64::INFINITY))
    }

    fn has_default_depletion_threshold(&self, management: &Management) -> bool {
        self.threshold() == Constant::OverfishedDepletion && !gives(management, Constant::OverfishedDepletion)
    }

    pub fn ramp_levels(&self) -> Option<RampLevels> {
        Some(RampLevels {
            upper: self.given(Constant::Upper)?,
            lower: self.given(Constant::Lower)?,
            anchor: if self.rule == Rule::Tier3 { "the biomass at target_spr" } else { anchor_words(self.anchor) },
            from_model: self.ramp_from_model,
        })
    }

    /// Each place where the rule and the model's own settings disagree.
    pub fn departures_from_model(&self, stock: &Stock) -> Vec<String> {
        let Some(levels) = self.ramp_levels() else { return Vec::new() };
        let mut warnings = Vec::new();
        match &stock.projection.control_rule {
            Some(control_rule) => {
                warnings.extend(self.unusual_ramp_taken(levels));
                warnings.extend(self.ramp_not_taken(&stock.management, control_rule, levels));
                warnings.extend(self.closure_not_taken(control_rule));
                warnings.extend(self.buffer_not_taken(stock, control_rule));
            }
            None => warnings.extend(self.ramp_apart_from_target(stock, levels)),
        }
        warnings.extend(self.rate_not_taken(stock));
        warnings.extend(self.threshold_apart_from_target(stock));
        warnings
    }

    /// A model's control rule may be left over from a template, so one that the council does not use is named.
    fn unusual_ramp_taken(&self, levels: RampLevels) -> Option<String> {
        let upper = self.rule.default(Constant::Upper)?;
        let lower = self.rule.default(Constant::Lower)?;
        let is_flatfish = self.rule == Rule::Groundfish && levels.is(FLATFISH_TARGET, FLATFISH_LOWER);
        let is_usual = (levels.is(upper, lower) || is_flatfish) && self.ramp == Ramp::Catch;
        (levels.from_model && !is_usual).then(|| {
            format!(
                "the rule \"{}\" takes its ramp from the model's control rule, {} in {}; for the usual ramp in catch, \
                 give --set management.upper={upper} --set management.lower={lower}",
                self.rule.name(),
                levels.words(),
                form_words(self.ramp)
            )
        })
    }

    fn ramp_not_taken(&self, management: &Management, model: &ControlRule, levels: RampLevels) -> Option<String> {
        // Tier 3's anchor is target_spr of the unfished level, and stands for BMSY.
        let is_tier_3 = self.rule == Rule::Tier3;
        let scale = if is_tier_3 && model.anchor != Anchor::Msy { self.constant(Constant::TargetSpr) } else { 1.0 };
        let level_differs =
            |level: Constant, in_model: f64| !gives(management, level) && !same(scale * self.constant(level), in_model);
        let differs = level_differs(Constant::Upper, model.upper)
            || level_differs(Constant::Lower, model.lower)
            || (self.ramp != model.ramp && management.ramp.is_none())
            || (self.anchor != model.anchor && management.anchor.is_none() && !is_tier_3);
        let remedy = if self.rule.takes_model_ramp() {
            "leave out management.upper and management.lower to take the model's"
        } else {
            "--rule ramp takes the model's"
        };
        differs.then(|| {
            format!(
                "the rule \"{}\" has a ramp in {} at {}, and does not use the model's control rule, in {} at {}; \
                 {remedy}",
                self.rule.name(),
                form_words(self.ramp),
                levels.words(),
                form_words(model.ramp),
                RampLevels::of_model(model).words()
            )
        })
    }

    fn closure_not_taken(&self, model: &ControlRule) -> Option<String> {
        let closure = model.closure.filter(|_| self.closure.is_none())?;
        let remedy = if self.rule == Rule::Tier3 { "; management.closure sets one" } else { "" };
        Some(format!(
            "the rule \"{}\" does not close fishing below {}% of {}, as the model's control rule does{remedy}",
            self.rule.name(),
            percentage(closure),
            anchor_words(model.anchor)
        ))
    }

    fn buffer_not_taken(&self, stock: &Stock, model: &ControlRule) -> Option<String> {
        let year = (self.year..=stock.last_projected_year()).find(|&year| model.buffer_in(year) != 1.0)?;
        let instead = if self.rule.uses_pstar() { "takes its buffer from sigma and P*" } else { "sets its own ABC" };
        Some(format!(
            "the rule \"{}\" {instead}, and does not use the buffer of the model's control rule, which is {} in \
             {year}; --rule forecast holds the catch to that buffer",
            self.rule.name(),
            model.buffer_in(year)
        ))
    }

    /// For a model that has no control rule.
    fn ramp_apart_from_target(&self, stock: &Stock, levels: RampLevels) -> Option<String> {
        let target = stock.reference.biomass_target;
        let agrees = match self.rule {
            Rule::Tier3 => self.has_spr(target),
            _ => self.anchor != Anchor::Msy && same(levels.upper, target),
        };
        let is_stated = target != ReferenceSettings::USUAL_TARGET;
        (is_stated && !agrees && !gives(&stock.management, Constant::Upper)).then(|| {
            format!(
                "the ramp of the rule \"{}\" is {}, though the model's biomass_target is {target}; management.upper \
                 and management.lower set the ramp",
                self.rule.name(),
                levels.words()
            )
        })
    }

    /// Whether the rule's limit or its target is at this SPR.
    fn has_spr(&self, spr: f64) -> bool {
        [Constant::LimitSpr, Constant::TargetSpr].iter().any(|&rate| same(self.constant(rate), spr))
    }

    /// For the rules that name their own limit rate.
    fn rate_not_taken(&self, stock: &Stock) -> Option<String> {
        let spr_target = stock.reference.spr_target;
        let in_rule = match self.rule {
            Rule::Tier1 => "MSY".to_owned(),
            _ if gives(&stock.management, Constant::LimitSpr) => return None,
            _ => format!("an SPR of {}%", percentage(self.given(Constant::LimitSpr)?)),
        };
        let in_model = match stock.projection.limit_rate {
            // A model that says nothing of its limit has the usual SPR.
            ReferenceRate::Spr if spr_target == ReferenceSettings::USUAL_TARGET || self.has_spr(spr_target) => None,
            ReferenceRate::Spr => Some(format!("an SPR of {}%", percentage(spr_target))),
            ReferenceRate::Spr40 => None,
            ReferenceRate::Msy => (self.rule != Rule::Tier1).then(|| "MSY".to_owned()),
            ReferenceRate::BiomassTarget => Some("its biomass target".to_owned()),
            ReferenceRate::F01 => Some("F0.1".to_owned()),
        }?;
        let key = if self.rule == Rule::Tier1 { "reference_points.msy_proxy" } else { "management.limit_spr" };
        Some(format!(
            "the rule \"{}\" takes the OFL at {in_rule}, though the model's limit rate is at {in_model}; {key} sets \
             the rule's rate",
            self.rule.name()
        ))
    }

    /// The council has thresholds for targets of 40% and 25% only.
    fn threshold_apart_from_target(&self, stock: &Stock) -> Option<String> {
        let target = self.biomass_target(stock);
        let is_known = same(target, ReferenceSettings::USUAL_TARGET) || same(target, FLATFISH_TARGET);
        (self.has_default_depletion_threshold(&stock.management) && !is_known).then(|| {
            format!(
                "the rule \"{}\" has no threshold for a biomass target of {}%, and counts the stock as overfished \
                 below {}%; management.overfished_depletion sets that level",
                self.rule.name(),
                percentage(target),
                percentage(self.constant(Constant::OverfishedDepletion))
            )
        })
    }
}

fn form_words(ramp: Ramp) -> &'static str {
    match ramp {
        Ramp::Catch => "catch",
        Ramp::Rate => "F",
    }
}
