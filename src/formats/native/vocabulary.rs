//! What the reader and the writer agree on: the words for each choice, the defaults, and where parameters stand.

use priors::Form;

use crate::stock::{
    Anchor, Basis, BevertonHolt, BiasAdjustment, CatchBasis, CatchUnits, CovariateEffect, CurveBiology, CurveForm,
    CurveShape, DeviationEffect, DeviationPenalty, Dimensions, Extension, Fishing, FishingEquation, FishingMeasure,
    IndexUnits, LikelihoodWeight, PeriodEffect, PlusGroup, Ramp, ReferenceRate, Rule, Scale, SexDifference, SigmaRTerm,
    SigmaRoute, Spline, Timing, TrendTerms, WeightModel, curve_parameters,
};

/// The name of the model file in a model's folder.
pub const MODEL_FILE: &str = "model.toml";

pub(super) const FORMAT_VERSION: i32 = 1;

pub(super) const DEFAULT_CURVE: CurveForm = &BevertonHolt;

/// The sexes of a row of compositions. A joint one takes two rows.
pub(super) const ROW_SEXES: [&str; 5] = ["combined", "female", "male", "joint_female", "joint_male"];

/// In the table of ageing errors, this and an age name the row of the chances that a fish is read as that age.
pub(super) const READ_AS: &str = "read_";

pub(super) fn default_fishing(dimensions: &Dimensions, equation: FishingEquation) -> Fishing {
    Fishing {
        equation,
        max_rate: if equation == FishingEquation::MidSeason { 0.95 } else { 4.0 },
        refinements: 6,
        measure: FishingMeasure::BiomassExploitation,
        relative_to: None,
        ages: dimensions.plus_age / 2..=dimensions.plus_age / 2,
        ballpark: None,
        penalty: None,
        initial_as_first_year: false,
        pull: LikelihoodWeight::of(0.0),
    }
}

pub(super) fn default_timing(is_fishery: bool) -> Timing {
    if is_fishery { Timing::Season } else { Timing::Month }
}

/// A period that stands in for its base has the base's scale.
pub(super) fn period_scale(effect: PeriodEffect, base: Scale) -> Scale {
    if effect == PeriodEffect::Replace { base } else { Scale::Natural }
}

/// Whether the key with these parts holds a parameter.
pub(super) fn is_parameter(path: &[&str]) -> bool {
    match path {
        ["sigma_r" | "autocorrelation"]
        | ["recruitment_deviations", _]
        | ["projection", "catch_error"]
        | ["initial_f", _, _]
        | ["initial_numbers", "ages", _]
        | ["initial_numbers", "penalty", "common_median"]
        | ["mean_recruitment", "ln_mean"]
        | ["weight_model", "scales", _, _]
        | ["selectivity", _, "changes", _]
        | ["f_mean", _, "median" | "deviations"]
        | ["f_walk", _, "first" | "steps"]
        | ["f", _, _, _]
        | ["index", _, "exponent" | "power" | "offset" | "extra_sd"]
        | ["composition", _, "ln_theta"]
        | ["selectivity", _, "deviations"]
        | ["selectivity", _, "deviations", "sd" | "year_correlation" | "age_correlation"]
        | ["selectivity", _, "deviations", "older_sd", _] => true,
        ["weight_model", key] => WeightModel::CURVE.contains(key) || WeightModel::EFFECTS.contains(key),
        ["weight_model", key, "sd"] => WeightModel::EFFECTS.contains(key),
        [owner @ .., "periods", _]
        | [owner @ .., "trend", "end" | "middle" | "width"]
        | [owner @ .., "covariate", "slope" | "centre"]
        | [owner @ .., "deviations"]
        | [owner @ .., "deviations", "sd" | "autocorrelation"]
            if may_vary(owner) =>
        {
            true
        }
        _ => may_vary(path),
    }
}

fn may_vary(path: &[&str]) -> bool {
    match path {
        ["natural_mortality"]
        | ["natural_mortality", "breaks", _]
        | ["growth", "young_length" | "old_length" | "rate"] => true,
        [female @ .., "male"] if matches!(female, ["natural_mortality" | "growth", ..]) => may_vary(female),
        ["female_fraction" | "outside_recruitment" | "ln_r0" | "regime"]
        | ["catchability" | "catch_multiplier" | "unused", _] => true,
        [key] => curve_keys().any(|known| known == *key),
        ["selectivity", _, "male" | "female", part @ ..] | ["selectivity" | "selectivity_blocks", _, part @ ..] => {
            match part {
                ["steps" | "logits" | "at_age" | "ln_at_age" | "at_knot", _] | ["ln_ratio"] => true,
                [key] => {
                    let shapes = CurveShape::WORDS.iter().flat_map(|(_, shape)| [shape.required(), shape.optional()]);
                    let others = [&Spline::SLOPES[..], &SexDifference::DOGLEG, &SexDifference::OFFSETS];
                    shapes.chain(others).any(|keys| keys.contains(key))
                }
                _ => false,
            }
        }
        _ => false,
    }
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
    Basis { "female" => Female, "younger" => Younger }
    BiasAdjustment { "none" => None, "full" => Full, "estimated" => Estimated }
    CatchBasis { "expected_recruitment" => ExpectedRecruitment, "actual_recruitment" => ActualRecruitment }
    CatchUnits { "biomass" => Biomass, "numbers" => Numbers }
    CovariateEffect { "add" => Add, "multiply" => Multiply, "bounded" => Bounded, "logistic" => Logistic }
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
        "effort" => Effort
    }
    PeriodEffect { "replace" => Replace, "add" => Add, "multiply" => Multiply, "step" => Step }
    PlusGroup { "exact" => Exact, "last_season_tail" => LastSeasonTail }
    Ramp { "catch" => Catch, "rate" => Rate }
    ReferenceRate { "spr" => Spr, "msy" => Msy, "biomass_target" => BiomassTarget, "f01" => F01, "spr_40" => Spr40 }
    Scale { "natural" => Natural, "log" => Log }
    SigmaRTerm { "per_deviation" => PerDeviation, "by_bias_adjustment" => ByBiasAdjustment }
    Timing { "month" => Month, "season" => Season }
    TrendTerms { "direct" => Direct, "shares" => Shares, "offsets" => Offsets }
}

impl Word for Rule {
    const WORDS: &[(&str, Self)] = &Self::NAMES;
}

impl Word for SigmaRoute {
    const WORDS: &[(&str, Self)] = &Self::NAMES;
}
