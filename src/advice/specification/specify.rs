//! Works out the OFL, sigma and the ABC: for each draw, and as the numbers to specify.

use chains::quantile;
use statrs::statistics::Statistics;

use super::annual::{Sampled, Specification};
use super::buffer::{category_sigma, sigma_from_cv};
use super::sigma::sigma_by_biomass;
use super::statistics::{Chains, DrawStatistics, Spread, by_chain, column, share};
use crate::advice::HarvestControlRule;
use crate::stock::{Buffer, Constant, Limits, RuleInputs, Year};

/// The rule applied to every draw.
pub struct AdviceDraws {
    pub biomass: Chains,
    pub ofl: Chains,
    pub sigma: Option<Chains>,
    pub abc: Chains,
    pub specification: Specification,
}

/// The rule applied to one draw.
pub struct DrawAdvice {
    /// Absent under a rule that has no P*.
    pub sigma: Option<f64>,
    pub limits: Limits,
}

impl HarvestControlRule {
    /// From values at the mode, each with its asymptotic SD.
    pub fn at_mode(&self, inputs: &RuleInputs<(f64, f64)>) -> Specification {
        let values = inputs.values().map(|(value, _)| value);
        self.specify(self.year, &[RuleInputs::from_fn(|place| values[place])], Spread::at_mode(inputs))
    }

    /// The model's sigma is the SD of log OFL over the draws or, if any OFL is 0, the SD of log biomass.
    pub fn over_draws(&self, chains: &[&[RuleInputs<f64>]]) -> AdviceDraws {
        let draws = chains.concat();
        let ofls = column(&draws, |draw| draw.ofl);
        let share_zero_ofl = share(&ofls, |ofl| ofl <= 0.0);
        let ln_biomass = by_chain(chains, |draw| draw.biomass.ln());
        let ln_ofl = if share_zero_ofl > 0.0 { ln_biomass.clone() } else { by_chain(chains, |draw| draw.ofl.ln()) };
        let spread = Spread {
            ofl: ln_ofl.concat().std_dev(),
            biomass: ln_biomass.concat().std_dev(),
            ofl_cv: (&ofls).std_dev() / (&ofls).mean(),
            overfished: share(&column(&draws, |draw| draw.biomass_status), |ratio| ratio < 1.0),
            overfishing: share(&column(&draws, |draw| draw.fishing_status), |ratio| ratio > 1.0),
            ..Spread::default()
        };
        let statistics = DrawStatistics::new(self.rule.buffer(), &draws, spread);
        let mut specification = self.specify_from(self.year, statistics);
        let errors = self.monte_carlo_errors(chains, statistics, &ln_ofl, &ln_biomass);
        specification.sampled = Some(Sampled {
            mcse_ofl: errors.ofl,
            mcse_sigma: specification.sigma.and(Some(errors.sigma)),
            mcse_abc: errors.abc,
            ofl_at_pstar: specification.pstar.map(|pstar| quantile(&ofls, pstar)),
            probability_abc_exceeds_ofl: share(&ofls, |ofl| ofl < specification.limits.abc),
            share_zero_ofl,
        });
        let sigma_of = |draw: &RuleInputs<f64>| self.for_draw(&specification, draw).sigma.unwrap_or(f64::NAN);
        AdviceDraws {
            biomass: by_chain(chains, |draw| draw.biomass),
            ofl: by_chain(chains, |draw| draw.ofl),
            sigma: specification.sigma.map(|_| by_chain(chains, sigma_of)),
            abc: by_chain(chains, |draw| self.for_draw(&specification, draw).limits.abc),
            specification,
        }
    }

    /// One draw's sigma and limits, with its own natural mortality and the uncertainty that a year's specification has.
    pub(in crate::advice) fn for_draw(&self, specification: &Specification, inputs: &RuleInputs<f64>) -> DrawAdvice {
        let (sigma, pstar_buffer) =
            self.sigma_and_buffer(specification.year, &specification.spread, inputs.natural_mortality);
        let buffer = if self.rule.buffer() == Buffer::MeansOfRate { specification.buffer } else { pstar_buffer };
        DrawAdvice { sigma, limits: self.limits(inputs, buffer) }
    }

    /// From `draws`, which may be the mode alone.
    pub(in crate::advice) fn specify(&self, year: Year, draws: &[RuleInputs<f64>], spread: Spread) -> Specification {
        self.specify_from(year, DrawStatistics::new(self.rule.buffer(), draws, spread))
    }

    /// The rule goes by the medians of its inputs. Under [`Buffer::MeansOfRate`] it goes by means instead:
    /// `OFL = geometric mean of B * arithmetic mean of u * median ramp`.
    pub(super) fn specify_from(&self, year: Year, statistics: DrawStatistics) -> Specification {
        let DrawStatistics { medians, means, spread } = statistics;
        let buffer_kind = self.rule.buffer();
        let mut centre = medians;
        let (sigma, mut buffer) = self.sigma_and_buffer(year, &spread, centre.natural_mortality);
        if buffer_kind == Buffer::MeansOfRate {
            centre.biomass = means.biomass;
            centre.ofl = means.biomass * means.arithmetic_rate * centre.ramp_multiplier;
            buffer = means.buffer();
        }
        let limits = self.limits(&centre, buffer);
        if buffer_kind == Buffer::Formula {
            buffer = if limits.ofl > 0.0 { limits.abc / limits.ofl } else { 1.0 };
        }
        let base = self.base_sigma(spread.ofl, spread.biomass);
        let exceeded_cap = self.total_cap.filter(|cap| year >= cap.first_year && limits.allowed_catch > cap.catch);
        Specification {
            rule: self.name(),
            rule_is_default: self.rule_is_default,
            year,
            category: sigma.and(Some(self.category)),
            pstar: sigma.and(Some(self.pstar)),
            biomass: centre.biomass,
            limits,
            sigma,
            buffer,
            model_sigma: spread.ofl,
            sigma_from_cv: sigma_from_cv(spread.ofl_cv),
            biomass_sigma: spread.biomass,
            sigma_by_biomass: sigma_by_biomass(spread.biomass),
            category_sigma: sigma.and(Some(category_sigma(self.category))),
            base_sigma: sigma.and(Some(base.value)),
            sigma_source: sigma.and(Some(base.source)),
            sigma_growth: sigma.and(Some(self.growth().rate_at(centre.natural_mortality))),
            max_sigma: self.settings.given(Constant::MAX_SIGMA),
            natural_mortality: centre.natural_mortality,
            routed_sigma: self.model_sigma(spread.ofl, spread.biomass).value,
            emsy: (self.emsy.is_some() || buffer_kind == Buffer::MeansOfRate).then_some(centre.exploitation),
            ramp: self.has(Constant::UPPER).then_some(centre.ramp_multiplier),
            ramp_levels: self.ramp_levels(),
            ignores_control_rule: self.ignores_control_rule,
            exceeded_total_cap: exceeded_cap.map(|cap| cap.catch),
            probability_overfished: spread.overfished,
            probability_overfishing: spread.overfishing,
            sampled: None,
            buffer_kind,
            centre,
            spread,
        }
    }

    /// Sigma, if the rule has one, and the buffer at P*.
    fn sigma_and_buffer(&self, year: Year, spread: &Spread, natural_mortality: f64) -> (Option<f64>, f64) {
        let base = self.base_sigma(spread.ofl, spread.biomass).value;
        let (sigma, buffer) = self.growth().after(self.years_of_growth(year), base, natural_mortality, self.pstar);
        (self.rule.uses_pstar().then_some(sigma), buffer)
    }

    /// Whether the rule was published for a fit, with lognormal approximations to the means that draws give directly.
    pub fn has_lognormal_form(&self) -> bool {
        self.rule.buffer() == Buffer::MeansOfRate
    }
}
