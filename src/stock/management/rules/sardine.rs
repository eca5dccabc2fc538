//! The Pacific council's rule for Pacific sardine, with its rebuilding plan.

use super::coastal_pelagic::{harvest_guideline, share_of_biomass};
use super::constant::{Constant, ConstantKind};
use super::harvest_rule::{Buffer, HarvestRule, TemperatureRelation};
use super::inputs::{ManagedYear, OverfishingLimit, RuleInputs};
use super::limits::Limits;
use super::rule_settings::RuleSettings;
use crate::stock::Management;

pub const NAME: &str = "sardine";

/// The annual catch limit of an overfished stock.
const OVERFISHED_ACL: Constant = Constant::new("overfished_acl", ConstantKind::Mass);
/// The biomass from which the rebuilding plan no longer limits the catch.
const REBUILT_BIOMASS: Constant = Constant::new("rebuilt_biomass", ConstantKind::Mass);
/// The share of the biomass that may be caught while the stock is neither overfished nor rebuilt.
const REBUILDING_RATE: Constant = Constant::new("rebuilding_rate", ConstantKind::Share);

pub const CALCOFI: TemperatureRelation =
    TemperatureRelation { place: "CalCOFI", coldest: 12.0, warmest: 20.0, rate: emsy_at_calcofi };

pub struct Sardine;

impl HarvestRule for Sardine {
    fn constants(&self) -> &'static [(Constant, Option<f64>)] {
        &[
            (Constant::DISTRIBUTION, Some(0.87)),
            (Constant::MAX_EMSY, Some(0.25)),
            (Constant::CUTOFF, Some(150_000.0)),
            (Constant::MIN_FRACTION, Some(0.05)),
            (Constant::MAX_FRACTION, Some(0.20)),
            (Constant::MAX_CATCH, Some(200_000.0)),
            (Constant::OVERFISHED_BIOMASS, Some(50_000.0)),
            (OVERFISHED_ACL, Some(2_200.0)),
            (REBUILT_BIOMASS, Some(150_000.0)),
            (REBUILDING_RATE, Some(0.05)),
        ]
    }

    fn buffer(&self) -> Buffer {
        Buffer::PStar
    }

    fn overfishing_limit<'g>(&self, settings: &RuleSettings, year: &dyn ManagedYear<'g>) -> OverfishingLimit<'g> {
        share_of_biomass(settings, year.age1_biomass(), year.exploitation_rate())
    }

    /// `ABC = OFL buffer`. The guideline's fraction is the same rate as EMSY, between limits of its own.
    fn limits(&self, settings: &RuleSettings, inputs: &RuleInputs<f64>, buffer: f64) -> Limits {
        let abc = inputs.ofl * buffer;
        let rate = settings.rate_from_temperature.unwrap_or(inputs.exploitation);
        let fraction = rate.clamp(settings.get(Constant::MIN_FRACTION), settings.get(Constant::MAX_FRACTION));
        Limits {
            harvest_guideline: Some(harvest_guideline(settings, inputs.biomass, fraction)),
            acl: Some(abc.min(rebuilding_limit(settings, inputs.biomass))),
            ..Limits::new(inputs.ofl, abc)
        }
    }

    fn uses_emsy(&self) -> bool {
        true
    }

    fn temperature_relation(&self) -> Option<TemperatureRelation> {
        Some(CALCOFI)
    }

    fn limits_use_overfished_biomass(&self) -> bool {
        true
    }

    fn is_idle(&self, constant: Constant, management: &Management) -> bool {
        constant == Constant::MAX_EMSY && management.sst.is_none()
    }
}

/// `E(T) = -18.46452 + 3.25209 T - 0.19723 T^2 + 0.0041863 T^3`, as in Hurtado-Ferro and Punt's simulations. The terms
/// nearly cancel, so every digit counts.
fn emsy_at_calcofi(celsius: f64) -> f64 {
    -18.46452 + celsius * (3.25209 + celsius * (-0.19723 + celsius * 0.0041863))
}

/// The cap on the annual catch limit under Amendment 23 to the Coastal Pelagic Species Fishery Management Plan
/// (90 FR 23461).
fn rebuilding_limit(settings: &RuleSettings, biomass: f64) -> f64 {
    if biomass >= settings.get(REBUILT_BIOMASS) {
        f64::INFINITY
    } else if biomass > settings.get(Constant::OVERFISHED_BIOMASS) {
        settings.get(REBUILDING_RATE) * biomass
    } else {
        settings.get(OVERFISHED_ACL)
    }
}
