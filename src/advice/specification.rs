//! OFL, sigma and ABC: for each draw, and as the numbers to specify.

use chains::{mcse_quantile, mcse_sd, quantile};
use serde::Serialize;

use super::buffer::{buffer, category_sigma, first_year_sigma, sigma_from_cv};
use super::policy::{Basis, Policy};
use crate::stock::Year;

/// Values by chain, then by draw.
type Chains = Vec<Vec<f64>>;

/// The advice as plain numbers. Its fields are the keys of `advise --json`.
#[derive(Clone, Debug, Serialize)]
pub struct Specification {
    pub rule: &'static str,
    pub rule_is_default: bool,
    pub year: Year,
    pub category: u8,
    pub pstar: f64,
    pub biomass: f64,
    pub ofl: f64,
    pub abc: f64,
    pub sigma: f64,
    pub buffer: f64,
    /// The model's own sigma: the SD of ln OFL.
    pub model_sigma: f64,
    pub category_sigma: f64,
    pub natural_mortality: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub emsy: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub harvest_guideline: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub acl: Option<f64>,
    #[serde(flatten)]
    pub sampled: Option<Sampled>,
}

/// What only draws can tell.
#[derive(Clone, Debug, Serialize)]
pub struct Sampled {
    /// The SD of the log of the rule's biomass.
    pub biomass_sigma: f64,
    pub mcse_ofl: f64,
    pub mcse_sigma: f64,
    pub mcse_abc: f64,
    /// The catch that the OFL falls below with probability P*.
    pub ofl_at_pstar: f64,
    pub probability_abc_exceeds_ofl: f64,
    /// If any OFL is 0, the model's sigma is taken from biomass.
    pub share_zero_ofl: f64,
}

/// The rule applied to every draw.
pub struct AdviceDraws {
    pub ofl: Chains,
    pub sigma: Chains,
    pub abc: Chains,
    pub specification: Specification,
}

fn map(chains: &[Vec<f64>], function: impl Fn(f64) -> f64) -> Chains {
    chains.iter().map(|chain| chain.iter().map(|&value| function(value)).collect()).collect()
}

fn slices(chains: &[Vec<f64>]) -> Vec<&[f64]> {
    chains.iter().map(Vec::as_slice).collect()
}

fn median(chains: &[Vec<f64>]) -> f64 {
    quantile(&chains.concat(), 0.5)
}

fn share(chains: &[Vec<f64>], holds: impl Fn(f64) -> bool) -> f64 {
    let all = chains.concat();
    all.iter().filter(|&&value| holds(value)).count() as f64 / all.len() as f64
}

fn sd(chains: &[Vec<f64>]) -> f64 {
    statrs::statistics::Statistics::std_dev(chains.iter().flatten())
}

impl Policy {
    /// The sigma of the first management year. A model's sigma that could not be found does not hide behind the default.
    fn sigma(&self, model_sigma: f64, natural_mortality: f64) -> f64 {
        let floor = category_sigma(self.category);
        first_year_sigma(if model_sigma < floor { floor } else { model_sigma }, natural_mortality)
    }

    fn specify(&self, basis: &Basis<f64>, model_sigma: f64) -> Specification {
        let (ofl, sigma) = (self.ofl(basis.limit), self.sigma(model_sigma, basis.natural_mortality));
        let buffer = buffer(sigma, self.pstar);
        Specification {
            rule: self.rule.name(),
            rule_is_default: self.rule_is_default,
            year: self.year,
            category: self.category,
            pstar: self.pstar,
            biomass: basis.biomass,
            ofl,
            abc: ofl * buffer,
            sigma,
            buffer,
            model_sigma,
            category_sigma: category_sigma(self.category),
            natural_mortality: basis.natural_mortality,
            emsy: self.sardine.map(|sardine| sardine.emsy),
            harvest_guideline: self.sardine.map(|sardine| sardine.harvest_guideline(basis.biomass)),
            acl: self.sardine.map(|sardine| sardine.acl(basis.biomass, ofl * buffer)),
            sampled: None,
        }
    }

    /// From values at the mode, each with its asymptotic SD.
    pub fn at_mode(&self, basis: &Basis<(f64, f64)>) -> Specification {
        let (value, sd) = if self.ofl(basis.limit.0) > 0.0 { basis.limit } else { basis.biomass };
        self.specify(&basis.map(|&(value, _)| value), sigma_from_cv(sd / value))
    }

    pub fn over_draws(&self, basis: &Basis<Chains>) -> AdviceDraws {
        let ofl = map(&basis.limit, |limit| self.ofl(limit));
        let share_zero_ofl = share(&ofl, |ofl| ofl <= 0.0);
        let ln_biomass = map(&basis.biomass, f64::ln);
        let ln_spread = if share_zero_ofl > 0.0 { ln_biomass.clone() } else { map(&ofl, f64::ln) };
        let model_sigma = sd(&ln_spread);
        let sigma = map(&basis.natural_mortality, |mortality| self.sigma(model_sigma, mortality));
        let z = priors::normal_quantile(self.pstar);
        let buffered =
            |(ofl, sigma): (&Vec<f64>, &Vec<f64>)| ofl.iter().zip(sigma).map(|(o, s)| o * (s * z).exp()).collect();
        let abc: Chains = ofl.iter().zip(&sigma).map(buffered).collect();
        let medians = basis.map(|chains| median(chains));
        let mut specification = self.specify(&medians, model_sigma);
        // Sigma's error has two parts: that of the median of M, and that of the model's sigma where it binds.
        let binds = model_sigma > specification.category_sigma;
        let from_spread = if binds { specification.sigma / model_sigma * mcse_sd(&slices(&ln_spread)) } else { 0.0 };
        let (mcse_ofl, mcse_sigma) = (mcse_median(&ofl), mcse_median(&sigma).hypot(from_spread));
        specification.sampled = Some(Sampled {
            biomass_sigma: sd(&ln_biomass),
            mcse_ofl,
            mcse_sigma,
            mcse_abc: specification.buffer * mcse_ofl.hypot(specification.ofl * z * mcse_sigma),
            ofl_at_pstar: quantile(&ofl.concat(), self.pstar),
            probability_abc_exceeds_ofl: share(&ofl, |ofl| ofl < specification.abc),
            share_zero_ofl,
        });
        AdviceDraws { ofl, sigma, abc, specification }
    }
}

/// 0 for a constant.
fn mcse_median(chains: &[Vec<f64>]) -> f64 {
    let mut values = chains.iter().flatten();
    let first = values.next();
    if values.all(|value| Some(value) == first) { 0.0 } else { mcse_quantile(&slices(chains), 0.5) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::advice::Scalar;
    use crate::stock::Rule;

    fn policy() -> Policy {
        let name = Scalar::new("", None);
        let basis = Basis { biomass: name.clone(), limit: name.clone(), natural_mortality: name };
        Policy {
            rule: Rule::Forecast,
            rule_is_default: false,
            category: 1,
            pstar: 0.4,
            year: 2025,
            sardine: None,
            basis,
        }
    }

    /// Evenly spaced quantiles of a lognormal with median 1000, in a scrambled order.
    fn lognormal(log_sd: f64) -> Chains {
        let value =
            |i: usize| 1000.0 * (log_sd * priors::normal_quantile(((i * 1543 % 4001) as f64 + 0.5) / 4001.0)).exp();
        vec![(0..4001).map(value).collect()]
    }

    fn advice(limit: Chains, biomass: Chains) -> Specification {
        policy().over_draws(&Basis { natural_mortality: map(&limit, |_| 0.6), limit, biomass }).specification
    }

    #[test]
    fn the_category_sets_sigma_when_the_model_is_more_certain() {
        let advice = advice(lognormal(0.2), lognormal(0.1));
        assert!((advice.model_sigma - 0.2).abs() < 1e-3);
        assert!((advice.sigma - 0.656).abs() < 1e-12);
        assert!((advice.abc - 846.88).abs() < 0.01);
    }

    #[test]
    fn the_model_sets_sigma_when_it_is_less_certain() {
        let advice = advice(lognormal(0.8), lognormal(0.1));
        assert!((advice.sigma - 0.8 * 1.312).abs() < 2e-3);
        let sampled = advice.sampled.unwrap();
        assert!((sampled.ofl_at_pstar - 1000.0 * (-0.8 * 0.2533471_f64).exp()).abs() < 0.5);
        // The normal probability below 1.312 * z(0.4).
        assert!((sampled.probability_abc_exceeds_ofl - 0.3698).abs() < 1e-3);
    }

    #[test]
    fn a_zero_ofl_moves_sigma_to_biomass() {
        let advice = advice(map(&lognormal(0.2), |ofl| if ofl < 800.0 { 0.0 } else { ofl }), lognormal(0.7));
        assert!((advice.model_sigma - 0.7).abs() < 1e-3);
        assert!((advice.sampled.unwrap().share_zero_ofl - 0.1323).abs() < 1e-3);
    }
}
