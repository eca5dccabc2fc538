//! The options that choose a harvest rule, and a buffer for management uncertainty.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::options::{not_negative, number_where};
use crate::advice::CatchControl;
use crate::formats::{Sources, catch_ratios};
use crate::stock::{Definition, Emsy, InputError, Origin, Plausible, Rule, SigmaRoute, Stock, Year};

#[derive(Args)]
#[command(next_help_heading = "Advice", allow_negative_numbers = true)]
pub struct AdviceOptions {
    /// The harvest rule [default: the model's, or else forecast]
    #[arg(long, value_parser = one_of(&Rule::NAMES))]
    rule: Option<Rule>,
    /// The stock's category, which sets the least sigma: 1, 2 or 3 [default: the model's, or else 1]
    #[arg(long)]
    category: Option<u8>,
    /// The accepted probability of overfishing, above 0 and at most 0.5 [default: the model's, or else 0.45]
    #[arg(long, value_name = "P")]
    pstar: Option<f64>,
    /// The exploitation rate at MSY, or "own" for each draw's
    #[arg(long, value_name = "E", conflicts_with = "sst", value_parser = emsy)]
    emsy: Option<Emsy>,
    /// The three-year mean temperature in degrees Celsius: CalCOFI for sardine, Scripps Pier for sardine-1998
    #[arg(long, value_name = "T")]
    sst: Option<f64>,
    /// Sigma before it grows, in place of both the category's and the model's
    #[arg(long, value_name = "S")]
    sigma: Option<f64>,
    /// Which of the model's uncertainties is compared with the category's [default: ofl]
    #[arg(long, value_name = "ROUTE", value_parser = one_of(&SigmaRoute::NAMES))]
    sigma_route: Option<SigmaRoute>,
    /// The first management year [default: the first projected year with no fixed catch]
    #[arg(long)]
    pub year: Option<Year>,
}

pub fn one_of<T: Copy + Send + Sync + 'static>(
    names: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(names.iter().map(|&(name, _)| name))
        .try_map(|name| names.iter().find(|(own, _)| *own == name).map(|&(_, choice)| choice).ok_or("unknown name"))
}

fn emsy(text: &str) -> Result<Emsy, String> {
    if text.eq_ignore_ascii_case("own") {
        Ok(Emsy::Own)
    } else {
        number_where(text, "a rate from 0 to 1, or own", |_| true).map(Emsy::Given)
    }
}

impl AdviceOptions {
    /// The stock with these options in place of its own management settings.
    pub fn settle(&self, mut definition: Definition) -> Result<Stock, InputError> {
        if self.rule.zip(definition.management.rule).is_some_and(|(asked, own)| asked != own) {
            self.lapse(&mut definition);
        }
        let own = &mut definition.management;
        if self.emsy.is_some() || self.sst.is_some() {
            (own.emsy, own.sst) = (self.emsy, self.sst);
        }
        (own.rule, own.category, own.pstar) =
            (self.rule.or(own.rule), self.category.or(own.category), self.pstar.or(own.pstar));
        (own.sigma, own.sigma_route, own.year) =
            (self.sigma.or(own.sigma), self.sigma_route.or(own.sigma_route), self.year.or(own.year));
        let rates = [("emsy", self.emsy.is_some()), ("sst", self.sst.is_some())];
        if let Some((key, _)) = rates.iter().find(|(key, given)| *given && own.idle_keys().contains(key)) {
            let message = format!("{key} has no part in the rule \"{}\"", own.rule_or_default().name());
            return Err(Origin::file(format!("--{key}"))
                .error(message)
                .help("name a rule that uses it, as in --rule sardine"));
        }
        let others = [
            ("category", self.category.is_some()),
            ("pstar", self.pstar.is_some()),
            ("sigma", self.sigma.is_some()),
            ("year", self.year.is_some()),
        ];
        for (key, _) in rates.iter().chain(&others).filter(|(_, given)| *given) {
            definition.origins.insert(format!("management.{key}"), Origin::file(format!("--{key}")));
        }
        Stock::new(definition)
    }

    /// Takes out the inputs that stand in the same file as the model's own rule, and so belong to it.
    fn lapse(&self, definition: &mut Definition) {
        let file = |key: &str| definition.origins.get(&format!("management.{key}")).map(|origin| origin.file.clone());
        let mut lapsed_keys = Vec::new();
        let mut stays = |key: &'static str| {
            let lapses = file(key) == file("rule");
            lapsed_keys.extend(lapses.then_some(key));
            !lapses
        };
        let management = &mut definition.management;
        let gives_rate = self.emsy.is_some() || self.sst.is_some();
        management.emsy = management.emsy.filter(|_| !gives_rate && stays("emsy"));
        management.sst = management.sst.filter(|_| !gives_rate && stays("sst"));
        management.ramp = management.ramp.filter(|_| stays("ramp"));
        management.anchor = management.anchor.filter(|_| stays("anchor"));
        management.other_catch = management.other_catch.filter(|_| stays("other_catch"));
        management.constants.retain(|constant, _| stays(constant.key()));
        management.lapsed_keys = lapsed_keys;
    }
}

#[derive(Args)]
#[command(next_help_heading = "Management uncertainty")]
#[command(group(clap::ArgGroup::new("control").args(["catch_sd", "past_catches"])))]
pub struct ControlOptions {
    /// The SD of ln(catch / target), as in 0.15 for about 15%, to give an annual catch target
    #[arg(long, value_name = "S", value_parser = not_negative, allow_negative_numbers = true)]
    catch_sd: Option<f64>,
    /// A table with the columns target and catch, to give it from past years instead
    #[arg(long, value_name = "FILE")]
    past_catches: Option<PathBuf>,
    /// The accepted probability of a catch above the ACL
    #[arg(long, value_name = "P", default_value_t = 0.25, requires = "control", allow_negative_numbers = true)]
    #[arg(value_parser = |text: &str| number_where(text, "a probability above 0 and at most 0.5", |p| p > 0.0 && p <= 0.5))]
    pub overage_risk: f64,
}

impl ControlOptions {
    pub fn control(&self, sources: &mut Sources) -> Result<Option<CatchControl>, InputError> {
        if let Some(path) = &self.past_catches {
            let control = CatchControl::from_past(&catch_ratios(path, sources)?);
            sources.warnings.extend(control.warning_about_past());
            return Ok(Some(control));
        }
        check_size("--catch-sd", self.catch_sd, Plausible::CATCH_SD, sources)?;
        Ok(self.catch_sd.map(CatchControl::unbiased))
    }
}

/// Refuses an option that can only be a percentage, and warns of one that may be.
pub fn check_size(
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
