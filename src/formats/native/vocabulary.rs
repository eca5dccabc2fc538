//! What the reader and the writer agree on: the words for each choice, the defaults, and where parameters stand.

use priors::Form;

use crate::stock::{
    Anchor, BiasAdjustment, CatchBasis, CatchUnits, CurveBiology, DeviationEffect, Fishing, FishingMeasure, IndexUnits,
    ObjectiveSettings, PenaltyWeights, PeriodEffect, PlusGroup, Ramp, ReferenceRate, Rule, Scale, SigmaRTerm, Timing,
};

/// The name of the model file in a model's folder.
pub const MODEL_FILE: &str = "model.toml";

pub(super) const FORMAT_VERSION: i32 = 1;

pub(super) const DEFAULT_FISHING: Fishing =
    Fishing { max_rate: 4.0, refinements: 6, measure: FishingMeasure::BiomassExploitation, relative_to: None };

pub(super) const DEFAULT_OBJECTIVE: ObjectiveSettings = ObjectiveSettings {
    lognormal_form: Form::Density,
    prior_form: Form::Density,
    soft_bounds: false,
    series_tilt: false,
    priors_on_fixed: false,
    log_sd_terms: true,
    index_offset: 0.0,
    weights: PenaltyWeights {
        recruitment: 1.0,
        late_recruitment: 1.0,
        initial_regime: 0.0,
        priors: 1.0,
        deviations: 1.0,
    },
};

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
        ["female_fraction" | "ln_r0" | "steepness" | "sigma_r"]
        | ["growth", "young_length" | "old_length" | "rate"]
        | ["recruitment_deviations" | "unused", _]
        | ["initial_f", _, _]
        | ["index", _, "exponent" | "extra_sd"]
        | ["composition", _, "ln_theta"]
        | ["selectivity", _, "deviations"]
        | ["selectivity", _, "deviations", "sd"] => true,
        [owner @ .., "periods", _] | [owner @ .., "deviations"] | [owner @ .., "deviations", "sd"]
            if may_vary(owner) =>
        {
            true
        }
        _ => may_vary(path),
    }
}

fn may_vary(path: &[&str]) -> bool {
    matches!(
        path,
        ["natural_mortality" | "regime"]
            | ["catchability", _]
            | ["selectivity", _, "age_50" | "width"]
            | ["selectivity", _, "steps", _]
    )
}

/// A choice that a model file makes with a word.
pub(super) trait Word: Clone + PartialEq + 'static {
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
    BiasAdjustment { "none" => None, "full" => Full, "estimated" => Estimated }
    CatchBasis { "expected_recruitment" => ExpectedRecruitment, "actual_recruitment" => ActualRecruitment }
    CatchUnits { "biomass" => Biomass, "numbers" => Numbers }
    CurveBiology { "first_year" => FirstYear, "reference" => Reference }
    DeviationEffect { "add" => Add, "multiply" => Multiply, "random_walk" => RandomWalk }
    FishingMeasure {
        "biomass_exploitation" => BiomassExploitation,
        "numbers_exploitation" => NumbersExploitation,
        "apical_sum" => ApicalSum
    }
    Form { "density" => Density, "kernel" => Kernel }
    IndexUnits { "biomass" => Biomass, "numbers" => Numbers, "spawning_biomass" => SpawningBiomass }
    PeriodEffect { "replace" => Replace, "add" => Add, "multiply" => Multiply, "step" => Step }
    PlusGroup { "exact" => Exact, "last_season_tail" => LastSeasonTail }
    Ramp { "catch" => Catch, "rate" => Rate }
    ReferenceRate { "spr" => Spr, "msy" => Msy, "biomass_target" => BiomassTarget }
    Scale { "natural" => Natural, "log" => Log }
    SigmaRTerm { "per_deviation" => PerDeviation, "by_bias_adjustment" => ByBiasAdjustment }
    Timing { "month" => Month, "season" => Season }
}

impl Word for Rule {
    const WORDS: &[(&str, Self)] = &Self::NAMES;
}
