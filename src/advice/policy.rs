//! A harvest rule with all of its inputs settled.

use super::variable::Scalar;
use crate::stock::{Problem, Rule, SardineConstants, Stock, Year};

const DEFAULT_CATEGORY: u8 = 1;
const DEFAULT_PSTAR: f64 = 0.45;

// The sardine rebuilding plan (Amendment 23 to the Coastal Pelagic Species Fishery Management Plan), in tonnes.
const OVERFISHED_BIOMASS: f64 = 50_000.0;
const OVERFISHED_ACL: f64 = 2_200.0;
const REBUILT_BIOMASS: f64 = 150_000.0;
const REBUILDING_RATE: f64 = 0.05;

#[derive(Clone, Debug)]
pub struct Policy {
    pub rule: Rule,
    /// Whether the rule is the default, because none was named.
    pub rule_is_default: bool,
    pub category: u8,
    pub pstar: f64,
    /// The first projected year with no fixed catch, or else the first projected year.
    pub year: Year,
    pub sardine: Option<Sardine>,
    pub basis: Basis<Scalar>,
}

/// What a rule needs from the model.
#[derive(Clone, Debug)]
pub struct Basis<T> {
    pub biomass: T,
    /// The OFL is a fixed multiple of this.
    pub limit: T,
    pub natural_mortality: T,
}

impl<T> Basis<T> {
    pub fn map<U>(&self, mut convert: impl FnMut(&T) -> U) -> Basis<U> {
        let Ok(basis) = self.try_map(|value| Ok::<_, std::convert::Infallible>(convert(value)));
        basis
    }

    pub fn try_map<U, E>(&self, mut convert: impl FnMut(&T) -> Result<U, E>) -> Result<Basis<U>, E> {
        Ok(Basis {
            biomass: convert(&self.biomass)?,
            limit: convert(&self.limit)?,
            natural_mortality: convert(&self.natural_mortality)?,
        })
    }
}

impl Policy {
    pub fn new(stock: &Stock) -> Result<Self, Problem> {
        let own = &stock.management;
        let rule = own.rule.unwrap_or(Rule::Forecast);
        if let Some(key) = own.emsy.map(|_| "emsy").or(own.sst.map(|_| "sst")).filter(|_| rule != Rule::Sardine) {
            return Err((stock.locate(&format!("management.{key}")))
                .problem(format!("{key} has no part in the rule \"{}\"", rule.name()))
                .help("name the rule that uses it: --rule sardine"));
        }
        let sardine = (rule == Rule::Sardine).then(|| Sardine::new(own.sardine, own.emsy, own.sst)).transpose()?;
        let first = stock.calendar.last_year + 1;
        let is_free = |year: &Year| stock.projection.fixed.iter().all(|fixed| fixed.year != *year);
        let year = (first..=stock.last_projected_year()).find(is_free).unwrap_or(first);
        let (biomass, limit) = match rule {
            Rule::Forecast => ("summary_biomass", "limit_catch"),
            Rule::Sardine => ("age1_biomass", "age1_biomass"),
        };
        let mortality = if stock.biology.has_one_mortality() { "natural_mortality" } else { "last_natural_mortality" };
        Ok(Self {
            rule,
            rule_is_default: own.rule.is_none(),
            category: own.category.unwrap_or(DEFAULT_CATEGORY),
            pstar: own.pstar.unwrap_or(DEFAULT_PSTAR),
            year,
            sardine,
            basis: Basis {
                biomass: Scalar::new(biomass, year),
                limit: Scalar::new(limit, year),
                natural_mortality: Scalar::new(mortality, None),
            },
        })
    }

    pub(super) fn ofl(&self, limit: f64) -> f64 {
        self.sardine.map_or(limit, |sardine| limit * sardine.emsy * sardine.constants.distribution)
    }
}

/// The rule for the northern subpopulation of Pacific sardine.
#[derive(Clone, Copy, Debug)]
pub struct Sardine {
    pub emsy: f64,
    /// The share of the biomass above the cutoff that the harvest guideline takes.
    fraction: f64,
    constants: SardineConstants,
}

impl Sardine {
    fn new(constants: SardineConstants, emsy: Option<f64>, sst: Option<f64>) -> Result<Self, Problem> {
        let (emsy, unlimited) = match (emsy, sst.map(rate_at_temperature)) {
            (Some(emsy), _) => (emsy, emsy),
            (None, Some(rate)) => (rate.clamp(0.0, constants.max_emsy), rate),
            (None, None) => {
                return Err(Problem::new("the rule \"sardine\" needs EMSY or the temperature that it comes from")
                    .help("give --emsy E or --sst T, or set emsy or sst under [management]"));
            }
        };
        Ok(Self { emsy, fraction: unlimited.clamp(constants.min_fraction, constants.max_fraction), constants })
    }

    /// By the formula alone; the catch allowed never exceeds the ABC.
    pub(super) fn harvest_guideline(&self, biomass: f64) -> f64 {
        let SardineConstants { cutoff, distribution, max_catch, .. } = self.constants;
        ((biomass - cutoff).max(0.0) * self.fraction * distribution).min(max_catch)
    }

    /// The annual catch limit under the rebuilding plan.
    pub(super) fn acl(&self, biomass: f64, abc: f64) -> f64 {
        if biomass <= OVERFISHED_BIOMASS {
            abc.min(OVERFISHED_ACL)
        } else if biomass < REBUILT_BIOMASS {
            abc.min(REBUILDING_RATE * biomass)
        } else {
            abc
        }
    }
}

/// EMSY against CalCOFI temperature (Hurtado-Ferro and Punt 2014). The terms nearly cancel, so every digit counts.
fn rate_at_temperature(celsius: f64) -> f64 {
    -18.46452 + celsius * (3.25209 + celsius * (-0.19723 + celsius * 0.0041863))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(celsius: f64) -> Sardine {
        Sardine::new(SardineConstants::default(), None, Some(celsius)).unwrap()
    }

    #[test]
    fn emsy_follows_temperature_between_its_limits() {
        for (celsius, emsy) in [(14.5, 0.0), (15.0, 0.068842), (15.5, 0.147625), (16.0, 0.225125), (16.5, 0.25)] {
            assert!((at(celsius).emsy - emsy).abs() < 1e-6, "at {celsius}");
        }
    }

    #[test]
    fn the_harvest_guideline_keeps_its_cutoff_and_caps() {
        for (biomass, celsius, guideline) in [
            (140e3, 15.5, 0.0),
            (300e3, 15.5, 19_265.1),
            (1e6, 16.5, 147_900.0),
            (2e6, 15.5, 200e3),
            (2e6, 15.0, 110_802.0),
        ] {
            assert!((at(celsius).harvest_guideline(biomass) - guideline).abs() < 0.1, "at {biomass}");
        }
    }

    #[test]
    fn the_rebuilding_plan_limits_the_acl() {
        assert_eq!(at(15.5).acl(30_158.0, 3_957.0), 2_200.0);
        assert_eq!(at(15.5).acl(100_000.0, 9_000.0), 5_000.0);
        assert_eq!(at(15.5).acl(200_000.0, 19_000.0), 19_000.0);
    }
}
