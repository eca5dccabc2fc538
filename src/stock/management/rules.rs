//! The harvest rules as data: their names, and the constants that each takes. `docs/harvest-rules.md` has their
//! formulas and sources. The default masses are in tonnes.

use Constant::*;

use crate::stock::Plausible;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// The overfishing limit is the projected catch at the model's limit rate.
    Forecast,
    Sardine,
    Sardine1998,
    Mackerel,
    Anchovy,
    Groundfish,
    Hake,
    Tier1,
    Tier3,
    /// A user's own.
    Ramp,
}

/// What a constant's values may be.
#[derive(Clone, Copy)]
pub enum Kind {
    /// From 0 to 1.
    Share,
    /// Above 0 and below 1.
    Target,
    NotNegative,
    Count,
    Year,
}

impl Kind {
    pub fn holds(self, value: f64) -> bool {
        match self {
            Self::Share => (0.0..=1.0).contains(&value),
            Self::Target => value > 0.0 && value < 1.0,
            Self::NotNegative => value >= 0.0,
            Self::Count => value >= 1.0 && value.fract() == 0.0,
            Self::Year => value.abs() <= crate::stock::YEAR_LIMIT.into() && value.fract() == 0.0,
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::Share => "a value from 0 to 1",
            Self::Target => "a value above 0 and below 1",
            Self::NotNegative => "a value of 0 or more",
            Self::Count => "a whole number of 1 or more",
            Self::Year => "a year",
        }
    }
}

macro_rules! constants {
    ($($name:ident $key:literal $kind:ident),+) => {
        /// A number in a rule.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Constant { $($name),+ }

        impl Constant {
            pub const ALL: &[Self] = &[$(Self::$name),+];

            pub fn key(self) -> &'static str {
                match self { $(Self::$name => $key),+ }
            }

            pub fn kind(self) -> Kind {
                match self { $(Self::$name => Kind::$kind),+ }
            }
        }
    };
}

constants! {
    Distribution "distribution" Share,
    MaxEmsy "max_emsy" Share,
    Cutoff "cutoff" NotNegative,
    MinFraction "min_fraction" Share,
    MaxFraction "max_fraction" Share,
    MaxCatch "max_catch" NotNegative,
    SetAside "set_aside" NotNegative,
    NorthernShare "northern_share" Share,
    OverfishedAcl "overfished_acl" NotNegative,
    RebuiltBiomass "rebuilt_biomass" NotNegative,
    RebuildingRate "rebuilding_rate" Share,
    MeanYears "mean_years" Count,
    AbcShare "abc_share" Share,
    SurveyBiomass "survey_biomass" NotNegative,
    SurveyTrigger "survey_trigger" Share,
    LimitSpr "limit_spr" Target,
    TargetSpr "target_spr" Target,
    Upper "upper" NotNegative,
    Lower "lower" NotNegative,
    Closure "closure" Share,
    FirstRecruitYear "first_recruit_year" Year,
    AssessmentYear "assessment_year" Year,
    SigmaGrowth "sigma_growth" NotNegative,
    MaxSigma "max_sigma" NotNegative,
    OverfishedBiomass "overfished_biomass" NotNegative,
    OverfishedDepletion "overfished_depletion" Share,
    OverfishedMsyShare "overfished_msy_share" NotNegative
}

impl Constant {
    /// The three ways to say when a stock is overfished. Every rule takes any of them.
    pub const THRESHOLDS: [Self; 3] = [OverfishedBiomass, OverfishedDepletion, OverfishedMsyShare];

    pub fn is_mass(self) -> bool {
        matches!(
            self,
            Cutoff | MaxCatch | SetAside | OverfishedAcl | RebuiltBiomass | SurveyBiomass | OverfishedBiomass
        )
    }

    /// For a fraction whose kind sets no upper limit.
    pub fn plausible(self) -> Option<Plausible> {
        match self {
            Upper | Lower | OverfishedMsyShare => Some(Plausible::MULTIPLE),
            SigmaGrowth => Some(Plausible::SIGMA_GROWTH),
            _ => None,
        }
    }
}

impl Rule {
    pub const NAMES: [(&'static str, Self); 10] = [
        ("forecast", Self::Forecast),
        ("sardine", Self::Sardine),
        ("sardine-1998", Self::Sardine1998),
        ("mackerel", Self::Mackerel),
        ("anchovy", Self::Anchovy),
        ("groundfish", Self::Groundfish),
        ("hake", Self::Hake),
        ("tier1", Self::Tier1),
        ("tier3", Self::Tier3),
        ("ramp", Self::Ramp),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, rule)| *rule == self).map_or("", |(name, _)| name)
    }

    /// Whether its ABC is the OFL buffered by sigma and P*.
    pub fn uses_pstar(self) -> bool {
        matches!(self, Self::Forecast | Self::Sardine | Self::Mackerel | Self::Groundfish | Self::Ramp)
    }

    /// Whether its OFL is a share of age-1+ biomass.
    pub fn uses_emsy(self) -> bool {
        matches!(self, Self::Sardine | Self::Sardine1998 | Self::Mackerel | Self::Anchovy)
    }

    /// Whether its ramp differs among stocks, so that the model's own control rule comes before its default.
    pub fn takes_model_ramp(self) -> bool {
        matches!(self, Self::Groundfish | Self::Hake | Self::Ramp)
    }

    pub fn default_emsy(self) -> Option<f64> {
        match self {
            Self::Mackerel => Some(0.30),
            Self::Anchovy => Some(0.493),
            _ => None,
        }
    }

    pub fn defaults(self) -> &'static [(Constant, f64)] {
        match self {
            Self::Forecast | Self::Ramp => &[(OverfishedMsyShare, 0.5)],
            Self::Sardine => &[
                (Distribution, 0.87),
                (MaxEmsy, 0.25),
                (Cutoff, 150_000.0),
                (MinFraction, 0.05),
                (MaxFraction, 0.20),
                (MaxCatch, 200_000.0),
                (OverfishedBiomass, 50_000.0),
                (OverfishedAcl, 2_200.0),
                (RebuiltBiomass, 150_000.0),
                (RebuildingRate, 0.05),
            ],
            Self::Sardine1998 => &[
                (Distribution, 0.87),
                (Cutoff, 150_000.0),
                (MinFraction, 0.05),
                (MaxFraction, 0.15),
                (MaxCatch, 200_000.0),
                (NorthernShare, 1.0 / 3.0),
                (OverfishedBiomass, 50_000.0),
            ],
            Self::Mackerel => {
                &[(Distribution, 0.70), (Cutoff, 18_200.0), (SetAside, 1_000.0), (OverfishedBiomass, 18_200.0)]
            }
            Self::Anchovy => &[
                (Distribution, 0.82),
                (MeanYears, 10.0),
                (AbcShare, 0.25),
                (MaxCatch, 25_000.0),
                (SurveyTrigger, 0.4),
                (OverfishedMsyShare, 0.5),
            ],
            Self::Groundfish => &[(Upper, 0.4), (Lower, 0.1), (MaxSigma, 2.0), (OverfishedDepletion, 0.25)],
            Self::Hake => &[(LimitSpr, 0.4), (Upper, 0.4), (Lower, 0.1), (OverfishedDepletion, 0.25)],
            Self::Tier1 => &[(Upper, 1.0), (Lower, 0.05), (OverfishedMsyShare, 0.5)],
            Self::Tier3 => &[
                (LimitSpr, 0.35),
                (TargetSpr, 0.4),
                (Upper, 1.0),
                (Lower, 0.05),
                (FirstRecruitYear, 1977.0),
                (OverfishedMsyShare, 0.5),
            ],
        }
    }

    pub fn default(self, constant: Constant) -> Option<f64> {
        self.defaults().iter().find(|&&(listed, _)| listed == constant).map(|&(_, value)| value)
    }

    pub fn takes(self, constant: Constant) -> bool {
        let without_default: &[Constant] = match self {
            Self::Mackerel => &[MaxCatch],
            Self::Anchovy => &[SurveyBiomass],
            Self::Groundfish => &[LimitSpr, AssessmentYear],
            Self::Tier3 => &[Closure],
            Self::Ramp => &[Upper, Lower, LimitSpr, TargetSpr],
            _ => &[],
        };
        self.default(constant).is_some()
            || without_default.contains(&constant)
            || Constant::THRESHOLDS.contains(&constant)
            || (self.uses_pstar() && matches!(constant, SigmaGrowth | MaxSigma))
    }
}
