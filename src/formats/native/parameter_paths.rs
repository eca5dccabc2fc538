//! Which keys of a model file hold parameters. Merging must know this before the model is read.

use super::keys::{
    LINKED_TO_MATURITY, SEASONAL_WEIGHTS, composition, covariate, density, destination, deviations, f_mean, f_walk,
    form, growth, index, initial_numbers, initial_penalty, length_deviations, length_form, maturity, mean_recruitment,
    mortality, platoons, predation, projection, recruit_distribution, recruitment_cycle, selectivity,
    selectivity_deviations, tags, top, trend, variation, weight_at_length, weight_effects, weight_model,
};
use super::keys::{hermaphroditism, route};
use super::vocabulary::{Word, curve_keys};
use crate::stock::{
    AgeEntries, AgeingCurves, CurveShape, DiscardMortality, FecundityForm, LengthCurve, LengthSexDifference,
    RetentionForm, Sex, SexDifference, Spline, TagQuantity, WeightModel,
};

/// Whether the key with these parts holds a parameter.
pub(super) fn is_parameter(path: &[&str]) -> bool {
    is_constant_in_time(path) || may_vary(path) || describes_variation(path)
}

/// Whether the key holds a parameter or a series that takes no periods, trend, covariate or deviations.
fn is_constant_in_time(path: &[&str]) -> bool {
    match path {
        [top::SIGMA_R | top::AUTOCORRELATION | top::IMPLIED_LN_R0 | top::IMPLIED_STEEPNESS]
        | [top::RECRUITMENT_CYCLE, recruitment_cycle::SHIFTS, _]
        | [top::RECRUITMENT_DEVIATIONS, _]
        | [top::PLATOONS, platoons::SD_RATIO]
        | [top::PROJECTION, projection::CATCH_ERROR]
        | [top::INITIAL_F, _, _]
        | [top::INITIAL_NUMBERS, initial_numbers::AGES, _]
        | [top::INITIAL_NUMBERS, initial_numbers::PENALTY, initial_penalty::COMMON_MEDIAN]
        | [top::MEAN_RECRUITMENT, mean_recruitment::LN_MEAN]
        | [top::WEIGHT_MODEL, weight_model::SCALES, _, _]
        | [top::SELECTIVITY, _, form::CHANGES, _]
        | [top::F_MEAN, _, f_mean::MEDIAN | f_mean::DEVIATIONS]
        | [top::F_WALK, _, f_walk::FIRST | f_walk::STEPS]
        | [top::F, _, _, _]
        | [top::INDEX, _, index::EXPONENT | index::POWER | index::OFFSET | index::EXTRA_SD | index::MIRRORED]
        | [top::GROWTH, growth::SEASONAL_RATE, _]
        | [top::COMPOSITION | top::LENGTH_COMPOSITION, _, composition::LN_THETA]
        | [top::COMPOSITION | top::LENGTH_COMPOSITION | top::SIZE_COMPOSITION, _, _, composition::LN_THETA] => true,
        [top::WEIGHT_AT_LENGTH, key, _] if SEASONAL_WEIGHTS.contains(key) => true,
        [top::SELECTIVITY | top::LENGTH_SELECTIVITY, _, selectivity::DEVIATIONS, below @ ..] => matches!(
            below,
            [] | [selectivity_deviations::SD]
                | [selectivity_deviations::YEAR_CORRELATION]
                | [selectivity_deviations::AGE_CORRELATION | length_deviations::LENGTH_CORRELATION]
                | [selectivity_deviations::OLDER_SD, _]
        ),
        [top::TAGS, key] | [top::TAGS, tags::GROUPS | tags::FLEETS, _, key] => {
            TagQuantity::keys(&TagQuantity::ALL).contains(key)
        }
        [top::WEIGHT_MODEL, key] => WeightModel::CURVE.contains(key) || WeightModel::EFFECTS.contains(key),
        [top::WEIGHT_MODEL, key, weight_effects::SD] => WeightModel::EFFECTS.contains(key),
        _ => false,
    }
}

/// Whether the key holds one of the parameters by which another varies in time.
fn describes_variation(path: &[&str]) -> bool {
    // The guard is tried on each pattern that fits, since a fleet may be named "periods".
    matches!(
        path,
        [owner @ .., variation::PERIODS, _]
            | [owner @ .., variation::TREND, trend::END | trend::MIDDLE | trend::WIDTH]
            | [owner @ .., variation::COVARIATE, covariate::SLOPE | covariate::CENTRE]
            | [owner @ .., variation::DENSITY, density::SLOPE | density::CENTRE]
            | [owner @ .., variation::DEVIATIONS]
            | [owner @ .., variation::DEVIATIONS, deviations::SD | deviations::AUTOCORRELATION]
            if may_vary(owner)
    )
}

fn may_vary(path: &[&str]) -> bool {
    match path {
        [top::NATURAL_MORTALITY]
        | [top::NATURAL_MORTALITY, mortality::BREAKS, _]
        | [top::GROWTH, growth::YOUNG_LENGTH | growth::OLD_LENGTH | growth::RATE]
        | [top::GROWTH, growth::SHAPE | growth::CESSATION | growth::COHORT_MULTIPLIER]
        | [top::GROWTH, growth::YOUNG_SPREAD | growth::OLD_SPREAD]
        | [top::GROWTH, growth::RATE_MULTIPLIERS, _]
        | [top::WEIGHT_AT_LENGTH, weight_at_length::COEFFICIENT | weight_at_length::EXPONENT]
        | [top::MATURITY, maturity::LENGTH_50 | maturity::AGE_50 | maturity::SLOPE] => true,
        [female @ .., mortality::MALE]
            if matches!(female, [top::NATURAL_MORTALITY | top::GROWTH | top::WEIGHT_AT_LENGTH, ..]) =>
        {
            may_vary(female)
        }
        [top::GROWTH_PATTERNS, _, part @ ..] => may_vary(part),
        [top::NATURAL_MORTALITY, key] => LINKED_TO_MATURITY.contains(key),
        [top::FECUNDITY, key] => {
            [FecundityForm::PowerOfLength, FecundityForm::PerWeight].iter().any(|form| form.keys().contains(key))
        }
        [top::RETENTION, _, key] => RetentionForm::REQUIRED.contains(key) || RetentionForm::OPTIONAL.contains(key),
        [top::DISCARD_MORTALITY, _, key] => {
            DiscardMortality::REQUIRED.contains(key) || DiscardMortality::OPTIONAL.contains(key)
        }
        [top::RECRUIT_DISTRIBUTION, recruit_distribution::DESTINATIONS, _, key] => *key == destination::EFFECT,
        [top::RECRUIT_DISTRIBUTION, effects, _] => *effects != recruit_distribution::DESTINATIONS,
        [top::MOVEMENT, _, route::YOUNG | route::OLD]
        | [top::HERMAPHRODITISM, hermaphroditism::INFLECTION_AGE | hermaphroditism::SD | hermaphroditism::ASYMPTOTE] => {
            true
        }
        [top::AGEING_ERROR, _, key] => AgeingCurves::KEYS.contains(key),
        [top::LENGTH_SELECTIVITY, _, sex, part @ ..] if is_sex(sex) => is_part_of_length_form(part),
        [top::LENGTH_SELECTIVITY, _, part @ ..] => is_part_of_length_form(part),
        [top::FEMALE_FRACTION | top::OUTSIDE_RECRUITMENT | top::LN_R0 | top::REGIME]
        | [top::CATCHABILITY | top::CATCH_MULTIPLIER | top::UNUSED, _] => true,
        [top::PREDATION, _] | [top::PREDATION, _, predation::SEASONS, _] => true,
        [key] => curve_keys().any(|known| known == *key),
        [top::SELECTIVITY, _, sex, part @ ..] if is_sex(sex) => is_part_of_form(part),
        [top::SELECTIVITY | top::SELECTIVITY_BLOCKS, _, part @ ..] => is_part_of_form(part),
        _ => false,
    }
}

pub(super) fn is_sex(name: &str) -> bool {
    Sex::BOTH.iter().any(|sex| sex.name() == name)
}

/// Whether a key under a form of selectivity holds one of that form's parameters.
fn is_part_of_form(part: &[&str]) -> bool {
    match part {
        [form::LN_AT_AGE | form::KNOT | form::AT_KNOT, _] | [form::LN_RATIO] => true,
        [key, _] => [AgeEntries::Steps, AgeEntries::Logits, AgeEntries::Values].iter().any(|kind| kind.key() == *key),
        [key] => {
            let shapes = CurveShape::WORDS.iter().flat_map(|(_, shape)| [shape.required(), shape.optional()]);
            let others = [&Spline::SLOPES[..], &SexDifference::DOGLEG, &SexDifference::OFFSETS];
            shapes.chain(others).any(|keys| keys.contains(key))
        }
        _ => false,
    }
}

/// Whether a key under a form of selectivity at length holds one of that form's parameters.
fn is_part_of_length_form(part: &[&str]) -> bool {
    match part {
        [length_form::KNOT | length_form::AT_KNOT, _] => true,
        [key] => {
            let curves = LengthCurve::WORDS.iter().map(|(_, curve)| *curve);
            let of_curves = curves.flat_map(|curve| [curve.required(), curve.optional(), curve.offsets()]);
            of_curves.chain([&Spline::SLOPES[..], &LengthSexDifference::DOGLEG]).any(|keys| keys.contains(key))
        }
        _ => false,
    }
}
