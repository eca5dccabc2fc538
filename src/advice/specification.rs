//! OFL, sigma and ABC: for each draw, and as the numbers to specify.

use chains::{mcse_quantile, mcse_sd, quantile};
use serde::Serialize;
use statrs::distribution::{ContinuousCDF, Normal};
use statrs::statistics::Statistics;

use super::basis::Basis;
use super::buffer::{category_sigma, sigma_from_cv};
use super::policy::Policy;
use super::rules::Limits;
use super::sigma::{Source, by_biomass};
use crate::stock::{Rule, Year};

/// Values by chain, then by draw.
type Chains = Vec<Vec<f64>>;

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
    pub probability_overfished: f64,
    pub probability_overfishing: f64,
    #[serde(flatten)]
    pub sampled: Option<Sampled>,
    #[serde(skip)]
    pub(super) centre: Basis<f64>,
    #[serde(skip)]
    pub(super) spread: Spread,
}

impl Specification {
    pub fn sigma_is_capped(&self) -> bool {
        self.sigma.is_some() && self.sigma == self.max_sigma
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
pub(super) struct Spread {
    /// SDs of logarithms.
    pub ofl: f64,
    pub biomass: f64,
    pub ofl_cv: f64,
    pub biomass_cv: f64,
    pub exploitation_cv: f64,
    pub overfished: f64,
    pub overfishing: f64,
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

fn column(draws: &[Basis<f64>], part: impl Fn(&Basis<f64>) -> f64) -> Vec<f64> {
    draws.iter().map(part).collect()
}

impl Policy {
    /// Sigma, if the rule has one, and the buffer.
    fn buffer(&self, year: Year, spread: &Spread, natural_mortality: f64) -> (Option<f64>, f64) {
        let base = self.base_sigma(spread.ofl, spread.biomass).0;
        let (sigma, buffer) = self.growth().after(self.steps(year), base, natural_mortality, self.pstar);
        (self.rule.uses_pstar().then_some(sigma), buffer)
    }

    /// One draw's sigma and limits, under the uncertainty that a year's specification has.
    pub(super) fn for_draw(&self, specification: &Specification, basis: &Basis<f64>) -> (Option<f64>, Limits) {
        let (sigma, buffer) = self.buffer(specification.year, &specification.spread, basis.natural_mortality);
        (sigma, self.limits(basis, if self.rule == Rule::Tier1 { specification.buffer } else { buffer }))
    }

    /// From the medians of `draws`, which may be the mode alone.
    pub(super) fn specify(&self, year: Year, draws: &[Basis<f64>], spread: Spread) -> Specification {
        let mut centre = Basis::from_fn(|place| quantile(&column(draws, |draw| draw.values()[place]), 0.5));
        let (sigma, mut buffer) = self.buffer(year, &spread, centre.natural_mortality);
        if self.rule == Rule::Tier1 {
            let (biomass, harmonic, arithmetic) = tier_1_means(draws, &spread);
            (centre.biomass, centre.ofl) = (biomass, biomass * arithmetic * centre.cut);
            buffer = if arithmetic > 0.0 { (harmonic / arithmetic).min(1.0) } else { 1.0 };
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
            probability_overfished: spread.overfished,
            probability_overfishing: spread.overfishing,
            sampled: None,
            centre,
            spread,
        }
    }

    /// From values at the mode, each with its asymptotic SD.
    pub fn at_mode(&self, basis: &Basis<(f64, f64)>) -> Specification {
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
        self.specify(self.year, &[Basis::from_fn(|place| basis.values()[place].0)], spread)
    }

    pub fn over_draws(&self, chains: &[&[Basis<f64>]]) -> AdviceDraws {
        let all = chains.concat();
        let by_chain =
            |part: &dyn Fn(&Basis<f64>) -> f64| -> Chains { chains.iter().map(|chain| column(chain, part)).collect() };
        let (pooled, ln_biomass) = (column(&all, |draw| draw.ofl), by_chain(&|draw| draw.biomass.ln()));
        let share_zero_ofl = share(&pooled, |ofl| ofl <= 0.0);
        let ln_ofl = if share_zero_ofl > 0.0 { ln_biomass.clone() } else { by_chain(&|draw| draw.ofl.ln()) };
        let spread = Spread {
            ofl: ln_ofl.concat().std_dev(),
            biomass: ln_biomass.concat().std_dev(),
            ofl_cv: (&pooled).std_dev() / (&pooled).mean(),
            overfished: share(&column(&all, |draw| draw.biomass_status), |ratio| ratio < 1.0),
            overfishing: share(&column(&all, |draw| draw.fishing_status), |ratio| ratio > 1.0),
            ..Spread::default()
        };
        let mut specification = self.specify(self.year, &all, spread);
        let (ofl, abc) = (by_chain(&|draw| draw.ofl), by_chain(&|draw| self.for_draw(&specification, draw).1.abc));
        let sigma =
            specification.sigma.map(|_| by_chain(&|draw| self.for_draw(&specification, draw).0.unwrap_or(f64::NAN)));
        // Sigma's error has two parts: that of the median of M, and that of the model's sigma where it binds.
        let relative = match specification.sigma_source {
            Some(Source::Ofl) => mcse_sd(&slices(&ln_ofl)) / spread.ofl,
            Some(Source::Biomass) => mcse_sd(&slices(&ln_biomass)) / spread.biomass,
            _ => 0.0,
        };
        let mcse_sigma =
            sigma.as_ref().zip(specification.sigma).map(|(draws, sigma)| mcse_median(draws).hypot(sigma * relative));
        let (mcse_ofl, z, Limits { ofl: centre, abc: specified, .. }) =
            (mcse_median(&ofl), priors::normal_quantile(self.pstar), specification.limits);
        specification.sampled = Some(Sampled {
            mcse_ofl,
            mcse_sigma,
            mcse_abc: mcse_sigma
                .map_or_else(|| mcse_median(&abc), |error| specification.buffer * mcse_ofl.hypot(centre * z * error)),
            ofl_at_pstar: specification.pstar.map(|pstar| quantile(&pooled, pstar)),
            probability_abc_exceeds_ofl: share(&pooled, |ofl| ofl < specified),
            share_zero_ofl,
        });
        AdviceDraws { biomass: by_chain(&|draw| draw.biomass), ofl, sigma, abc, specification }
    }
}

/// The geometric mean of fishable biomass, and the harmonic and arithmetic means of the exploitation rate at MSY. At
/// the mode, they are those of lognormals with the coefficients of variation for their SDs.
fn tier_1_means(draws: &[Basis<f64>], spread: &Spread) -> (f64, f64, f64) {
    if let [mode] = draws {
        let [biomass, rate] = [spread.biomass_cv, spread.exploitation_cv].map(|cv| (0.5 * cv * cv).exp());
        return (mode.biomass / biomass, mode.exploitation / rate, mode.exploitation * rate);
    }
    let rates = column(draws, |draw| draw.exploitation);
    (column(draws, |draw| draw.biomass).geometric_mean(), (&rates).harmonic_mean(), rates.mean())
}

fn slices(chains: &[Vec<f64>]) -> Vec<&[f64]> {
    chains.iter().map(Vec::as_slice).collect()
}

/// 0 for a constant.
fn mcse_median(chains: &[Vec<f64>]) -> f64 {
    let mut values = chains.iter().flatten();
    let first = values.next();
    if values.all(|value| Some(value) == first) { 0.0 } else { mcse_quantile(&slices(chains), 0.5) }
}
