//! The harvest rule that a stock asks for, and its inputs.

use std::collections::BTreeMap;

use crate::stock::{Anchor, Constant, Definition, InputError, Origin, Plausible, Ramp, Rule, Year};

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
    /// Those that differ from the rule's own. Masses are in the model's unit.
    pub constants: BTreeMap<Constant, f64>,
    /// The keys that the model gave for its own rule, and that were dropped when `--rule` named another.
    pub lapsed_keys: Vec<&'static str>,
}

/// The yearly catch from the part of the stock that a rule does not manage: all but its `distribution`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OtherCatch {
    /// That part is fished at the same rate as the managed part.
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

impl Management {
    /// Checks each value that is given. `locate` finds where a key such as `pstar` was set.
    pub fn check(&self, locate: impl Fn(&str) -> Origin) -> Result<(), InputError> {
        let require = |key: &str, value: Option<f64>, valid: &dyn Fn(f64) -> bool, allowed: &str| match value {
            Some(value) if !(value.is_finite() && valid(value)) => {
                Err(locate(key).error(format!("{key} is {value}")).help(format!("give {allowed}")))
            }
            _ => Ok(()),
        };
        let emsy = if let Some(Emsy::Given(emsy)) = self.emsy { Some(emsy) } else { None };
        require("category", self.category.map(f64::from), &|c| (1.0..=3.0).contains(&c), "1, 2 or 3")?;
        require("pstar", self.pstar, &|p| p > 0.0 && p <= 0.5, "a probability above 0 and at most 0.5")?;
        require("sigma", self.sigma, &|sigma| sigma >= 0.0, "a standard deviation of 0 or more")?;
        require("emsy", emsy, &|rate| (0.0..=1.0).contains(&rate), "an exploitation rate from 0 to 1")?;
        // A rule's rate is flat outside a span of under 2 degrees. A temperature outside this much wider one is a slip.
        let (lowest, highest, place) =
            if self.rule == Some(Rule::Sardine1998) { (14.0, 22.0, "Scripps Pier") } else { (12.0, 20.0, "CalCOFI") };
        let allowed = format!("the {place} temperature in degrees Celsius, from {lowest} to {highest}");
        require("sst", self.sst, &|celsius| (lowest..=highest).contains(&celsius), &allowed)?;
        for (constant, &value) in &self.constants {
            require(constant.key(), Some(value), &|value| constant.kind().holds(value), constant.kind().words())?;
        }
        let other_catch = if let Some(OtherCatch::Given(catch)) = self.other_catch { Some(catch) } else { None };
        require("other_catch", other_catch, &|catch| catch >= 0.0, "a catch of 0 or more, or \"proportional\"")?;
        for (key, value, plausible) in self.unbounded_fractions() {
            plausible.check(key, value, &locate(key))?;
        }
        if self.emsy.is_some() && self.sst.is_some() {
            return Err(locate("sst").error("both emsy and sst are given").help("give only one of them"));
        }
        Ok(())
    }

    /// The given keys for which a percentage could be typed, each with its value.
    pub fn unbounded_fractions(&self) -> Vec<(&'static str, f64, Plausible)> {
        let constants = self.constants.iter();
        let constants = constants.filter_map(|(constant, &value)| Some((constant.key(), value, constant.plausible()?)));
        constants.chain(self.sigma.map(|sigma| ("sigma", sigma, Plausible::SIGMA))).collect()
    }

    /// The keys that are given, and that have no part in the rule beside the others.
    pub fn idle_keys(&self) -> Vec<&'static str> {
        let rule = self.rule.unwrap_or(Rule::Forecast);
        let (own_ramp, buffered) = (rule == Rule::Ramp, rule.uses_pstar());
        let given = [
            ("emsy", self.emsy.is_some() && !rule.uses_emsy()),
            ("sst", self.sst.is_some() && !matches!(rule, Rule::Sardine | Rule::Sardine1998)),
            ("ramp", self.ramp.is_some() && !own_ramp),
            ("anchor", self.anchor.is_some() && !rule.takes_model_ramp()),
            ("other_catch", self.other_catch.is_some() && !rule.takes(Constant::Distribution)),
            ("category", self.category.is_some() && (!buffered || self.sigma.is_some())),
            ("pstar", self.pstar.is_some() && !buffered),
            ("sigma", self.sigma.is_some() && !buffered),
            ("sigma_route", self.sigma_route.is_some() && (!buffered || self.sigma.is_some())),
        ];
        let has = |constant: Constant| self.constants.contains_key(&constant);
        let is_outranked = |constant: Constant| match constant {
            Constant::MaxEmsy => self.sst.is_none(),
            Constant::SurveyTrigger => !has(Constant::SurveyBiomass),
            Constant::OverfishedMsyShare => has(Constant::OverfishedDepletion),
            // The sardine rule also sets its ACL by it.
            Constant::OverfishedBiomass if rule != Rule::Sardine => {
                has(Constant::OverfishedDepletion) || has(Constant::OverfishedMsyShare)
            }
            _ => false,
        };
        let constants = self.constants.keys().map(|&own| (own.key(), !rule.takes(own) || is_outranked(own)));
        given.into_iter().chain(constants).filter(|&(_, idle)| idle).map(|(key, _)| key).collect()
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
