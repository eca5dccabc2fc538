//! Which keys of a model file hold parameters. Merging must know this before the model is read.

use super::keys::{
    composition, covariate, deviations, f_mean, f_walk, form, growth, index, initial_numbers, initial_penalty,
    mean_recruitment, mortality, projection, selectivity, selectivity_deviations, top, trend, variation,
    weight_effects, weight_model,
};
use super::vocabulary::{Word, curve_keys};
use crate::stock::{AgeEntries, CurveShape, Sex, SexDifference, Spline, WeightModel};

/// Whether the key with these parts holds a parameter.
pub(super) fn is_parameter(path: &[&str]) -> bool {
    is_constant_in_time(path) || may_vary(path) || describes_variation(path)
}

/// Whether the key holds a parameter or a series that takes no periods, trend, covariate or deviations.
fn is_constant_in_time(path: &[&str]) -> bool {
    match path {
        [top::SIGMA_R | top::AUTOCORRELATION]
        | [top::RECRUITMENT_DEVIATIONS, _]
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
        | [top::INDEX, _, index::EXPONENT | index::POWER | index::OFFSET | index::EXTRA_SD]
        | [top::COMPOSITION, _, composition::LN_THETA] => true,
        [top::SELECTIVITY, _, selectivity::DEVIATIONS, below @ ..] => matches!(
            below,
            [] | [selectivity_deviations::SD]
                | [selectivity_deviations::YEAR_CORRELATION]
                | [selectivity_deviations::AGE_CORRELATION]
                | [selectivity_deviations::OLDER_SD, _]
        ),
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
            | [owner @ .., variation::DEVIATIONS]
            | [owner @ .., variation::DEVIATIONS, deviations::SD | deviations::AUTOCORRELATION]
            if may_vary(owner)
    )
}

fn may_vary(path: &[&str]) -> bool {
    match path {
        [top::NATURAL_MORTALITY]
        | [top::NATURAL_MORTALITY, mortality::BREAKS, _]
        | [top::GROWTH, growth::YOUNG_LENGTH | growth::OLD_LENGTH | growth::RATE] => true,
        [female @ .., mortality::MALE] if matches!(female, [top::NATURAL_MORTALITY | top::GROWTH, ..]) => {
            may_vary(female)
        }
        [top::FEMALE_FRACTION | top::OUTSIDE_RECRUITMENT | top::LN_R0 | top::REGIME]
        | [top::CATCHABILITY | top::CATCH_MULTIPLIER | top::UNUSED, _] => true,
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
        [form::LN_AT_AGE | form::AT_KNOT, _] | [form::LN_RATIO] => true,
        [key, _] => [AgeEntries::Steps, AgeEntries::Logits, AgeEntries::Values].iter().any(|kind| kind.key() == *key),
        [key] => {
            let shapes = CurveShape::WORDS.iter().flat_map(|(_, shape)| [shape.required(), shape.optional()]);
            let others = [&Spline::SLOPES[..], &SexDifference::DOGLEG, &SexDifference::OFFSETS];
            shapes.chain(others).any(|keys| keys.contains(key))
        }
        _ => false,
    }
}
