//! The parts of a request that choose a harvest rule, and a buffer for management uncertainty.

use std::path::PathBuf;

use crate::advice::CatchControl;
use crate::formats::{Sources, catch_ratios};
use crate::stock::{Definition, Emsy, InputError, Management, Origin, Plausible, Rule, SigmaRoute, Stock, Year};

/// Each value that is given takes the place of the model's key of that name under `[management]`.
pub struct ManagementOverrides {
    pub rule: Option<Rule>,
    pub category: Option<u8>,
    pub pstar: Option<f64>,
    pub emsy: Option<Emsy>,
    pub sst: Option<f64>,
    pub sigma: Option<f64>,
    pub sigma_route: Option<SigmaRoute>,
    pub year: Option<Year>,
}

impl ManagementOverrides {
    /// The checked stock, with these values in place.
    pub(super) fn apply(&self, mut definition: Definition) -> Result<Stock, InputError> {
        if self.rule.zip(definition.management.rule).is_some_and(|(asked, in_model)| asked != in_model) {
            self.drop_inputs_of_replaced_rule(&mut definition);
        }
        self.overwrite(&mut definition.management);
        self.check_exploitation_rate_is_used(&definition.management)?;
        let options = [
            ("emsy", self.emsy.is_some()),
            ("sst", self.sst.is_some()),
            ("category", self.category.is_some()),
            ("pstar", self.pstar.is_some()),
            ("sigma", self.sigma.is_some()),
            ("year", self.year.is_some()),
        ];
        for (key, is_given) in options {
            if is_given {
                definition.origins.insert(format!("management.{key}"), Origin::file(format!("--{key}")));
            }
        }
        Stock::new(definition)
    }

    /// The exploitation rate at MSY is given either directly or through the temperature, so one replaces both.
    fn gives_exploitation_rate(&self) -> bool {
        self.emsy.is_some() || self.sst.is_some()
    }

    fn overwrite(&self, management: &mut Management) {
        if self.gives_exploitation_rate() {
            management.emsy = self.emsy;
            management.sst = self.sst;
        }
        management.rule = self.rule.or(management.rule);
        management.category = self.category.or(management.category);
        management.pstar = self.pstar.or(management.pstar);
        management.sigma = self.sigma.or(management.sigma);
        management.sigma_route = self.sigma_route.or(management.sigma_route);
        management.year = self.year.or(management.year);
    }

    fn check_exploitation_rate_is_used(&self, management: &Management) -> Result<(), InputError> {
        for (key, is_given) in [("emsy", self.emsy.is_some()), ("sst", self.sst.is_some())] {
            if is_given && management.idle_keys().contains(&key) {
                let rule = management.rule_or_default().name();
                return Err(Origin::file(format!("--{key}"))
                    .error(format!("{key} has no part in the rule \"{rule}\""))
                    .help("name a rule that uses it, as in --rule sardine"));
            }
        }
        Ok(())
    }

    /// Inputs that stand in the same file as the model's rule belong to that rule, and do not carry over to another.
    fn drop_inputs_of_replaced_rule(&self, definition: &mut Definition) {
        let file = |key: &str| definition.origins.get(&format!("management.{key}")).map(|origin| origin.file.clone());
        let mut lapsed_keys = Vec::new();
        let mut stays = |key: &'static str| {
            let lapses = file(key) == file("rule");
            if lapses {
                lapsed_keys.push(key);
            }
            !lapses
        };
        let management = &mut definition.management;
        let gives_rate = self.gives_exploitation_rate();
        management.emsy = management.emsy.filter(|_| !gives_rate && stays("emsy"));
        management.sst = management.sst.filter(|_| !gives_rate && stays("sst"));
        management.ramp = management.ramp.filter(|_| stays("ramp"));
        management.anchor = management.anchor.filter(|_| stays("anchor"));
        management.other_catch = management.other_catch.filter(|_| stays("other_catch"));
        management.constants.retain(|constant, _| stays(constant.key()));
        management.lapsed_keys = lapsed_keys;
    }
}

/// How closely catches keep to their targets. With neither an SD nor past catches, no catch target is set.
pub struct ManagementUncertainty {
    /// The SD of ln(catch / target).
    pub catch_sd: Option<f64>,
    /// A table of past targets and catches.
    pub past_catches: Option<PathBuf>,
    /// The accepted probability of a catch above the annual catch limit.
    pub overage_risk: f64,
}

impl ManagementUncertainty {
    pub(super) fn catch_control(&self, sources: &mut Sources) -> Result<Option<CatchControl>, InputError> {
        if let Some(path) = &self.past_catches {
            let control = CatchControl::from_past(&catch_ratios(path, sources)?);
            sources.warnings.extend(control.warning_about_past());
            return Ok(Some(control));
        }
        check_plausible("--catch-sd", self.catch_sd, Plausible::CATCH_SD, sources)?;
        Ok(self.catch_sd.map(CatchControl::unbiased))
    }
}

/// Refuses a value so large that it can only be a percentage, and warns of one that may be.
pub(super) fn check_plausible(
    option: &str,
    value: Option<f64>,
    plausible: Plausible,
    sources: &mut Sources,
) -> Result<(), InputError> {
    let Some(value) = value else { return Ok(()) };
    plausible.check(option, value, &Origin::file(option))?;
    sources.warnings.extend(plausible.warning(option, value));
    Ok(())
}
