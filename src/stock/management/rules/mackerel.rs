//! The Pacific council's rule for Pacific mackerel.

use super::coastal_pelagic::{harvest_guideline, share_of_biomass};
use super::constant::Constant;
use super::harvest_rule::{Buffer, HarvestRule};
use super::inputs::{ManagedYear, OverfishingLimit, RuleInputs};
use super::limits::Limits;
use super::rule_settings::RuleSettings;

pub const NAME: &str = "mackerel";

pub struct Mackerel;

impl HarvestRule for Mackerel {
    fn constants(&self) -> &'static [(Constant, Option<f64>)] {
        &[
            (Constant::DISTRIBUTION, Some(0.70)),
            (Constant::CUTOFF, Some(18_200.0)),
            (Constant::MAX_CATCH, None),
            (Constant::SET_ASIDE, Some(1_000.0)),
            (Constant::OVERFISHED_BIOMASS, Some(18_200.0)),
        ]
    }

    fn buffer(&self) -> Buffer {
        Buffer::PStar
    }

    fn overfishing_limit<'g>(&self, settings: &RuleSettings, year: &dyn ManagedYear<'g>) -> OverfishingLimit<'g> {
        share_of_biomass(settings, year.age1_biomass(), year.exploitation_rate())
    }

    /// `ACL = ABC = OFL buffer`, and `ACT = max(0, min(HG, ABC) - set_aside)`. The guideline's fraction is EMSY.
    fn limits(&self, settings: &RuleSettings, inputs: &RuleInputs<f64>, buffer: f64) -> Limits {
        let abc = inputs.ofl * buffer;
        let guideline = harvest_guideline(settings, inputs.biomass, inputs.exploitation);
        Limits {
            harvest_guideline: Some(guideline),
            acl: Some(abc),
            act: Some((guideline.min(abc) - settings.get(Constant::SET_ASIDE)).max(0.0)),
            ..Limits::new(inputs.ofl, abc)
        }
    }

    fn uses_emsy(&self) -> bool {
        true
    }

    fn default_emsy(&self) -> Option<f64> {
        Some(0.30)
    }
}
