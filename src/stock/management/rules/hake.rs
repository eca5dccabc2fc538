//! The default harvest rule for Pacific hake: F40%, under the 40:10 ramp.

use super::constant::Constant;
use super::harvest_rule::{Buffer, HarvestRule, RampSource};
use super::inputs::RuleInputs;
use super::limits::Limits;
use super::rule_settings::RuleSettings;

pub const NAME: &str = "hake";

pub struct Hake;

impl HarvestRule for Hake {
    fn constants(&self) -> &'static [(Constant, Option<f64>)] {
        &[
            (Constant::LIMIT_SPR, Some(0.4)),
            (Constant::UPPER, Some(0.4)),
            (Constant::LOWER, Some(0.1)),
            (Constant::OVERFISHED_DEPLETION, Some(0.25)),
        ]
    }

    fn buffer(&self) -> Buffer {
        Buffer::Formula
    }

    /// The ABC is the catch at the limit rate times the ramp.
    fn limits(&self, _settings: &RuleSettings, inputs: &RuleInputs<f64>, _buffer: f64) -> Limits {
        Limits::new(inputs.ofl, inputs.target.min(inputs.ofl))
    }

    fn ramp(&self) -> Option<RampSource> {
        Some(RampSource::Model)
    }
}
