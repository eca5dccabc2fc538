//! The North Pacific council's Tier 1, for a stock whose rate at MSY has a reliable distribution.

use super::constant::Constant;
use super::harvest_rule::{Buffer, HarvestRule, RampSource};
use super::inputs::{ManagedYear, OverfishingLimit, RuleInputs};
use super::limits::Limits;
use super::rule_settings::RuleSettings;
use crate::stock::{Anchor, Ramp, ReferenceRate};

pub const NAME: &str = "tier1";

pub struct Tier1;

impl HarvestRule for Tier1 {
    fn constants(&self) -> &'static [(Constant, Option<f64>)] {
        &[(Constant::UPPER, Some(1.0)), (Constant::LOWER, Some(0.05)), (Constant::OVERFISHED_MSY_SHARE, Some(0.5))]
    }

    fn buffer(&self) -> Buffer {
        Buffer::MeansOfRate
    }

    /// `OFL = B u ramp`, where `B` is fishable biomass, and `u` is MSY over the fishable biomass at MSY.
    fn overfishing_limit<'g>(&self, _settings: &RuleSettings, year: &dyn ManagedYear<'g>) -> OverfishingLimit<'g> {
        let biomass = year.fishable_biomass();
        OverfishingLimit { biomass, catch: biomass * year.exploitation_rate() * year.ramp_multiplier() }
    }

    /// `ABC = OFL buffer`, which puts the harmonic mean of the rate at MSY in place of its arithmetic mean.
    fn limits(&self, _settings: &RuleSettings, inputs: &RuleInputs<f64>, buffer: f64) -> Limits {
        Limits::new(inputs.ofl, inputs.ofl * buffer)
    }

    fn limit_rate(&self) -> Option<ReferenceRate> {
        Some(ReferenceRate::Msy)
    }

    fn ramp(&self) -> Option<RampSource> {
        Some(RampSource::Fixed { form: Ramp::Rate, anchor: Anchor::Msy })
    }
}
