//! The numbers in the harvest rules, each of which is a key of `[management]`.
//!
//! Those here mean the same in any rule. A rule declares any other in its own file, with [`Constant::new`].

use std::cmp::Ordering;
use std::sync::LazyLock;

use super::Rule;
use crate::stock::{Plausible, YEAR_LIMIT};

/// What a constant's values may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConstantKind {
    /// From 0 to 1.
    Share,
    /// Above 0 and below 1.
    Target,
    NotNegative,
    /// A rule's default is in tonnes, and is converted to the model's unit.
    Mass,
    /// A multiple of a reference biomass, which lies near 1 or below it.
    Multiple,
    /// The share by which sigma grows in a year.
    SigmaGrowth,
    Count,
    Year,
}

impl ConstantKind {
    pub fn holds(self, value: f64) -> bool {
        match self {
            Self::Share => (0.0..=1.0).contains(&value),
            Self::Target => value > 0.0 && value < 1.0,
            Self::NotNegative | Self::Mass | Self::Multiple | Self::SigmaGrowth => value >= 0.0,
            Self::Count => value >= 1.0 && value.fract() == 0.0,
            Self::Year => value.abs() <= YEAR_LIMIT.into() && value.fract() == 0.0,
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::Share => "a value from 0 to 1",
            Self::Target => "a value above 0 and below 1",
            Self::NotNegative | Self::Mass | Self::Multiple | Self::SigmaGrowth => "a value of 0 or more",
            Self::Count => "a whole number of 1 or more",
            Self::Year => "a year",
        }
    }

    /// For a fraction with no upper limit, which a user could type as a percentage.
    pub fn plausible(self) -> Option<Plausible> {
        match self {
            Self::Multiple => Some(Plausible::MULTIPLE),
            Self::SigmaGrowth => Some(Plausible::SIGMA_GROWTH),
            _ => None,
        }
    }
}

/// A number in a rule. Two are equal if their keys are, and they sort as in [`Constant::all`].
#[derive(Clone, Copy, Debug)]
pub struct Constant {
    key: &'static str,
    kind: ConstantKind,
}

impl Constant {
    /// The share of the stock whose catch the rule sets.
    pub const DISTRIBUTION: Self = Self::new("distribution", ConstantKind::Share);
    /// The cap on an exploitation rate that comes from temperature.
    pub const MAX_EMSY: Self = Self::new("max_emsy", ConstantKind::Share);
    /// The biomass that a harvest guideline leaves unfished.
    pub const CUTOFF: Self = Self::new("cutoff", ConstantKind::Mass);
    /// The least share of the biomass above the cutoff that a harvest guideline takes.
    pub const MIN_FRACTION: Self = Self::new("min_fraction", ConstantKind::Share);
    /// The greatest share of the biomass above the cutoff that a harvest guideline takes.
    pub const MAX_FRACTION: Self = Self::new("max_fraction", ConstantKind::Share);
    pub const MAX_CATCH: Self = Self::new("max_catch", ConstantKind::Mass);
    /// The catch that is kept back from directed fishing, for incidental catch.
    pub const SET_ASIDE: Self = Self::new("set_aside", ConstantKind::Mass);
    /// The share of a harvest guideline that goes to the northern fishery.
    pub const NORTHERN_SHARE: Self = Self::new("northern_share", ConstantKind::Share);
    /// The count of the history's last years over which biomass is averaged.
    pub const MEAN_YEARS: Self = Self::new("mean_years", ConstantKind::Count);
    /// The spawning potential ratio of the limit rate.
    pub const LIMIT_SPR: Self = Self::new("limit_spr", ConstantKind::Target);
    /// The spawning potential ratio of the target rate.
    pub const TARGET_SPR: Self = Self::new("target_spr", ConstantKind::Target);
    /// The multiple of the anchor above which a ramp leaves F whole.
    pub const UPPER: Self = Self::new("upper", ConstantKind::Multiple);
    /// The multiple of the anchor below which a ramp leaves no F.
    pub const LOWER: Self = Self::new("lower", ConstantKind::Multiple);
    /// The share of unfished spawning biomass below which the annual catch limit is 0. It needs `target_spr`.
    pub const CLOSURE: Self = Self::new("closure", ConstantKind::Share);
    /// A rule that has this takes its reference biomasses from mean recruitment since that year, and not from the
    /// stock-recruit curve. It needs `limit_spr` and `target_spr`.
    pub const FIRST_RECRUIT_YEAR: Self = Self::new("first_recruit_year", ConstantKind::Year);
    /// Sigma starts to grow two years after this one.
    pub const ASSESSMENT_YEAR: Self = Self::new("assessment_year", ConstantKind::Year);
    pub const SIGMA_GROWTH: Self = Self::new("sigma_growth", ConstantKind::SigmaGrowth);
    pub const MAX_SIGMA: Self = Self::new("max_sigma", ConstantKind::NotNegative);
    pub const OVERFISHED_BIOMASS: Self = Self::new("overfished_biomass", ConstantKind::Mass);
    pub const OVERFISHED_DEPLETION: Self = Self::new("overfished_depletion", ConstantKind::Share);
    pub const OVERFISHED_MSY_SHARE: Self = Self::new("overfished_msy_share", ConstantKind::Multiple);

    /// The three ways to say when a stock is overfished. Every rule takes any of them.
    pub const THRESHOLDS: [Self; 3] =
        [Self::OVERFISHED_BIOMASS, Self::OVERFISHED_DEPLETION, Self::OVERFISHED_MSY_SHARE];

    pub const fn new(key: &'static str, kind: ConstantKind) -> Self {
        Self { key, kind }
    }

    pub fn key(self) -> &'static str {
        self.key
    }

    pub fn kind(self) -> ConstantKind {
        self.kind
    }

    /// The constants of every rule, in the order in which model files and messages list them.
    pub fn all() -> &'static [Self] {
        static ALL: LazyLock<Vec<Constant>> = LazyLock::new(gather);
        &ALL
    }

    fn place(self) -> Option<usize> {
        Self::all().iter().position(|&known| known == self)
    }
}

/// The constants of a harvest guideline, which are listed first.
const OF_GUIDELINES: [Constant; 8] = [
    Constant::DISTRIBUTION,
    Constant::MAX_EMSY,
    Constant::CUTOFF,
    Constant::MIN_FRACTION,
    Constant::MAX_FRACTION,
    Constant::MAX_CATCH,
    Constant::SET_ASIDE,
    Constant::NORTHERN_SHARE,
];

/// The constants of reference rates, ramps, sigma and status, which are listed last.
const OF_REFERENCE_LEVELS: [Constant; 12] = [
    Constant::LIMIT_SPR,
    Constant::TARGET_SPR,
    Constant::UPPER,
    Constant::LOWER,
    Constant::CLOSURE,
    Constant::FIRST_RECRUIT_YEAR,
    Constant::ASSESSMENT_YEAR,
    Constant::SIGMA_GROWTH,
    Constant::MAX_SIGMA,
    Constant::OVERFISHED_BIOMASS,
    Constant::OVERFISHED_DEPLETION,
    Constant::OVERFISHED_MSY_SHARE,
];

fn gather() -> Vec<Constant> {
    let mut all = OF_GUIDELINES.to_vec();
    for (_, rule) in Rule::NAMES {
        for (constant, _) in rule.constants() {
            if !all.contains(constant) && !OF_REFERENCE_LEVELS.contains(constant) {
                all.push(*constant);
            }
        }
    }
    all.extend(OF_REFERENCE_LEVELS);
    all
}

impl PartialEq for Constant {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl Eq for Constant {}

impl Ord for Constant {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.place(), self.key).cmp(&(other.place(), other.key))
    }
}

impl PartialOrd for Constant {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
