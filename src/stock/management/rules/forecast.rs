//! The default rule, which follows the model's own projection.

use super::constant::Constant;
use super::harvest_rule::{Buffer, HarvestRule};
use super::inputs::RuleInputs;
use super::limits::Limits;
use super::rule_settings::RuleSettings;

pub const NAME: &str = "forecast";

pub struct Forecast;

impl HarvestRule for Forecast {
    fn constants(&self) -> &'static [(Constant, Option<f64>)] {
        &[(Constant::OVERFISHED_MSY_SHARE, Some(0.5))]
    }

    fn buffer(&self) -> Buffer {
        Buffer::PStar
    }

    /// `ABC = OFL buffer`, where the OFL is the catch at the model's limit rate.
    fn limits(&self, _settings: &RuleSettings, inputs: &RuleInputs<f64>, buffer: f64) -> Limits {
        Limits::new(inputs.ofl, inputs.ofl * buffer)
    }

    /// The catch under the model's control rule.
    fn catch_cap(&self, inputs: &RuleInputs<f64>) -> Option<f64> {
        Some(inputs.target)
    }
}
