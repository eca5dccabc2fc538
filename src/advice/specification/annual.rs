//! The numbers to specify for one year: the OFL, sigma, the ABC and the other limits.

use serde::Serialize;

use super::sigma::Source;
use super::statistics::Spread;
use crate::advice::rules::model_settings::RampLevels;
use crate::stock::{Buffer, Limits, RuleInputs, Year};

/// An ABC above this share of the OFL is, in effect, not buffered.
const NEGLIGIBLE_BUFFER: f64 = 0.99;

/// The advice as plain numbers. Its fields are the keys of `advise --json`.
#[derive(Clone, Debug, Serialize)]
pub struct Specification {
    pub rule: &'static str,
    pub rule_is_default: bool,
    pub year: Year,
    /// The category, P* and the parts of sigma are absent under a rule that has no P*.
    pub category: Option<u8>,
    pub pstar: Option<f64>,
    pub biomass: f64,
    #[serde(flatten)]
    pub limits: Limits,
    pub sigma: Option<f64>,
    /// ABC over OFL.
    pub buffer: f64,
    /// The model's own sigma: the SD of ln OFL in the first management year.
    pub model_sigma: f64,
    /// The model's sigma from the OFL's coefficient of variation. It equals `model_sigma` if the OFL is lognormal.
    pub sigma_from_cv: f64,
    /// The SD of the log of the rule's biomass.
    pub biomass_sigma: f64,
    /// The sigma of the OFL that `biomass_sigma` stands for.
    pub sigma_by_biomass: f64,
    pub category_sigma: Option<f64>,
    /// Sigma before it grows.
    pub base_sigma: Option<f64>,
    pub sigma_source: Option<Source>,
    /// The share by which sigma grows each year.
    pub sigma_growth: Option<f64>,
    /// The cap on sigma, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_sigma: Option<f64>,
    pub natural_mortality: f64,
    /// The model's sigma by the chosen route, which was compared with the category's.
    #[serde(skip)]
    pub routed_sigma: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub emsy: Option<f64>,
    /// The share of the rate or the catch that the rule's ramp leaves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ramp: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ramp_levels: Option<RampLevels>,
    /// Whether the model has a control rule, which a rule that takes a share of biomass does not use.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub ignores_control_rule: bool,
    /// The model's cap on the total catch, if the allowed catch lies above it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exceeded_total_cap: Option<f64>,
    pub probability_overfished: f64,
    pub probability_overfishing: f64,
    #[serde(flatten)]
    pub sampled: Option<Sampled>,
    #[serde(skip)]
    pub(super) buffer_kind: Buffer,
    /// The inputs from which the limits were set.
    #[serde(skip)]
    pub(in crate::advice) centre: RuleInputs<f64>,
    #[serde(skip)]
    pub(in crate::advice) spread: Spread,
}

impl Specification {
    pub fn sigma_is_capped(&self) -> bool {
        self.sigma.is_some() && self.sigma == self.max_sigma
    }

    /// Whether Tier 1 leaves next to no buffer, as when nothing that sets the rate at MSY is uncertain.
    pub fn lacks_tier_1_buffer(&self) -> bool {
        self.buffer_kind == Buffer::MeansOfRate && self.buffer > NEGLIGIBLE_BUFFER && self.limits.ofl > 0.0
    }

    /// The rule and its inputs, in words.
    pub fn settings(&self) -> String {
        let mut words = format!("rule {}", self.rule);
        if let Some(emsy) = self.emsy {
            words += &format!(", EMSY {emsy:.4}");
        }
        if let Some((category, pstar)) = self.category.zip(self.pstar) {
            words += &format!(", category {category}, P* {pstar}");
        }
        words
    }
}

/// What only draws can tell.
#[derive(Clone, Debug, Serialize)]
pub struct Sampled {
    pub mcse_ofl: f64,
    pub mcse_sigma: Option<f64>,
    pub mcse_abc: f64,
    /// The catch that the OFL falls below with probability P*.
    pub ofl_at_pstar: Option<f64>,
    pub probability_abc_exceeds_ofl: f64,
    /// If any OFL is 0, the model's sigma is taken from biomass.
    pub share_zero_ofl: f64,
}
