//! The Pacific council's rule for the central stock of northern anchovy.

use super::coastal_pelagic::share_of_biomass;
use super::constant::{Constant, ConstantKind};
use super::harvest_rule::{Buffer, HarvestRule};
use super::inputs::{ManagedYear, OverfishingLimit, RuleInputs};
use super::limits::Limits;
use super::rule_settings::RuleSettings;
use crate::stock::Management;

pub const NAME: &str = "anchovy";

/// The ABC's share of the OFL.
const ABC_SHARE: Constant = Constant::new("abc_share", ConstantKind::Share);
/// The mean biomass of the last three surveys.
const SURVEY_BIOMASS: Constant = Constant::new("survey_biomass", ConstantKind::Mass);
/// The share by which the surveys must fall short of the model's mean biomass, for the ABC to follow them.
const SURVEY_TRIGGER: Constant = Constant::new("survey_trigger", ConstantKind::Share);

pub struct Anchovy;

impl HarvestRule for Anchovy {
    fn constants(&self) -> &'static [(Constant, Option<f64>)] {
        &[
            (Constant::DISTRIBUTION, Some(0.82)),
            (Constant::MAX_CATCH, Some(25_000.0)),
            (Constant::MEAN_YEARS, Some(10.0)),
            (ABC_SHARE, Some(0.25)),
            (SURVEY_BIOMASS, None),
            (SURVEY_TRIGGER, Some(0.4)),
            (Constant::OVERFISHED_MSY_SHARE, Some(0.5)),
        ]
    }

    fn buffer(&self) -> Buffer {
        Buffer::Formula
    }

    fn overfishing_limit<'g>(&self, settings: &RuleSettings, year: &dyn ManagedYear<'g>) -> OverfishingLimit<'g> {
        share_of_biomass(settings, year.mean_age1_biomass(), year.exploitation_rate())
    }

    /// `ABC = OFL abc_share`, times `survey_biomass / B` if the surveys pass the trigger. `ACL = min(ABC, max_catch)`.
    fn limits(&self, settings: &RuleSettings, inputs: &RuleInputs<f64>, _buffer: f64) -> Limits {
        let surveyed_share = settings.given(SURVEY_BIOMASS).map(|surveyed| surveyed / inputs.biomass);
        let reduction = surveyed_share.filter(|&share| share <= 1.0 - settings.get(SURVEY_TRIGGER));
        let abc = inputs.ofl * settings.get(ABC_SHARE) * reduction.unwrap_or(1.0);
        Limits { acl: Some(abc.min(settings.get(Constant::MAX_CATCH))), ..Limits::new(inputs.ofl, abc) }
    }

    fn uses_emsy(&self) -> bool {
        true
    }

    fn default_emsy(&self) -> Option<f64> {
        Some(0.493)
    }

    fn is_idle(&self, constant: Constant, management: &Management) -> bool {
        constant == SURVEY_TRIGGER && !management.gives(SURVEY_BIOMASS)
    }
}
