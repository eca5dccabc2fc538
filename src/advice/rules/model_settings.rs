//! Where a rule's defaults meet the ramp and the targets that the model itself states.
//!
//! A key of `[management]` comes first. A rule whose ramp differs among stocks then takes the model's control rule, and
//! only then its own default.

use serde::Serialize;

use super::harvest_control_rule::{HarvestControlRule, OverfishedThreshold, TotalCap};
use crate::stock::{Anchor, CatchUnits, Constant, ControlRule, Management, RampSource, Stock, UsualRamp};

/// The Pacific council's flatfish have this biomass target.
pub(super) const FLATFISH_TARGET: f64 = 0.25;
/// A stock whose target is no higher than that of flatfish is overfished at this share of its target.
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

    pub(super) fn is(&self, usual: UsualRamp) -> bool {
        is_same_share(self.upper, usual.upper) && is_same_share(self.lower, usual.lower)
    }
}

/// A share as a number of percent, with no more digits than it needs.
pub fn percentage(share: f64) -> f64 {
    (share * 1e6).round() / 1e4
}

/// Whether two shares differ only by rounding.
pub(super) fn is_same_share(first: f64, second: f64) -> bool {
    (first - second).abs() < 1e-9
}

impl HarvestControlRule {
    /// Puts what the model states in place of the rule's defaults, and notes what the rule has no place for.
    pub(super) fn take_model_settings(&mut self, stock: &Stock) {
        let limits = &stock.projection.limits;
        let cap_in_weight = limits.total_cap.filter(|_| limits.units == CatchUnits::Biomass && !limits.retained);
        self.total_cap = cap_in_weight.map(|catch| TotalCap { first_year: limits.from, catch });
        self.ignores_control_rule = self.rule.uses_emsy() && stock.projection.is_controlled();
        if !self.rule.takes_model_ramp() {
            return;
        }
        let management = &stock.management;
        if !(management.gives(Constant::UPPER) && management.gives(Constant::LOWER)) {
            self.take_model_ramp(stock);
        }
        let target = self.biomass_target(stock);
        if self.has_default_depletion_threshold(management) && target <= FLATFISH_TARGET {
            self.settings.set(Constant::OVERFISHED_DEPLETION, OVERFISHED_SHARE_OF_TARGET * target);
        }
    }

    /// The model's control rule, or else a usual ramp that tops out at the model's biomass target.
    fn take_model_ramp(&mut self, stock: &Stock) {
        let management = &stock.management;
        if let Some(control_rule) = &stock.projection.control_rule {
            self.set_default_levels(management, control_rule.upper, control_rule.lower);
            let given_form = management.ramp.filter(|_| self.rule.ramp() == Some(RampSource::User));
            self.ramp_form = given_form.unwrap_or(control_rule.ramp);
            self.anchor = management.anchor.unwrap_or(control_rule.anchor);
            self.closure = control_rule.closure;
            self.ramp_from_model = true;
        } else if let Some(usual) = self.rule.alternative_ramp()
            && is_same_share(stock.reference.biomass_target, usual.upper)
        {
            self.set_default_levels(management, usual.upper, usual.lower);
        }
    }

    fn set_default_levels(&mut self, management: &Management, upper: f64, lower: f64) {
        for (constant, level) in [(Constant::UPPER, upper), (Constant::LOWER, lower)] {
            if !management.gives(constant) {
                self.settings.set(constant, level);
            }
        }
    }

    /// As a share of unfished spawning biomass: the model's target, or the top of the ramp if that is lower.
    pub(super) fn biomass_target(&self, stock: &Stock) -> f64 {
        let top_of_ramp = self.settings.given(Constant::UPPER).filter(|_| self.anchor != Anchor::Msy);
        stock.reference.biomass_target.min(top_of_ramp.unwrap_or(f64::INFINITY))
    }

    pub(super) fn has_default_depletion_threshold(&self, management: &Management) -> bool {
        matches!(self.overfished_below(), OverfishedThreshold::Depletion(_))
            && !management.gives(Constant::OVERFISHED_DEPLETION)
    }

    /// Whether the ramp's anchor is `target_spr` of the unfished level at mean recruitment, and stands for BMSY.
    pub(super) fn is_anchored_at_target_spr(&self) -> bool {
        self.has(Constant::FIRST_RECRUIT_YEAR)
    }

    pub(super) fn anchor_words(&self, anchor: Anchor) -> &'static str {
        match anchor {
            Anchor::Virgin if self.counts_eggs => "virgin spawning output",
            Anchor::Virgin => "virgin spawning biomass",
            Anchor::Unfished if self.counts_eggs => "unfished spawning output",
            Anchor::Unfished => "unfished spawning biomass",
            Anchor::Msy => "BMSY",
        }
    }

    pub(super) fn levels_of_model(&self, control_rule: &ControlRule) -> RampLevels {
        let &ControlRule { upper, lower, anchor, .. } = control_rule;
        RampLevels { upper, lower, anchor: self.anchor_words(anchor), from_model: true }
    }

    pub(in crate::advice) fn ramp_levels(&self) -> Option<RampLevels> {
        Some(RampLevels {
            upper: self.settings.given(Constant::UPPER)?,
            lower: self.settings.given(Constant::LOWER)?,
            anchor: if self.is_anchored_at_target_spr() {
                "the biomass at target_spr"
            } else {
                self.anchor_words(self.anchor)
            },
            from_model: self.ramp_from_model,
        })
    }
}
