//! The harvest rule that a stock asks for, and its inputs.

use std::collections::BTreeMap;

use super::rules::harvest_rule::TemperatureRelation;
use super::rules::sardine::CALCOFI;
use crate::stock::{Anchor, Constant, Definition, InputError, Origin, Plausible, Ramp, RampSource, Rule, Year};

/// The harvest rule and its inputs. What is absent takes a default, which the output states.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Management {
    pub rule: Option<Rule>,
    /// The first year of the specification.
    pub year: Option<Year>,
    /// 1, 2 or 3: sets the least sigma.
    pub category: Option<u8>,
    /// The accepted probability of overfishing.
    pub pstar: Option<f64>,
    /// Stands in for both the category's sigma and the model's.
    pub sigma: Option<f64>,
    pub sigma_route: Option<SigmaRoute>,
    /// The exploitation rate at MSY.
    pub emsy: Option<Emsy>,
    /// The three-year mean sea surface temperature in degrees Celsius, from which a sardine rule takes its rate.
    pub sst: Option<f64>,
    pub ramp: Option<Ramp>,
    pub anchor: Option<Anchor>,
    pub other_catch: Option<OtherCatch>,
    /// The constants that replace the rule's defaults. Masses are in the model's unit.
    pub constants: BTreeMap<Constant, f64>,
    /// The keys that the model gave for its own rule, and that were dropped when `--rule` named another.
    pub lapsed_keys: Vec<&'static str>,
}

/// The yearly catch from the part of the stock that a rule does not manage: all but its `distribution`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OtherCatch {
    /// The rest of the stock is fished at the same rate as the managed part.
    Proportional,
    /// In the model's unit of mass.
    Given(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Emsy {
    Given(f64),
    /// MSY over age-1+ biomass at MSY, in each draw.
    Own,
}

/// Which of the model's uncertainties is compared with the category's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SigmaRoute {
    Ofl,
    Biomass,
    Greater,
}

impl SigmaRoute {
    pub const NAMES: [(&'static str, Self); 3] =
        [("ofl", Self::Ofl), ("biomass", Self::Biomass), ("greater", Self::Greater)];
}

/// A given setting with no upper limit, for which a percentage could be typed.
pub struct UnboundedFraction {
    pub key: &'static str,
    pub value: f64,
    pub plausible: Plausible,
}

impl Management {
    pub fn rule_or_default(&self) -> Rule {
        self.rule.unwrap_or(Rule::DEFAULT)
    }

    pub fn gives(&self, constant: Constant) -> bool {
        self.constants.contains_key(&constant)
    }

    /// Checks each value that is given. `locate` finds where a key such as `pstar` was set.
    pub fn check(&self, locate: impl Fn(&str) -> Origin) -> Result<(), InputError> {
        let require = |key: &str, value: Option<f64>, is_valid: &dyn Fn(f64) -> bool, allowed: &str| match value {
            Some(value) if !(value.is_finite() && is_valid(value)) => {
                Err(locate(key).error(format!("{key} is {value}")).help(format!("give {allowed}")))
            }
            _ => Ok(()),
        };
        require("category", self.category.map(f64::from), &|category| (1.0..=3.0).contains(&category), "1, 2 or 3")?;
        require("pstar", self.pstar, &|pstar| pstar > 0.0 && pstar <= 0.5, "a probability above 0 and at most 0.5")?;
        require("sigma", self.sigma, &|sigma| sigma >= 0.0, "a standard deviation of 0 or more")?;
        if let Some(Emsy::Given(emsy)) = self.emsy {
            require("emsy", Some(emsy), &|rate| (0.0..=1.0).contains(&rate), "an exploitation rate from 0 to 1")?;
        }
        // Under a rule that takes no temperature, one that is given is checked as the sardine rule's.
        let TemperatureRelation { place, coldest, warmest, .. } =
            self.rule_or_default().temperature_relation().unwrap_or(CALCOFI);
        let allowed = format!("the {place} temperature in degrees Celsius, from {coldest} to {warmest}");
        require("sst", self.sst, &|celsius| (coldest..=warmest).contains(&celsius), &allowed)?;
        for (constant, &value) in &self.constants {
            require(constant.key(), Some(value), &|value| constant.kind().holds(value), constant.kind().words())?;
        }
        if let Some(OtherCatch::Given(catch)) = self.other_catch {
            require("other_catch", Some(catch), &|catch| catch >= 0.0, "a catch of 0 or more, or \"proportional\"")?;
        }
        for UnboundedFraction { key, value, plausible } in self.unbounded_fractions() {
            plausible.check(key, value, &locate(key))?;
        }
        if self.emsy.is_some() && self.sst.is_some() {
            return Err(locate("sst").error("both emsy and sst are given").help("give only one of them"));
        }
        Ok(())
    }

    pub fn unbounded_fractions(&self) -> Vec<UnboundedFraction> {
        let mut fractions = Vec::new();
        for (constant, &value) in &self.constants {
            if let Some(plausible) = constant.kind().plausible() {
                fractions.push(UnboundedFraction { key: constant.key(), value, plausible });
            }
        }
        if let Some(value) = self.sigma {
            fractions.push(UnboundedFraction { key: "sigma", value, plausible: Plausible::SIGMA });
        }
        fractions
    }

    /// The keys that are given, and that have no effect under the rule and the other keys.
    pub fn idle_keys(&self) -> Vec<&'static str> {
        let rule = self.rule_or_default();
        let finds_sigma = rule.uses_pstar() && self.sigma.is_none();
        let inputs = [
            ("emsy", self.emsy.is_some() && !rule.uses_emsy()),
            ("sst", self.sst.is_some() && rule.temperature_relation().is_none()),
            ("ramp", self.ramp.is_some() && rule.ramp() != Some(RampSource::User)),
            ("anchor", self.anchor.is_some() && !rule.takes_model_ramp()),
            ("other_catch", self.other_catch.is_some() && !rule.takes(Constant::DISTRIBUTION)),
            ("category", self.category.is_some() && !finds_sigma),
            ("pstar", self.pstar.is_some() && !rule.uses_pstar()),
            ("sigma", self.sigma.is_some() && !rule.uses_pstar()),
            ("sigma_route", self.sigma_route.is_some() && !finds_sigma),
        ];
        let constants = self.constants.keys().map(|&constant| (constant.key(), self.is_idle(constant)));
        inputs.into_iter().chain(constants).filter(|&(_, is_idle)| is_idle).map(|(key, _)| key).collect()
    }

    /// Of the thresholds, depletion comes first, then the share of BMSY, and then biomass.
    fn is_idle(&self, constant: Constant) -> bool {
        let rule = self.rule_or_default();
        if constant == Constant::OVERFISHED_MSY_SHARE {
            self.gives(Constant::OVERFISHED_DEPLETION)
        } else if constant == Constant::OVERFISHED_BIOMASS {
            let gives_share = self.gives(Constant::OVERFISHED_DEPLETION) || self.gives(Constant::OVERFISHED_MSY_SHARE);
            gives_share && !rule.limits_use_overfished_biomass()
        } else {
            !rule.takes(constant) || rule.is_idle(constant, self)
        }
    }
}

impl Definition {
    /// As given, or the first projected year with no fixed catch, or else the first projected year.
    pub fn management_year(&self) -> Year {
        let first = self.calendar.last_year + 1;
        let is_free = |year: &Year| self.projection.fixed.iter().all(|fixed| fixed.year != *year);
        self.management.year.or((first..=self.last_projected_year()).find(is_free)).unwrap_or(first)
    }
}
