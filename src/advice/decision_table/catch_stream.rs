//! The fishing of the coming years, as a user writes it.

use std::str::FromStr;

use crate::advice::percentage;
use crate::stock::{Limits, Plausible};

const FORMS: &str = "give a catch (300000), one for each year (200000/250000), f=0.2, intensity=100%, rule, abc, acl, \
                     ofl, a multiple of one of those (rule*1.2), last or stable, after any NAME:";

/// A lower fishing intensity is likely to be a fraction that was typed as a percentage.
const LEAST_USUAL_INTENSITY: f64 = 0.02;

#[derive(Clone, Debug, PartialEq)]
pub struct CatchStream {
    pub name: String,
    pub(super) fishing: StreamFishing,
}

/// In a list by year, the last value holds on.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum StreamFishing {
    /// Catches in weight, for all fleets together.
    Catches(Vec<f64>),
    /// F on fully selected ages, summed over fleets and seasons.
    Rates(Vec<f64>),
    /// This multiple of a limit in each year's specification.
    Rule(Limit, f64),
    /// The catch at which the median fishing intensity is this.
    Intensity(f64),
    /// The catch of the last year of the history.
    LastCatch,
    /// The first catch that the rule would repeat in the second year, and then the rule.
    Stable,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Limit {
    Allowed,
    Acl,
    Abc,
    Ofl,
}

impl Limit {
    const NAMES: [(&'static str, Self); 4] =
        [("rule", Self::Allowed), ("acl", Self::Acl), ("abc", Self::Abc), ("ofl", Self::Ofl)];

    /// Under a rule with no ACL, the ABC stands for it.
    pub fn of(self, limits: &Limits) -> f64 {
        match self {
            Self::Allowed => limits.allowed_catch,
            Self::Acl => limits.acl.unwrap_or(limits.abc),
            Self::Abc => limits.abc,
            Self::Ofl => limits.ofl,
        }
    }
}

impl CatchStream {
    /// The catch that each year's specification allows.
    pub fn rule() -> Self {
        Self { name: "rule".into(), fishing: StreamFishing::Rule(Limit::Allowed, 1.0) }
    }

    /// The streams of a decision table that names none.
    pub fn defaults() -> Vec<Self> {
        ["0", "last", "rule*0.8", "rule", "rule*1.2", "abc", "intensity=100%", "stable"]
            .iter()
            .filter_map(|text| text.parse().ok())
            .collect()
    }

    /// For a value that looks like a percentage typed for a fraction, or the reverse.
    pub fn warning(&self) -> Option<String> {
        let name = |value: &str| format!("the {value} of the stream \"{}\"", self.name);
        match self.fishing {
            StreamFishing::Rates(ref rates) => {
                rates.iter().find_map(|&rate| Plausible::MORTALITY.warning(&name("F"), rate))
            }
            StreamFishing::Rule(_, multiple) => Plausible::MULTIPLE.warning(&name("multiple"), multiple),
            StreamFishing::Intensity(intensity) if intensity > 0.0 && intensity < LEAST_USUAL_INTENSITY => {
                Some(format!(
                    "{} is {}%, which is almost no fishing; fishing at the SPR target is intensity=100%",
                    name("fishing intensity"),
                    percentage(intensity)
                ))
            }
            _ => None,
        }
    }

    /// The count of years for which the stream lists a value.
    pub fn listed_years(&self) -> usize {
        if let StreamFishing::Catches(values) | StreamFishing::Rates(values) = &self.fishing { values.len() } else { 1 }
    }
}

impl FromStr for CatchStream {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (name, given) = text.rsplit_once(':').unwrap_or((text, text));
        let fishing = StreamFishing::parse(&given.trim().to_lowercase())?;
        if name.trim().is_empty() { Err(FORMS) } else { Ok(Self { name: name.trim().to_owned(), fishing }) }
    }
}

impl StreamFishing {
    /// `text` is in lower case, with no name before it.
    fn parse(text: &str) -> Result<Self, &'static str> {
        let (word, multiple) = text.split_once('*').unwrap_or((text, "1"));
        if let Some(&(_, limit)) = Limit::NAMES.iter().find(|(name, _)| *name == word.trim()) {
            return Ok(Self::Rule(limit, number(multiple)?));
        }
        match text.split_once('=').map(|(key, value)| (key.trim(), value)) {
            Some(("f", rates)) => Ok(Self::Rates(numbers(rates)?)),
            Some(("intensity", percent)) => {
                let percent = percent.trim().strip_suffix('%').ok_or(FORMS)?;
                Ok(Self::Intensity(number(percent)? / 100.0))
            }
            _ if text == "last" => Ok(Self::LastCatch),
            _ if text == "stable" => Ok(Self::Stable),
            _ => Ok(Self::Catches(numbers(text)?)),
        }
    }
}

fn number(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite() && *value >= 0.0).ok_or(FORMS)
}

/// One number for each year, with slashes between them.
fn numbers(text: &str) -> Result<Vec<f64>, &'static str> {
    text.split('/').map(number).collect()
}
