//! What a harvest rule must say of itself.

use autodiff::Array;

use super::constant::Constant;
use super::inputs::{ManagedYear, OverfishingLimit, RuleInputs};
use super::limits::Limits;
use super::rule_settings::RuleSettings;
use crate::stock::{Anchor, Management, Ramp, ReferenceRate};

/// A harvest control rule. It works in two steps: [`overfishing_limit`](Self::overfishing_limit) is recorded with the
/// model for each draw, and [`limits`](Self::limits) sets the catch from the medians, in plain numbers.
///
/// Only `constants`, `buffer` and `limits` have no default.
pub trait HarvestRule {
    /// The keys of `[management]` that the rule takes, each with its default if it has one. Masses are in tonnes. One
    /// of the [`Constant::THRESHOLDS`] must have a default.
    fn constants(&self) -> &'static [(Constant, Option<f64>)];

    fn buffer(&self) -> Buffer;

    /// The year's limits. `buffer` is the ABC's share of the OFL under [`Buffer::PStar`] and [`Buffer::MeansOfRate`].
    fn limits(&self, settings: &RuleSettings, inputs: &RuleInputs<f64>, buffer: f64) -> Limits;

    /// By default, the catch at the limit rate.
    fn overfishing_limit<'g>(&self, _settings: &RuleSettings, year: &dyn ManagedYear<'g>) -> OverfishingLimit<'g> {
        OverfishingLimit { biomass: year.summary_biomass(), catch: year.catch_at(year.limit_f()) }
    }

    /// The limit rate, if it is always the same reference rate. Otherwise it is at `limit_spr`, or else the model's.
    fn limit_rate(&self) -> Option<ReferenceRate> {
        None
    }

    /// A cap on the allowed catch besides the ABC, the annual catch limit and the harvest guideline.
    fn catch_cap(&self, _inputs: &RuleInputs<f64>) -> Option<f64> {
        None
    }

    /// Where the rule's ramp comes from, if it has one. A rule with a ramp takes the constants `upper` and `lower`.
    fn ramp(&self) -> Option<RampSource> {
        None
    }

    /// The levels of a second usual ramp, for a stock whose biomass target is that ramp's upper level.
    fn alternative_ramp(&self) -> Option<UsualRamp> {
        None
    }

    /// Whether the OFL is a share of biomass, at the exploitation rate at MSY (EMSY).
    fn uses_emsy(&self) -> bool {
        false
    }

    fn default_emsy(&self) -> Option<f64> {
        None
    }

    /// How EMSY follows the temperature of the sea, if the rule takes `sst`.
    fn temperature_relation(&self) -> Option<TemperatureRelation> {
        None
    }

    /// The exploitation rate within any limits that the rule puts on it.
    fn bounded_rate<'g>(&self, _settings: &RuleSettings, rate: Array<'g>) -> Array<'g> {
        rate
    }

    /// Whether sigma follows the Pacific council's tables for groundfish, with their least growth and their rounding.
    fn uses_groundfish_tables(&self) -> bool {
        false
    }

    /// Whether the limits depend on `overfished_biomass`, even where another threshold sets the stock's status.
    fn limits_use_overfished_biomass(&self) -> bool {
        false
    }

    /// Whether one of the rule's constants has no effect, because `management` lacks another key that it needs.
    fn is_idle(&self, _constant: Constant, _management: &Management) -> bool {
        false
    }

    fn uses_pstar(&self) -> bool {
        self.buffer() == Buffer::PStar
    }

    /// Whether the ramp differs among stocks, so that the model's own control rule comes before the rule's default.
    fn takes_model_ramp(&self) -> bool {
        matches!(self.ramp(), Some(RampSource::Model | RampSource::User))
    }
}

/// What sets the ABC below the OFL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Buffer {
    /// `exp(sigma z(P*))`, where P* is the accepted probability of overfishing.
    PStar,
    /// The harmonic mean of the exploitation rate over its arithmetic mean. The OFL is then the geometric mean of
    /// biomass times that arithmetic mean, under the median ramp.
    MeansOfRate,
    /// The rule's own formula, in which uncertainty has no part.
    Formula,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RampSource {
    /// The rule fixes the form and the anchor, and does not use the model's control rule.
    Fixed { form: Ramp, anchor: Anchor },
    /// The model's control rule, or else the rule's default levels for a ramp in catch.
    Model,
    /// The keys of `[management]`, which can also set the form, or else the model's control rule.
    User,
}

/// The levels of a ramp, as shares of virgin spawning biomass.
#[derive(Clone, Copy)]
pub struct UsualRamp {
    pub upper: f64,
    pub lower: f64,
}

/// EMSY as a function of a sea surface temperature in degrees Celsius.
#[derive(Clone, Copy)]
pub struct TemperatureRelation {
    /// Where the temperature is measured.
    pub place: &'static str,
    /// The rate matters over a span of under 2 degrees. A temperature outside this much wider one is a mistake.
    pub coldest: f64,
    pub warmest: f64,
    pub rate: fn(f64) -> f64,
}
