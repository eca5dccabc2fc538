//! What the reader and the writer agree on: the words for each choice, and the conventions of the tables.

use priors::Form;

use super::keys::top;
use crate::stock::{
    Anchor, Basis, BiasAdjustment, CatchBasis, CatchPart, CatchUnits, Compositions, CovariateEffect, CurveBiology,
    CurveShape, DensityMeasure, DeviationEffect, DeviationPenalty, DiscardUnits, Extension, FishingEquation,
    FishingMeasure, IndexUnits, LengthCurve, Maximised, MultiplierReach, ObservationKind, PeriodEffect, PlusGroup,
    Ramp, ReferenceRate, RetentionBasis, Rule, Scale, SigmaRTerm, SigmaRoute, SizeMeasure, SizeUnit, SpreadForm,
    ThetaSource, Timing, TrendTerms, curve_parameters,
};

/// The name of the model file in a model's folder.
pub const MODEL_FILE: &str = "model.toml";

pub(super) const FORMAT_VERSION: i32 = 1;

/// The standard error of the logarithm of a catch that gives none.
pub(super) const DEFAULT_CATCH_LOG_SE: f64 = 0.05;

/// The sexes of a row of compositions. A joint one takes two rows.
pub(super) const ROW_SEXES: [&str; 5] = ["combined", "female", "male", "joint_female", "joint_male"];

/// In the table of ageing errors, this and an age name the row of the chances that a fish is read as that age.
pub(super) const READ_AS: &str = "read_";

/// The columns that put a row into a super-period, and give its weight there.
pub(super) const SUPER_PERIOD: &str = "super_period";
pub(super) const SUPER_PERIOD_WEIGHT: &str = "super_period_weight";

/// The two rows that each sex has in a sample of sizes at age.
pub(super) const SIZE_QUANTITIES: [&str; 2] = ["mean", "sample_size"];

/// The key of the table that holds a shared `ln_theta`. Only size compositions have a `method`.
pub(super) fn theta_section(source: ThetaSource, fleet: &str, method: &str) -> String {
    if source.kind == ObservationKind::SizeFrequencies {
        format!("{}.{fleet}.{method}", top::SIZE_COMPOSITION)
    } else {
        Compositions::section(source.kind, fleet, source.part)
    }
}

/// A period that stands in for its base has the base's scale.
pub(super) fn period_scale(effect: PeriodEffect, base: Scale) -> Scale {
    if effect == PeriodEffect::Replace { base } else { Scale::Natural }
}

/// The keys of the parameters of all the stock-recruit curves.
pub(super) fn curve_keys() -> impl Iterator<Item = &'static str> {
    curve_parameters().into_iter().map(|parameter| parameter.key)
}

/// A choice that a model file makes with a word.
pub trait Word: Clone + PartialEq + 'static {
    const WORDS: &[(&str, Self)];

    fn word(&self) -> &'static str {
        Self::WORDS.iter().find(|(_, choice)| choice == self).map_or("", |(word, _)| word)
    }
}

macro_rules! words {
    ($($choice:ty { $($word:literal => $variant:ident),+ })+) => {
        $(impl Word for $choice {
            const WORDS: &[(&str, Self)] = &[$(($word, Self::$variant)),+];
        })+
    };
}

words! {
    Anchor { "virgin" => Virgin, "unfished" => Unfished, "msy" => Msy }
    Basis { "female" => Female, "younger" => Younger, "first_pattern" => FirstPattern }
    BiasAdjustment { "none" => None, "full" => Full, "estimated" => Estimated }
    CatchBasis { "expected_recruitment" => ExpectedRecruitment, "actual_recruitment" => ActualRecruitment }
    CatchPart { "all" => All, "discarded" => Discarded, "retained" => Retained }
    CatchUnits { "biomass" => Biomass, "numbers" => Numbers }
    CovariateEffect { "add" => Add, "multiply" => Multiply, "bounded" => Bounded, "logistic" => Logistic }
    DensityMeasure {
        "spawning_biomass" => SpawningBiomass,
        "recruitment_deviation" => RecruitmentDeviation,
        "summary_biomass" => SummaryBiomass,
        "summary_numbers" => SummaryNumbers
    }
    CurveBiology { "first_year" => FirstYear, "reference" => Reference }
    CurveShape {
        "logistic" => Logistic,
        "half_normal" => HalfNormal,
        "double_normal" => DoubleNormal,
        "logistic_product" => LogisticProduct,
        "exponential_logistic" => ExponentialLogistic,
        "plateau" => Plateau,
        "stepped_plateau" => SteppedPlateau,
        "scaled_logistic" => ScaledLogistic,
        "scaled_double_logistic" => ScaledDoubleLogistic,
        "sloped_logistic" => SlopedLogistic,
        "tied_double_logistic" => TiedDoubleLogistic,
        "joint_logistic" => JointLogistic
    }
    DeviationEffect {
        "add" => Add,
        "multiply" => Multiply,
        "random_walk" => RandomWalk,
        "reverting" => Reverting,
        "bounded" => Bounded
    }
    DeviationPenalty {
        "plain" => Plain, "ln_sd" => LnSd, "unit_variance" => UnitVariance, "steps" => Steps, "free" => Free
    }
    DiscardUnits { "catch" => Catch, "fraction" => Fraction, "numbers" => Numbers }
    Extension { "zero" => Zero, "nearest" => Nearest, "mean" => Mean }
    FishingEquation { "continuous" => Continuous, "mid_season" => MidSeason }
    FishingMeasure {
        "biomass_exploitation" => BiomassExploitation,
        "numbers_exploitation" => NumbersExploitation,
        "apical_sum" => ApicalSum,
        "weighted_mean" => WeightedMean,
        "mean_rate_by_numbers" => MeanRateByNumbers,
        "mean_rate_by_biomass" => MeanRateByBiomass,
        "mean" => Mean
    }
    Form { "density" => Density, "kernel" => Kernel }
    IndexUnits {
        "biomass" => Biomass,
        "numbers" => Numbers,
        "spawning_biomass" => SpawningBiomass,
        "depletion" => Depletion,
        "recruits" => Recruits,
        "deviation" => Deviation,
        "deviation_factor" => DeviationFactor,
        "spawners_times_deviation" => SpawnersTimesDeviation,
        "parameter_deviation" => ParameterDeviation,
        "effort" => Effort
    }
    LengthCurve {
        "logistic" => Logistic,
        "double_normal" => DoubleNormal,
        "plain_double_normal" => PlainDoubleNormal,
        "logistic_product" => LogisticProduct,
        "exponential_logistic" => ExponentialLogistic,
        "plateau" => Plateau,
        "plateau_to_oldest" => PlateauToOldest
    }
    Maximised {
        "catch" => Catch,
        "catch_with_all_bycatch" => CatchWithAllBycatch,
        "retained_catch" => RetainedCatch,
        "profit" => Profit
    }
    MultiplierReach { "own_age" => OwnAge, "older" => Older, "younger" => Younger }
    PeriodEffect { "replace" => Replace, "add" => Add, "multiply" => Multiply, "step" => Step }
    PlusGroup { "exact" => Exact, "last_season_tail" => LastSeasonTail }
    Ramp { "catch" => Catch, "rate" => Rate }
    ReferenceRate {
        "spr" => Spr,
        "msy" => Msy,
        "biomass_target" => BiomassTarget,
        "f01" => F01,
        "spr_40" => Spr40,
        "biomass_limit" => BiomassLimit
    }
    RetentionBasis { "length" => Length, "age" => Age }
    Scale { "natural" => Natural, "log" => Log }
    SigmaRTerm { "per_deviation" => PerDeviation, "by_bias_adjustment" => ByBiasAdjustment }
    SizeMeasure { "length" => Length, "weight" => Weight }
    SizeUnit { "cm" => Centimetres, "in" => Inches, "kg" => Kilograms, "lb" => Pounds }
    SpreadForm {
        "cv_by_length" => CvByLength,
        "cv_by_age" => CvByAge,
        "sd_by_length" => SdByLength,
        "sd_by_age" => SdByAge,
        "log_sd_by_age" => LogSdByAge
    }
    Timing { "month" => Month, "season" => Season }
    TrendTerms { "direct" => Direct, "shares" => Shares, "offsets" => Offsets }
}

impl Word for Rule {
    const WORDS: &[(&str, Self)] = &Self::NAMES;
}

impl Word for SigmaRoute {
    const WORDS: &[(&str, Self)] = &Self::NAMES;
}
