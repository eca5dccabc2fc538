//! The Pacific council's rule for groundfish: the 40:10 ramp, or 25:5 for flatfish.

use super::constant::Constant;
use super::harvest_rule::{Buffer, HarvestRule, RampSource, UsualRamp};
use super::inputs::RuleInputs;
use super::limits::Limits;
use super::rule_settings::RuleSettings;

pub const NAME: &str = "groundfish";

pub struct Groundfish;

impl HarvestRule for Groundfish {
    fn constants(&self) -> &'static [(Constant, Option<f64>)] {
        &[
            (Constant::LIMIT_SPR, None),
            (Constant::UPPER, Some(0.4)),
            (Constant::LOWER, Some(0.1)),
            (Constant::ASSESSMENT_YEAR, None),
            (Constant::MAX_SIGMA, Some(2.0)),
            (Constant::OVERFISHED_DEPLETION, Some(0.25)),
        ]
    }

    fn buffer(&self) -> Buffer {
        Buffer::PStar
    }

    /// `ABC = OFL buffer`, and `ACL = ABC ramp`.
    fn limits(&self, _settings: &RuleSettings, inputs: &RuleInputs<f64>, buffer: f64) -> Limits {
        let abc = inputs.ofl * buffer;
        Limits { acl: Some(abc * inputs.ramp_multiplier), ..Limits::new(inputs.ofl, abc) }
    }

    fn ramp(&self) -> Option<RampSource> {
        Some(RampSource::Model)
    }

    /// The ramp for flatfish.
    fn alternative_ramp(&self) -> Option<UsualRamp> {
        Some(UsualRamp { upper: 0.25, lower: 0.05 })
    }

    fn uses_groundfish_tables(&self) -> bool {
        true
    }
}
