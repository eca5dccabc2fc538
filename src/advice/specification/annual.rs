//! OFL, sigma and ABC: for each draw, and as the numbers to specify.

use chains::quantile;
use serde::Serialize;
use statrs::distribution::{ContinuousCDF, Normal};
use statrs::statistics::Statistics;

use super::buffer::{category_sigma, sigma_from_cv};
use super::sigma::{Source, by_biomass};
use crate::advice::rules::harvest_control_rule::HarvestControlRule;
use crate::advice::rules::inputs::RuleInputs;
use crate::advice::rules::limits::Limits;
use crate::advice::rules::model_settings::RampLevels;
use crate::stock::{Rule, Year};

/// An ABC above this share of the OFL is, in effect, not buffered.
const NEGLIGIBLE_BUFFER: f64 = 0.99;

/// Values by chain, then by draw.
pub type Chains = Vec<Vec<f64>>;

/// The advice as plain numbers. Its fields are the keys of `advise --json`.
#[derive(Clone, Debug, Serialize)]
pub struct Specification {
    pub rule: &'static str,
    pub rule_is_default: bool,
    pub year: Year,
    /// These, and the other parts of sigma, are absent under a rule that has no P*.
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
    /// The same from the OFL's coefficient of variation. The two agree if it is lognormal.
    pub sigma_from_cv: f64,
    /// The SD of the log of the rule's biomass, and the sigma of the OFL that it stands for.
    pub biomass_sigma: f64,
    pub sigma_by_biomass: f64,
    pub category_sigma: Option<f64>,
    /// Sigma before it grows, what set it, and the share by which it grows each year.
    pub base_sigma: Option<f64>,
    pub sigma_source: Option<Source>,
    pub sigma_growth: Option<f64>,
    /// The cap on sigma, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_sigma: Option<f64>,
    pub natural_mortality: f64,
    /// What the category's sigma was compared with.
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
    pub centre: RuleInputs<f64>,
    #[serde(skip)]
    pub spread: Spread,
}

impl Specification {
    pub fn sigma_is_capped(&self) -> bool {
        self.sigma.is_some() && self.sigma == self.max_sigma
    }

    /// Whether Tier 1 leaves next to no buffer, as when nothing that sets the rate at MSY is uncertain.
    pub fn lacks_tier_1_buffer(&self) -> bool {
        self.rule == Rule::Tier1.name() && self.buffer > NEGLIGIBLE_BUFFER && self.limits.ofl > 0.0
    }

    /// The rule and its inputs, in words.
    pub fn settings(&self) -> String {
        let emsy = self.emsy.map_or(String::new(), |emsy| format!(", EMSY {emsy:.4}"));
        let buffer = self
            .category
            .zip(self.pstar)
            .map_or(String::new(), |(category, pstar)| format!(", category {category}, P* {pstar}"));
        format!("rule {}{emsy}{buffer}", self.rule)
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

/// The uncertainty of the first management year, which later years keep.
#[derive(Clone, Copy, Debug, Default)]
pub struct Spread {
    /// SDs of logarithms.
    pub ofl: f64,
    pub biomass: f64,
    pub ofl_cv: f64,
    pub biomass_cv: f64,
    pub exploitation_cv: f64,
    pub overfished: f64,
    pub overfishing: f64,
}

/// The statistics of the draws that a year's specification is worked out from.
#[derive(Clone, Copy)]
pub struct DrawStatistics {
    pub medians: RuleInputs<f64>,
    /// Zeros under any other rule.
    pub tier_1: Tier1Means,
    pub spread: Spread,
}

#[derive(Clone, Copy, Default)]
pub struct Tier1Means {
    /// The geometric mean of fishable biomass.
    pub biomass: f64,
    /// Means of the exploitation rate at MSY.
    pub harmonic_rate: f64,
    pub arithmetic_rate: f64,
}

/// The rule applied to every draw.
pub struct AdviceDraws {
    pub biomass: Chains,
    pub ofl: Chains,
    pub sigma: Option<Chains>,
    pub abc: Chains,
    pub specification: Specification,
}

fn share(values: &[f64], holds: impl Fn(f64) -> bool) -> f64 {
    values.iter().filter(|&&value| holds(value)).count() as f64 / values.len() as f64
}

fn column(draws: &[RuleInputs<f64>], part: impl Fn(&RuleInputs<f64>) -> f64) -> Vec<f64> {
    draws.iter().map(part).collect()
}

pub fn by_chain(chains: &[&[RuleInputs<f64>]], part: impl Fn(&RuleInputs<f64>) -> f64) -> Chains {
    chains.iter().map(|chain| column(chain, &part)).collect()
}

impl HarvestControlRule {
    /// Sigma, if the rule has one, and the buffer.
    fn buffer(&self, year: Year, spread: &Spread, natural_mortality: f64) -> (Option<f64>, f64) {
        let base = self.base_sigma(spread.ofl, spread.biomass).0;
        let (sigma, buffer) = self.growth().after(self.steps(year), base, natural_mortality, self.pstar);
        (self.rule.uses_pstar().then_some(sigma), buffer)
    }

    /// One draw's sigma and limits, under the uncertainty that a year's specification has.
    pub fn for_draw(&self, specification: &Specification, basis: &RuleInputs<f64>) -> (Option<f64>, Limits) {
        let (sigma, buffer) = self.buffer(specification.year, &specification.spread, basis.natural_mortality);
        (sigma, self.limits(basis, if self.rule == Rule::Tier1 { specification.buffer } else { buffer }))
    }

    /// From `draws`, which may be the mode alone.
    pub fn specify(&self, year: Year, draws: &[RuleInputs<f64>], spread: Spread) -> Specification {
        self.specify_from(year, self.statistics(draws, spread))
    }

    fn statistics(&self, draws: &[RuleInputs<f64>], spread: Spread) -> DrawStatistics {
        DrawStatistics {
            medians: RuleInputs::from_fn(|place| quantile(&column(draws, |draw| draw.values()[place]), 0.5)),
            tier_1: if self.rule == Rule::Tier1 { Tier1Means::new(draws, &spread) } else { Tier1Means::default() },
            spread,
        }
    }

    pub fn specify_from(&self, year: Year, statistics: DrawStatistics) -> Specification {
        let DrawStatistics { medians: mut centre, tier_1, spread } = statistics;
        let (sigma, mut buffer) = self.buffer(year, &spread, centre.natural_mortality);
        if self.rule == Rule::Tier1 {
            let Tier1Means { biomass, harmonic_rate, arithmetic_rate } = tier_1;
            centre.biomass = biomass;
            centre.ofl = biomass * arithmetic_rate * centre.cut;
            buffer = if arithmetic_rate > 0.0 { (harmonic_rate / arithmetic_rate).min(1.0) } else { 1.0 };
        }
        let (limits, (base, source)) = (self.limits(&centre, buffer), self.base_sigma(spread.ofl, spread.biomass));
        Specification {
            rule: self.rule.name(),
            rule_is_default: self.rule_is_default,
            year,
            category: sigma.and(Some(self.category)),
            pstar: sigma.and(Some(self.pstar)),
            biomass: centre.biomass,
            limits,
            sigma,
            buffer: if sigma.is_some() || self.rule == Rule::Tier1 {
                buffer
            } else if limits.ofl > 0.0 {
                limits.abc / limits.ofl
            } else {
                1.0
            },
            model_sigma: spread.ofl,
            sigma_from_cv: sigma_from_cv(spread.ofl_cv),
            biomass_sigma: spread.biomass,
            sigma_by_biomass: by_biomass(spread.biomass),
            category_sigma: sigma.and(Some(category_sigma(self.category))),
            base_sigma: sigma.and(Some(base)),
            sigma_source: sigma.and(Some(source)),
            sigma_growth: sigma.and(Some(self.growth().rate_at(centre.natural_mortality))),
            max_sigma: self.given(crate::stock::Constant::MaxSigma),
            natural_mortality: centre.natural_mortality,
            routed_sigma: self.own_sigma(spread.ofl, spread.biomass).0,
            emsy: (self.emsy.is_some() || self.rule == Rule::Tier1).then_some(centre.exploitation),
            ramp: self.given(crate::stock::Constant::Upper).and(Some(centre.cut)),
            ramp_levels: self.ramp_levels(),
            ignores_control_rule: self.ignores_control_rule,
            exceeded_total_cap: self
                .total_cap
                .and_then(|(first_year, cap)| (year >= first_year && limits.allowed_catch > cap).then_some(cap)),
            probability_overfished: spread.overfished,
            probability_overfishing: spread.overfishing,
            sampled: None,
            centre,
            spread,
        }
    }

    /// From values at the mode, each with its asymptotic SD.
    pub fn at_mode(&self, basis: &RuleInputs<(f64, f64)>) -> Specification {
        let cv = |(value, sd): (f64, f64)| sd / value;
        let ofl_cv = cv(if basis.ofl.0 > 0.0 { basis.ofl } else { basis.biomass });
        let below_1 = |ratio: (f64, f64)| match sigma_from_cv(cv(ratio)) {
            sigma if sigma > 0.0 => Normal::standard().cdf(-ratio.0.ln() / sigma),
            _ => f64::from(ratio.0 < 1.0),
        };
        let spread = Spread {
            ofl: sigma_from_cv(ofl_cv),
            biomass: sigma_from_cv(cv(basis.biomass)),
            ofl_cv,
            biomass_cv: cv(basis.biomass),
            exploitation_cv: cv(basis.exploitation),
            overfished: below_1(basis.biomass_status),
            overfishing: 1.0 - below_1(basis.fishing_status),
        };
        self.specify(self.year, &[RuleInputs::from_fn(|place| basis.values()[place].0)], spread)
    }

    pub fn over_draws(&self, chains: &[&[RuleInputs<f64>]]) -> AdviceDraws {
        let all = chains.concat();
        let pooled_ofl = column(&all, |draw| draw.ofl);
        let share_zero_ofl = share(&pooled_ofl, |ofl| ofl <= 0.0);
        let ln_biomass = by_chain(chains, |draw| draw.biomass.ln());
        let ln_ofl = if share_zero_ofl > 0.0 { ln_biomass.clone() } else { by_chain(chains, |draw| draw.ofl.ln()) };
        let spread = Spread {
            ofl: ln_ofl.concat().std_dev(),
            biomass: ln_biomass.concat().std_dev(),
            ofl_cv: (&pooled_ofl).std_dev() / (&pooled_ofl).mean(),
            overfished: share(&column(&all, |draw| draw.biomass_status), |ratio| ratio < 1.0),
            overfishing: share(&column(&all, |draw| draw.fishing_status), |ratio| ratio > 1.0),
            ..Spread::default()
        };
        let statistics = self.statistics(&all, spread);
        let mut specification = self.specify_from(self.year, statistics);
        let errors = self.monte_carlo_errors(chains, statistics, &ln_ofl, &ln_biomass);
        specification.sampled = Some(Sampled {
            mcse_ofl: errors.ofl,
            mcse_sigma: specification.sigma.and(Some(errors.sigma)),
            mcse_abc: errors.abc,
            ofl_at_pstar: specification.pstar.map(|pstar| quantile(&pooled_ofl, pstar)),
            probability_abc_exceeds_ofl: share(&pooled_ofl, |ofl| ofl < specification.limits.abc),
            share_zero_ofl,
        });
        let sigma_of = |draw: &RuleInputs<f64>| self.for_draw(&specification, draw).0.unwrap_or(f64::NAN);
        AdviceDraws {
            biomass: by_chain(chains, |draw| draw.biomass),
            ofl: by_chain(chains, |draw| draw.ofl),
            sigma: specification.sigma.map(|_| by_chain(chains, sigma_of)),
            abc: by_chain(chains, |draw| self.for_draw(&specification, draw).1.abc),
            specification,
        }
    }
}

impl Tier1Means {
    /// At the mode, the means are those of lognormals with the coefficients of variation for their SDs.
    fn new(draws: &[RuleInputs<f64>], spread: &Spread) -> Self {
        if let [mode] = draws {
            let mean_over_median = |cv: f64| (0.5 * cv * cv).exp();
            return Self {
                biomass: mode.biomass / mean_over_median(spread.biomass_cv),
                harmonic_rate: mode.exploitation / mean_over_median(spread.exploitation_cv),
                arithmetic_rate: mode.exploitation * mean_over_median(spread.exploitation_cv),
            };
        }
        let rates = column(draws, |draw| draw.exploitation);
        Self {
            biomass: column(draws, |draw| draw.biomass).geometric_mean(),
            harmonic_rate: (&rates).harmonic_mean(),
            arithmetic_rate: rates.mean(),
        }
    }
}
