//! The rule for Pacific sardine as it stood in 1998 (Hill et al. 1999).

use autodiff::Array;

use super::coastal_pelagic::{harvest_guideline, share_of_biomass};
use super::constant::Constant;
use super::harvest_rule::{Buffer, HarvestRule, TemperatureRelation};
use super::inputs::{ManagedYear, OverfishingLimit, RuleInputs};
use super::limits::Limits;
use super::rule_settings::RuleSettings;

pub const NAME: &str = "sardine-1998";

/// Below this temperature the rule's parabola would rise again.
const COLDEST_ON_PARABOLA: f64 = 16.469;

pub struct Sardine1998;

impl HarvestRule for Sardine1998 {
    fn constants(&self) -> &'static [(Constant, Option<f64>)] {
        &[
            (Constant::DISTRIBUTION, Some(0.87)),
            (Constant::CUTOFF, Some(150_000.0)),
            (Constant::MIN_FRACTION, Some(0.05)),
            (Constant::MAX_FRACTION, Some(0.15)),
            (Constant::MAX_CATCH, Some(200_000.0)),
            (Constant::NORTHERN_SHARE, Some(1.0 / 3.0)),
            (Constant::OVERFISHED_BIOMASS, Some(50_000.0)),
        ]
    }

    fn buffer(&self) -> Buffer {
        Buffer::Formula
    }

    /// The rule had no OFL, so its catch without the cutoff stands for one.
    fn overfishing_limit<'g>(&self, settings: &RuleSettings, year: &dyn ManagedYear<'g>) -> OverfishingLimit<'g> {
        share_of_biomass(settings, year.age1_biomass(), year.exploitation_rate())
    }

    /// The rule had no ABC, so its harvest guideline stands for one.
    fn limits(&self, settings: &RuleSettings, inputs: &RuleInputs<f64>, _buffer: f64) -> Limits {
        let guideline = harvest_guideline(settings, inputs.biomass, inputs.exploitation);
        Limits {
            harvest_guideline: Some(guideline),
            northern_guideline: Some(guideline * settings.get(Constant::NORTHERN_SHARE)),
            ..Limits::new(inputs.ofl, guideline)
        }
    }

    fn uses_emsy(&self) -> bool {
        true
    }

    fn temperature_relation(&self) -> Option<TemperatureRelation> {
        Some(TemperatureRelation { place: "Scripps Pier", coldest: 14.0, warmest: 22.0, rate: fmsy_at_scripps })
    }

    /// The rule has one rate, which it holds within the limits of its fraction.
    fn bounded_rate<'g>(&self, settings: &RuleSettings, rate: Array<'g>) -> Array<'g> {
        let limit = |constant| rate.graph().scalar(settings.get(constant));
        rate.max(limit(Constant::MIN_FRACTION)).min(limit(Constant::MAX_FRACTION))
    }
}

/// `FMSY = 0.248649805 T^2 - 8.190043975 T + 67.4558326` (Hill et al. 1999).
fn fmsy_at_scripps(celsius: f64) -> f64 {
    let celsius = celsius.max(COLDEST_ON_PARABOLA);
    67.4558326 + celsius * (-8.190043975 + celsius * 0.248649805)
}
