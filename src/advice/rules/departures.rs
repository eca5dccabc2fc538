//! Warnings that name whatever a rule does not take from the model's own ramp, targets and limit rate.

use super::harvest_control_rule::HarvestControlRule;
use super::model_settings::{FLATFISH_TARGET, RampLevels, is_same_share, percentage};
use crate::stock::{
    Anchor, Constant, ControlRule, Management, Ramp, ReferenceRate, ReferenceSettings, Stock, UsualRamp,
};

impl HarvestControlRule {
    /// Each place where the rule and the model's own settings disagree.
    pub(in crate::advice) fn departures_from_model(&self, stock: &Stock) -> Vec<String> {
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
        let upper = self.rule.default_of(Constant::UPPER)?;
        let lower = self.rule.default_of(Constant::LOWER)?;
        let is_alternative = self.rule.alternative_ramp().is_some_and(|usual| levels.is(usual));
        let is_usual = (levels.is(UsualRamp { upper, lower }) || is_alternative) && self.ramp_form == Ramp::Catch;
        (levels.from_model && !is_usual).then(|| {
            format!(
                "the rule \"{}\" takes its ramp from the model's control rule, {} in {}; for the usual ramp in catch, \
                 give --set management.upper={upper} --set management.lower={lower}",
                self.name(),
                levels.words(),
                form_words(self.ramp_form)
            )
        })
    }

    fn ramp_not_taken(&self, management: &Management, model: &ControlRule, levels: RampLevels) -> Option<String> {
        let is_at_target_spr = self.is_anchored_at_target_spr();
        let scale =
            if is_at_target_spr && model.anchor != Anchor::Msy { self.settings.get(Constant::TARGET_SPR) } else { 1.0 };
        let level_differs = |level: Constant, in_model: f64| {
            !management.gives(level) && !is_same_share(scale * self.settings.get(level), in_model)
        };
        let differs = level_differs(Constant::UPPER, model.upper)
            || level_differs(Constant::LOWER, model.lower)
            || (self.ramp_form != model.ramp && management.ramp.is_none())
            || (self.anchor != model.anchor && management.anchor.is_none() && !is_at_target_spr);
        let remedy = if self.rule.takes_model_ramp() {
            "leave out management.upper and management.lower to take the model's"
        } else {
            "--rule ramp takes the model's"
        };
        differs.then(|| {
            format!(
                "the rule \"{}\" has a ramp in {} at {}, and does not use the model's control rule, in {} at {}; \
                 {remedy}",
                self.name(),
                form_words(self.ramp_form),
                levels.words(),
                form_words(model.ramp),
                self.levels_of_model(model).words()
            )
        })
    }

    fn closure_not_taken(&self, model: &ControlRule) -> Option<String> {
        let closure = model.closure.filter(|_| self.closure.is_none())?;
        let remedy = if self.rule.takes(Constant::CLOSURE) { "; management.closure sets one" } else { "" };
        Some(format!(
            "the rule \"{}\" does not close fishing below {}% of {}, as the model's control rule does{remedy}",
            self.name(),
            percentage(closure),
            self.anchor_words(model.anchor)
        ))
    }

    fn buffer_not_taken(&self, stock: &Stock, model: &ControlRule) -> Option<String> {
        let year = (self.year..=stock.last_projected_year()).find(|&year| model.buffer_in(year) != 1.0)?;
        let instead = if self.rule.uses_pstar() { "takes its buffer from sigma and P*" } else { "sets its own ABC" };
        Some(format!(
            "the rule \"{}\" {instead}, and does not use the buffer of the model's control rule, which is {} in \
             {year}; --rule forecast holds the catch to that buffer",
            self.name(),
            model.buffer_in(year)
        ))
    }

    /// For a model that has no control rule.
    fn ramp_apart_from_target(&self, stock: &Stock, levels: RampLevels) -> Option<String> {
        let target = stock.reference.biomass_target;
        let agrees = if self.is_anchored_at_target_spr() {
            self.has_spr(target)
        } else {
            self.anchor != Anchor::Msy && is_same_share(levels.upper, target)
        };
        let is_stated = target != ReferenceSettings::USUAL_TARGET;
        (is_stated && !agrees && !stock.management.gives(Constant::UPPER)).then(|| {
            format!(
                "the ramp of the rule \"{}\" is {}, though the model's biomass_target is {target}; management.upper \
                 and management.lower set the ramp",
                self.name(),
                levels.words()
            )
        })
    }

    /// Whether the rule's limit or its target is at this SPR.
    fn has_spr(&self, spr: f64) -> bool {
        [Constant::LIMIT_SPR, Constant::TARGET_SPR].iter().any(|&rate| is_same_share(self.settings.get(rate), spr))
    }

    /// For the rules that name their own limit rate.
    fn rate_not_taken(&self, stock: &Stock) -> Option<String> {
        let fixed_rate = self.rule.limit_rate();
        let in_rule = match fixed_rate {
            Some(rate) => rate_words(stock, rate),
            None if stock.management.gives(Constant::LIMIT_SPR) => return None,
            None => spr_words(self.settings.given(Constant::LIMIT_SPR)?),
        };
        let model_rate = stock.projection.limit_rate;
        let spr_target = stock.reference.spr_target;
        // A model that says nothing of its limit has the usual SPR.
        let is_unstated = model_rate == ReferenceRate::Spr40
            || (model_rate == ReferenceRate::Spr && spr_target == ReferenceSettings::USUAL_TARGET);
        let agrees = fixed_rate == Some(model_rate) || (model_rate == ReferenceRate::Spr && self.has_spr(spr_target));
        if is_unstated || agrees {
            return None;
        }
        let in_model = rate_words(stock, model_rate);
        let key =
            if fixed_rate == Some(ReferenceRate::Msy) { "reference_points.msy_proxy" } else { "management.limit_spr" };
        Some(format!(
            "the rule \"{}\" takes the OFL at {in_rule}, though the model's limit rate is at {in_model}; {key} sets \
             the rule's rate",
            self.name()
        ))
    }

    /// The council has thresholds for targets of 40% and 25% only.
    fn threshold_apart_from_target(&self, stock: &Stock) -> Option<String> {
        let target = self.biomass_target(stock);
        let is_known = is_same_share(target, ReferenceSettings::USUAL_TARGET) || is_same_share(target, FLATFISH_TARGET);
        (self.has_default_depletion_threshold(&stock.management) && !is_known).then(|| {
            format!(
                "the rule \"{}\" has no threshold for a biomass target of {}%, and counts the stock as overfished \
                 below {}%; management.overfished_depletion sets that level",
                self.name(),
                percentage(target),
                percentage(self.settings.get(Constant::OVERFISHED_DEPLETION))
            )
        })
    }
}

fn rate_words(stock: &Stock, rate: ReferenceRate) -> String {
    match rate {
        ReferenceRate::Spr => spr_words(stock.reference.spr_target),
        ReferenceRate::Spr40 => spr_words(0.4),
        ReferenceRate::Msy => "MSY".to_owned(),
        ReferenceRate::BiomassTarget => "its biomass target".to_owned(),
        ReferenceRate::F01 => "F0.1".to_owned(),
        ReferenceRate::BiomassLimit => "the biomass limit".to_owned(),
    }
}

fn spr_words(spr: f64) -> String {
    format!("an SPR of {}%", percentage(spr))
}

fn form_words(ramp: Ramp) -> &'static str {
    match ramp {
        Ramp::Catch => "catch",
        Ramp::Rate => "F",
    }
}
