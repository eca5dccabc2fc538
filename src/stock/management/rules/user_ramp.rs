//! A rule whose rates and ramp the user gives.

use super::constant::Constant;
use super::harvest_rule::{Buffer, HarvestRule, RampSource};
use super::inputs::RuleInputs;
use super::limits::Limits;
use super::rule_settings::RuleSettings;

pub const NAME: &str = "ramp";

pub struct UserRamp;

impl HarvestRule for UserRamp {
    fn constants(&self) -> &'static [(Constant, Option<f64>)] {
        &[
            (Constant::LIMIT_SPR, None),
            (Constant::TARGET_SPR, None),
            (Constant::UPPER, None),
            (Constant::LOWER, None),
            (Constant::OVERFISHED_MSY_SHARE, Some(0.5)),
        ]
    }

    fn buffer(&self) -> Buffer {
        Buffer::PStar
    }

    /// `ABC = OFL buffer`. The ACL is the lesser of the ABC and the catch at the target rate times the ramp.
    fn limits(&self, _settings: &RuleSettings, inputs: &RuleInputs<f64>, buffer: f64) -> Limits {
        let abc = inputs.ofl * buffer;
        Limits { acl: Some(abc.min(inputs.target)), ..Limits::new(inputs.ofl, abc) }
    }

    fn ramp(&self) -> Option<RampSource> {
        Some(RampSource::User)
    }
}
