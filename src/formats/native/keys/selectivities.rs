//! The keys of selectivity. [`CurveShape`](crate::stock::CurveShape) names the parameters of each shaped curve.

use std::collections::BTreeMap;

use super::key::*;
use super::setting::Ages;
use crate::formats::native::tree::Node;
use crate::stock::{AgeEntries, Extension, Roughness, Sex, Year, Years};

/// The values of `form` besides the shaped curves.
pub mod form_word {
    pub const YEARLY_WALK: &str = "yearly_walk";
    pub const FIXED: &str = "fixed";
    pub const BLOCKS: &str = "blocks";
    pub const FREE: &str = "free";
    pub const MIRROR: &str = "mirror";
    pub const RANDOM_WALK: &str = "random_walk";
    pub const BY_AGE: &str = "by_age";
    pub const SPLINE: &str = "spline";
    pub const ALL: [&str; 8] = [YEARLY_WALK, FIXED, BLOCKS, FREE, MIRROR, RANDOM_WALK, BY_AGE, SPLINE];

    pub const DOGLEG: &str = "dogleg";
    pub const OFFSETS: &str = "offsets";
    /// The further forms of a sex that departs from its fleet's.
    pub const OF_ONE_SEX: [&str; 2] = [DOGLEG, OFFSETS];
}

/// The words that may stand for one age's step or logit.
pub mod entry_word {
    pub const REPEAT: &str = "repeat";
    pub const OTHER_SEX: &str = "other_sex";
}

keys! {
    mod selectivity at "" {
        /// A [series](#series) by year and age, which has `ages` as well as `years`
        #[default = "none"]
        DEVIATIONS: &str = "deviations";
        /// Penalties on the shape of log selectivity
        #[default = "none"]
        PENALTIES: &str = "penalties";
        /// Makes one sex depart from the form
        #[default = "none"]
        SEXES: Listed = Listed(|| vec![Sex::Male.name(), Sex::Female.name()]);
    }
}

keys! {
    mod form at "" {
        /// One of the forms above, or of those [for blocks](#selectivity-in-blocks)
        FORM: &str = "form";
        /// The first age of the curve. Younger fish get `floor`, or 0 in a form that has none
        FIRST_AGE: Defaulted<usize> = defaulted("first_age", || 0).read_by(Node::age);
        /// The last age of the curve. Older fish get its value, or 0 under `"random_walk"`, `"by_age"` and `"free"`
        #[default = "the plus age"]
        LAST_AGE: Dependent<usize> = dependent("last_age").read_by(Node::age);
        /// The selectivity below `first_age`
        FLOOR: Defaulted<f64> = defaulted("floor", || 0.0);
        /// Under `"fixed"`: the selectivity of each age from 0
        VALUES: Required<Vec<f64>> = required("values");
        /// Under `"mirror"`: an earlier fleet
        FLEET: &str = "fleet";
        /// Under `"blocks"`: the name of the block that holds from that year on
        #[each = "YEAR"]
        BLOCKS: &str = "blocks";
        /// Parameters of `"random_walk"`, `"by_age"` and `"free"`, in that order
        #[default = "none"]
        #[each = "AGE"]
        ENTRIES: Listed =
            Listed(|| vec![AgeEntries::Steps.key(), AgeEntries::Logits.key(), AgeEntries::Values.key()]);
        /// `[first, last]`: the curve is scaled by its mean over these ages
        MEAN_AGES: Optional<Ages> = optional("mean_ages");
        /// Parameter of `"yearly_walk"`: log selectivity, for a run of ages. The last holds for older fish
        #[each = "AGE"]
        LN_AT_AGE: &str = "ln_at_age";
        /// Under `"yearly_walk"`: series of changes over those ages, each under its first year
        #[default = "none"]
        #[each = "YEAR"]
        CHANGES: &str = "changes";
        /// Under `"yearly_walk"`: the SD of a normal penalty on each change
        CHANGE_SD: Optional<f64> = optional("change_sd");
        /// Under `"yearly_walk"`: the weight of a penalty that ties down the level, which the curve does not depend on
        LEVEL_WEIGHT: Defaulted<f64> = defaulted("level_weight", || 10.0).always_written();
        /// Under `"spline"`: the ages of the knots
        KNOTS: Required<Vec<f64>> = required("knots");
        /// Parameter of `"spline"`, in place of `knots` if they move: the age of each knot, counted from 1
        #[default = "none"]
        #[each = "NUMBER"]
        KNOT: &str = "knot";
        /// Under `"spline"` with `knot`: whether fish below each year's first knot are unselected
        FROM_FIRST_KNOT: Defaulted<bool> = defaulted("from_first_knot", || false);
        /// Parameter of `"spline"`: its value at each knot, counted from 1
        #[each = "NUMBER"]
        AT_KNOT: &str = "at_knot";
        /// Under `"spline"`: the `[first, last]` ages by which the curve is scaled
        #[default = "from `first_age` up"]
        ANCHOR_AGES: Dependent<Ages> = dependent("anchor_ages");
        /// Under `"spline"`: whether the curve is scaled by its mean over `anchor_ages`, and not by its peak
        BY_MEAN: Defaulted<bool> = defaulted("by_mean", || false);
        /// Parameter, under `male` or `female`: the log of the factor on that sex's own form
        #[default = "0"]
        LN_RATIO: &str = "ln_ratio";
    }
}

keys! {
    mod selectivity_deviations at "deviations." {
        /// Parameter: their SD at the first age
        SD: &str = "sd";
        /// Parameter: their SD at each later age, counted from 2. The last holds for the rest
        #[default = "none"]
        #[each = "NUMBER"]
        OLDER_SD: &str = "older_sd";
        /// The deviations of years before the series. Or `"nearest"` or `"mean"`
        BEFORE: Defaulted<Extension> = defaulted("before", || Extension::Zero);
        /// The deviations of years after the series. Or `"nearest"` or `"mean"`
        AFTER: Defaulted<Extension> = defaulted("after", || Extension::Zero);
        /// Counts the constant of their density for only so many years, to reproduce another program's objective
        #[default = "all"]
        NORMALISED_YEARS: Optional<usize> = optional("normalised_years");
        /// Whether the correlations act only on the constant of their density, as in SS3 with a sigma for each age
        IDLE_CORRELATIONS: Defaulted<bool> = defaulted("idle_correlations", || false);
        /// Parameter: the correlation between years; needs `age_correlation`
        #[default = "none"]
        YEAR_CORRELATION: &str = "year_correlation";
        /// Parameter: the correlation between ages; needs `year_correlation`
        #[default = "none"]
        AGE_CORRELATION: &str = "age_correlation";
    }
}

keys! {
    mod penalties at "penalties." {
        /// Each is a `KIND` of penalty: on curvature over age, on each fall or each rise from one age to the next, and
        /// on each change from the year before
        #[default = "none"]
        KINDS: Listed = Listed(|| Roughness::KEYS.map(|(key, _)| key).to_vec());
    }
}

keys! {
    mod smoothing at "penalties.KIND." {
        /// `[first, last]`
        AGES: Required<Ages> = required("ages");
        /// `[first, last]`
        #[default = "the history"]
        YEARS: Dependent<Years> = dependent("years");
        /// Multiplies the penalty
        WEIGHT: Required<f64> = required("weight");
        /// Replaces the weight in one year
        #[each = "YEAR"]
        BY_YEAR: Defaulted<BTreeMap<Year, f64>> = defaulted("by_year", BTreeMap::new).or_none();
        /// Whether the first year's change is from a selectivity of 1
        FROM_ONE: Defaulted<bool> = defaulted("from_one", || false);
    }
}
