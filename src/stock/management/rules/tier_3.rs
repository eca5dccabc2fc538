//! The North Pacific council's Tier 3, which needs no stock-recruit curve: F35% and F40%, under a ramp on B40%.

use super::constant::Constant;
use super::harvest_rule::{Buffer, HarvestRule, RampSource};
use super::inputs::{ManagedYear, OverfishingLimit, RuleInputs};
use super::limits::Limits;
use super::rule_settings::RuleSettings;
use crate::stock::{Anchor, Ramp};

pub const NAME: &str = "tier3";

pub struct Tier3;

impl HarvestRule for Tier3 {
    fn constants(&self) -> &'static [(Constant, Option<f64>)] {
        &[
            (Constant::LIMIT_SPR, Some(0.35)),
            (Constant::TARGET_SPR, Some(0.4)),
            (Constant::UPPER, Some(1.0)),
            (Constant::LOWER, Some(0.05)),
            (Constant::CLOSURE, None),
            (Constant::FIRST_RECRUIT_YEAR, Some(1977.0)),
            (Constant::OVERFISHED_MSY_SHARE, Some(0.5)),
        ]
    }

    fn buffer(&self) -> Buffer {
        Buffer::Formula
    }

    /// The catch at the limit rate times the ramp.
    fn overfishing_limit<'g>(&self, _settings: &RuleSettings, year: &dyn ManagedYear<'g>) -> OverfishingLimit<'g> {
        OverfishingLimit { biomass: year.summary_biomass(), catch: year.catch_under_ramp(year.limit_f()) }
    }

    /// The ABC is the catch at the target rate times the ramp.
    fn limits(&self, _settings: &RuleSettings, inputs: &RuleInputs<f64>, _buffer: f64) -> Limits {
        Limits::new(inputs.ofl, inputs.target.min(inputs.ofl))
    }

    fn ramp(&self) -> Option<RampSource> {
        Some(RampSource::Fixed { form: Ramp::Rate, anchor: Anchor::Msy })
    }
}
