//! Mean length at age, and the spread of lengths about it.

use crate::stock::{ParameterId, Sexed, Varying};

/// Growth is linear from settlement to `young_age`, and then follows a curve. Ages count from settlement.
#[derive(Clone, Debug, PartialEq)]
pub struct Growth {
    pub form: GrowthForm,
    pub settlement_length: f64,
    pub young_age: f64,
    /// If absent, `old_length` is the asymptotic length.
    pub old_age: Option<f64>,
    pub young_length: Sexed,
    pub old_length: Sexed,
    /// The von Bertalanffy K, per year. Under growth cessation, it is the fastest growth in length per year.
    pub rate: Sexed,
    /// For each season, the logarithm of what multiplies K. It is empty if K is the same all year.
    pub seasonal_rate: Vec<ParameterId>,
    /// Its value in the year of a cohort's age 0 multiplies that cohort's growth increments.
    pub cohort_multiplier: Option<Varying>,
    pub plus_group_length: PlusGroupLength,
    /// A stock has this if, and only if, it has length bins.
    pub spread: Option<LengthSpread>,
    /// Each season has this many equal parts, within which fish keep the length that they had at the start.
    pub subseasons: usize,
}

impl Growth {
    /// The start and the middle of each season.
    pub const USUAL_SUBSEASONS: usize = 2;
    pub const MAX_SUBSEASONS: usize = 100;

    /// The parameters that each sex has, with their keys.
    pub fn parts(&self) -> Vec<(String, &Sexed)> {
        let mut parts = vec![
            ("young_length".to_owned(), &self.young_length),
            ("old_length".to_owned(), &self.old_length),
            ("rate".to_owned(), &self.rate),
        ];
        match &self.form {
            GrowthForm::VonBertalanffy => {}
            GrowthForm::Richards { shape } => parts.push(("shape".to_owned(), shape)),
            GrowthForm::Cessation { cessation } => parts.push(("cessation".to_owned(), cessation)),
            GrowthForm::RateByAge { multipliers, .. } => {
                parts.extend(multipliers.iter().map(|(age, value)| (format!("rate_multipliers.{age}"), value)));
            }
        }
        if let Some(spread) = &self.spread {
            parts.push(("young_spread".to_owned(), &spread.young));
            parts.push(("old_spread".to_owned(), &spread.old));
        }
        parts
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum GrowthForm {
    VonBertalanffy,
    /// Length to the power `shape` follows von Bertalanffy's curve (Richards 1959).
    Richards {
        shape: Sexed,
    },
    /// The growth rate falls along a logistic curve of steepness `cessation` (Maunder and others 2018). `young_age` is
    /// 0, and there is no `old_age`.
    Cessation {
        cessation: Sexed,
    },
    /// Von Bertalanffy's curve, with multipliers of K at some ages, which rise.
    RateByAge {
        reach: MultiplierReach,
        multipliers: Vec<(usize, Sexed)>,
    },
}

/// The ages whose K a multiplier acts on. Where several reach an age, all of them act.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MultiplierReach {
    /// Its own age and all older ones.
    Older,
    /// Its own age and all younger ones.
    Younger,
    OwnAge,
}

impl MultiplierReach {
    /// Whether a multiplier that is given for `own_age` acts on `age`.
    pub fn includes(self, own_age: usize, age: usize) -> bool {
        match self {
            Self::Older => age >= own_age,
            Self::Younger => age <= own_age,
            Self::OwnAge => age == own_age,
        }
    }
}

/// The mean length of the plus group at the start of the first year.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PlusGroupLength {
    /// The length at the plus age itself.
    AtPlusAge,
    /// The mean along the growth curve up to three times the plus age, with numbers decaying at this yearly rate.
    Curve { decay: f64 },
    /// The mean along a line that meets the asymptote at twice the plus age, with numbers decaying at this rate.
    Linear { decay: f64 },
}

/// The spread of length at age. It is `young` below the curve's young age and `old` from its old age or the plus age,
/// and runs in a straight line between them. It does not vary in time.
#[derive(Clone, Debug, PartialEq)]
pub struct LengthSpread {
    pub form: SpreadForm,
    pub young: Sexed,
    pub old: Sexed,
    /// Added to each standard deviation.
    pub added_sd: f64,
}

/// What the spread is, and what its line runs along.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpreadForm {
    CvByLength,
    CvByAge,
    SdByLength,
    SdByAge,
    /// Lengths are lognormal, and the spread is the standard deviation of their logarithm.
    LogSdByAge,
}
